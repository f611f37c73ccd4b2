/* A named value: a cell of a result, or an option. */
#ifndef CTG_CORE_FIELD_H
#define CTG_CORE_FIELD_H

#include <stdbool.h>
#include <stddef.h>

/** In place of a count of decimals: as many as read back as the same number. */
#define CTG_EXACT (-1)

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

#endif
