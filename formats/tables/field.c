#include "formats/tables/field.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "formats/stream/decimal.h"
#include "formats/stream/utf8.h"

enum { MAX_DECIMALS = 9, SHORT_DIGITS = 15, LONG_DIGITS = 17 };
/* Below this, printf() turns to an exponent. */
static const double MIN_PLAIN = 1e-4;

/* Spells `steps` / 10^decimals, from the end. This is many times faster than printf(). */
static size_t format_fixed(bool is_negative, uint64_t steps, int decimals, char *text) {
    int digits = decimals + 1;
    while (digits < LONG_DIGITS + 1 && steps >= (uint64_t)(int64_t)ctg_powers_of_ten[digits])
        digits++;
    text[0] = '-';
    char *first = text + (is_negative && steps > 0), *end = first + digits + (decimals > 0);
    char *at = end;
    *at = '\0';
    for (int place = 0; place < decimals; place++, steps /= 10)
        *--at = (char)('0' + steps % 10);
    if (decimals > 0)
        *--at = '.';
    for (; at > first; steps /= 10)
        *--at = (char)('0' + steps % 10);
    return (size_t)(end - text);
}

static size_t format_trimmed(bool is_negative, uint64_t steps, int decimals, char *text) {
    for (; decimals >= 4 && steps % 10000 == 0; decimals -= 4)
        steps /= 10000;
    for (; decimals > 0 && steps % 10 == 0; decimals--)
        steps /= 10;
    return format_fixed(is_negative, steps, decimals, text);
}

/* As round(), for a size below CTG_EXACT_INTEGER, without the call. */
static uint64_t nearest(double size) {
    int64_t whole = (int64_t)size;
    return (uint64_t)whole + (size - (double)whole >= 0.5);
}

static size_t format_slowly(double value, char text[CTG_NUMBER_SIZE]) {
    int length = snprintf(text, CTG_NUMBER_SIZE, "%.*g", SHORT_DIGITS, value);
    if (strtod(text, NULL) != value)
        length = snprintf(text, CTG_NUMBER_SIZE, "%.*g", LONG_DIGITS, value);
    return (size_t)length;
}

/* The decimals that give a size, from MIN_PLAIN up to CTG_EXACT_INTEGER, 15 significant digits. */
static int short_places(double size) {
    static const double fractions[] = {1, 1e-1, 1e-2, 1e-3};
    int places = SHORT_DIGITS - 1;
    for (int i = 1; size >= ctg_powers_of_ten[i]; i++)
        places--;
    for (size_t i = 0; i < CTG_COUNT(fractions) && size < fractions[i]; i++)
        places++;
    return places;
}

/* Up to 15 digits if they read back as the same number, and else 17, which always do. */
static size_t format_exact(double value, char text[CTG_NUMBER_SIZE]) {
    double size = fabs(value);
    if (!(size < CTG_EXACT_INTEGER))
        return format_slowly(value, text);
    int places = size < MIN_PLAIN ? MAX_DECIMALS : short_places(size);
    uint64_t steps = nearest(size * ctg_powers_of_ten[places]);
    if ((double)(int64_t)steps / ctg_powers_of_ten[places] == size)
        return format_trimmed(value < 0, steps, places, text);
    places += LONG_DIGITS - SHORT_DIGITS;
    return size >= MIN_PLAIN && ctg_decimal_digits(size, places, &steps)
               ? format_trimmed(value < 0, steps, places, text)
               : format_slowly(value, text);
}

size_t ctg_format_number(double value, int decimals, char text[CTG_NUMBER_SIZE]) {
    if (decimals == CTG_EXACT)
        return format_exact(value, text);
    double steps = fabs(value) * ctg_powers_of_ten[decimals];
    return steps < CTG_EXACT_INTEGER - 0.5 ? format_fixed(value < 0, nearest(steps), decimals, text)
                                           : format_slowly(value, text);
}

double ctg_printed_number(double value, int decimals) {
    if (!isfinite(value))
        return NAN;
    double steps = decimals == CTG_EXACT ? INFINITY : fabs(value) * ctg_powers_of_ten[decimals];
    if (steps >= CTG_EXACT_INTEGER - 0.5)
        return value;
    double size = (double)nearest(steps) / ctg_powers_of_ten[decimals];
    return value < 0 && size > 0 ? -size : size;
}

bool ctg_needs_apostrophe(const char *text) {
    /* Text that already looks guarded gets another, so that reading can always take one off. */
    while (*text == '\'')
        text++;
    return *text == '=' || *text == '+' || *text == '-' || *text == '@' || *text == '\t' ||
           *text == '\r';
}

/* Gathers a row, so that the file is called once for it. Each function below takes the end of what
 * is gathered, and returns the new end. */
typedef struct {
    FILE *file;
    char text[4096];
} line_buffer;

static char *flush(line_buffer *line, const char *at) {
    fwrite(line->text, 1, (size_t)(at - line->text), line->file);
    return line->text;
}

/* Leaves room for a number or a character, and for the marks around it. */
static char *make_room(line_buffer *line, char *at) {
    return line->text + sizeof line->text - at < 2L * CTG_NUMBER_SIZE ? flush(line, at) : at;
}

/* Takes the character at `*text`, which is not ASCII. */
static char *add_wide(char *at, const char **text) {
    size_t length = ctg_utf8_length(*text, strnlen(*text, 4));
    if (length > 0) {
        memcpy(at, *text, length);
        *text += length;
        return at + length;
    }
    uint8_t latin1 = (uint8_t) * *text;
    ++*text;
    *at++ = (char)(0xc0 | latin1 >> 6);
    *at++ = (char)(0x80 | (latin1 & 0x3f));
    return at;
}

/* Some readers split or stop at semicolons, tabs and #, or take apostrophes for quotes. */
static bool needs_quotes(const char *text) {
    const char *at = text;
    for (; *at; at++)
        if (*at == ',' || *at == ';' || *at == '"' || *at == '#' || *at == '\t' || *at == '\n' ||
            *at == '\r')
            return true;
    return text[0] == ' ' || at[-1] == ' ' || at[-1] == '\'';
}

static char *add_csv_text(line_buffer *line, char *at, const char *text) {
    bool is_quoted = needs_quotes(text);
    if (is_quoted)
        *at++ = '"';
    if (ctg_needs_apostrophe(text))
        *at++ = '\'';
    for (; *text; at = make_room(line, at)) {
        if (*text == '"')
            *at++ = '"';
        if ((uint8_t)*text < 0x80)
            *at++ = *text++;
        else
            at = add_wide(at, &text);
    }
    if (is_quoted)
        *at++ = '"';
    return at;
}

static char *add_json_text(line_buffer *line, char *at, const char *text) {
    *at++ = '"';
    for (uint8_t byte; (byte = (uint8_t)*text); at = make_room(line, at)) {
        if (byte == '"' || byte == '\\')
            *at++ = '\\';
        if (byte >= ' ' && byte < 0x80)
            *at++ = *text++;
        else if (byte < ' ')
            at += snprintf(at, CTG_NUMBER_SIZE, "\\u%04x", (unsigned)*text++);
        else
            at = add_wide(at, &text);
    }
    *at++ = '"';
    return at;
}

static inline char *add_field(line_buffer *line, char *at, const ctg_field *field, bool is_json) {
    at = make_room(line, at);
    if (field->type == CTG_FIELD_NUMBER && isfinite(field->number))
        return at + ctg_format_number(field->number, field->decimals, at);
    if (field->type == CTG_FIELD_TEXT && field->text && field->text[0])
        return is_json ? add_json_text(line, at, field->text) : add_csv_text(line, at, field->text);
    if (field->type == CTG_FIELD_BOOLEAN)
        return stpcpy(at, field->number != 0 ? "true" : "false");
    return is_json ? stpcpy(at, "null") : at;
}

static void put_field(FILE *file, const ctg_field *field, bool is_json) {
    line_buffer line;
    line.file = file;
    flush(&line, add_field(&line, line.text, field, is_json));
}

void ctg_put_csv(FILE *file, const ctg_field *field) {
    put_field(file, field, false);
}

void ctg_put_json(FILE *file, const ctg_field *field) {
    put_field(file, field, true);
}

void ctg_put_csv_row(FILE *file, ctg_fields row) {
    line_buffer line;
    line.file = file;
    char *at = line.text;
    for (size_t i = 0; i < row.count; i++) {
        at = add_field(&line, at, &row.items[i], false);
        *at++ = i + 1 < row.count ? ',' : '\n';
    }
    flush(&line, at);
}

void ctg_put_json_members(FILE *file, ctg_fields members) {
    line_buffer line;
    line.file = file;
    char *at = line.text;
    for (size_t i = 0; i < members.count; i++) {
        if (i > 0)
            *at++ = ',';
        at = add_json_text(&line, make_room(&line, at), members.items[i].name);
        *at++ = ':';
        at = add_field(&line, at, &members.items[i], true);
    }
    flush(&line, at);
}
