/* What a column is for, going by its name. */
#ifndef CTG_FORMATS_TEXT_COLUMNS_H
#define CTG_FORMATS_TEXT_COLUMNS_H

#include "ctg/role.h"
#include "formats/text/cell.h"

/** Those after the first, up to the date, are never channels; up to the label, beats have them. */
typedef enum {
    CTG_USE_VALUES,
    CTG_USE_NONE, /**< Left out at the user's wish. */
    CTG_USE_INDEX,
    CTG_USE_RECORD,
    CTG_USE_TIME,
    CTG_USE_DATE,
    CTG_USE_RR,
    CTG_USE_LABEL,
    CTG_USE_STATUS,
    CTG_USE_RAW,
    CTG_USE_KIND,
    CTG_USE_TYPE,
    CTG_USE_START,
    CTG_USE_END,
    CTG_USE_DURATION,
    CTG_USE_COUNT,
} ctg_use;

/** How sure it is that a column names subjects: `patient`, `id`, `class_id`. */
typedef enum { CTG_SURE, CTG_LIKELY, CTG_DOUBTFUL } ctg_certainty;

typedef struct {
    char name[180];      /**< As it was written. */
    ctg_channel channel; /**< The name as label and unit. */
    ctg_use use;
    ctg_use guess; /**< What a word of its name suggests, if its use is CTG_USE_VALUES. */
    ctg_certainty certainty;
    ctg_role role;
    bool names_beats;    /**< Its name speaks of peaks or beats. */
    bool counts_samples; /**< Its times or intervals are in samples. */
    bool holds_times;    /**< It does, whether or not they are used. */
    double scale;        /**< What its numbers are multiplied by; 0 for nothing. */
    bool says_date; /**< Its name does, so a number in it may be a spreadsheet's count of days. */
    double unit_s; /**< Of a time or an interval: 0 if none is stated, NaN if it is none of time. */
} ctg_column;

/** Describes the column called `name`. `unit`, from a row of units, may be NULL. */
void ctg_column_describe(ctg_column *column, const char *name, const char *unit);

/** Whether `name` is the column's name or its label, in any case. */
bool ctg_column_is(const ctg_column *column, const char *name, size_t length);

static inline bool ctg_is_channel(ctg_use use) {
    return use == CTG_USE_VALUES || use > CTG_USE_DATE;
}

static inline bool ctg_holds_text(ctg_use use) {
    return use == CTG_USE_RECORD || use == CTG_USE_LABEL || use == CTG_USE_KIND ||
           use == CTG_USE_TYPE;
}

static inline bool ctg_is_rate(ctg_role role) {
    return role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2 || role == CTG_ROLE_MHR;
}

#endif
