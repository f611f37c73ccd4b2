/* A set of files, known by what they are and not by what they are called. */
#ifndef CTG_CMD_FILE_SET_H
#define CTG_CMD_FILE_SET_H

#include <sys/stat.h>

#include "ctg/error.h"

/** All zeros is empty. */
typedef struct {
    struct cli_file_id *items;
    size_t count, capacity;
} cli_file_set;

/** Adds the file at `path`, if there is one. A ctg_part_visitor; false if memory runs out. */
bool cli_file_set_add(void *set, const char *path);

/** Call it between the last addition and the first search. */
void cli_file_set_seal(cli_file_set *set);

bool cli_file_set_has(const cli_file_set *set, const char *path);
void cli_file_set_clear(cli_file_set *set);

bool cli_is_same_file(const struct stat *a, const struct stat *b);

/** Whether both paths, either of which may be NULL, lead to one regular file. */
bool cli_are_one_file(const char *path, const char *other);

#endif
