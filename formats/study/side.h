/* One side of a comparison: a record, and the values, beats or events that are taken from it. */
#ifndef CTG_FORMATS_STUDY_SIDE_H
#define CTG_FORMATS_STUDY_SIDE_H

#include "formats/stream/format.h"
#include "formats/study/settings.h"

typedef struct {
    char *path; /**< NULL if the other side has no partner. */
    ctg_side_options options;
    bool is_loaded, has_failed;
    ctg_error error;

    ctg_record record;  /**< Has a name before it is loaded. */
    unsigned supplied;  /**< The kinds that the file itself holds. */
    bool has_movements; /**< Its events are to be compared as movements. */
    ctg_series series;  /**< The chosen column; its rate is 0 if none was taken. */
    double *copy;       /**< The series' values, unless they are a column of the record's trace. */
    double *times_s;    /**< Of the values, if they are a table's rows as written; else NULL. */
    ctg_time_range range;    /**< The time that is compared, on the reference's clock. */
    unsigned unused_options; /**< The bits of the shared reading options that it had no use for. */
} ctg_side;

typedef struct {
    const ctg_compare_settings *settings;
    const ctg_test_clock *clock; /**< For a test, whose --from and --to it moves; else NULL. */
    bool is_one_file;            /**< Both sides are in it. */
    const char *columns[2];      /**< Of both sides, if rows are to pair as written; else NULL. */
    bool is_shifted;             /**< The pair has an offset or a drift, or is aligned. */
    bool wants_movements;        /**< The options ask for them. */
    bool follows_marks;          /**< The reference is a list of movements or presses. */
    const char *stand_in;        /**< A file to read in place of the side's own. */
    const ctg_side *references;  /**< For a test: it takes the range of its own. */
    size_t reference_count;
    const char *span_name; /**< What `spans` calls the record; NULL for the record's own name. */
    int threads;
} ctg_side_loading;

/** Derives it within the side's range. Values go to the side's series, the rest stays in `record`.
 */
bool ctg_side_take_data(ctg_side *side, ctg_record *record, const ctg_side_loading *loading,
                        ctg_error *error);

/** Takes the side's column of a table whose rows are paired as they are written. */
bool ctg_side_take_rows(ctg_side *side, ctg_record *record, const ctg_pairing *pairing,
                        const ctg_side_loading *loading, ctg_error *error);

/** Frees the data, and keeps the path, name, warnings and any failure. */
void ctg_side_unload(ctg_side *side);

void ctg_side_clear(ctg_side *side);

#endif
