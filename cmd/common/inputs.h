/* Turns operands, folders and --files-from into a list of inputs, each with a name of its own. */
#ifndef CTG_CMD_INPUTS_H
#define CTG_CMD_INPUTS_H

#include "cmd/common/settings.h"

/** All zeros is empty. */
typedef struct {
    char **paths;
    char **names; /**< For ctg_reader_open(). A file in a folder is named by its path within it. */
    size_t count;
    bool had_trouble; /**< A folder could not be read or held nothing: the exit status is 2. */

    size_t *depths; /**< While listing: the folders between each file and its operand. */
    size_t path_capacity, depth_capacity;
} cli_inputs;

/**
 * Lists the inputs, leaving out what `settings` name as output, and prints its own errors and
 * warnings. Returns false if there is nothing to work on. Clear `inputs` either way.
 */
bool cli_list_inputs(const cli_settings *settings, cli_inputs *inputs);
void cli_inputs_clear(cli_inputs *inputs);

/** Adds `path` and takes it over. False if it is NULL or memory runs out. */
bool cli_inputs_add(cli_inputs *inputs, char *path, size_t depth);

#endif
