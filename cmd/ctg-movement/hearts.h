/* The records of --heart, read once and held for every job. */
#ifndef CTG_CMD_MOVEMENT_HEARTS_H
#define CTG_CMD_MOVEMENT_HEARTS_H

#include "cmd/common/settings.h"

/** All zeros is empty. */
typedef struct {
    ctg_record *records;
    size_t count, capacity;
    bool is_unclaimed; /**< There is one, for one input, and it may go by any name. */
} heart_file;

/** Derives the record's trace, and its beats if it can give them. */
bool derive_heart(ctg_record *record, const ctg_analysis *analysis, ctg_error *error);

/** Reports any trouble itself. Clear the result even then. */
bool heart_file_read(heart_file *hearts, const char *path, const ctg_analysis *analysis,
                     const cli_settings *settings);

/** Returns the heart that goes with the record of this name, or NULL. */
const ctg_record *heart_file_find(heart_file *hearts, const char *name, ctg_error *error);

void heart_file_clear(heart_file *hearts);

#endif
