/* The records of a folder, each of which may have several files. */
#ifndef CTG_FORMATS_STUDY_FOLDER_SIDES_H
#define CTG_FORMATS_STUDY_FOLDER_SIDES_H

#include "formats/study/side_list.h"

/**
 * Adds a side, not yet loaded, for each record, in order of name. One whose file is in doubt has
 * failed. Returns false if the folder cannot be read or offers no file.
 */
bool ctg_list_folder(ctg_sides *sides, const char *folder, const ctg_side_options *options,
                     bool is_test, ctg_compared compared, ctg_warnings *warnings, ctg_error *error);

#endif
