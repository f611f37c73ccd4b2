/* Finds the records in a folder and the folders within it. */
#ifndef CTG_FORMATS_INPUT_FOLDER_H
#define CTG_FORMATS_INPUT_FOLDER_H

#include "core/settings.h"

/** All zeros is empty. */
typedef struct {
    char **paths;
    char *
        *names; /**< For ctg_reader_open_as(). A file in a folder is named by its path within it. */
    size_t count;
    bool had_trouble; /**< A folder could not be read or held nothing: the exit status is 2. */

    size_t *depths; /**< While listing: the folders between each file and its operand. */
    size_t path_capacity, depth_capacity;
} ctg_inputs;

/** Adds `path` and takes it over. False if it is NULL or memory runs out. */
bool ctg_inputs_add(ctg_inputs *inputs, char *path, size_t depth);

void ctg_inputs_clear(ctg_inputs *inputs);

/** The hidden folder in which --out-dir notes what is done. */
#define CTG_STAMP_FOLDER ".ctg"

/**
 * Adds one file for each record, in the order of the names' bytes, and warns of what it passes
 * over. What cannot be read is reported and sets `had_trouble`. False if memory runs out.
 */
bool ctg_search_folder(const ctg_settings *settings, const char *folder, ctg_inputs *inputs);

/**
 * For a caller that chooses among a record's files itself: keeps the tables and annotations beside
 * a recording, and reports nothing. With a `pattern` it takes the files of such names, whatever
 * they hold. `files` gets paths and depths. Fails if any folder cannot be read.
 */
bool ctg_search_files(const char *folder, const char *pattern, ctg_inputs *files,
                      ctg_warnings *warnings, ctg_error *error);

#endif
