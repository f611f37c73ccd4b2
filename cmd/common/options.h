/* The command line of a tool. */
#ifndef CTG_CMD_OPTIONS_H
#define CTG_CMD_OPTIONS_H

#include "core/option_list.h"

typedef struct {
    const char *name;
    const char *operands; /**< Such as "[FILE...]". */
    const char *purpose;
    ctg_option_groups groups;
} cli_command;

typedef enum { CLI_PROCEED, CLI_ANSWERED, CLI_MISUSED } cli_parsed;

/**
 * Sets the groups' members, and `first_operand` to the index in `argv` of what is not an option.
 * CLI_ANSWERED means that --help or --version has been printed.
 */
cli_parsed cli_parse(const cli_command *command, int argc, char **argv, int *first_operand,
                     ctg_error *error);

void cli_print_help(const cli_command *command);

#endif
