#include "cmd/common/out_dir.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "cmd/common/stamp.h"
#include "core/array.h"
#include "core/option_list.h"
#include "formats/input/folder.h"
#include "formats/input/reader.h"
#include "formats/input/roles.h"

/* After an input's name, the folder of the records that it names itself. */
#define RECORDS_ENDING ".d"

enum { ESCAPED_SIZE = 3 * sizeof(((ctg_record *)0)->name) };

static bool needs_escape(const char *at, bool starts_name, bool keeps_folders) {
    unsigned char byte = (unsigned char)*at;
    if (byte == '/')
        return !keeps_folders || starts_name || at[1] == '\0';
    if (byte == '.')
        return starts_name || strncmp(at, RECORDS_ENDING "/", strlen(RECORDS_ENDING "/")) == 0;
    return byte == '%' || byte < ' ' || byte == 0x7f;
}

/*
 * Writes `name` as a relative path that cannot lead upwards and is not hidden, with %XX for what
 * would. Different names stay different. False if it does not fit.
 */
static bool escape_name(const char *name, bool keeps_folders, char *path, size_t size) {
    size_t used = 0;
    for (const char *at = name; *at; at++) {
        if (used + sizeof "%XX" > size)
            return false;
        if (needs_escape(at, used == 0 || path[used - 1] == '/', keeps_folders))
            used += (size_t)snprintf(path + used, size - used, "%%%02X", (unsigned char)*at);
        else
            path[used++] = *at;
    }
    /* A lone % is the escape of no other name. */
    return (size_t)snprintf(path + used, size - used, "%s", used ? "" : "%") < size - used;
}

/* Makes the folders that lead to `path`. From `own_at` on they are ours, and may not be links. */
static bool make_folders(char *path, size_t own_at, ctg_error *error) {
    for (char *slash = path + 1; (slash = strchr(slash, '/')); slash++) {
        bool is_own = (size_t)(slash - path) >= own_at;
        struct stat status;
        *slash = '\0';
        bool exists = (is_own ? lstat : stat)(path, &status) == 0;
        bool done = exists ? S_ISDIR(status.st_mode) ||
                                 CTG_FAIL(error, "cannot write: %s is %s", path,
                                          S_ISLNK(status.st_mode) ? "a link" : "not a folder")
                           : mkdir(path, 0777) == 0 || errno == EEXIST || ctg_write_failed(error);
        *slash = '/';
        if (!done)
            return false;
    }
    return true;
}

static bool note_source(cli_out_dir *folder, const char *input) {
    char path[PATH_MAX];
    ctg_locate(input, path, sizeof path);
    return ctg_file_set_add(&folder->sources, path) &&
           ctg_visit_parts(path, ctg_file_set_add, &folder->sources);
}

static bool note_sources(cli_out_dir *folder, const cli_command *command, const ctg_inputs *inputs,
                         ctg_error *error) {
    const char *list = folder->settings->run->files_from;
    bool done = ctg_file_set_add(&folder->sources, "/dev/stdin") &&
                (!list || ctg_file_set_add(&folder->sources, list));
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    for (size_t i = ctg_list_options(command->groups, entries); done && i-- > 0;)
        if (ctg_option_input_path(&entries[i]))
            done = note_source(folder, ctg_option_input_path(&entries[i]));
    for (size_t i = 0; done && i < inputs->count; i++)
        done = note_source(folder, inputs->paths[i]);
    ctg_file_set_seal(&folder->sources);
    return done || CTG_NO_MEMORY(error);
}

bool cli_out_dir_open(cli_out_dir *folder, const cli_command *command, const cli_settings *settings,
                      const cli_index *index, const ctg_inputs *inputs, ctg_error *error) {
    const char *table_ending = settings->format == CTG_JSON ? "json" : "csv";
    *folder = (cli_out_dir){.settings = settings,
                            .index = index,
                            .ending = settings->out_ending ? settings->out_ending : table_ending,
                            .recipe = cli_stamp_recipe(command)};
    char path[PATH_MAX];
    if (!folder->recipe)
        return CTG_NO_MEMORY(error);
    if (snprintf(path, sizeof path, "%s/", settings->run->out_dir) >= PATH_MAX)
        return CTG_FAIL(error, "the name is too long");
    return make_folders(path, strlen(settings->run->out_dir) + 1, error) &&
           (access(settings->run->out_dir, W_OK) == 0 || ctg_write_failed(error)) &&
           note_sources(folder, command, inputs, error);
}

void cli_out_dir_close(cli_out_dir *folder) {
    free(folder->recipe);
    ctg_file_set_clear(&folder->sources);
}

void cli_out_files_start(cli_out_files *files, const cli_out_dir *folder, const char *input,
                         const char *name) {
    *files = (cli_out_files){.folder = folder, .input = input, .name = name};
    files->origin = cli_stamp_origin(folder->recipe, input, folder->settings->run->is_cohort);
}

/* The file of the input's own record, or its stamp, which a search for results must not find. A
 * name that fills a record's may have been cut. */
static bool own_path(const cli_out_files *files, bool of_stamp, char path[PATH_MAX]) {
    char name[ESCAPED_SIZE];
    return strlen(files->name) + 1 < sizeof(((ctg_record *)0)->name) &&
           escape_name(files->name, true, name, sizeof name) &&
           snprintf(path, PATH_MAX, "%s/%s%s.%s%s", files->folder->settings->run->out_dir,
                    of_stamp ? CTG_STAMP_FOLDER "/" : "", name, files->folder->ending,
                    of_stamp ? ".done" : "") < PATH_MAX;
}

/*
 * Two tables may each hold a record of one name. Keeping a table's records in a folder of its own
 * settles that without regard to the order of threads, shards or runs.
 */
static bool record_path(cli_out_files *files, const char *record) {
    const cli_out_dir *folder = files->folder;
    if (strcmp(record, files->name) == 0)
        return own_path(files, false, files->path);
    char input[ESCAPED_SIZE] = "", name[ESCAPED_SIZE];
    bool is_apart = folder->settings->run->is_cohort;
    return (!is_apart || escape_name(files->name, true, input, sizeof input)) &&
           escape_name(record, false, name, sizeof name) &&
           snprintf(files->path, PATH_MAX, "%s/%s%s%s.%s", folder->settings->run->out_dir, input,
                    is_apart ? RECORDS_ENDING "/" : "", name, folder->ending) < PATH_MAX;
}

static size_t own_at(const cli_out_files *files) {
    return strlen(files->folder->settings->run->out_dir) + 1;
}

const char *cli_out_files_name(const cli_out_files *files) {
    return files->path + own_at(files);
}

/* A record that is called like the index gives way, in any case, as the folder may be copied to a
 * file system that ignores case. */
static void spare_index(cli_out_files *files) {
    const cli_index *index = files->folder->index;
    char *name = files->path + own_at(files), rest[NAME_MAX];
    if (!index || strcasecmp(name, index->file_name) != 0)
        return;
    snprintf(rest, sizeof rest, "%s", name + 1);
    snprintf(name, sizeof files->path - own_at(files), "%%%02X%s", (unsigned char)name[0], rest);
}

static bool prepare_path(cli_out_files *files, ctg_error *error) {
    struct stat old;
    bool exists = lstat(files->path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return CTG_FAIL(error, "is not a plain file, and will not be overwritten; remove it");
    if (exists && ctg_file_set_has(&files->folder->sources, files->path))
        return CTG_FAIL(error,
                        "is an input, and will not be overwritten; choose another --out-dir");
    return make_folders(files->path, own_at(files), error);
}

static bool open_path(cli_out_files *files, ctg_error *error) {
    return prepare_path(files, error) && ctg_output_open(&files->output, files->path, false, error);
}

/*
 * A stamp counts only with its end mark, so it needs no temporary file. Renaming one over the last
 * would send it to the disk at once, which takes as long as for a result.
 */
static bool open_stamp(cli_out_files *files, ctg_error *error) {
    if (!prepare_path(files, error))
        return false;
    unlink(files->path);
    files->output = (ctg_output){.file = fopen(files->path, "w")};
    return files->output.file || ctg_write_failed(error);
}

static bool too_long(cli_out_files *files, ctg_error *error) {
    snprintf(files->path, sizeof files->path, "%s", files->input);
    return CTG_FAIL(error, "its record's name is too long for a file");
}

bool cli_out_files_open(cli_out_files *files, const char *record, ctg_error *error) {
    if (!record_path(files, record))
        return too_long(files, error);
    spare_index(files);
    if (ctg_text_set_has(&files->written, cli_out_files_name(files)))
        return CTG_FAIL(error, "holds an earlier record of the same name, so this one is left "
                               "out; keep each record's rows together, under a name of its own");
    return open_path(files, error);
}

bool cli_out_files_open_index(cli_out_files *files, ctg_error *error) {
    const cli_out_dir *folder = files->folder;
    if (snprintf(files->path, PATH_MAX, "%s/%s", folder->settings->run->out_dir,
                 folder->index->file_name) >= PATH_MAX)
        return CTG_FAIL(error, "the name is too long");
    return open_path(files, error);
}

/* A rename frees the file that it replaces with the folder locked, and so stops the other threads
 * for as long as the disk takes. A file that is held is freed only when it is let go. */
static bool replace_file(cli_out_files *files, ctg_error *error) {
#ifdef O_PATH
    int old = open(files->path, O_PATH | O_NOFOLLOW);
#else
    int old = -1;
#endif
    bool done = ctg_output_commit(&files->output, error);
    if (old >= 0)
        close(old);
    return done;
}

bool cli_out_files_commit(cli_out_files *files, ctg_error *error) {
    return replace_file(files, error) &&
           ctg_text_set_add(&files->written, cli_out_files_name(files), error);
}

bool cli_out_files_are_done(const cli_out_files *files, FILE *notes) {
    char path[PATH_MAX];
    long start = ftell(notes);
    bool holds = files->origin && own_path(files, true, path) &&
                 cli_stamp_holds(path, files->origin, files->folder->settings->run->out_dir, notes);
    if (!holds)
        fseek(notes, start, SEEK_SET);
    return holds;
}

bool cli_out_files_stamp(cli_out_files *files, const char *notes, ctg_error *error) {
    if (!files->origin)
        return true;
    if (!own_path(files, true, files->path))
        return too_long(files, error);
    if (!open_stamp(files, error))
        return false;
    fputs(files->origin, files->output.file);
    for (size_t i = 0; i < files->written.count; i++)
        cli_stamp_put_result(files->output.file, files->folder->settings->run->out_dir,
                             files->written.items[i]);
    cli_stamp_put_end(files->output.file, notes);
    return ctg_output_commit(&files->output, error);
}

void cli_out_files_clear(cli_out_files *files) {
    ctg_output_abandon(&files->output);
    free(files->origin);
    ctg_text_set_clear(&files->written);
}
