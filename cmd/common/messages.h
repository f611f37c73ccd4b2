/* Messages and exit codes. A message is "tool: file:line: what is wrong; what to do". */
#ifndef CTG_CMD_MESSAGES_H
#define CTG_CMD_MESSAGES_H

#include <stdio.h>

#include "core/observer.h"

enum { CLI_DONE = 0, CLI_GATE_FAILED = 1, CLI_TROUBLE = 2 };

/** An observer that prints. */
typedef struct {
    ctg_observer observer;
    FILE *file;
    const char *tool;
    bool quiet; /**< Leaves out warnings, never errors. */
} cli_messages;

cli_messages cli_messages_on(FILE *file, const char *tool);

/** `place` is a path, "-" for standard input, or NULL. Returns CLI_TROUBLE. */
int cli_error(const cli_messages *messages, const char *place, const ctg_error *error);

/** For a mistake on the command line: points to --help. Returns CLI_TROUBLE. */
int cli_usage_error(const cli_messages *messages, const ctg_error *error);

#endif
