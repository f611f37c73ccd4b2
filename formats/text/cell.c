#include "formats/text/cell.h"

#include <math.h>

#include "core/array.h"
#include "formats/stream/decimal.h"
#include "formats/stream/utf8.h"
#include "formats/tables/field.h"

/* An integer of this many digits and its power of ten are exact, so their quotient is the nearest
 * double, as strtod() would give. */
enum { EXACT_DIGITS = 15 };
enum { WORD_DIGITS = 19, LONGEST_NUMBER = 80, LONGEST_WORD = 24, GROUP_DIGITS = 3 };
static const char DIGITS[] = "0123456789";
static const char MISSING[] = " nan -nan na n/a #n/a <na> null none nil - -- --- ? . inf -inf +inf "
                              "infinity -infinity \\n \xe2\x80\x93 \xe2\x80\x94 ";

static bool is_digit(char character) {
    return (unsigned)(character - '0') < 10;
}

static bool is_letter(char character) {
    return (unsigned)((character | ' ') - 'a') < 26;
}

static bool is_space(char character) {
    return character == ' ' || character == '\t';
}

bool ctg_cell_is(const ctg_cell *cell, const char *words) {
    char spaced[LONGEST_WORD + 3] = " ";
    if (cell->length > LONGEST_WORD || memchr(cell->text, ' ', cell->length))
        return false;
    for (size_t i = 0; i < cell->length; i++) {
        char character = cell->text[i];
        spaced[i + 1] = (char)(character >= 'A' && character <= 'Z' ? character + 32 : character);
    }
    spaced[cell->length + 1] = ' ';
    return strstr(words, spaced) != NULL;
}

/* Returns how many times `mark` parts the whole digits into thousands; 0 if it does not. */
static size_t count_groups(const char *text, char mark) {
    text += *text == '-' || *text == '+';
    size_t leading = strspn(text, DIGITS), groups = 0;
    if (leading < 1 || leading > GROUP_DIGITS || *text == '0')
        return 0;
    for (text += leading; *text == mark; text += 1 + GROUP_DIGITS, groups++)
        if (strspn(text + 1, DIGITS) != GROUP_DIGITS)
            return 0;
    return strchr(text, mark) ? 0 : groups;
}

static void remove_all(char *text, char mark) {
    char *to = text;
    for (; *text; text++)
        if (*text != mark)
            *to++ = *text;
    *to = '\0';
}

/* Spells a number with ASCII alone. False if it has a character that no number has. */
static bool copy_number(const ctg_cell *cell, char text[LONGEST_NUMBER + 1]) {
    static const struct {
        const char *wide;
        char plain;
    } others[] = {{"\xe2\x88\x92", '-'}, {"\xc2\xa0", ' '}, {"\xe2\x80\xaf", ' '}, {"'", ' '}};
    size_t length = 0;
    for (size_t i = 0; i < cell->length; i++) {
        char character = cell->text[i];
        for (size_t o = 0; o < CTG_COUNT(others) && !is_digit(character); o++) {
            size_t width = strlen(others[o].wide);
            if (width <= cell->length - i && memcmp(cell->text + i, others[o].wide, width) == 0) {
                character = others[o].plain;
                i += width - 1;
                break;
            }
        }
        if (length == LONGEST_NUMBER || !(is_digit(character) || strchr("+-.,eE ", character)))
            return false;
        text[length++] = character;
    }
    text[length] = '\0';
    return true;
}

/* Takes out what groups thousands, and returns the decimal mark that is left: 0 for none, and '?'
 * where the one mark may be either. */
static char settle_marks(char *text, const ctg_dialect *dialect) {
    if (count_groups(text, ' ') > 0)
        remove_all(text, ' ');
    const char *first = strpbrk(text, ".,");
    if (!first)
        return 0;
    char mark = *first, other = mark == '.' ? ',' : '.';
    size_t groups = count_groups(text, mark);
    if (groups > 0 && mark != dialect->decimal &&
        (groups > 1 || strchr(text, other) || dialect->decimal_given)) {
        remove_all(text, mark);
        return other;
    }
    bool is_usual = mark == '.' || dialect->delimiter == ';';
    return (char)(groups > 0 && !dialect->decimal && !is_usual ? '?' : mark);
}

/* Names and statuses are in every row, and few of them start as a word for missing does. */
static bool means_missing(const ctg_cell *cell) {
    if (cell->length == 0)
        return true;
    char first = cell->text[0], lower = (char)(first | ' ');
    return !is_digit(first) && (!is_letter(first) || lower == 'n' || lower == 'i') &&
           ctg_cell_is(cell, MISSING);
}

static void classify(ctg_cell *cell, ctg_dialect *dialect) {
    cell->number = NAN;
    cell->type = CTG_CELL_MISSING;
    if (means_missing(cell))
        return;
    char text[LONGEST_NUMBER + 1], *end;
    cell->type = CTG_CELL_TEXT;
    if (is_letter(cell->text[0]) || !copy_number(cell, text))
        return;
    char mark = settle_marks(text, dialect), *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    double number = strtod(text, &end);
    if (*end || end == text || !isfinite(number))
        return;
    if (mark == '?' || (mark && dialect->decimal && mark != dialect->decimal)) {
        cell->type = CTG_CELL_UNCLEAR;
        return;
    }
    if (mark)
        dialect->decimal = mark;
    cell->type = CTG_CELL_NUMBER;
    cell->number = number;
}

/* Reads the common kind of number, and returns its end; NULL if there is none. */
static inline const char *read_plain_number(const char *at, char decimal, double *number) {
    static const double signs[] = {1, -1};
    bool is_negative = *at == '-';
    const char *first = at += is_negative;
    uint64_t digits = 0;
    size_t decimals = 0;
    for (; is_digit(*at); at++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    size_t wholes = (size_t)(at - first);
    if (*at == decimal) {
        for (first = ++at; is_digit(*at); at++)
            digits = digits * 10 + (uint64_t)(*at - '0');
        decimals = (size_t)(at - first);
    }
    if (wholes == 0 || wholes + decimals > WORD_DIGITS)
        return NULL;
    double size;
    if (wholes + decimals <= EXACT_DIGITS)
        size = (double)(int64_t)digits / ctg_powers_of_ten[decimals];
    else if (!ctg_decimal_value(digits, (int)decimals, &size))
        return NULL;
    *number = signs[is_negative] * size;
    return at;
}

const char *ctg_read_plain_number(const char *at, double *number) {
    return read_plain_number(at, '.', number);
}

ctg_cell ctg_cell_of(const char *text, size_t length, ctg_dialect *dialect) {
    ctg_cell cell = {.text = text, .length = length};
    classify(&cell, dialect);
    return cell;
}

/* Between spaces, a unit stays with its name, and a time with its date. */
static const char *end_of_word(const char *at, const char *end) {
    const char *first = at;
    for (int depth = 0; at < end; at++) {
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        if (!is_space(*at) || depth > 0)
            continue;
        bool before_unit = !is_digit(*first) && (at[1] == '(' || at[1] == '[');
        bool before_time = is_digit(*first) && at - first >= 8 && end - at > 3 && at[3] == ':' &&
                           (memchr(first, '-', 5) || memchr(first, '/', 5));
        if (!before_unit && !before_time)
            break;
    }
    return at;
}

/* Returns the quote that closes the cell at `at`, or NULL if it is not a quoted one. */
static const char *closing_quote(const char *at, const char *end, char delimiter) {
    char quote = *at;
    /* PhysioNet's exports use apostrophes, which also guard our own text. */
    if (quote != '"' && (quote != '\'' || strchr("=+@'", at[1]) || (at[1] == '-' && at[2] != '\'')))
        return NULL;
    for (at++; at < end && (quote == '"' || *at != delimiter || delimiter == ' '); at++) {
        if (*at != quote)
            continue;
        if (quote == '"' && at[1] == '"') {
            at++;
            continue;
        }
        const char *after = at + 1;
        while (*after != delimiter && is_space(*after))
            after++;
        return after == end || *after == delimiter ? at : NULL;
    }
    return NULL;
}

/* Reads any cell, and returns the delimiter or the end that follows it. */
static const char *read_cell(const char *at, const char *end, ctg_dialect *dialect,
                             ctg_cell *cell) {
    char delimiter = dialect->delimiter;
    while (*at != delimiter && is_space(*at))
        at++;
    const char *quote = closing_quote(at, end, delimiter), *from = quote ? quote : at;
    const char *stop = delimiter == ' ' ? (quote ? quote + 1 : end_of_word(at, end))
                                        : memchr(from, delimiter, (size_t)(end - from));
    stop = stop ? stop : end;
    const char *first = quote ? at + 1 : at, *last = quote ? quote : stop;
    const char *padded = first;
    size_t padded_length = (size_t)(last - first);
    while (first < last && is_space(*first))
        first++;
    while (last > first && is_space(last[-1]))
        last--;
    *cell = ctg_cell_of(first, (size_t)(last - first), dialect);
    cell->is_quoted = quote != NULL;
    if (quote && cell->type == CTG_CELL_TEXT) {
        cell->text = padded;
        cell->length = padded_length;
    }
    return stop;
}

size_t ctg_split(const ctg_line *line, ctg_dialect *dialect, ctg_cell cells[CTG_MAX_COLUMNS]) {
    const char *at = line->text, *end = at + line->length;
    const char delimiter = dialect->delimiter;
    /* No line holds a zero, which thus leaves every mark to the careful reading. */
    const char decimal = (char)(dialect->decimal == delimiter ? 0 : dialect->decimal);
    for (size_t count = 0; count < CTG_MAX_COLUMNS; at++) {
        while (*at == ' ' || (delimiter == ' ' && *at == '\t'))
            at++;
        if (delimiter == ' ' && at == end && count > 0)
            return count;
        ctg_cell *cell = &cells[count++];
        double number = NAN;
        const char *stop = *at == delimiter ? at : read_plain_number(at, decimal, &number);
        if (stop && (*stop == delimiter || stop == end))
            *cell = (ctg_cell){at, (size_t)(stop - at), number,
                               stop > at ? CTG_CELL_NUMBER : CTG_CELL_MISSING, false};
        else
            stop = read_cell(at, end, dialect, cell);
        if ((at = stop) == end)
            return count;
    }
    return CTG_MAX_COLUMNS + 1;
}

/* Writes a byte of Latin-1 as UTF-8. Windows has letters and signs in place of its controls. */
static size_t from_code_page(uint8_t byte, char text[3]) {
    static const uint16_t windows[] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    unsigned code = byte < 0xa0 ? windows[byte - 0x80] : byte;
    size_t length = 0;
    if (code >= 0x800)
        text[length++] = (char)(0xe0 | code >> 12);
    text[length++] = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3f) : 0xc0 | code >> 6);
    text[length++] = (char)(0x80 | (code & 0x3f));
    return length;
}

void ctg_cell_copy(const ctg_cell *cell, bool is_csv, char *text, size_t size) {
    size_t length = 0;
    for (size_t i = 0; i < cell->length;) {
        const char *at = cell->text + i;
        size_t width = (uint8_t)*at < 0x80 ? 1 : ctg_utf8_length(at, cell->length - i);
        char wide[3];
        size_t legacy = width ? 0 : from_code_page((uint8_t)*at, wide);
        if (length + width + legacy >= size)
            break;
        memcpy(text + length, wide, legacy);
        length += legacy;
        memcpy(text + length, at, width);
        length += width;
        i += cell->is_quoted && *at == '"' ? 2 : ctg_max_size(width, 1);
    }
    text[length] = '\0';
    if (is_csv && text[0] == '\'' && ctg_needs_apostrophe(text))
        memmove(text, text + 1, length);
}
