#include "formats/input/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/file_set.h"
#include "formats/input/roles.h"
#include "formats/stream/names.h"

typedef enum { TAKEN, COMPANION, UNKNOWN, HIDDEN, LINK, OUTPUT, UNWANTED, FATE_COUNT } fate;

static const char *const REASONS[FATE_COUNT] = {
    [COMPANION] = "belonging to another record",
    [UNKNOWN] = "in no known format",
    [HIDDEN] = "hidden",
    [LINK] = "linking to a folder",
    [OUTPUT] = "holding this run's output",
};

typedef struct {
    char *path;
    ctg_file_role role; /* Of a file that is taken. */
    fate fate : 8;
    bool is_folder;
} entry;

/* One folder's entries, sorted. Their paths differ only from `name_at` on. */
typedef struct {
    entry *items;
    size_t count, capacity, name_at;
} listing;

enum { COUNTS_SIZE = 400 };
enum { OWN_STDOUT, OWN_STDERR, OWN_OUT_DIR, OWN_OUTPUT, OWN_COUNT };

typedef struct {
    const ctg_settings *settings;
    ctg_inputs *inputs;
    struct stat own[OWN_COUNT]; /* What this run writes; zeros where it does not. */
    ctg_file_set parts;         /* What the headers found so far name. */
    size_t fates[FATE_COUNT];

    /* For ctg_search_files(). */
    bool keeps_companions;
    const char *pattern;
    ctg_error *error; /* Takes what would be printed. */
} search;

bool ctg_inputs_add(ctg_inputs *inputs, char *path, size_t depth) {
    if (!path || !CTG_RESERVE(inputs->paths, inputs->path_capacity, inputs->count + 1, NULL) ||
        !CTG_RESERVE(inputs->depths, inputs->depth_capacity, inputs->count + 1, NULL)) {
        free(path);
        return false;
    }
    inputs->paths[inputs->count] = path;
    inputs->depths[inputs->count++] = depth;
    return true;
}

void ctg_inputs_clear(ctg_inputs *inputs) {
    ctg_names_free(inputs->paths, inputs->count);
    ctg_names_free(inputs->names, inputs->count);
    free(inputs->depths);
    *inputs = (ctg_inputs){0};
}

/* Only a table of these tools is taken for an earlier output. Any other file stays an input, and
 * so is not overwritten. */
static bool is_earlier_output(const char *path) {
    static const char *const starts[] = {"record,", "{\"schema\":", "channel,label,"};
    char head[32] = "";
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    bool is_ours = fread(head, 1, sizeof head - 1, file) == 0;
    fclose(file);
    for (size_t i = 0; i < CTG_COUNT(starts); i++)
        is_ours |= strncmp(head, starts[i], strlen(starts[i])) == 0;
    return is_ours;
}

static void note_outputs(search *state) {
    const char *output = state->settings->output_path, *out_dir = state->settings->out_dir;
    fstat(STDOUT_FILENO, &state->own[OWN_STDOUT]);
    fstat(STDERR_FILENO, &state->own[OWN_STDERR]);
    if (out_dir)
        stat(out_dir, &state->own[OWN_OUT_DIR]);
    struct stat old;
    if (output && stat(output, &old) == 0 && S_ISREG(old.st_mode) && is_earlier_output(output))
        state->own[OWN_OUTPUT] = old;
}

static bool is_output(const search *state, const struct stat *file) {
    for (size_t i = 0; i < OWN_COUNT; i++)
        if (ctg_is_same_file(&state->own[i], file))
            return true;
    return false;
}

static fate examine(const search *state, entry *item, const char *name) {
    struct stat status, link;
    bool is_wanted = !state->pattern || fnmatch(state->pattern, name, 0) == 0;
    if (name[0] == '.')
        return is_wanted ? HIDDEN : UNWANTED;
    /* What cannot be examined is taken, so that opening it reports why. */
    if (stat(item->path, &status) != 0)
        return is_wanted ? TAKEN : UNWANTED;
    if (is_output(state, &status))
        return OUTPUT;
    if (S_ISDIR(status.st_mode)) {
        item->is_folder = true;
        return lstat(item->path, &link) == 0 && S_ISLNK(link.st_mode) ? LINK : TAKEN;
    }
    if (!is_wanted)
        return UNWANTED;
    if (!S_ISREG(status.st_mode))
        return UNKNOWN;
    if (state->pattern)
        return TAKEN;
    item->role = ctg_file_role_of(item->path);
    if (item->role == CTG_FILE_UNKNOWN &&
        (state->settings->reading.format || access(item->path, R_OK) != 0))
        item->role = CTG_FILE_BEATS; /* Taken, unless it lies beside a record of its name. */
    if (item->role == CTG_FILE_PART)
        return COMPANION;
    return item->role < CTG_FILE_PART ? TAKEN : UNKNOWN;
}

static void report(const search *state, const char *place, const ctg_error *error) {
    if (state->error)
        ctg_error_set(state->error, 0, "%s: %s", place, error->message);
    else
        ctg_report_error(state->settings->observer, place, error);
    state->inputs->had_trouble = true;
}

static bool add_entry(const search *state, listing *list, const char *folder, const char *name) {
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || strcmp(name, CTG_STAMP_FOLDER) == 0)
        return true;
    entry item = {0};
    if (!CTG_RESERVE(list->items, list->capacity, list->count + 1, NULL) ||
        asprintf(&item.path, "%.*s/%s", (int)list->name_at - 1, folder, name) < 0)
        return false;
    item.fate = examine(state, &item, name);
    list->items[list->count++] = item;
    return true;
}

static int by_path(const void *left, const void *right) {
    return strcmp(((const entry *)left)->path, ((const entry *)right)->path);
}

static bool read_folder(const search *state, const char *folder, listing *list) {
    size_t length = strlen(folder);
    while (length > 0 && folder[length - 1] == '/')
        length--;
    list->name_at = length + 1;
    DIR *stream = opendir(folder);
    bool done = true;
    while (stream && done) {
        errno = 0;
        const struct dirent *next = readdir(stream);
        if (!next)
            break;
        done = add_entry(state, list, folder, next->d_name);
    }
    if (done && errno != 0) {
        ctg_error error;
        (void)CTG_FAIL_AS(&error, CTG_ERROR_FILE, "cannot read: %s", strerror(errno));
        report(state, folder, &error);
    }
    if (stream)
        closedir(stream);
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, by_path);
    return done;
}

static size_t first_not_before(const listing *list, const char *name) {
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(list->items[middle].path + list->name_at, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Whether a file of the record `stem` has a role before `role`. */
static bool has_better_file(const listing *list, const char *stem, ctg_file_role role) {
    size_t length = strlen(stem);
    for (size_t i = first_not_before(list, stem); i < list->count; i++) {
        const entry *other = &list->items[i];
        const char *name = other->path + list->name_at;
        if (strncmp(name, stem, length) != 0 || (unsigned char)name[length] > '.')
            break;
        char other_stem[NAME_MAX + 1];
        ctg_record_name(other->path, 0, false, other_stem, sizeof other_stem);
        if (other->fate == TAKEN && !other->is_folder && other->role < role &&
            strcmp(other_stem, stem) == 0)
            return true;
    }
    return false;
}

static bool is_companion(const listing *list, const entry *item) {
    if (item->role == CTG_FILE_RECORD)
        return false;
    char stem[NAME_MAX + 1];
    ctg_record_name(item->path, 0, false, stem, sizeof stem);
    if (has_better_file(list, stem, item->role))
        return true;
    if (!ctg_has_ending(stem, " twin mother "))
        return false;
    *strrchr(stem, '.') = '\0';
    return has_better_file(list, stem, item->role);
}

/* Links to folders are not followed, so the depth is bounded by the longest path. */
static bool search_within(search *state, const char *folder, size_t depth) {
    listing list = {0};
    bool done = read_folder(state, folder, &list);
    for (size_t i = 0; i < list.count && !state->keeps_companions; i++)
        if (list.items[i].fate == TAKEN && is_companion(&list, &list.items[i]))
            list.items[i].fate = COMPANION;
    for (size_t i = 0; done && i < list.count; i++) {
        entry *item = &list.items[i];
        state->fates[item->fate]++;
        if (item->fate != TAKEN)
            continue;
        if (item->is_folder) {
            done = search_within(state, item->path, depth + 1);
        } else if ((done = ctg_visit_parts(item->path, ctg_file_set_add, &state->parts))) {
            done = ctg_inputs_add(state->inputs, item->path, depth);
            item->path = NULL;
        }
    }
    for (size_t i = 0; i < list.count; i++)
        free(list.items[i].path);
    free(list.items);
    return done;
}

/* A header may name files of any name, and in other folders, so these go once all are known. */
static void drop_parts(search *state, size_t first) {
    ctg_inputs *inputs = state->inputs;
    ctg_file_set_seal(&state->parts);
    size_t kept = first;
    for (size_t i = first; i < inputs->count; i++) {
        if (ctg_file_set_has(&state->parts, inputs->paths[i])) {
            free(inputs->paths[i]);
            state->fates[COMPANION]++;
        } else {
            inputs->paths[kept] = inputs->paths[i];
            inputs->depths[kept++] = inputs->depths[i];
        }
    }
    inputs->count = kept;
}

/* Adds up what was passed over, from the reason `first` on. Returns false if nothing was. */
static bool count_the_rest(const search *state, fate first, char counts[COUNTS_SIZE]) {
    size_t used = 0;
    for (fate f = first; f < UNWANTED; f++)
        if (state->fates[f] > 0)
            used += (size_t)snprintf(counts + used, COUNTS_SIZE - used, "%s%zu %s",
                                     used ? ", " : "", state->fates[f], REASONS[f]);
    return used > 0;
}

static bool search_all(search *state, const char *folder) {
    size_t first = state->inputs->count;
    bool done = search_within(state, folder, 0);
    drop_parts(state, first);
    ctg_file_set_clear(&state->parts);
    return done;
}

bool ctg_search_folder(const ctg_settings *settings, const char *folder, ctg_inputs *inputs) {
    search state = {.settings = settings, .inputs = inputs};
    note_outputs(&state);
    struct stat status;
    if (stat(folder, &status) == 0 && is_output(&state, &status)) {
        report(&state, folder,
               &(ctg_error){.message = "is also the `out-dir`, whose files would be taken for "
                                       "inputs; choose another, which may lie within it"});
        return true;
    }
    size_t first = inputs->count;
    if (!search_all(&state, folder))
        return false;
    char counts[COUNTS_SIZE];
    ctg_warnings warnings = {0};
    if (count_the_rest(&state, COMPANION, counts))
        ctg_warn(&warnings, "files passed over: %s", counts);
    ctg_report_warnings(settings->observer, folder, &warnings, NULL);
    ctg_warnings_clear(&warnings);
    if (inputs->count == first)
        report(&state, folder,
               &(ctg_error){.message =
                                "holds no records; name the files, or give their `input-format`"});
    return true;
}

bool ctg_search_files(const char *folder, const char *pattern, ctg_inputs *files,
                      ctg_warnings *warnings, ctg_error *error) {
    const ctg_settings plain = ctg_default_settings();
    search state = {.settings = &plain,
                    .inputs = files,
                    .keeps_companions = true,
                    .pattern = pattern,
                    .error = error};
    note_outputs(&state);
    if (!search_all(&state, folder))
        return CTG_NO_MEMORY(error);
    char counts[COUNTS_SIZE];
    if (count_the_rest(&state, UNKNOWN, counts))
        ctg_warn(warnings, "files passed over in %s: %s", folder, counts);
    return !files->had_trouble;
}
