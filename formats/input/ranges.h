/* The time to analyse in each record of one input, from `from`, `to`, `spans` and `last`. */
#ifndef CTG_FORMATS_INPUT_RANGES_H
#define CTG_FORMATS_INPUT_RANGES_H

#include <stdio.h>

#include "core/settings.h"

/** Set the first five members, and leave the rest zero. */
typedef struct ctg_input_ranges {
    const ctg_settings *settings;
    ctg_analysis analysis;
    const char *path;      /**< Opening may point it at a copy, which is then the one to read. */
    const char *name;      /**< As for ctg_reader_open_as(). */
    const char *span_name; /**< What `spans` calls the records; NULL for their own names. */

    struct ctg_found_range *found; /**< With `last`, one for each record. */
    size_t count, capacity;
    FILE *copy;
    char copy_path[32];
} ctg_input_ranges;

/**
 * With `last` it reads the input once through, to find where each record's rate ends. A pipe is
 * copied to a temporary file for that. Close the ranges even if this fails.
 */
bool ctg_ranges_open(ctg_input_ranges *ranges, const ctg_read_options *reading, ctg_error *error);

/** Gives the range of the input's record number `index`, from 0, and may add warnings to it. */
bool ctg_range_of(const ctg_input_ranges *ranges, size_t index, ctg_record *record,
                  ctg_time_range *range, ctg_error *error);

void ctg_ranges_close(ctg_input_ranges *ranges);

/** Whether `path` can be read only once, as a pipe can. */
bool ctg_is_read_once(const char *path);

/** x/a.csv and y/a.csv may both call their record "a". This gives it the input's `name` instead. */
void ctg_keep_name_apart(ctg_record *record, const char *path, const char *name);

#endif
