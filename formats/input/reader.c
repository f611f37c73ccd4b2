#include "formats/input/reader.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "core/array.h"
#include "core/array_recording.h"
#include "core/option_list.h"
#include "core/settings.h"
#include "formats/audio/reader.h"
#include "formats/edf/reader.h"
#include "formats/excel/reader.h"
#include "formats/matlab/reader.h"
#include "formats/monitor/fhrma.h"
#include "formats/monitor/packets.h"
#include "formats/monitor/series50.h"
#include "formats/stream/foreign.h"
#include "formats/stream/names.h"
#include "formats/text/csv.h"
#include "formats/text/json.h"
#include "formats/wfdb/annotations.h"
#include "formats/wfdb/reader.h"

enum { PROBE_BYTES = 4096 };

/* Of two formats that fit equally well, the earlier is taken. */
static const ctg_format *const formats[] = {
    &ctg_format_edf,      &ctg_format_wfdb_annotations,
    &ctg_format_wfdb,     &ctg_format_audio,
    &ctg_format_xlsx,     &ctg_format_mat,
    &ctg_format_series50, &ctg_format_packets,
    &ctg_format_fhr,      &ctg_format_fhrm,
    &ctg_format_json,     &ctg_format_csv,
};

struct ctg_reader {
    char path[PATH_MAX];
    char name[sizeof(((ctg_record *)0)->name)];
    ctg_input input;
    const ctg_format *format;
    void *state;
    ctg_record record;
    ctg_settings
        *own_settings; /* Of ctg_reader_open(), with the text of their values after them. */
};

static void list_formats(char *text, size_t size) {
    size_t used = 0;
    for (size_t f = 0; f < CTG_COUNT(formats) && used < size; f++)
        used += (size_t)snprintf(text + used, size - used, "%s%s", f ? ", " : "", formats[f]->name);
}

static const ctg_format *find_format(const char *name, ctg_error *error) {
    for (size_t f = 0; f < CTG_COUNT(formats); f++)
        if (strcmp(formats[f]->name, name) == 0)
            return formats[f];
    char names[200];
    list_formats(names, sizeof names);
    ctg_error_set(error, 0, "no input format '%s'; choose from %s", name, names);
    return NULL;
}

bool ctg_check_format(const char *name, ctg_error *error) {
    return find_format(name, error) != NULL;
}

/* Content that is certain outranks the ending, which outranks content that is merely possible. */
enum { POSSIBLE_SCORE = 1, ENDING_SCORE = 2, CERTAIN_SCORE = 4 };

/* Returns the format with the highest score above `best_score`, or NULL. */
static const ctg_format *best_format(ctg_bytes head, const char *path, int best_score) {
    static const int scores[] = {0, POSSIBLE_SCORE, CERTAIN_SCORE};
    const ctg_format *best = NULL;
    for (size_t f = 0; f < CTG_COUNT(formats); f++) {
        int score = scores[formats[f]->probe(head, path)] +
                    (path && ctg_has_ending(path, formats[f]->endings) ? ENDING_SCORE : 0);
        if (score > best_score) {
            best_score = score;
            best = formats[f];
        }
    }
    return best;
}

static bool detect_format(ctg_reader *reader, ctg_error *error) {
    const ctg_input *input = &reader->input;
    ctg_bytes head;
    for (size_t wanted = input->options->live ? 1 : PROBE_BYTES;; wanted = head.count + 1) {
        if (!ctg_stream_peek(input->stream, wanted, &head, error))
            return false;
        if (head.count == 0)
            return CTG_FAIL(error, "is empty");
        if (input->options->format)
            return (reader->format = find_format(input->options->format, error)) != NULL;
        bool is_all = head.count < wanted || head.count >= PROBE_BYTES;
        head.count = ctg_min_size(head.count, PROBE_BYTES);
        if ((reader->format = best_format(head, input->path, CERTAIN_SCORE - 1)))
            return true;
        if (is_all && !ctg_refuse_foreign(head, error))
            return false;
        if (is_all && (reader->format = best_format(head, input->path, 0)))
            return true;
        if (is_all)
            break;
    }
    char names[200];
    list_formats(names, sizeof names);
    return CTG_FAIL(error, "is in no known format; if it is one of %s, say so with `input-format`",
                    names);
}

bool ctg_has_known_ending(const char *path) {
    for (size_t f = 0; f < CTG_COUNT(formats); f++)
        if (ctg_has_ending(path, formats[f]->endings))
            return true;
    return false;
}

const char *ctg_evident_format(const char *path) {
    const ctg_format *format = NULL;
    ctg_stream *stream = ctg_stream_open(path, NULL, NULL);
    ctg_bytes head;
    if (stream && ctg_stream_peek(stream, PROBE_BYTES, &head, NULL) && head.count > 0) {
        head.count = ctg_min_size(head.count, PROBE_BYTES);
        format = best_format(head, path, CERTAIN_SCORE - 1);
        /* Annotations have endings without number, and seldom a mark of their own. */
        if (!format && ctg_format_wfdb_annotations.probe(head, path) != CTG_UNLIKE)
            format = &ctg_format_wfdb_annotations;
    }
    ctg_stream_close(stream);
    return format ? format->name : NULL;
}

static bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

void ctg_locate(const char *path, char *found, size_t size) {
    for (size_t f = 0; f < CTG_COUNT(formats) && strcmp(path, "-") != 0 && !is_file(path); f++) {
        if (!formats[f]->implied_ending)
            continue;
        char implied[PATH_MAX];
        snprintf(implied, sizeof implied, "%s.%s", path, formats[f]->implied_ending);
        if (is_file(implied)) {
            snprintf(found, size, "%s", implied);
            return;
        }
    }
    snprintf(found, size, "%s", path);
}

static const ctg_memory_input *find_in_memory(const ctg_read_options *options, const char *path) {
    const ctg_memory_input *input = options->in_memory;
    while (input && strcmp(input->path, path) != 0)
        input = input->next;
    return input;
}

static void *open_array(const ctg_input *input, ctg_record *record, ctg_error *error) {
    const ctg_memory_input *array = find_in_memory(input->options, input->path);
    ctg_recording *recording = ctg_array_recording_of(
        array->data, array->count, array->channels, array->channel_count,
        input->options->watch ? &input->options->watch->cancelled : NULL, error);
    if (recording) {
        record->kinds = CTG_RECORDING;
        record->recording = *recording;
    }
    return recording;
}

static void close_array(void *recording) {
    ctg_array_recording_free(recording);
}

static bool open_memory(ctg_reader *reader, const ctg_memory_input *memory, ctg_error *error) {
    static const ctg_format array = {.name = "array", .open = open_array, .close = close_array};
    memcpy(reader->name, memory->name, sizeof reader->name);
    if (memory->channels) {
        reader->format = &array;
        return true;
    }
    reader->input.path = NULL;
    reader->input.stream = ctg_stream_open_bytes((ctg_bytes){memory->data, memory->count},
                                                 reader->input.options->watch, error);
    return reader->input.stream && detect_format(reader, error);
}

static bool open_file(ctg_reader *reader, ctg_error *error) {
    reader->input.stream = ctg_stream_open(reader->path, reader->input.options->watch, error);
    return reader->input.stream && detect_format(reader, error);
}

ctg_reader *ctg_reader_open_as(const char *path, const char *name, const ctg_read_options *options,
                               ctg_error *error) {
    ctg_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    ctg_locate(path, reader->path, sizeof reader->path);
    if (name)
        snprintf(reader->name, sizeof reader->name, "%s", name);
    else
        ctg_record_name(path, 0, false, reader->name, sizeof reader->name);
    reader->input = (ctg_input){strcmp(path, "-") == 0 ? NULL : reader->path, NULL, options};
    const ctg_memory_input *memory = find_in_memory(options, path);
    if (memory ? open_memory(reader, memory, error) : open_file(reader, error))
        return reader;
    ctg_reader_close(reader);
    return NULL;
}

/* Returns settings that are freed in one piece, with copies of the values behind them. */
static ctg_settings *settings_from(const char *const *options, ctg_error *error) {
    size_t size = sizeof(ctg_settings);
    for (size_t i = 0; options && options[i]; i++)
        size += strlen(options[i]) + 1;
    ctg_settings *settings = ctg_allocate(1, size, error);
    if (!settings)
        return NULL;
    const ctg_option_group group = ctg_input_group(settings);
    char *copy = (char *)(settings + 1);
    bool done = true;
    for (; done && options && options[0]; options += 2) {
        ctg_option_entry entry = {0};
        done = ctg_find_option((ctg_option_groups){&group, 1}, options[0], &entry, error) &&
               ((entry.option->offset < sizeof settings->reading && options[1]) ||
                CTG_FAIL_AS(error, CTG_ERROR_OPTION, "'%s' is no reading option with a value",
                            options[0]));
        if (done) {
            const char *value = copy;
            copy = stpcpy(copy, options[1]) + 1;
            done = ctg_set_member(entry.option, settings, value, error);
        }
    }
    if (done)
        return settings;
    free(settings);
    return NULL;
}

ctg_reader *ctg_reader_open(const char *path, const char *const *options, ctg_error *error) {
    ctg_settings *settings = settings_from(options, error);
    ctg_reader *reader =
        settings ? ctg_reader_open_as(path, NULL, &settings->reading, error) : NULL;
    if (reader)
        reader->own_settings = settings;
    else
        free(settings);
    return reader;
}

ctg_read ctg_reader_next(ctg_reader *reader, ctg_record **record, ctg_error *error) {
    if (reader->state && !reader->format->next)
        return CTG_READ_END;
    *record = &reader->record;
    ctg_record_clear(*record);
    memcpy(reader->record.name, reader->name, sizeof reader->name);
    if (reader->state)
        return reader->format->next(reader->state, *record, error);
    reader->state = reader->format->open(&reader->input, *record, error);
    return reader->state ? CTG_READ_OK : CTG_READ_FAILED;
}

const char *ctg_reader_format(const ctg_reader *reader) {
    return reader->format->name;
}

void ctg_reader_close(ctg_reader *reader) {
    if (!reader)
        return;
    if (reader->state)
        reader->format->close(reader->state);
    ctg_record_clear(&reader->record);
    ctg_stream_close(reader->input.stream);
    free(reader->own_settings);
    free(reader);
}
