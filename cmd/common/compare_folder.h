/* The records of a folder, each of which may have several files. */
#ifndef CTG_CMD_COMPARE_FOLDER_H
#define CTG_CMD_COMPARE_FOLDER_H

#include "cmd/common/compare_side.h"

/**
 * Adds a side, not yet loaded, for each record, in order of name. One whose file is in doubt has
 * failed. Returns false if the folder cannot be read or offers no file.
 */
bool cli_list_folder(cli_sides *sides, const char *folder, const cli_side_options *options,
                     bool is_test, cli_compared compared, ctg_warnings *warnings, ctg_error *error);

#endif
