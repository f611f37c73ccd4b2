/* WFDB gives comments no form. These are the forms that PhysioNet's databases use. */
#include "formats/wfdb/comments.h"

#include <ctype.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/text/words.h"

enum { LONGEST_KEY = 48 };
static const char BLANKS[] = " \t";

static char *trimmed(char *text) {
    text += strspn(text, BLANKS);
    for (size_t length = strlen(text); length > 0 && strchr(BLANKS, text[length - 1]);)
        text[--length] = '\0';
    return text;
}

/* "Birth weight" is no person's fact, and "Patient" and "Date of birth" are. */
static bool is_personal(const char *key) {
    ctg_words words = ctg_words_of(key, strlen(key));
    return ctg_words_have(&words, " name names surname firstname lastname fullname patientname "
                                  "initials dob birthdate birthday born address phone email ") ||
           (ctg_words_have(&words, " birth ") && ctg_words_have(&words, " date ")) ||
           ctg_words_are(&words, 0, words.count,
                         " patient subject mother doctor physician midwife nurse technician "
                         "operator comment comments note notes ");
}

static bool add_fact(ctg_metadata *metadata, const char *key, char *value, ctg_error *error) {
    return ctg_metadata_add(metadata, key, trimmed(value),
                            is_personal(key) ? CTG_META_IS_PERSONAL : 0, error);
}

/* The "<" of the next "<key>:", or NULL. */
static char *find_tag(char *text) {
    for (char *open = text; (open = strchr(open, '<')); open++) {
        size_t length = strcspn(open + 1, "<>");
        if (length > 0 && length <= LONGEST_KEY && strncmp(open + 1 + length, ">:", 2) == 0)
            return open;
    }
    return NULL;
}

/* <age>: 28  <sex>: F */
static bool add_tagged(ctg_metadata *metadata, char *tag, ctg_error *error) {
    while (tag) {
        char *key = tag + 1, *value = key + strcspn(key, ">");
        *value = '\0';
        value += strlen(">:");
        if ((tag = find_tag(value)))
            *tag = '\0';
        if (!add_fact(metadata, key, value, error))
            return false;
    }
    return true;
}

static bool is_number(const char *word) {
    char *end = NULL;
    (void)strtod(word, &end);
    return end > word && !*end;
}

/* Two words are a fact only if they cannot be a name: "RecType Preterm", or "Smoker no". */
static bool is_plain_pair(const char *line, const char *space) {
    ctg_words key = ctg_words_of(line, (size_t)(space - line));
    ctg_words value = ctg_words_of(space + 1, strlen(space + 1));
    return strchr(line, ' ') == space &&
           ((key.count > 1 && key.starts[1] > strlen("Mc") && !strpbrk(line, ",-.")) ||
            ctg_words_are(&value, 0, value.count, " yes no none "));
}

/* The character after the key: the first ":" that is not in a time, "=", or tab or double space
 * after a few words; or else the space before a last word that is a value. NULL for free text. */
static char *find_separator(char *line) {
    enum { MOST_KEY_WORDS = 3 };
    if (!isalpha((unsigned char)line[0]) && (unsigned char)line[0] < 0x80)
        return NULL;
    size_t words = 1;
    for (char *at = line + 1; *at && at - line <= LONGEST_KEY; at++) {
        bool is_in_time = isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
        if ((*at == ':' && !is_in_time) || *at == '=')
            return at;
        bool is_wide = *at == '\t' || strncmp(at, "  ", 2) == 0;
        if (is_wide && words <= MOST_KEY_WORDS && !strchr(":=", at[strspn(at, BLANKS)]))
            return at;
        words += *at == ' ';
    }
    char *space = strrchr(line, ' ');
    bool has_value = space && space - line <= LONGEST_KEY &&
                     (is_number(space + 1) || is_plain_pair(line, space));
    return has_value ? space : NULL;
}

static bool add_comment(ctg_metadata *metadata, char *line, ctg_error *error) {
    bool is_heading = strncmp(line, "--", 2) == 0 || strncmp(line, "==", 2) == 0;
    if (!line[0] || is_heading)
        return true;
    if (find_tag(line) == line)
        return add_tagged(metadata, line, error);
    char *separator = find_separator(line);
    if (!separator)
        return ctg_metadata_add(metadata, "comments", line, CTG_META_IS_TEXT | CTG_META_IS_PERSONAL,
                                error);
    *separator = '\0';
    return add_fact(metadata, line, separator + 1, error);
}

bool wfdb_read_comments(ctg_bytes header, ctg_metadata *metadata, ctg_error *error) {
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    size_t size = 2 * header.count + 1; /* Latin-1 grows in UTF-8. */
    char *text = ctg_allocate(size, 1, error), *rest = NULL;
    if (!text)
        return false;
    ctg_utf8_copy(text, size, (const char *)header.data, header.count);
    size_t skipped =
        strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0 ? strlen(byte_order_mark) : 0;
    bool done = true;
    for (char *line = strtok_r(text + skipped, "\r\n", &rest); done && line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        line = trimmed(line);
        if (line[0] == '#')
            done = add_comment(metadata, trimmed(line + strspn(line, "#")), error);
    }
    free(text);
    return done;
}
