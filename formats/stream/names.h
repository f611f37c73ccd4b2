/* Endings of paths, and the names that records take from them. */
#ifndef CTG_FORMATS_STREAM_NAMES_H
#define CTG_FORMATS_STREAM_NAMES_H

#include "ctg/error.h"

/** Whether `path`, less any .gz, ends in one of `endings` (" wav flac "), in any case. */
bool ctg_has_ending(const char *path, const char *endings);

/**
 * Writes the name of a file's record: its last `folders` folders and its name, with the ending only
 * if `keep_ending`. "x.beats.csv.gz" is "x", and "-" is "stdin".
 */
void ctg_record_name(const char *path, size_t folders, bool keep_ending, char *name, size_t size);

/**
 * Returns a name for each path, with as much more of the path as keeps two files apart; NULL if
 * memory runs out. Free with ctg_names_free().
 */
char **ctg_distinct_names(char *const *paths, size_t count, ctg_error *error);

/** Likewise, with at least `depths[i]` folders in name i. */
char **ctg_distinct_names_at(char *const *paths, const size_t *depths, size_t count,
                             ctg_error *error);
void ctg_names_free(char **names, size_t count);

#endif
