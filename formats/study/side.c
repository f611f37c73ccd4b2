#include "formats/study/side.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "core/array.h"
#include "ctg/morphology.h"
#include "ctg/role.h"
#include "formats/study/movement_search.h"

enum { FHR, FHR2, MHR, TOCO, QUALITY, RAW, MARKER, MOVEMENT, NO_COLUMN };
static const char *const trace_columns[NO_COLUMN] = {"fhr_bpm", "fhr2_bpm", "mhr_bpm", "toco",
                                                     "quality", "raw_bpm",  "marker",  "movement"};

static int find_trace_column(const char *name) {
    int column = FHR;
    while (name && column < NO_COLUMN && strcasecmp(name, trace_columns[column]) != 0)
        column++;
    return column;
}

static ctg_analysis analysis_for(const ctg_side *side, const ctg_side_loading *loading) {
    const ctg_compare_settings *settings = loading->settings;
    ctg_analysis analysis = ctg_side_analysis(settings, &side->options);
    analysis.threads = loading->threads;
    analysis.from_s = side->range.from_s;
    analysis.to_s = side->range.to_s;
    if (!loading->clock)
        return analysis;
    /* --from and --to are on the reference's clock. */
    double rate = 1 + loading->clock->drift_ppm / 1e6, offset_s = loading->clock->offset_s;
    double margin_s = settings->align ? settings->agreement.max_offset_s : 0;
    if (analysis.from_s > 0)
        analysis.from_s = fmax(analysis.from_s * rate + offset_s - margin_s, 0);
    analysis.to_s = fmax(analysis.to_s * rate + offset_s + margin_s, analysis.from_s + 0.25);
    return analysis;
}

static ctg_read read_nothing(void *state, ctg_samples *block, ctg_error *error) {
    (void)state, (void)block, (void)error;
    return CTG_READ_END;
}

/* Asks the pipeline what it would take the channels for, without using up their samples. */
static bool is_monitor_trace(const ctg_recording *recording, const ctg_analysis *analysis) {
    ctg_record dry = {.kinds = CTG_RECORDING, .recording = *recording};
    dry.recording.read = read_nothing;
    ctg_error ignored;
    ctg_derive(&dry, analysis, CTG_TRACE, &ignored);
    bool is_trace = dry.source && strcmp(dry.source, "trace") == 0;
    ctg_record_clear(&dry);
    return is_trace;
}

/* Writes the number of the only channel that holds a trace's column, if there is just one. */
static bool find_own_channel(const ctg_recording *recording, int column, char *number,
                             size_t size) {
    static const ctg_role roles[] = {CTG_ROLE_FHR, CTG_ROLE_FHR2, CTG_ROLE_MHR, CTG_ROLE_TOCO};
    size_t found = 0;
    for (size_t c = 0; column <= TOCO && c < recording->channel_count; c++) {
        if (ctg_channel_role(&recording->channels[c]) == roles[column]) {
            snprintf(number, size, "%zu", c + 1);
            found++;
        }
    }
    return found == 1;
}

static bool take_trace_column(ctg_side *side, const ctg_trace *trace, int column,
                              ctg_error *error) {
    const double *const doubles[] = {trace->fhr_bpm, trace->fhr2_bpm, trace->mhr_bpm, trace->toco};
    const float *const floats[] = {trace->quality, trace->raw_bpm, trace->marker, trace->movement};
    side->series = (ctg_series){NULL, trace->count, trace->start_s, CTG_TRACE_HZ};
    if (column < QUALITY && (side->series.values = doubles[column]))
        return true;
    const float *values = column < QUALITY ? NULL : floats[column - QUALITY];
    if (!values && trace->count > 0)
        return CTG_FAIL(error, "has no values of %s", trace_columns[column]);
    if (!(side->series.values = side->copy = ctg_allocate(trace->count, sizeof(double), error)))
        return false;
    /* A float's digits past the two that were printed are noise. */
    for (size_t i = 0; values && i < trace->count; i++)
        side->copy[i] = round(values[i] * 100.0) / 100;
    return true;
}

static bool read_channel(ctg_side *side, const ctg_recording *chosen, bool zero_is_loss,
                         ctg_error *error) {
    if (chosen->channel_count != 1)
        return CTG_FAIL(error, "'%s' is several columns; name one", side->options.column);
    size_t count = 0, capacity = 0;
    ctg_samples block;
    ctg_read result;
    while ((result = chosen->read(chosen->state, &block, error)) == CTG_READ_OK) {
        if (!CTG_RESERVE(side->copy, capacity, count + block.count, error))
            return false;
        for (size_t i = 0; i < block.count; i++)
            side->copy[count++] = zero_is_loss && block.values[i] <= 0 ? NAN : block.values[i];
    }
    side->series =
        (ctg_series){side->copy, count, chosen->channels->start_s, chosen->channels->rate_hz};
    return result == CTG_READ_END;
}

static bool take_channel(ctg_side *side, const ctg_recording *chosen, ctg_error *error) {
    ctg_role role = ctg_channel_role(chosen->channels);
    return read_channel(
        side, chosen, role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2 || role == CTG_ROLE_MHR, error);
}

/* Times only order the rows and give windows, so faulty ones stop nothing that can do without. */
bool ctg_side_take_rows(ctg_side *side, ctg_record *record, const ctg_pairing *pairing,
                        const ctg_side_loading *loading, ctg_error *error) {
    const ctg_compare_settings *settings = loading->settings;
    const ctg_time_range *range = &side->range;
    bool is_cut = range->from_s > 0 || range->to_s < CTG_MAX_DURATION_S;
    if (pairing->has_bad_times && (is_cut || settings->window_s > 0 || settings->epoch_s > 0))
        return CTG_FAIL_AT(error, pairing->time_error.line, "%s", pairing->time_error.message);
    if (pairing->has_bad_times && !loading->clock)
        ctg_warn(&record->warnings,
                 "rows are paired in the order of the file, without their times: %s",
                 pairing->time_error.message);
    side->supplied = CTG_RECORDING;
    side->copy = ctg_allocate(pairing->count, sizeof *side->copy, error);
    if (!side->copy || !(side->times_s = ctg_allocate(pairing->count, sizeof(double), error)))
        return false;
    size_t count = 0;
    for (size_t r = 0; r < pairing->count; r++) {
        const ctg_paired_row *row = &pairing->rows[r];
        if ((range->from_s > 0 && row->time_s < range->from_s) || row->time_s >= range->to_s)
            continue;
        side->times_s[count] = row->time_s;
        side->copy[count++] = row->values[loading->clock != NULL];
    }
    double span_s = count > 0 ? side->times_s[count - 1] - side->times_s[0] : 0;
    side->series = (ctg_series){side->copy, count, side->times_s[0],
                                span_s > 0 ? (double)(count - 1) / span_s : 1};
    return true;
}

/* A raw signal is analysed as ctg-fhr would. What was supplied is not cleaned, and if it is one
 * plain channel, not rounded or resampled either. */
static bool take_values(ctg_side *side, ctg_record *record, ctg_analysis *analysis,
                        const ctg_side_loading *loading, ctg_error *error) {
    const ctg_recording *recording = record->kinds & CTG_RECORDING ? &record->recording : NULL;
    const char *name = side->options.column;
    int column = find_trace_column(name);
    bool is_monitor = recording && column != NO_COLUMN && is_monitor_trace(recording, analysis);
    bool is_label = column == NO_COLUMN ||
                    (name && loading->is_one_file && !analysis->source && !analysis->channels);
    ctg_recording *chosen = NULL;
    if (recording && is_label)
        chosen = ctg_selection_new(recording, name, analysis->from_s, analysis->to_s, error);
    char number[24];
    if (!chosen && is_monitor && !analysis->channels &&
        find_own_channel(recording, column, number, sizeof number))
        chosen = ctg_selection_new(recording, number, analysis->from_s, analysis->to_s, error);
    if (chosen || (recording && column == NO_COLUMN)) {
        bool done = chosen && take_channel(side, chosen, error);
        ctg_selection_free(chosen);
        return done;
    }
    if (column == NO_COLUMN)
        return CTG_FAIL(error,
                        "no column '%s'; a trace may have fhr_bpm, fhr2_bpm, mhr_bpm, toco, "
                        "quality, raw_bpm, marker and movement",
                        name);
    if (is_monitor || record->kinds & CTG_TRACE)
        analysis->clean = CTG_OFF;
    return ctg_derive(record, analysis, CTG_TRACE, error) &&
           take_trace_column(side, &record->trace, column, error);
}

/* A recording's annotations are complete only once it has been read. */
static bool read_to_end(const ctg_recording *recording, ctg_error *error) {
    ctg_samples *block = ctg_allocate(recording->channel_count, sizeof *block, error);
    ctg_read result = block ? CTG_READ_OK : CTG_READ_FAILED;
    while (result == CTG_READ_OK)
        result = recording->read(recording->state, block, error);
    free(block);
    return result == CTG_READ_END;
}

static bool derive_events(ctg_record *record, const ctg_analysis *analysis, ctg_error *error) {
    ctg_morphology_options options = ctg_morphology_defaults();
    ctg_morphology morphology;
    bool done = ctg_derive_morphology(record, analysis, CTG_TRACE, &options, &morphology, error);
    if (done) {
        ctg_events_clear(&record->events);
        record->events = morphology.events;
        morphology.events = (ctg_events){0};
    }
    ctg_morphology_clear(&morphology);
    return done;
}

static bool take_events(const ctg_side *side, ctg_record *record, const ctg_analysis *analysis,
                        ctg_error *error) {
    bool is_list = record->kinds & CTG_EVENTS && !(record->kinds & (CTG_RECORDING | CTG_TRACE));
    if (!is_list && !side->options.annotations)
        return derive_events(record, analysis, error);
    if (record->kinds & CTG_RECORDING && !read_to_end(&record->recording, error))
        return false;
    if (!(record->kinds & CTG_EVENTS))
        return CTG_FAIL(error, "has no annotations");
    ctg_events_crop(&record->events, analysis->from_s, analysis->to_s);
    return true;
}

static void crop_times(ctg_beats *times, const ctg_analysis *analysis) {
    size_t kept = 0;
    for (size_t i = 0; i < times->count; i++)
        if (times->items[i].time_s >= analysis->from_s && times->items[i].time_s < analysis->to_s)
            times->items[kept++] = times->items[i];
    times->count = kept;
}

bool ctg_side_take_data(ctg_side *side, ctg_record *record, const ctg_side_loading *loading,
                        ctg_error *error) {
    ctg_compared compared = ctg_asked_to_compare(loading->settings);
    ctg_analysis analysis = analysis_for(side, loading);
    side->supplied = record->kinds;
    /* The shared --channels is for the side that is a recording. */
    if (!(record->kinds & CTG_RECORDING) && analysis.channels && !side->options.channels) {
        analysis.channels = NULL;
        if (record->trace.fhr2_bpm)
            ctg_warn(&record->warnings, "`channels` does not apply to a finished trace; choose a "
                                        "twin with `reference-channels` or `test-channels`");
    }
    bool is_signal = record->kinds & (CTG_RECORDING | CTG_TRACE) && !side->options.annotations;
    side->has_movements = loading->wants_movements || (loading->follows_marks && is_signal);
    if (side->has_movements && is_signal)
        return ctg_find_movements(record, analysis, error);
    if (side->has_movements) {
        crop_times(&record->beats, &analysis);
        return record->kinds == CTG_BEATS || take_events(side, record, &analysis, error);
    }
    if (compared == CTG_COMPARE_BEATS)
        return ctg_derive(record, &analysis, CTG_BEATS, error);
    if (compared == CTG_COMPARE_VALUES ||
        (compared == CTG_COMPARE_BY_KIND && record->kinds != CTG_EVENTS))
        return take_values(side, record, &analysis, loading, error);
    return take_events(side, record, &analysis, error);
}

void ctg_side_unload(ctg_side *side) {
    ctg_beats_clear(&side->record.beats);
    ctg_trace_clear(&side->record.trace);
    ctg_events_clear(&side->record.events);
    free(side->copy);
    free(side->times_s);
    side->copy = side->times_s = NULL;
    side->series = (ctg_series){0};
}

void ctg_side_clear(ctg_side *side) {
    ctg_record_clear(&side->record);
    free(side->copy);
    free(side->times_s);
    free(side->path);
    *side = (ctg_side){0};
}
