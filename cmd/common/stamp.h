/*
 * The note that an input is done: lines of text that give the recipe, the state of each file that
 * was read, the state of each that was written, any notes for the index, and an end mark.
 */
#ifndef CTG_CMD_STAMP_H
#define CTG_CMD_STAMP_H

#include "cmd/common/settings.h"

/** The tool, its version, and all else that shapes a file. NULL if memory runs out. */
char *cli_stamp_recipe(const cli_command *command);

/** The recipe and the input's present state. NULL if that cannot be told, as of a pipe. */
char *cli_stamp_origin(const char *recipe, const char *input, bool is_cohort);

/** `result` is a path within `folder`, without line breaks. */
void cli_stamp_put_result(FILE *stamp, const char *folder, const char *result);

/** `notes` are whole lines. */
void cli_stamp_put_end(FILE *stamp, const char *notes);

/**
 * Whether the stamp at `path` is whole and has this origin, and its results are as it says. Its
 * notes go to `notes`, even if it then proves not to hold.
 */
bool cli_stamp_holds(const char *path, const char *origin, const char *folder, FILE *notes);

#endif
