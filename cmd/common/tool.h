/* The whole of a tool that runs one of the library's analyses. */
#ifndef CTG_CMD_TOOL_H
#define CTG_CMD_TOOL_H

#include "cmd/common/batch.h"
#include "formats/run/run.h"

typedef struct cli_tool cli_tool;

/** Set `analysis`, and any of the members before `run`. */
struct cli_tool {
    const char *analysis; /**< Its name in the library. The tool's is that after "ctg-". */
    /** For --help. NULL is for a tool that takes any number of files, and a cohort's options. */
    const char *operands;
    ctg_option_group own_options; /**< Its target, if NULL, is the analysis's options. */
    bool has_own_output;          /**< These take the place of --format and --summary. */
    /** Checks and completes the tool's own options, before the analysis does so with its own. */
    bool (*settle)(cli_tool *tool, ctg_error *error);
    /** In place of a batch of the analysis's work. Returns the exit status. */
    int (*work)(cli_tool *tool);

    ctg_run run;
    cli_settings settings;
    cli_command command;
};

/** Returns the exit status. */
int cli_run_tool(cli_tool *tool, int argc, char **argv);

#endif
