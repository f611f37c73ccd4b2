/* Loads the sides of a comparison from a file, which may hold several records. */
#ifndef CTG_FORMATS_STUDY_SIDE_LIST_H
#define CTG_FORMATS_STUDY_SIDE_LIST_H

#include "formats/study/side.h"

/** All zeros is empty. */
typedef struct {
    ctg_side *items;
    size_t count, capacity;
} ctg_sides;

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

void ctg_sides_clear(ctg_sides *sides);

#endif
