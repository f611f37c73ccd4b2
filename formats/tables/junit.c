#include "formats/tables/junit.h"

#include "core/options.h"

#include <stdbool.h>
#include <string.h>

#include "formats/stream/utf8.h"

/* XML has no way to spell most control characters, nor U+FFFE and U+FFFF. */
static bool is_forbidden(const char *text) {
    return (unsigned char)*text < ' ' || strncmp(text, "\xef\xbf\xbe", 3) == 0 ||
           strncmp(text, "\xef\xbf\xbf", 3) == 0;
}

static void put_text(FILE *file, const char *text) {
    static const char special[] = "<>&\"";
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;"};
    while (*text) {
        size_t length = (unsigned char)*text < 0x80 ? 1 : ctg_utf8_length(text, strnlen(text, 4));
        const char *found = strchr(special, *text);
        if (found)
            fputs(entities[found - special], file);
        else if (is_forbidden(text))
            fputc('?', file);
        else if (length == 0)
            fprintf(file, "&#%d;", (unsigned char)*text); /* Taken as Latin-1. */
        else
            fwrite(text, 1, length, file);
        text += length ? length : 1;
    }
}

static void put_attribute(FILE *file, const char *name, const char *value) {
    fprintf(file, " %s=\"", name);
    put_text(file, value);
    fputc('"', file);
}

static void put_case(FILE *file, const ctg_junit_case *verdict) {
    static const char *const elements[] = {"system-out", "failure", "error"};
    char message[4 * CTG_MESSAGE_SIZE];
    ctg_spell_as_flags(verdict->message, message, sizeof message);
    fputs("    <testcase", file);
    put_attribute(file, "classname", verdict->subject);
    put_attribute(file, "name", verdict->check);
    fprintf(file, "><%s", elements[verdict->outcome]);
    if (verdict->outcome != CTG_PASSED)
        put_attribute(file, "message", message);
    fputc('>', file);
    put_text(file, message);
    fprintf(file, "</%s></testcase>\n", elements[verdict->outcome]);
}

void ctg_write_junit(FILE *file, const char *suite, const ctg_junit_case *verdicts, size_t count) {
    size_t totals[CTG_NOT_RUN + 1] = {0};
    for (size_t i = 0; i < count; i++)
        totals[verdicts[i].outcome]++;
    char counts[100];
    snprintf(counts, sizeof counts, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n", count,
             totals[CTG_FAILED], totals[CTG_NOT_RUN]);
    fprintf(file, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites%s  <testsuite", counts);
    put_attribute(file, "name", suite);
    fputs(counts, file);
    for (size_t i = 0; i < count; i++)
        put_case(file, &verdicts[i]);
    fputs("  </testsuite>\n</testsuites>\n", file);
}
