/* Finds the records in a folder and the folders within it. */
#ifndef CTG_CMD_FOLDER_H
#define CTG_CMD_FOLDER_H

#include "cmd/common/inputs.h"

/** The hidden folder in which --out-dir notes what is done. */
#define CLI_STAMP_FOLDER ".ctg"

/**
 * Adds one file for each record, in the order of the names' bytes, and warns of what it passes
 * over. What cannot be read is reported and sets `had_trouble`. False if memory runs out.
 */
bool cli_search_folder(const cli_settings *settings, const char *folder, cli_inputs *inputs);

/**
 * For a caller that chooses among a record's files itself: keeps the tables and annotations beside
 * a recording, and prints nothing. With a `pattern` it takes the files of such names, whatever they
 * hold. `files` gets paths and depths. Fails if any folder cannot be read.
 */
bool cli_search_files(const char *folder, const char *pattern, cli_inputs *files,
                      ctg_warnings *warnings, ctg_error *error);

#endif
