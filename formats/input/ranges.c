#include "formats/input/ranges.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/reader.h"
#include "formats/input/span_table.h"
#include "formats/stream/names.h"
#include "formats/stream/stream.h"
#include "pipeline/last_rate.h"

struct ctg_found_range {
    ctg_time_range range;
    bool has_rate;
    ctg_error *failure; /* NULL if the range was found. */
};

void ctg_keep_name_apart(ctg_record *record, const char *path, const char *name) {
    char bare[sizeof record->name];
    ctg_record_name(path, 0, false, bare, sizeof bare);
    if (strcmp(record->name, bare) == 0)
        snprintf(record->name, sizeof record->name, "%s", name);
}

bool ctg_is_read_once(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static bool copy_input(ctg_input_ranges *ranges, ctg_stream_watch *watch, ctg_error *error) {
    ctg_stream *stream = ctg_stream_open(ranges->path, watch, error);
    bool done = stream && (ranges->copy = ctg_temporary_stdio(error));
    ctg_bytes bytes;
    while (done && (done = ctg_stream_peek(stream, 1, &bytes, error)) && bytes.count > 0) {
        done = (fwrite(bytes.data, 1, bytes.count, ranges->copy) == bytes.count &&
                fflush(ranges->copy) == 0) ||
               ctg_temporary_failed("copy to", error);
        ctg_stream_consume(stream, bytes.count);
    }
    ctg_stream_close(stream);
    if (done)
        snprintf(ranges->copy_path, sizeof ranges->copy_path, "/dev/fd/%d", fileno(ranges->copy));
    return done;
}

/* On some systems, opening /dev/fd shares the position of the descriptor. */
static const char *path_from_start(const ctg_input_ranges *ranges) {
    if (!ranges->copy)
        return ranges->path;
    lseek(fileno(ranges->copy), 0, SEEK_SET);
    return ranges->copy_path;
}

static bool given_range(const ctg_input_ranges *ranges, const ctg_record *record,
                        ctg_time_range *range, ctg_error *error) {
    *range = (ctg_time_range){ranges->analysis.from_s, ranges->analysis.to_s};
    return ctg_narrow_to_span(ranges->settings,
                              ranges->span_name ? ranges->span_name : record->name, range, error);
}

static bool find_range(const ctg_input_ranges *ranges, ctg_record *record,
                       struct ctg_found_range *found, ctg_error *error) {
    ctg_time_range *range = &found->range;
    if (!given_range(ranges, record, range, error))
        return false;
    ctg_analysis analysis = ranges->analysis;
    analysis.from_s = range->from_s;
    analysis.to_s = range->to_s;
    ctg_trace_ends ends;
    if (!ctg_find_trace_ends(record, &analysis, &ends, error)) {
        const ctg_error cause = *error;
        ctg_error_set(error, cause.line, "`last` cannot find the end of the fetal rate: %s",
                      cause.message);
        return ctg_error_classify(error, cause.code);
    }
    found->has_rate = !isnan(ends.rate_s);
    double end_s = found->has_rate ? ends.rate_s : ends.data_s;
    if (end_s > range->from_s) {
        range->to_s = fmin(range->to_s, end_s);
        range->from_s = fmax(range->from_s, range->to_s - ranges->settings->last_s);
    }
    return true;
}

/* One record's failure is kept for its turn, so that the others are still done. */
static bool add_range(ctg_input_ranges *ranges, ctg_record *record, ctg_error *error) {
    if (!CTG_RESERVE(ranges->found, ranges->capacity, ranges->count + 1, error))
        return false;
    struct ctg_found_range *found = &ranges->found[ranges->count++];
    *found = (struct ctg_found_range){0};
    ctg_error failure;
    if (find_range(ranges, record, found, &failure))
        return true;
    if ((found->failure = ctg_allocate(1, sizeof failure, error)))
        *found->failure = failure;
    return found->failure != NULL;
}

bool ctg_ranges_open(ctg_input_ranges *ranges, const ctg_read_options *reading, ctg_error *error) {
    if (!(ranges->settings->last_s > 0))
        return true;
    if (ctg_is_read_once(ranges->path) && !copy_input(ranges, reading->watch, error))
        return false;
    ctg_read_options plain = *reading;
    plain.pairing = NULL;
    plain.used = NULL;
    plain.metadata = NULL;
    ctg_reader *reader = ctg_reader_open_as(path_from_start(ranges), ranges->name, &plain, error);
    bool done = reader != NULL;
    ctg_record *record;
    ctg_read next = CTG_READ_END;
    while (done && (next = ctg_reader_next(reader, &record, error)) == CTG_READ_OK) {
        ctg_keep_name_apart(record, ranges->path, ranges->name);
        done = add_range(ranges, record, error);
    }
    ctg_reader_close(reader);
    ranges->path = path_from_start(ranges);
    /* The second reading meets a later record's fault again, after it has done the others. */
    return done && (next == CTG_READ_END || ranges->count > 0);
}

bool ctg_range_of(const ctg_input_ranges *ranges, size_t index, ctg_record *record,
                  ctg_time_range *range, ctg_error *error) {
    double last_s = ranges->settings->last_s;
    if (!(last_s > 0))
        return given_range(ranges, record, range, error);
    if (index >= ranges->count)
        return CTG_FAIL(error, "`last` cannot find the end of the fetal rate in record '%s'",
                        record->name);
    const struct ctg_found_range *found = &ranges->found[index];
    if (found->failure) {
        *error = *found->failure;
        return false;
    }
    *range = found->range;
    if (!found->has_rate)
        ctg_warn(&record->warnings,
                 "holds no fetal rate, so `last` counts from the end of the data");
    else if (range->to_s - range->from_s < last_s - 0.5 / CTG_TRACE_HZ)
        ctg_warn(&record->warnings, "`last` asks for %g s, and there are only %g s", last_s,
                 range->to_s - range->from_s);
    return true;
}

void ctg_ranges_close(ctg_input_ranges *ranges) {
    for (size_t i = 0; i < ranges->count; i++)
        free(ranges->found[i].failure);
    free(ranges->found);
    if (ranges->copy)
        fclose(ranges->copy);
    *ranges = (ctg_input_ranges){0};
}
