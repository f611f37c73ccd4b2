/* The recent levels of each lead, one row a quarter second. Several writers fill it, each at its
 * own pace, and the watch reads behind the slowest. */
#ifndef CTG_MOVEMENT_CHART_H
#define CTG_MOVEMENT_CHART_H

#include <stdint.h>

#include "ctg/error.h"

enum { CTG_STEPS_A_SECOND = 4, CTG_MAX_MOVEMENT_LEADS = 64 };

/** Columns that each lead has. The first three are judged against their own quiet level. */
typedef enum {
    CTG_CHART_LEVEL,    /**< Activity. */
    CTG_CHART_CONTRAST, /**< The activity of its difference from the reference lead. */
    CTG_CHART_SWAY,     /**< Activity in a band that the mother's motion fills. */
    CTG_CHART_ROUGH,    /**< The root mean square change between samples; 0 if flat. */
    CTG_CHART_GROUPS,
    CTG_CHART_NOWHERE = CTG_CHART_GROUPS,
} ctg_chart_group;

/** Columns after those. */
typedef enum {
    CTG_CHART_TURN,  /**< Where the fetal QRS changes fastest: by how much. */
    CTG_CHART_HEARD, /**< 1 where the fetal heart is found. */
    CTG_CHART_FAULT, /**< A ctg_fault, where a lead is left out. */
    CTG_CHART_NOTES,
} ctg_chart_note;

enum { CTG_MAX_CHART_LEVELS = CTG_CHART_ROUGH * CTG_MAX_MOVEMENT_LEADS };

/** Start with `leads` set and the rest zero. A cell that is not written is NaN. */
typedef struct {
    size_t leads;
    int64_t first; /**< The step of the first row held. */
    size_t count;
    float *cells;
    size_t capacity;
} ctg_chart;

static inline size_t ctg_chart_width(const ctg_chart *chart) {
    return CTG_CHART_GROUPS * chart->leads + CTG_CHART_NOTES;
}

/** A row that is held. It moves when the chart grows or forgets. */
static inline float *ctg_chart_row(const ctg_chart *chart, int64_t step) {
    return chart->cells + (size_t)(step - chart->first) * ctg_chart_width(chart);
}

/** A group's cells in a row that is held, one a lead. */
static inline float *ctg_chart_cells(const ctg_chart *chart, int64_t step, ctg_chart_group group) {
    return ctg_chart_row(chart, step) + group * chart->leads;
}

static inline float *ctg_chart_notes(const ctg_chart *chart, int64_t step) {
    return ctg_chart_cells(chart, step, CTG_CHART_GROUPS);
}

/** Makes it hold the rows up to and with `step`. Returns false if memory runs out. */
bool ctg_chart_reach(ctg_chart *chart, int64_t step, ctg_error *error);

/** Writes a note, unless its row is already forgotten. Returns false if memory runs out. */
bool ctg_chart_mark(ctg_chart *chart, int64_t step, ctg_chart_note note, float value,
                    ctg_error *error);

/** Lets it drop the rows before `step`. */
void ctg_chart_forget(ctg_chart *chart, int64_t step);

#endif
