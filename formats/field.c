#include "formats/field.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "formats/utf8.h"

enum { MAX_DECIMALS = 9 };
static const double POWERS_OF_TEN[MAX_DECIMALS + 1] = {1,   1e1, 1e2, 1e3, 1e4,
                                                       1e5, 1e6, 1e7, 1e8, 1e9};
static const double MAX_EXACT_INTEGER = 1e15;

/* Spells `steps` / 10^decimals. This is many times faster than printf(). */
static size_t format_fixed(double steps, int decimals, char *text) {
    char reversed[CTG_NUMBER_SIZE];
    size_t count = 0, length = 0;
    uint64_t rest = (uint64_t)fabs(steps);
    for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10) {
        if (place == decimals && place > 0)
            reversed[count++] = '.';
        reversed[count++] = (char)('0' + rest % 10);
    }
    if (steps < 0)
        text[length++] = '-';
    while (count > 0)
        text[length++] = reversed[--count];
    text[length] = '\0';
    return length;
}

size_t ctg_format_number(double value, int decimals, char text[CTG_NUMBER_SIZE]) {
    bool exact = decimals == CTG_EXACT;
    for (int places = exact ? 0 : decimals; places <= MAX_DECIMALS; places++) {
        double steps = round(value * POWERS_OF_TEN[places]);
        if (fabs(steps) >= MAX_EXACT_INTEGER)
            break;
        if (!exact || steps / POWERS_OF_TEN[places] == value)
            return format_fixed(steps, places, text);
    }
    int length = snprintf(text, CTG_NUMBER_SIZE, "%.15g", value);
    if (strtod(text, NULL) != value)
        length = snprintf(text, CTG_NUMBER_SIZE, "%.17g", value);
    return (size_t)length;
}

bool ctg_needs_apostrophe(const char *text) {
    /* Text that already looks guarded gets another, so that reading can always take one off. */
    text += strspn(text, "'");
    return text[0] && strchr("=+-@\t\r", text[0]);
}

/* Writes the character at `text`, which is not ASCII, and returns how many bytes it took. */
static size_t put_wide(FILE *file, const char *text) {
    size_t length = ctg_utf8_length(text, strnlen(text, 4));
    if (length > 0) {
        fwrite_unlocked(text, 1, length, file);
        return length;
    }
    putc_unlocked(0xc0 | (uint8_t)text[0] >> 6, file);
    putc_unlocked(0x80 | (text[0] & 0x3f), file);
    return 1;
}

static void put_csv_text(FILE *file, const char *text) {
    /* Some readers split or stop at semicolons, tabs and #, or take apostrophes for quotes. */
    size_t length = strlen(text);
    bool quoted =
        text[strcspn(text, ",;\"\r\n\t#")] || text[0] == ' ' || strchr(" '", text[length - 1]);
    if (quoted)
        putc_unlocked('"', file);
    if (ctg_needs_apostrophe(text))
        putc_unlocked('\'', file);
    while (*text) {
        if (*text == '"')
            putc_unlocked('"', file);
        if ((uint8_t)*text < 0x80)
            putc_unlocked(*text++, file);
        else
            text += put_wide(file, text);
    }
    if (quoted)
        putc_unlocked('"', file);
}

static void put_json_text(FILE *file, const char *text) {
    putc_unlocked('"', file);
    while (*text) {
        if (*text == '"' || *text == '\\')
            putc_unlocked('\\', file);
        if ((uint8_t)*text < ' ')
            fprintf(file, "\\u%04x", (unsigned)*text++);
        else if ((uint8_t)*text < 0x80)
            putc_unlocked(*text++, file);
        else
            text += put_wide(file, text);
    }
    putc_unlocked('"', file);
}

static void put_field(FILE *file, const ctg_field *field, const char *missing,
                      void (*put_text)(FILE *, const char *)) {
    char number[CTG_NUMBER_SIZE];
    if (field->type == CTG_FIELD_BOOLEAN)
        fputs_unlocked(field->number != 0 ? "true" : "false", file);
    else if (field->type == CTG_FIELD_TEXT && field->text && field->text[0])
        put_text(file, field->text);
    else if (field->type == CTG_FIELD_NUMBER && isfinite(field->number))
        fwrite_unlocked(number, 1, ctg_format_number(field->number, field->decimals, number), file);
    else if (missing[0])
        fputs_unlocked(missing, file);
}

void ctg_put_csv(FILE *file, const ctg_field *field) {
    put_field(file, field, "", put_csv_text);
}

void ctg_put_json(FILE *file, const ctg_field *field) {
    put_field(file, field, "null", put_json_text);
}
