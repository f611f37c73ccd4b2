/* The files that make up a record, found without leaving the folder tree of its header. */
#ifndef CTG_FORMATS_WFDB_FOLDER_H
#define CTG_FORMATS_WFDB_FOLDER_H

#include <limits.h>

#include "formats/stream/stream.h"

typedef struct {
    /** Where the header was named and where it really is. They differ if it is a link. */
    char roots[2][PATH_MAX];
    ctg_stream_watch *watch;
} wfdb_folder;

bool wfdb_folder_of(const char *header_path, ctg_stream_watch *watch, wfdb_folder *folder,
                    ctg_error *error);

/** Opens a regular file that a header names, or its .gz. NULL if it lies outside the folder. */
ctg_stream *wfdb_folder_open(const wfdb_folder *folder, const char *name, ctg_error *error);

/** Whether a regular file, or its .gz, has the name of `path` with `ending` in place of its own. */
bool wfdb_find_beside(const char *path, const char *ending, char found[PATH_MAX]);

/** The part of `path` after its last slash. */
const char *wfdb_base_name(const char *path);

/** Puts the name of the file at fault, which is not the one that the user gave, into `error`. */
void wfdb_blame(const char *name, ctg_error *error);

/** Whether there are control characters that no text has, and no mark of UTF-16. */
bool wfdb_is_binary(ctg_bytes head);

#endif
