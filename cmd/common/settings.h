/* The options that only the tools have, and the start of a tool. */
#ifndef CTG_CMD_SETTINGS_H
#define CTG_CMD_SETTINGS_H

#include "cmd/common/messages.h"
#include "cmd/common/options.h"
#include "core/settings.h"
#include "formats/tables/table.h"

typedef struct {
    ctg_settings *run; /**< Its operands are "-" alone if there were none, and no --files-from. */
    ctg_table_format format;
    cli_messages messages;
    const char *shard;
    bool resume;
    const char *out_ending; /**< Of the files in --out-dir; NULL for that of `format`. */

    /** Names that the tool defines again on purpose, each between spaces: " format ". */
    const char *redefined;
} cli_settings;

/* Each of these appends to `groups`, and returns the new count. */

/** --format and --summary. */
size_t cli_add_table_options(cli_settings *settings, ctg_option_group *groups, size_t count);
/** -o, -j and --quiet. */
size_t cli_add_running_options(cli_settings *settings, ctg_option_group *groups, size_t count);
/** Those of cli_run_batch(). */
size_t cli_add_cohort_options(cli_settings *settings, ctg_option_group *groups, size_t count);

/** Whether an option says only where to read and write, or how to run. */
bool cli_is_running_option(const ctg_option *option);

/**
 * Parses the command line into `settings` and the other groups' targets. Returns false, with the
 * exit status in `status`, if there is nothing more to do, or if one option would hide another.
 */
bool cli_start(const cli_command *command, cli_settings *settings, int argc, char **argv,
               int *status);

#endif
