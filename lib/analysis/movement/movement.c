/* Leads a record to the signal path or to the manual marks, and runs the heart's analysis beside
 * them. */
#include "ctg/movement.h"

#include <math.h>
#include <stdio.h>

#include "analysis/movement/lead_choice.h"
#include "analysis/movement/manual_marks.h"
#include "analysis/movement/signal_path.h"
#include "core/array.h"
#include "core/range.h"
#include "ctg/role.h"

static const double HEART_RATE_HZ = 200; /* An array sampled more slowly shows no fetal ECG. */

struct ctg_movement {
    ctg_movement_options options;
    ctg_movement_listener listener;
    void *context;
    size_t notified;

    ctg_movement_source source;
    ctg_movement_counter counter;
    ctg_manual_marks marks;
};

/* One reading of a recording. */
typedef struct {
    ctg_movement *movement;
    ctg_signal_path *path;
    bool keeps_heart, reads_marks;
    ctg_beats beats;
    ctg_trace trace;
} reading;

ctg_movement_options ctg_movement_defaults(void) {
    ctg_movement_options options = {.low_hz = NAN,
                                    .high_hz = NAN,
                                    .depth = NAN,
                                    .gap_s = 1.5,
                                    .k1 = 0.1,
                                    .window_s = 600,
                                    .reference = CTG_ELECTRODE_UP,
                                    .alert_count = 10,
                                    .alert_s = 7200};
    for (size_t i = 0; i < CTG_ARRAY_SIGNALS; i++)
        options.weights[i] = 1.0 / CTG_ARRAY_SIGNALS;
    return options;
}

bool ctg_movement_check(const ctg_movement_options *options, ctg_error *error) {
    double sum = 0;
    for (size_t i = 0; i < CTG_ARRAY_SIGNALS; i++) {
        if (!ctg_in_range("a weight", options->weights[i], 0, 1, error))
            return false;
        sum += options->weights[i];
    }
    if (fabs(sum - 1) > 0.01)
        return CTG_FAIL(error, "the weights sum to %g; they must sum to 1", sum);
    return ctg_in_range("the source", options->source, 0, CTG_MOVEMENT_MARKER, error) &&
           ctg_in_range("the method", options->method, 0, CTG_MOVEMENT_EMG, error) &&
           ctg_in_range("the reference electrode", options->reference, CTG_ELECTRODE_UP,
                        CTG_ELECTRODE_RIGHT, error) &&
           (isnan(options->low_hz) ||
            ctg_in_range("the band's start in Hz", options->low_hz, 0.2, 200, error)) &&
           (isnan(options->high_hz) ||
            ctg_in_range("the band's end in Hz", options->high_hz, 1, 1000, error)) &&
           (isnan(options->depth) ||
            ctg_in_range("the depth", options->depth, 0.05, 0.95, error)) &&
           ctg_in_range("the gap in s", options->gap_s, 0, 20, error) &&
           ctg_in_range("K1", options->k1, 0.1, 0.5, error) &&
           ctg_in_range("the window in s", options->window_s, 600, 86400, error) &&
           ctg_in_range("the alert's count", options->alert_count, 1, 10000, error) &&
           ctg_in_range("the alert's time in s", options->alert_s, 1, 7 * 86400, error);
}

ctg_movement *ctg_movement_new(const ctg_movement_options *options, ctg_movement_listener listener,
                               void *context, ctg_error *error) {
    ctg_movement *movement =
        ctg_movement_check(options, error) ? ctg_allocate(1, sizeof *movement, error) : NULL;
    if (!movement)
        return NULL;
    *movement = (ctg_movement){.options = *options, .listener = listener, .context = context};
    if (ctg_counter_init(&movement->counter, options, error))
        return movement;
    ctg_movement_free(movement);
    return NULL;
}

void ctg_movement_free(ctg_movement *movement) {
    if (movement)
        ctg_counter_clear(&movement->counter);
    free(movement);
}

const ctg_events *ctg_movement_events(const ctg_movement *movement) {
    return &movement->counter.events;
}

static bool notify(void *context, ctg_error *error) {
    ctg_movement *movement = context;
    bool has_news = movement->notified < movement->counter.events.count;
    movement->notified = movement->counter.events.count;
    return !has_news || !movement->listener || movement->listener(movement->context, error);
}

static bool keep_heart_piece(reading *run, const ctg_record *piece, ctg_error *error) {
    if (run->trace.count == 0)
        run->trace.start_s = piece->trace.start_s;
    for (size_t i = 0; i < piece->trace.count; i++) {
        ctg_trace_row row = ctg_trace_get(&piece->trace, i);
        if (!ctg_trace_append(&run->trace, &row, error))
            return false;
    }
    for (size_t i = 0; i < piece->beats.count; i++)
        if (!ctg_beats_append(&run->beats, piece->beats.items[i], error))
            return false;
    return true;
}

static bool take_heart(void *context, const ctg_record *piece, ctg_error *error) {
    reading *run = context;
    ctg_movement *movement = run->movement;
    if (run->keeps_heart && !keep_heart_piece(run, piece, error))
        return false;
    if (run->reads_marks)
        return ctg_manual_marks_add_trace(&movement->marks, &piece->trace, error) &&
               notify(movement, error);
    return movement->source != CTG_MOVEMENT_DOPPLER ||
           ctg_signal_path_add_trace(run->path, &piece->trace, error);
}

static bool follow_heart(reading *run, ctg_record *record, const ctg_analysis *analysis,
                         ctg_error *error) {
    unsigned kinds = ctg_available_kinds(record, analysis, error);
    bool done = kinds && ctg_follow(record, analysis, run->keeps_heart ? kinds : CTG_TRACE,
                                    take_heart, run, error);
    ctg_beats_clear(&record->beats);
    ctg_trace_clear(&record->trace);
    record->beats = run->beats;
    record->trace = run->trace;
    if (!run->keeps_heart)
        record->kinds &= ~(unsigned)(CTG_BEATS | CTG_TRACE);
    return done;
}

typedef struct {
    char text[CTG_ELECTRODES * sizeof "18446744073709551615,"];
} channel_list;

static channel_list list_of(const ctg_movement_leads *leads) {
    channel_list list = {""};
    for (size_t i = 0, used = 0; i < leads->count; i++)
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%zu", i ? "," : "",
                                 leads->indices[i] + 1);
    return list;
}

/* A toco alone gives a trace too, but no heart. */
static bool has_own_heart(const ctg_record *record, const ctg_analysis *analysis) {
    for (size_t c = 0; c < record->recording.channel_count; c++)
        if (ctg_channel_role(&record->recording.channels[c]) == CTG_ROLE_FHR)
            return true;
    return ctg_available_kinds(record, analysis, NULL) & CTG_BEATS;
}

/* An array and accelerometers do without the heart, and need not have one to give. */
static bool read_heart_beside(reading *run, ctg_record *record, ctg_analysis analysis,
                              const ctg_movement_leads *leads, ctg_error *error) {
    if (leads->source == CTG_MOVEMENT_ABDOMINAL || leads->source == CTG_MOVEMENT_DOPPLER) {
        analysis.source = ctg_movement_source_name(leads->source);
        if (leads->source == CTG_MOVEMENT_ABDOMINAL)
            analysis.separation = ctg_signal_path_sink(run->path);
        return follow_heart(run, record, &analysis, error);
    }
    channel_list electrodes;
    analysis.channels = NULL;
    if (leads->source == CTG_MOVEMENT_ARRAY && !analysis.source &&
        !has_own_heart(record, &analysis) &&
        record->recording.channels[leads->indices[0]].rate_hz >= HEART_RATE_HZ) {
        electrodes = list_of(leads);
        analysis.source = "abdominal";
        analysis.channels = electrodes.text;
    }
    return !run->keeps_heart || !ctg_available_kinds(record, &analysis, NULL) ||
           follow_heart(run, record, &analysis, error);
}

static bool read_signals(reading *run, ctg_record *record, const ctg_analysis *analysis,
                         ctg_error *error) {
    ctg_movement *movement = run->movement;
    ctg_movement_leads leads;
    if (!ctg_choose_leads(record, analysis, &movement->options, movement->source, &leads, error))
        return false;
    ctg_signal_path_setup setup = {&movement->options, &leads,         record->recording,
                                   analysis->from_s,   analysis->to_s, &movement->counter,
                                   &record->warnings,  notify,         movement};
    if (!(run->path = ctg_signal_path_new(&setup, error)))
        return false;
    record->recording = ctg_signal_path_recording(run->path);
    bool done = read_heart_beside(run, record, *analysis, &leads, error) &&
                ctg_signal_path_finish(run->path, error);
    record->recording = setup.recording;
    record->kinds &= ~(unsigned)CTG_RECORDING;
    ctg_signal_path_free(run->path);
    return done;
}

/* Annotations are complete only once the signals have been read. Sets how long those were. */
static bool read_to_end(const ctg_recording *recording, double *end_s, ctg_error *error) {
    ctg_samples *block = ctg_allocate(recording->channel_count, sizeof *block, error);
    double samples = 0;
    ctg_read result = CTG_READ_FAILED;
    while (block && (result = recording->read(recording->state, block, error)) == CTG_READ_OK)
        samples += (double)block[0].count;
    *end_s = recording->channels[0].start_s + samples / recording->channels[0].rate_hz;
    free(block);
    return result == CTG_READ_END;
}

static bool read_marked_recording(reading *run, ctg_record *record, ctg_analysis analysis,
                                  ctg_error *error) {
    ctg_manual_marks *marks = &run->movement->marks;
    bool has_heart = ctg_available_kinds(record, &analysis, NULL);
    if (ctg_has_marker_channel(&record->recording)) {
        run->reads_marks = true;
        run->keeps_heart &= has_heart;
        if (!has_heart && !analysis.source)
            analysis.source = "trace";
        return follow_heart(run, record, &analysis, error);
    }
    run->keeps_heart &= has_heart;
    if (!(run->keeps_heart ? follow_heart(run, record, &analysis, error)
                           : read_to_end(&record->recording, &marks->end_s, error)))
        return false;
    if (run->keeps_heart)
        marks->end_s = record->trace.start_s + (double)record->trace.count / CTG_TRACE_HZ;
    marks->end_s = fmin(marks->end_s, marks->to_s);
    if (!ctg_manual_marks_add_events(marks, &record->events, error))
        return false;
    return marks->has_open || run->movement->counter.movements > 0 ||
           CTG_FAIL(error, "has no marker or movement channel, and no annotation of a movement; "
                           "check `source`");
}

static bool read_table(ctg_movement *movement, ctg_record *record, const ctg_analysis *analysis,
                       ctg_error *error) {
    ctg_manual_marks *marks = &movement->marks;
    bool has_columns = record->trace.marker || record->trace.movement;
    if (record->kinds & CTG_TRACE && (has_columns || !(record->kinds & CTG_EVENTS)))
        return ctg_derive(record, analysis, CTG_TRACE, error) &&
               ctg_manual_marks_add_trace(marks, &record->trace, error);
    if (record->kinds & CTG_EVENTS)
        return ctg_manual_marks_add_events(marks, &record->events, error) &&
               (!(record->kinds & (CTG_BEATS | CTG_TRACE)) ||
                ctg_derive(record, analysis, CTG_TRACE, error));
    record->kinds &= ~(unsigned)CTG_BEATS;
    return ctg_manual_marks_add_times(marks, &record->beats, error);
}

static bool settle_source(ctg_movement *movement, const ctg_record *record,
                          const ctg_analysis *analysis, ctg_error *error) {
    const ctg_movement_options *options = &movement->options;
    ctg_movement_source source = ctg_movement_source_of(record, analysis, options, error);
    if (source == CTG_MOVEMENT_AUTO)
        return false;
    if (options->method == CTG_MOVEMENT_CLASSIC && source != CTG_MOVEMENT_ARRAY)
        return CTG_FAIL(error, "method classic is for source array, not %s",
                        ctg_movement_source_name(source));
    if (options->method == CTG_MOVEMENT_EMG && source != CTG_MOVEMENT_ABDOMINAL)
        return CTG_FAIL(error, "method emg is for source abdominal, not %s",
                        ctg_movement_source_name(source));
    movement->source = source;
    movement->marks =
        ctg_manual_marks_for(&movement->counter, options->gap_s, analysis->from_s, analysis->to_s);
    return true;
}

bool ctg_movement_read(ctg_movement *movement, ctg_record *record, const ctg_analysis *analysis,
                       bool keep_heart, ctg_error *error) {
    bool is_first = movement->source == CTG_MOVEMENT_AUTO;
    if (!ctg_analysis_check(analysis, error) ||
        (is_first && !settle_source(movement, record, analysis, error)))
        return false;
    bool is_recording = record->kinds & CTG_RECORDING;
    if (!is_first && (is_recording || movement->source != CTG_MOVEMENT_MARKER))
        return CTG_FAIL(error, "a recording must be read whole, and only a table in pieces");
    reading run = {.movement = movement, .keeps_heart = keep_heart};
    bool done;
    if (!is_recording)
        done = read_table(movement, record, analysis, error);
    else if (movement->source == CTG_MOVEMENT_MARKER)
        done = read_marked_recording(&run, record, *analysis, error);
    else
        done = read_signals(&run, record, analysis, error);
    return done && notify(movement, error);
}

bool ctg_movement_finish(ctg_movement *movement, ctg_movement_summary *summary,
                         ctg_warnings *warnings, ctg_error *error) {
    if ((movement->source == CTG_MOVEMENT_MARKER &&
         !ctg_manual_marks_finish(&movement->marks, warnings, error)) ||
        !ctg_counter_finish(&movement->counter, summary, error))
        return false;
    summary->source = movement->source;
    bool from_electrodes =
        movement->source == CTG_MOVEMENT_ARRAY || movement->source == CTG_MOVEMENT_ABDOMINAL;
    if (from_electrodes && summary->movements > 0)
        ctg_warn(warnings, "electrodes may count the mother's muscles as movement, so the count is "
                           "no reassurance");
    return notify(movement, error);
}
