/* A set of files, known by what they are and not by what they are called. */
#ifndef CTG_FORMATS_INPUT_FILE_SET_H
#define CTG_FORMATS_INPUT_FILE_SET_H

#include <sys/stat.h>

#include "ctg/error.h"

/** All zeros is empty. */
typedef struct {
    struct ctg_file_id *items;
    size_t count, capacity;
} ctg_file_set;

/** Adds the file at `path`, if there is one. A ctg_part_visitor; false if memory runs out. */
bool ctg_file_set_add(void *set, const char *path);

/** Call it between the last addition and the first search. */
void ctg_file_set_seal(ctg_file_set *set);

bool ctg_file_set_has(const ctg_file_set *set, const char *path);
void ctg_file_set_clear(ctg_file_set *set);

bool ctg_is_same_file(const struct stat *a, const struct stat *b);

/** Whether both paths, either of which may be NULL, lead to one regular file. */
bool ctg_are_one_file(const char *path, const char *other);

/** Returns false if writing to `path`, which may be NULL, would overwrite one of the inputs. */
bool ctg_check_not_input(char *const *inputs, size_t count, const char *path, ctg_error *error);

/** Whether an operand is a folder. */
bool ctg_names_folder(const char *operand);

#endif
