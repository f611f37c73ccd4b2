#include "formats/wfdb/annotations.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/edf/reader.h"
#include "formats/stream/names.h"
#include "formats/wfdb/annotation_list.h"
#include "formats/wfdb/folder.h"
#include "formats/wfdb/header.h"

enum { HEAD_BYTES = 4096, UNREADABLE_BITS = 0x30 };
static const char USUAL_ENDINGS[] = " atr qrs fqrs mqrs gqrs gqrsh gqrsl sqrs wqrs xqrs qrsc ann ";

/* The record of x.edf.qrs is x.edf, and so may that of x.qrs be. */
static bool find_edf(const char *path, char found[PATH_MAX]) {
    return (wfdb_find_beside(path, "", found) && ctg_has_ending(found, " edf bdf ")) ||
           wfdb_find_beside(path, ".edf", found);
}

static bool starts_with_preamble(ctg_bytes head) {
    return head.count >= 7 && head.data[0] == 0 && head.data[1] == WFDB_NOTE << 2 &&
           head.data[3] == WFDB_TEXT << 2 && memcmp(head.data + 4, "## ", 3) == 0;
}

/* The endings are weighed here and not in the format's list, as lists of times in text share them.
 */
static ctg_likeness probe_annotations(ctg_bytes head, const char *path) {
    if (starts_with_preamble(head))
        return CTG_CERTAIN;
    if (!path || !wfdb_is_binary(head))
        return CTG_UNLIKE;
    if (ctg_has_ending(path, USUAL_ENDINGS))
        return CTG_POSSIBLE;
    char found[PATH_MAX];
    return wfdb_annotations_plausible(head, head.count < HEAD_BYTES) &&
                   (wfdb_find_beside(path, ".hea", found) || find_edf(path, found))
               ? CTG_POSSIBLE
               : CTG_UNLIKE;
}

typedef struct {
    double rate_hz; /* 0 if nothing is beside the annotations. */
    bool has_several_rates;
    char start_time[32];
} record_clock;

static bool clock_of_header(const char *path, const ctg_read_options *options, record_clock *clock,
                            ctg_warnings *warnings, ctg_error *error) {
    wfdb_header header = {0};
    bool parsed = wfdb_header_load(path, options, &header, warnings, error);
    clock->rate_hz = header.frame_hz;
    memcpy(clock->start_time, header.start_time, sizeof clock->start_time);
    wfdb_header_clear(&header);
    return parsed;
}

/* WFDB counts an EDF file's time in samples of its fastest signal. */
static bool clock_of_edf(const char *path, ctg_stream_watch *watch, record_clock *clock,
                         ctg_error *error) {
    ctg_read_options options = {.watch = watch};
    const ctg_input input = {path, ctg_stream_open(path, watch, error), &options};
    ctg_record record = {0};
    void *reader = input.stream ? ctg_format_edf.open(&input, &record, error) : NULL;
    bool opened = reader != NULL;
    if (opened) {
        const ctg_channel *channels = record.recording.channels;
        for (size_t c = 0; c < record.recording.channel_count; c++) {
            clock->rate_hz = fmax(clock->rate_hz, channels[c].rate_hz);
            clock->has_several_rates |= channels[c].rate_hz != channels[0].rate_hz;
        }
        memcpy(clock->start_time, record.start_time, sizeof clock->start_time);
        ctg_format_edf.close(reader);
    } else {
        wfdb_blame(wfdb_base_name(path), error);
    }
    ctg_record_clear(&record);
    ctg_stream_close(input.stream);
    return opened;
}

static bool clock_beside(const ctg_input *input, record_clock *clock, ctg_warnings *warnings,
                         ctg_error *error) {
    char path[PATH_MAX];
    if (input->path && wfdb_find_beside(input->path, ".hea", path))
        return clock_of_header(path, input->options, clock, warnings, error);
    if (input->path && find_edf(input->path, path))
        return clock_of_edf(path, input->options->watch, clock, error);
    return true;
}

static bool settle_clock(const ctg_input *input, wfdb_annotation_list *list, ctg_record *record,
                         ctg_error *error) {
    record_clock beside = {0};
    if (list->clock_hz > 0) {
        /* Only the start time is at stake, so a faulty header is no reason to stop. */
        clock_beside(input, &beside, NULL, NULL);
    } else {
        if (!clock_beside(input, &beside, &record->warnings, error))
            return false;
        list->clock_hz = beside.rate_hz > 0 ? beside.rate_hz : input->options->rate_hz;
        if (beside.has_several_rates)
            ctg_warn(&record->warnings,
                     "times were taken to count the EDF file's highest rate, %g Hz",
                     beside.rate_hz);
    }
    if (list->clock_hz == input->options->rate_hz)
        ctg_note_used(input->options, CTG_OPTION_RATE);
    memcpy(record->start_time, beside.start_time, sizeof beside.start_time);
    if (!(list->clock_hz > 0))
        return CTG_FAIL(error, "counts time in samples and does not say at what rate; put the "
                               "record's .hea or .edf file beside it, or give `rate`");
    double last_s = list->count ? (double)list->items[list->count - 1].tick / list->clock_hz : 0;
    return last_s <= CTG_MAX_DURATION_S ||
           CTG_FAIL(error, "has a time of %.0f s, past the limit of %.0f s", last_s,
                    CTG_MAX_DURATION_S);
}

static bool marks_unreadable(const wfdb_annotation *annotation) {
    return annotation->code == WFDB_NOISE &&
           (annotation->subtype & UNREADABLE_BITS) == UNREADABLE_BITS;
}

/* An unreadable span lasts until the next noise mark, if that one clears it. Some databases mark
 * only the middle of each span; it then ends where it starts. */
static size_t end_of_unreadable(const wfdb_annotation_list *list, size_t start) {
    for (size_t i = start + 1; i < list->count; i++)
        if (list->items[i].code == WFDB_NOISE)
            return marks_unreadable(&list->items[i]) ? start : i;
    return start;
}

/* 0 if the annotation is no beat. */
static char beat_label(const wfdb_annotation_list *list, const wfdb_annotation *annotation) {
    const char *symbol = list->symbols[annotation->code];
    if (wfdb_is_beat(WFDB_SYMBOLS[annotation->code]) && wfdb_is_beat(symbol[0]) && !symbol[1])
        return symbol[0];
    return 0;
}

static bool take_beats(const wfdb_annotation_list *list, ctg_record *record, ctg_error *error) {
    const wfdb_annotation *before = NULL;
    size_t gap_end = 0, repeats = 0; /* No interval starts at an annotation before `gap_end`. */
    bool on_several_signals = false;
    for (size_t i = 0; i < list->count; i++) {
        const wfdb_annotation *now = &list->items[i];
        if (marks_unreadable(now))
            gap_end = end_of_unreadable(list, i);
        else if (now->code == WFDB_FLUTTER_START || now->code == WFDB_FLUTTER_WAVE)
            gap_end = ctg_max_size(gap_end, i);
        ctg_beat beat = {(double)now->tick / list->clock_hz, NAN, NAN, beat_label(list, now)};
        if (!beat.label)
            continue;
        if (before && now->tick == before->tick) {
            repeats++;
            continue;
        }
        if (before && before >= list->items + gap_end)
            beat.rr_ms = (double)(now->tick - before->tick) * 1000 / list->clock_hz;
        on_several_signals |= before && now->channel != before->channel;
        if (!ctg_beats_append(&record->beats, beat, error))
            return false;
        before = now;
    }
    if (repeats)
        ctg_warn(&record->warnings, "beats at the same time as another were left out: %zu",
                 repeats);
    if (on_several_signals)
        ctg_warn(&record->warnings,
                 "beats are marked on several signals; all were taken as one heart's");
    return true;
}

static bool take_events(const wfdb_annotation_list *list, ctg_events *events, ctg_error *error) {
    for (size_t i = 0; i < list->count; i++) {
        const wfdb_annotation *now = &list->items[i];
        if (beat_label(list, now) && !now->text)
            continue;
        bool is_span = marks_unreadable(now);
        const char *symbol = is_span ? "unreadable" : list->symbols[now->code];
        const char *type = now->text ? now->text : symbol;
        size_t end = is_span ? end_of_unreadable(list, i) : i;
        if (!ctg_events_add(events, "annotation", type, (double)now->tick / list->clock_hz,
                            (double)list->items[end].tick / list->clock_hz, error))
            return false;
    }
    return true;
}

/* Almost any text decodes as annotations, so it must be turned away. */
static bool check_binary(ctg_stream *stream, ctg_error *error) {
    ctg_bytes head;
    if (!ctg_stream_peek(stream, HEAD_BYTES, &head, error))
        return false;
    return wfdb_is_binary(head) ||
           CTG_FAIL(error, "is text, not WFDB annotations; try `input-format=csv`");
}

static void *open_annotations(const ctg_input *input, ctg_record *record, ctg_error *error) {
    wfdb_annotation_list list = {0};
    bool done = check_binary(input->stream, error) &&
                wfdb_annotations_read(input->stream, &list, &record->warnings, error) &&
                settle_clock(input, &list, record, error) && take_beats(&list, record, error) &&
                take_events(&list, &record->events, error);
    wfdb_annotations_clear(&list);
    if (record->events.count)
        record->kinds |= CTG_EVENTS;
    if (record->beats.count || !record->events.count)
        record->kinds |= CTG_BEATS;
    return done ? record : NULL;
}

/* The record holds everything. */
static void close_annotations(void *state) {
    (void)state;
}

const ctg_format ctg_format_wfdb_annotations = {
    .name = "annotations",
    .endings = "",
    .probe = probe_annotations,
    .open = open_annotations,
    .close = close_annotations,
};
