#include "formats/wfdb/folder.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "core/array.h"

const char *wfdb_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void wfdb_blame(const char *name, ctg_error *error) {
    if (!error)
        return;
    ctg_error cause = *error;
    if (cause.line)
        ctg_error_set(error, 0, "%s:%ld: %s", name, cause.line, cause.message);
    else
        ctg_error_set(error, 0, "%s: %s", name, cause.message);
}

bool wfdb_is_binary(ctg_bytes head) {
    if (head.count >= 2 &&
        (memcmp(head.data, "\xff\xfe", 2) == 0 || memcmp(head.data, "\xfe\xff", 2) == 0))
        return false;
    for (size_t i = 0; i < head.count; i++)
        if (head.data[i] < '\t')
            return true;
    return false;
}

bool wfdb_folder_of(const char *header_path, ctg_stream_watch *watch, wfdb_folder *folder,
                    ctg_error *error) {
    char named[PATH_MAX];
    snprintf(named, sizeof named, "%.*s.", (int)(wfdb_base_name(header_path) - header_path),
             header_path);
    if (!realpath(named, folder->roots[0]) || !realpath(header_path, folder->roots[1]))
        return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot find the header's folder: %s",
                           strerror(errno));
    char *name = folder->roots[1] + (wfdb_base_name(folder->roots[1]) - folder->roots[1]);
    name[name - folder->roots[1] > 1 ? -1 : 0] = '\0';
    folder->watch = watch;
    return true;
}

static bool climbs(const char *name) {
    for (const char *dots = strstr(name, ".."); dots; dots = strstr(dots + 1, ".."))
        if ((dots == name || dots[-1] == '/') && (dots[2] == '/' || dots[2] == '\0'))
            return true;
    return false;
}

static bool is_within(const char *path, const char *root) {
    size_t length = strlen(root);
    return strncmp(path, root, length) == 0 && (path[length] == '/' || length == 1);
}

static bool resolve(const char *root, const char *name, const char *ending, char real[PATH_MAX]) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s%s", root, name, ending) < PATH_MAX &&
           realpath(path, real);
}

static bool is_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool locate(const wfdb_folder *folder, const char *name, char real[PATH_MAX],
                   ctg_error *error) {
    if (name[0] == '/' || climbs(name))
        return CTG_FAIL(error, "a header may name only files in its own folder or below it");
    bool found = false;
    for (size_t r = 0; r < CTG_COUNT(folder->roots) && !found; r++)
        found = resolve(folder->roots[r], name, "", real) ||
                resolve(folder->roots[r], name, ".gz", real);
    if (!found)
        return CTG_FAIL(error, "is named by the header and was not found; put it beside that");
    if (!is_within(real, folder->roots[0]) && !is_within(real, folder->roots[1]))
        return CTG_FAIL(error, "is a link that leads out of the header's folder; copy the file in");
    return is_regular(real) || CTG_FAIL(error, "is not a regular file");
}

ctg_stream *wfdb_folder_open(const wfdb_folder *folder, const char *name, ctg_error *error) {
    char real[PATH_MAX];
    return locate(folder, name, real, error) ? ctg_stream_open(real, folder->watch, error) : NULL;
}

static const char *dot_before(const char *name, const char *end) {
    while (end > name)
        if (*--end == '.')
            return end;
    return NULL;
}

bool wfdb_find_beside(const char *path, const char *ending, char found[PATH_MAX]) {
    const char *name = wfdb_base_name(path), *dot = strrchr(name, '.');
    if (dot && strcmp(dot, ".gz") == 0)
        dot = dot_before(name, dot);
    if (!dot)
        return false;
    static const char *const packings[] = {"", ".gz"};
    for (size_t i = 0; i < CTG_COUNT(packings); i++) {
        int length =
            snprintf(found, PATH_MAX, "%.*s%s%s", (int)(dot - path), path, ending, packings[i]);
        if (length < PATH_MAX && is_regular(found))
            return true;
    }
    return false;
}
