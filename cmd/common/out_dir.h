/* --out-dir: a file for each record, and a stamp for each input from which --resume knows it. */
#ifndef CTG_CMD_OUT_DIR_H
#define CTG_CMD_OUT_DIR_H

#include "cmd/common/file_job.h"
#include "cmd/common/settings.h"
#include "formats/input/file_set.h"
#include "formats/input/inputs.h"
#include "formats/stream/output.h"
#include "formats/stream/text_set.h"

/** Shared by all threads, and not changed once it is open. */
typedef struct {
    const cli_settings *settings;
    const cli_index *index; /**< NULL if the tool writes none. */
    const char *ending;
    char *recipe;         /**< The tool, its version and every option that shapes a file. */
    ctg_file_set sources; /**< Never overwritten. */
} cli_out_dir;

/** Makes the folder if need be. Close it whether or not this fails. */
bool cli_out_dir_open(cli_out_dir *folder, const cli_command *command, const cli_settings *settings,
                      const cli_index *index, const ctg_inputs *inputs, ctg_error *error);
void cli_out_dir_close(cli_out_dir *folder);

/** The files of one input. */
typedef struct cli_out_files {
    const cli_out_dir *folder;
    const char *input, *name;
    char path[PATH_MAX]; /**< Of the file last asked for, for messages. */
    ctg_output output;
    char *origin;         /**< What the stamp must start with; NULL for an input such as a pipe. */
    ctg_text_set written; /**< Paths within the folder. */
} cli_out_files;

/** Notes the input's state, so call it before reading. End with cli_out_files_clear(). */
void cli_out_files_start(cli_out_files *files, const cli_out_dir *folder, const char *input,
                         const char *name);

/**
 * Whether the input was done in the same way, and neither it nor its files have changed since. If
 * so, the notes of that run are written to `notes`.
 */
bool cli_out_files_are_done(const cli_out_files *files, FILE *notes);

/** Opens `files->output` for a record. Follow it with a commit or ctg_output_abandon(). */
bool cli_out_files_open(cli_out_files *files, const char *record, ctg_error *error);
bool cli_out_files_commit(cli_out_files *files, ctg_error *error);

/** Likewise for the folder's index. `files` needs only its folder. */
bool cli_out_files_open_index(cli_out_files *files, ctg_error *error);

/** The path of the file last asked for, within the folder. */
const char *cli_out_files_name(const cli_out_files *files);

/** Notes that the input is done, with the files that were committed and its lines for the index. */
bool cli_out_files_stamp(cli_out_files *files, const char *notes, ctg_error *error);

/** Abandons any file that is still open. */
void cli_out_files_clear(cli_out_files *files);

#endif
