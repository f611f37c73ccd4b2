#include "formats/wfdb/reader.h"

#include <dirent.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/stream/names.h"
#include "formats/wfdb/comments.h"
#include "formats/wfdb/folder.h"
#include "formats/wfdb/recording.h"

enum { HEAD_BYTES = 4096 };

static bool names_file(const wfdb_header *header, const char *path) {
    const char *name = wfdb_base_name(path);
    for (size_t s = 0; s < header->signal_count; s++) {
        size_t length = strlen(header->signals[s].file);
        if (strncmp(name, header->signals[s].file, length) == 0 &&
            (!name[length] || strcmp(name + length, ".gz") == 0))
            return true;
    }
    return false;
}

static bool describes(const char *header_path, const char *path) {
    wfdb_header header = {0};
    bool named = wfdb_header_load(header_path, &(ctg_read_options){0}, &header, NULL, NULL) &&
                 names_file(&header, path);
    wfdb_header_clear(&header);
    return named;
}

/* A table of numbers can parse as a header, but it names no .dat file. */
static bool is_header_text(ctg_bytes head) {
    if (wfdb_is_binary(head) || !memmem(head.data, head.count, ".dat", strlen(".dat")))
        return false;
    wfdb_header header = {0};
    ctg_stream *stream = ctg_stream_of(head, NULL);
    bool parsed = stream && wfdb_header_read(stream, 0, &header, NULL, NULL) &&
                  header.signal_count && ctg_has_ending(header.signals[0].file, " dat ");
    ctg_stream_close(stream);
    wfdb_header_clear(&header);
    return parsed;
}

static ctg_likeness probe_wfdb(ctg_bytes head, const char *path) {
    if (is_header_text(head))
        return CTG_CERTAIN;
    if (path && ctg_has_ending(path, " hea "))
        return CTG_POSSIBLE;
    /* A header may point into a WAV file, which still describes itself. */
    if (!path || (head.count >= 4 && memcmp(head.data, "RIFF", 4) == 0))
        return CTG_UNLIKE;
    char header_path[PATH_MAX];
    if (wfdb_find_beside(path, ".hea", header_path) && describes(header_path, path))
        return CTG_CERTAIN;
    /* The ending alone says little: a .dat that holds text is a table. */
    return wfdb_is_binary(head) && ctg_has_ending(path, " dat ") ? CTG_POSSIBLE : CTG_UNLIKE;
}

/* Counts the headers in the folder of `path` that name it, and gives one of them. */
static size_t search_folder(const char *path, char found[PATH_MAX]) {
    int folder_length = (int)(wfdb_base_name(path) - path);
    char entry_path[PATH_MAX], header_path[PATH_MAX];
    snprintf(entry_path, sizeof entry_path, "%.*s.", folder_length, path);
    DIR *folder = opendir(entry_path);
    if (!folder)
        return 0;
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (!ctg_has_ending(entry->d_name, " hea "))
            continue;
        snprintf(entry_path, sizeof entry_path, "%.*s%s", folder_length, path, entry->d_name);
        if (wfdb_find_beside(entry_path, ".hea", header_path) && describes(header_path, path)) {
            memcpy(found, header_path, PATH_MAX);
            count++;
        }
    }
    closedir(folder);
    return count;
}

static bool load_header_of(const ctg_input *input, char path[PATH_MAX], wfdb_header *header,
                           ctg_warnings *warnings, ctg_error *error) {
    bool has_namesake = wfdb_find_beside(input->path, ".hea", path);
    if (!has_namesake || !describes(path, input->path)) {
        size_t count = search_folder(input->path, path);
        if (count > 1)
            return CTG_FAIL(error, "is named by %zu WFDB headers; open the one you mean", count);
        if (count == 0 && !has_namesake)
            return CTG_FAIL(error, "has no WFDB header to say what its bytes mean; put its .hea "
                                   "file beside it, or name another format with `input-format`");
    }
    return wfdb_header_load(path, input->options, header, warnings, error) &&
           (names_file(header, input->path) ||
            CTG_FAIL(error, "is not among the signal files of %s", wfdb_base_name(path)));
}

static bool load_header(const ctg_input *input, char path[PATH_MAX], wfdb_header *header,
                        ctg_warnings *warnings, ctg_error *error) {
    if (!input->path || strncmp(input->path, "/dev/fd/", strlen("/dev/fd/")) == 0)
        return CTG_FAIL(error, "a WFDB record is several files and cannot come through a pipe; "
                               "name its .hea file");
    ctg_bytes head;
    if (!ctg_stream_peek(input->stream, HEAD_BYTES, &head, error))
        return false;
    if (!ctg_has_ending(input->path, " hea ") && !is_header_text(head))
        return load_header_of(input, path, header, warnings, error);
    snprintf(path, PATH_MAX, "%s", input->path);
    return wfdb_header_read(input->stream, input->options->rate_hz, header, warnings, error);
}

static bool load_comments(const char *path, const ctg_read_options *options, ctg_error *error) {
    if (!options->metadata)
        return true;
    ctg_stream *stream = ctg_stream_open(path, options->watch, error);
    ctg_bytes text;
    bool done = stream && ctg_stream_peek(stream, WFDB_MAX_HEADER_BYTES, &text, error) &&
                wfdb_read_comments(text, options->metadata, error);
    ctg_stream_close(stream);
    return done;
}

static void *open_wfdb(const ctg_input *input, ctg_record *record, ctg_error *error) {
    char path[PATH_MAX];
    wfdb_header header = {0};
    void *state = load_header(input, path, &header, &record->warnings, error) &&
                          load_comments(path, input->options, error)
                      ? wfdb_recording_open(path, &header, input->options->watch, record, error)
                      : NULL;
    wfdb_header_clear(&header);
    return state;
}

const ctg_format ctg_format_wfdb = {
    .name = "wfdb",
    .endings = " hea ",
    .implied_ending = "hea",
    .probe = probe_wfdb,
    .open = open_wfdb,
    .close = wfdb_recording_close,
};
