/* A named value, and how it is spelt in CSV and JSON. */
#ifndef CTG_FORMATS_TABLES_FIELD_H
#define CTG_FORMATS_TABLES_FIELD_H

#include <stdbool.h>
#include <stdio.h>

/** In place of a count of decimals: as many as read back as the same number. */
#define CTG_EXACT (-1)
#define CTG_NUMBER_SIZE 40

typedef enum { CTG_FIELD_NUMBER, CTG_FIELD_TEXT, CTG_FIELD_BOOLEAN } ctg_field_type;

/** A number that is not finite is missing, and so is text that is NULL or empty. */
typedef struct {
    const char *name;
    ctg_field_type type;
    int decimals; /**< 0 to 9, or CTG_EXACT. */
    double number;
    const char *text;
} ctg_field;

typedef struct {
    const ctg_field *items;
    size_t count;
} ctg_fields;

#define CTG_FIELDS(array) ((ctg_fields){array, sizeof(array) / sizeof((array)[0])})
#define CTG_NO_FIELDS ((ctg_fields){NULL, 0})

static inline ctg_field ctg_number(const char *name, double value, int decimals) {
    return (ctg_field){name, CTG_FIELD_NUMBER, decimals, value, NULL};
}

static inline ctg_field ctg_count(const char *name, size_t value) {
    return ctg_number(name, (double)value, 0);
}

static inline ctg_field ctg_text(const char *name, const char *value) {
    return (ctg_field){name, CTG_FIELD_TEXT, 0, 0, value};
}

static inline ctg_field ctg_boolean(const char *name, bool value) {
    return (ctg_field){name, CTG_FIELD_BOOLEAN, 0, value, NULL};
}

/** Spells a finite number, whatever the locale, and returns its length. */
size_t ctg_format_number(double value, int decimals, char text[CTG_NUMBER_SIZE]);

/** Whether CSV puts an apostrophe before this text, lest a spreadsheet run it as a formula. */
bool ctg_needs_apostrophe(const char *text);

/* These write valid UTF-8: a byte that is not is taken as Latin-1. `file` is one thread's alone. */
void ctg_put_csv(FILE *file, const ctg_field *field);
void ctg_put_json(FILE *file, const ctg_field *field);
void ctg_put_csv_row(FILE *file, ctg_fields row);
void ctg_put_json_members(FILE *file, ctg_fields members); /**< Without the braces. */

#endif
