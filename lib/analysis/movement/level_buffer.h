/* The recent levels of each lead, one row a quarter second. Several writers fill it, each at its
 * own pace, and the detector reads behind the slowest. */
#ifndef CTG_MOVEMENT_LEVEL_BUFFER_H
#define CTG_MOVEMENT_LEVEL_BUFFER_H

#include <math.h>
#include <stdint.h>

#include "ctg/error.h"

enum { CTG_STEPS_A_SECOND = 4, CTG_MAX_MOVEMENT_LEADS = 64 };

/** Columns that each lead has. The first three are judged against their own background level. */
typedef enum {
    CTG_LEVEL_ACTIVITY,   /**< Activity. */
    CTG_LEVEL_DIFFERENCE, /**< The activity of its difference from the reference lead. */
    CTG_LEVEL_ARTEFACT,   /**< Activity in a band that the mother's motion fills. */
    CTG_LEVEL_RMSSD,      /**< The root mean square change between samples; 0 if flat. */
    CTG_LEVEL_GROUPS,
    CTG_LEVEL_UNUSED = CTG_LEVEL_GROUPS,
} ctg_level_group;

/** Columns after those. */
typedef enum {
    CTG_NOTE_QRS_CHANGE,  /**< Where the fetal QRS changes fastest: by how much. */
    CTG_NOTE_HEART_FOUND, /**< 1 where the fetal heart is found. */
    CTG_NOTE_FAULT,       /**< A ctg_fault, where a lead is left out. */
    CTG_LEVEL_NOTES,
} ctg_level_note;

enum { CTG_MAX_LEVEL_COLUMNS = CTG_LEVEL_RMSSD * CTG_MAX_MOVEMENT_LEADS };

/** Start with `leads` set and the rest zero. A cell that is not written is NaN. */
typedef struct {
    size_t leads;
    int64_t first; /**< The step of the first row held. */
    size_t count;
    float *cells;
    size_t capacity;
} ctg_level_buffer;

static inline size_t ctg_levels_width(const ctg_level_buffer *buffer) {
    return CTG_LEVEL_GROUPS * buffer->leads + CTG_LEVEL_NOTES;
}

/** A row that is held. It moves when the buffer grows or forgets. */
static inline float *ctg_levels_row(const ctg_level_buffer *buffer, int64_t step) {
    return buffer->cells + (size_t)(step - buffer->first) * ctg_levels_width(buffer);
}

/** A group's cells in a row that is held, one a lead. */
static inline float *ctg_levels_cells(const ctg_level_buffer *buffer, int64_t step,
                                      ctg_level_group group) {
    return ctg_levels_row(buffer, step) + group * buffer->leads;
}

static inline float *ctg_levels_notes(const ctg_level_buffer *buffer, int64_t step) {
    return ctg_levels_cells(buffer, step, CTG_LEVEL_GROUPS);
}

/** Makes it hold the rows up to and with `step`. Returns false if memory runs out. */
bool ctg_levels_extend(ctg_level_buffer *buffer, int64_t step, ctg_error *error);

/** Writes a note, unless its row is already forgotten. Returns false if memory runs out. */
bool ctg_levels_set_note(ctg_level_buffer *buffer, int64_t step, ctg_level_note note, float value,
                         ctg_error *error);

/** Lets it drop the rows before `step`. */
void ctg_levels_discard(ctg_level_buffer *buffer, int64_t step);

/** The rows of a buffer that will not change any more. */
typedef struct {
    const ctg_level_buffer *buffer;
    int64_t end;
    bool is_last; /**< No more will come. */
} ctg_final_rows;

/** Whether there is no need to wait for any row before `end`. */
static inline bool ctg_rows_reach(const ctg_final_rows *rows, int64_t end) {
    return rows->is_last || end <= rows->end;
}

/** NaN outside the rows. */
static inline float ctg_final_level(const ctg_final_rows *rows, int64_t step, size_t column) {
    return step >= rows->buffer->first && step < rows->end
               ? ctg_levels_row(rows->buffer, step)[column]
               : NAN;
}

#endif
