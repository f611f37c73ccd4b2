/* Messages and exit codes. A message is "tool: file:line: what is wrong; what to do". */
#ifndef CTG_CMD_MESSAGES_H
#define CTG_CMD_MESSAGES_H

#include <stdio.h>

#include "ctg/error.h"

enum { CLI_DONE = 0, CLI_GATE_FAILED = 1, CLI_TROUBLE = 2 };

typedef struct {
    FILE *file;
    const char *tool;
    bool quiet; /**< Leaves out warnings, never errors. */
} cli_messages;

/** `place` is a path, "-" for standard input, or NULL. Returns CLI_TROUBLE. */
int cli_error(const cli_messages *messages, const char *place, const ctg_error *error);

/** For a mistake on the command line: points to --help. Returns CLI_TROUBLE. */
int cli_usage_error(const cli_messages *messages, const ctg_error *error);

/** Prints the warnings from `*shown` on, and advances that. `shown` may be NULL. */
void cli_warnings(const cli_messages *messages, const char *place, const ctg_warnings *warnings,
                  size_t *shown);

#endif
