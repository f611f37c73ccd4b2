#include "formats/input/file_set.h"

#include <unistd.h>

#include "core/array.h"

typedef struct ctg_file_id {
    dev_t device;
    ino_t inode;
} file_id;

static bool identify(const char *path, file_id *id) {
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *id = (file_id){status.st_dev, status.st_ino};
    return true;
}

static int by_id(const void *left, const void *right) {
    const file_id *a = left, *b = right;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

bool ctg_file_set_add(void *set, const char *path) {
    ctg_file_set *files = set;
    if (!CTG_RESERVE(files->items, files->capacity, files->count + 1, NULL))
        return false;
    files->count += identify(path, &files->items[files->count]);
    return true;
}

void ctg_file_set_seal(ctg_file_set *set) {
    if (set->count > 0)
        qsort(set->items, set->count, sizeof *set->items, by_id);
}

bool ctg_file_set_has(const ctg_file_set *set, const char *path) {
    file_id id;
    return set->count > 0 && identify(path, &id) &&
           bsearch(&id, set->items, set->count, sizeof id, by_id);
}

void ctg_file_set_clear(ctg_file_set *set) {
    free(set->items);
    *set = (ctg_file_set){0};
}

bool ctg_is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool ctg_are_one_file(const char *path, const char *other) {
    struct stat a, b;
    return path && other && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           ctg_is_same_file(&a, &b);
}

bool ctg_check_not_input(char *const *inputs, size_t count, const char *path, ctg_error *error) {
    struct stat output, input;
    if (!path || stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return true;
    for (size_t i = 0; i < count; i++) {
        const char *operand = inputs[i];
        int found = strcmp(operand, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(operand, &input);
        if (found == 0 && ctg_is_same_file(&input, &output))
            return CTG_FAIL(error, "is an input, and will not be overwritten; choose another name");
    }
    return true;
}

bool ctg_names_folder(const char *operand) {
    struct stat status;
    return strcmp(operand, "-") != 0 && stat(operand, &status) == 0 && S_ISDIR(status.st_mode);
}
