#include "formats/stream/names.h"

#include <stdio.h>
#include <strings.h>

#include "core/array.h"

/* Returns the length of the first `length` bytes of `path` without their ending, if it is one of
 * `endings`, or with NULL whatever it is. */
static size_t cut_ending(const char *path, size_t length, const char *endings) {
    size_t dot = length;
    while (dot > 0 && path[dot - 1] != '.' && path[dot - 1] != '/')
        dot--;
    if (dot < 2 || path[dot - 1] != '.' || path[dot - 2] == '/')
        return length;
    char spaced[24];
    int needed = snprintf(spaced, sizeof spaced, " %.*s ", (int)(length - dot), path + dot);
    bool listed = !endings || ((size_t)needed < sizeof spaced && strcasestr(endings, spaced));
    return listed ? dot - 1 : length;
}

bool ctg_has_ending(const char *path, const char *endings) {
    size_t length = cut_ending(path, strlen(path), " gz ");
    return cut_ending(path, length, endings) < length;
}

void ctg_record_name(const char *path, size_t folders, bool keep_ending, char *name, size_t size) {
    if (strcmp(path, "-") == 0)
        path = "stdin";
    size_t end = strlen(path), start = end;
    while (start > 0 && (path[start - 1] != '/' || folders-- > 0))
        start--;
    if (!keep_ending) {
        end = cut_ending(path, cut_ending(path, end, " gz "), NULL);
        end = cut_ending(path, end, " beats trace events edf ");
    }
    snprintf(name, size, "%.*s", (int)(end - start), path + start);
}

typedef struct {
    const char *path;
    size_t index, folders;
    bool keep_ending;
    char *name;
} naming;

static int by_name(const void *left, const void *right) {
    const naming *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->path, b->path);
}

static bool rename_entry(naming *entry) {
    char name[512];
    ctg_record_name(entry->path, entry->folders, entry->keep_ending, name, sizeof name);
    free(entry->name);
    return (entry->name = strdup(name)) != NULL;
}

static size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* Lengthens the names in a group that share one: by the ending in one folder, else by a folder. */
static bool lengthen(naming *group, size_t count, bool *changed) {
    size_t length = folder_length(group[0].path);
    bool one_folder = true, all_whole = true;
    for (size_t i = 0; i < count; i++) {
        one_folder &= folder_length(group[i].path) == length &&
                      strncmp(group[i].path, group[0].path, length) == 0;
        all_whole &= group[i].folders > strlen(group[i].path);
    }
    for (size_t i = 0; i < count; i++) {
        if (one_folder || all_whole) {
            *changed |= !group[i].keep_ending;
            group[i].keep_ending = true;
        } else {
            *changed = true;
            group[i].folders++;
        }
        if (!rename_entry(&group[i]))
            return false;
    }
    return true;
}

static bool separate(naming *entries, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!rename_entry(&entries[i]))
            return false;
    for (bool changed = true; changed;) {
        changed = false;
        qsort(entries, count, sizeof *entries, by_name);
        for (size_t first = 0, end = 0; first < count; first = end) {
            while (end < count && strcmp(entries[end].name, entries[first].name) == 0)
                end++;
            if (strcmp(entries[first].path, entries[end - 1].path) != 0 &&
                !lengthen(entries + first, end - first, &changed))
                return false;
        }
    }
    return true;
}

char **ctg_distinct_names(char *const *paths, size_t count, ctg_error *error) {
    return ctg_distinct_names_at(paths, NULL, count, error);
}

char **ctg_distinct_names_at(char *const *paths, const size_t *depths, size_t count,
                             ctg_error *error) {
    naming *entries = ctg_allocate(count, sizeof *entries, error);
    char **names = ctg_allocate(count, sizeof *names, error);
    for (size_t i = 0; entries && i < count; i++)
        entries[i] = (naming){.path = paths[i], .index = i, .folders = depths ? depths[i] : 0};
    bool done = entries && names && (separate(entries, count) || CTG_NO_MEMORY(error));
    for (size_t i = 0; entries && names && i < count; i++)
        names[entries[i].index] = entries[i].name;
    free(entries);
    if (done)
        return names;
    ctg_names_free(names, count);
    return NULL;
}

void ctg_names_free(char **names, size_t count) {
    for (size_t i = 0; names && i < count; i++)
        free(names[i]);
    free(names);
}
