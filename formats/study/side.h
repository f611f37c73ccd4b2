/* The sides of a comparison, each one record, and their loading from files. */
#ifndef CTG_FORMATS_STUDY_SIDE_H
#define CTG_FORMATS_STUDY_SIDE_H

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

/** All zeros is empty. */
typedef struct {
    ctg_side *items;
    size_t count, capacity;
} ctg_sides;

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

/** Says how to load the reference of a pair. For the test, set `clock`. */
ctg_side_loading ctg_side_loading_for(const ctg_compare_settings *settings,
                                      const ctg_side_options *reference,
                                      const ctg_side_options *test, ctg_test_clock clock,
                                      bool is_one_file);

/** Adds a side that is not yet loaded. NULL `name` takes it from the path. NULL on failure. */
ctg_side *ctg_sides_add(ctg_sides *sides, const char *path, const char *name,
                        const ctg_side_options *options, ctg_error *error);

/**
 * Adds a loaded side for each record of a file. What cannot be read becomes a side that has failed,
 * so false means that memory ran out.
 */
bool ctg_sides_load(ctg_sides *sides, const char *path, const ctg_side_options *options,
                    const ctg_side_loading *loading, ctg_error *error);

/** Loads a file's only record, or if `may_choose`, the one with the side's name. */
void ctg_side_load(ctg_side *side, const ctg_side_loading *loading, bool may_choose);

/** Frees the data, and keeps the path, name, warnings and any failure. */
void ctg_side_unload(ctg_side *side);

void ctg_side_clear(ctg_side *side);
void ctg_sides_clear(ctg_sides *sides);

#endif
