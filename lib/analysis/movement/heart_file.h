/* The records of the option `heart`, read once and held for every job. */
#ifndef CTG_MOVEMENT_HEART_FILE_H
#define CTG_MOVEMENT_HEART_FILE_H

#include "core/settings.h"

/** All zeros is empty. */
typedef struct {
    ctg_record *records;
    size_t count, capacity;
    ctg_analysis analysis;
    /** There is one, for one input, and it may go by any name. Its job, the only one, clears this.
     */
    bool *is_unclaimed;
} ctg_heart_file;

/** Derives the record's trace, and its beats if it can give them. */
bool ctg_derive_heart(ctg_record *record, const ctg_analysis *analysis, ctg_error *error);

/** Reports any trouble itself. Clear the result even then. */
bool ctg_heart_file_read(ctg_heart_file *hearts, const char *path, const ctg_analysis *analysis,
                         const ctg_settings *settings);

/** Returns the heart that goes with the record of this name, or NULL. */
const ctg_record *ctg_heart_file_find(const ctg_heart_file *hearts, const char *name,
                                      ctg_error *error);

void ctg_heart_file_clear(ctg_heart_file *hearts);

#endif
