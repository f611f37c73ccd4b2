/* Finds mistakes in a tool's tables of options. */
#ifndef CTG_CMD_OPTION_CHECK_H
#define CTG_CMD_OPTION_CHECK_H

#include "cmd/common/options.h"

/**
 * Fails if one option would hide another, by its name or its letter. `redefined`, which may be
 * NULL, lists the names for which that is meant, each between spaces.
 */
bool cli_check_options(const cli_command *command, const char *redefined, ctg_error *error);

#endif
