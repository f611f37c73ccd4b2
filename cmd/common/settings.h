/* The options that the tools share, and what they set. */
#ifndef CTG_CMD_SETTINGS_H
#define CTG_CMD_SETTINGS_H

#include "cmd/common/messages.h"
#include "cmd/common/options.h"
#include "ctg/pipeline.h"
#include "formats/stream/read_options.h"
#include "formats/tables/table.h"

typedef struct {
    ctg_read_options reading;
    ctg_analysis analysis;
    const char *source; /**< As typed. A tool takes a source of its own out of `analysis` alone. */
    const char *output_path;
    ctg_table_format format;
    bool summary;
    int jobs;
    cli_messages messages;

    const char *files_from, *shard, *out_dir;
    bool resume;
    const char *out_ending; /**< Of the files in `out_dir`; NULL for that of `format`. */

    char *const *operands; /**< "-" alone if there were none, and no --files-from. */
    size_t operand_count;
    bool is_cohort; /**< The inputs may be several: a folder, a list, or more than one operand. */

    /** Names that the tool defines again on purpose, each between spaces: " format ". */
    const char *redefined;
} cli_settings;

cli_settings cli_default_settings(void);

/* The shared groups. Each sets members of a cli_settings. */
cli_group cli_input_group(cli_settings *settings);   /* Format, channels and time. */
cli_group cli_heart_group(cli_settings *settings);   /* How a heart is found in a recording. */
cli_group cli_output_group(cli_settings *settings);  /* --format and --summary. */
cli_group cli_running_group(cli_settings *settings); /* -o, -j and --quiet. */
cli_group cli_cohort_group(cli_settings *settings);  /* For cli_run_batch(). */

/** Whether an option says only where to read and write, or how to run. */
bool cli_is_running_option(const cli_option *option);

bool cli_names_folder(const char *operand);

/**
 * Parses the command line into `settings` and the other groups' targets. Returns false, with the
 * exit status in `status`, if there is nothing more to do, or if one option would hide another.
 */
bool cli_start(const cli_command *command, cli_settings *settings, int argc, char **argv,
               int *status);

#endif
