/* One run of a tool, from checked options to an output that is committed or abandoned. */
#ifndef CTG_CMD_SESSION_H
#define CTG_CMD_SESSION_H

#include "cmd/common/settings.h"
#include "formats/stream/output.h"

typedef struct {
    cli_settings *settings;
    ctg_output output;
    ctg_writer table; /**< On the output. A tool that writes no table uses `output.file`. */
} cli_session;

/** Checks the settings and opens the output. On failure it prints why and returns false. */
bool cli_session_open(cli_session *session, const cli_command *command, cli_settings *settings);

/** What messages call the output. */
const char *cli_output_name(const cli_settings *settings);

/** Commits the output if `has_results`, and returns `status`, or CLI_TROUBLE if that fails. */
int cli_session_close(cli_session *session, bool has_results, int status);

#endif
