#include "cmd/common/file_set.h"

#include "core/array.h"

typedef struct cli_file_id {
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

bool cli_file_set_add(void *set, const char *path) {
    cli_file_set *files = set;
    if (!CTG_RESERVE(files->items, files->capacity, files->count + 1, NULL))
        return false;
    files->count += identify(path, &files->items[files->count]);
    return true;
}

void cli_file_set_seal(cli_file_set *set) {
    if (set->count > 0)
        qsort(set->items, set->count, sizeof *set->items, by_id);
}

bool cli_file_set_has(const cli_file_set *set, const char *path) {
    file_id id;
    return set->count > 0 && identify(path, &id) &&
           bsearch(&id, set->items, set->count, sizeof id, by_id);
}

void cli_file_set_clear(cli_file_set *set) {
    free(set->items);
    *set = (cli_file_set){0};
}

bool cli_is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool cli_are_one_file(const char *path, const char *other) {
    struct stat a, b;
    return path && other && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           cli_is_same_file(&a, &b);
}
