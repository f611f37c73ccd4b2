/* A command's options in one list, for the parser, the help and the parameters. */
#ifndef CTG_CMD_OPTION_LIST_H
#define CTG_CMD_OPTION_LIST_H

#include "cmd/common/options.h"

typedef struct {
    const cli_option *option;
    const cli_group *group;
    void *member;
} cli_entry;

/** Lists the options that count, in order, and returns how many. */
size_t cli_list_options(const cli_command *command, cli_entry entries[CLI_MAX_OPTIONS]);

/** The present value of an option as a field. Text that must be put together goes in `buffer`. */
ctg_field cli_value(const cli_entry *entry, char *buffer, size_t size);

/** Points at choice `index` of "first|second|..." and gives its length; NULL past the last. */
const char *cli_choice(const char *choices, int index, int *length);

void cli_print_help(const cli_command *command);

/** The file that the option reads; NULL if it reads none, or was not given. */
static inline const char *cli_input_path(const cli_entry *entry) {
    return entry->option->is_input ? *(const char **)entry->member : NULL;
}

#endif
