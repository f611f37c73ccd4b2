/* The columns for the facts in a cohort's headers, found before any record is analysed. */
#ifndef CTG_FORMATS_RUN_METADATA_COLUMNS_H
#define CTG_FORMATS_RUN_METADATA_COLUMNS_H

#include "formats/input/folder.h"

/**
 * Fills the settings' `metadata_columns`, unless that is NULL. It holds one header at a time, and
 * passes over a file that cannot be read, which the run then reports. It reports its own failure.
 */
bool ctg_find_metadata_columns(const ctg_settings *settings, const ctg_inputs *inputs);

#endif
