#include "pipeline/method_run.h"

#include "core/array.h"
#include "core/rounding.h"
#include "core/selection.h"
#include "pipeline/analysis.h"
#include "pipeline/catalogue.h"
#include "pipeline/gated_method.h"
#include "pipeline/slow_rate.h"
#include "pipeline/twin_probes.h"
#include "sources/monitor/columns.h"

typedef struct {
    ctg_record *record;
    const ctg_analysis *analysis;
    unsigned wanted;
    ctg_listener listener;
    void *context;

    const ctg_method *method;
    ctg_recording *selection;
    size_t own_count;  /* The selection's first channels are the method's. */
    ctg_columns sides; /* The rest are carried along in the trace. */
    double origin_s;   /* Of the method's first row. */
    ctg_gated_method gated;
    ctg_slow_rate_check slow_rate;
    ctg_trace rows; /* From the method, and not yet in the record. */
    ctg_beats beats;
    size_t rows_moved;
    bool has_beat;
    ctg_samples *block;
    int64_t *samples_read; /* One count a channel. */
} method_run;

static double on_grid_before(double time_s) {
    return floor(time_s * CTG_TRACE_HZ + 1e-6) / CTG_TRACE_HZ;
}

/* A slow channel's sample from before the chosen time may still stand for its first rows. */
static double origin_of_columns(const ctg_recording *recording, const ctg_channel_choice *choice,
                                double from_s) {
    double origin_s = INFINITY;
    for (size_t i = 0; i < choice->count; i++) {
        const ctg_channel *channel = &recording->channels[choice->indices[i]];
        double lead_s = fmax(1 / channel->rate_hz, 1 / CTG_TRACE_HZ);
        origin_s = fmin(origin_s, fmax(from_s - lead_s, channel->start_s));
    }
    return on_grid_before(origin_s);
}

static bool select_channels(method_run *run, ctg_error *error) {
    const ctg_recording *recording = &run->record->recording;
    double from_s = run->analysis->from_s;
    ctg_channel_choice choice = {.indices =
                                     ctg_allocate(recording->channel_count, sizeof(size_t), error)};
    if (choice.indices)
        run->method = ctg_choose_method(recording, run->analysis, &choice, error);
    if (choice.indices && run->method) {
        bool takes_all = run->method->takes_side_channels;
        run->own_count = takes_all ? choice.count : choice.heart_count;
        run->origin_s =
            takes_all ? origin_of_columns(recording, &choice, from_s)
                      : fmax(on_grid_before(from_s),
                             -on_grid_before(-recording->channels[choice.indices[0]].start_s));
        size_t count = run->wanted & CTG_TRACE ? choice.count : run->own_count;
        run->selection = ctg_selection_of(recording, choice.indices, count, run->origin_s,
                                          run->analysis->to_s, error);
    }
    free(choice.indices);
    return run->selection != NULL;
}

static bool check_suitable(const method_run *run, ctg_error *error) {
    const ctg_method *method = run->method;
    if ((run->wanted & ~method->gives) && method->takes_side_channels)
        return CTG_FAIL(error, "a trace holds no beat times; give beats or a raw recording");
    if (run->wanted & ~method->gives)
        return CTG_FAIL(error, "method %s of source %s measures a rate, and gives no beat times",
                        method->name, method->source);
    for (size_t c = 0; c < run->own_count; c++) {
        const ctg_channel *channel = &run->selection->channels[c];
        if (channel->rate_hz < method->min_rate_hz)
            return CTG_FAIL(
                error,
                "channel %s is sampled at %g Hz; source %s needs at least %g Hz, so check `source`",
                channel->label, channel->rate_hz, method->source, method->min_rate_hz);
    }
    return true;
}

static bool start_method(method_run *run, ctg_error *error) {
    size_t count = run->selection->channel_count;
    ctg_method_setup setup = {
        .channels = run->selection->channels,
        .channel_count = run->own_count,
        .origin_s = run->origin_s,
        .analysis = ctg_analysis_settled(run->analysis, run->method),
        .trace = run->wanted & CTG_TRACE ? &run->rows : NULL,
        .beats = run->wanted & CTG_BEATS ? &run->beats : NULL,
        .warnings = &run->record->warnings,
    };
    run->record->source = setup.analysis.source = run->method->source;
    run->record->method = setup.analysis.method = run->method->name;
    run->record->kinds |= run->wanted;
    run->record->trace.start_s = -on_grid_before(-fmax(run->origin_s, run->analysis->from_s));
    run->slow_rate = ctg_slow_rate_check_for(run->method, &setup);
    run->block = ctg_allocate(count, sizeof *run->block, error);
    run->samples_read = ctg_allocate(count, sizeof *run->samples_read, error);
    if (!run->block || !run->samples_read)
        return false;
    run->sides = (ctg_columns){.origin_s = run->origin_s, .warnings = setup.warnings};
    for (size_t c = run->own_count; c < count; c++)
        ctg_columns_add(&run->sides, setup.channels, c, ctg_channel_role(&setup.channels[c]));
    bool several_probes = run->method->per_probe && run->own_count > 1;
    if (!ctg_gated_open(&run->gated, several_probes ? &ctg_twin_probes : run->method, &setup,
                        error))
        return false;
    run->gated.bypass |= several_probes; /* Each probe has a gate of its own. */
    return true;
}

static double seconds_read(const method_run *run) {
    double longest_s = 0;
    for (size_t c = 0; c < run->own_count; c++) {
        const ctg_channel *channel = &run->selection->channels[c];
        double start_s = run->method->takes_side_channels ? channel->start_s - run->origin_s : 0;
        if (run->samples_read[c] > 0)
            longest_s = fmax(longest_s, start_s + (double)run->samples_read[c] / channel->rate_hz);
    }
    return longest_s;
}

/* Where the method has given the whole trace at once, the record takes it over without a copy. */
static bool can_adopt_rows(const method_run *run, size_t limit) {
    return run->rows_moved == 0 && run->rows.count == limit && run->record->trace.capacity == 0 &&
           run->own_count == run->selection->channel_count;
}

static bool adopt_rows(method_run *run, ctg_error *error) {
    ctg_trace *trace = &run->record->trace;
    double from_s = trace->start_s;
    *trace = run->rows;
    trace->start_s = run->origin_s;
    run->rows = (ctg_trace){0};
    run->rows_moved = trace->count;
    for (size_t i = 0; i < trace->count; i++) {
        ctg_trace_row row = ctg_rounded_row(ctg_trace_get(trace, i));
        if (!ctg_trace_set(trace, i, &row, error))
            return false;
    }
    ctg_trace_crop(trace, from_s, run->analysis->to_s);
    return true;
}

/* Moves the method's rows to the record, up to row `limit`; with `pad`, exactly up to it. */
static bool move_rows(method_run *run, size_t limit, bool pad, ctg_error *error) {
    if (pad && can_adopt_rows(run, limit))
        return adopt_rows(run, error);
    size_t taken = 0;
    for (; run->rows_moved < limit && (pad || taken < run->rows.count); run->rows_moved++) {
        ctg_trace_row row = ctg_trace_lost_row();
        if (taken < run->rows.count)
            row = ctg_trace_get(&run->rows, taken++);
        ctg_columns_take(&run->sides, &row);
        row = ctg_rounded_row(row);
        double time_s = run->origin_s + (double)run->rows_moved / CTG_TRACE_HZ;
        if (time_s >= run->record->trace.start_s && time_s < run->analysis->to_s &&
            !ctg_trace_append(&run->record->trace, &row, error))
            return false;
    }
    ctg_trace_crop(&run->rows, run->rows.start_s + (double)taken / CTG_TRACE_HZ, INFINITY);
    return true;
}

static bool move_beats(method_run *run, ctg_error *error) {
    for (size_t i = 0; i < run->beats.count; i++) {
        ctg_beat beat = run->beats.items[i];
        beat.time_s += run->selection->channels[0].start_s;
        if (beat.time_s < run->analysis->from_s || beat.time_s >= run->analysis->to_s)
            continue;
        if (!run->has_beat)
            beat.rr_ms = NAN;
        run->has_beat = true;
        if (!ctg_beats_append(&run->record->beats, ctg_rounded_beat(beat), error))
            return false;
    }
    run->beats.count = 0;
    return true;
}

/* Looks at what the record has gained since it held `rows` rows and `beats` beats. */
static void check_slow_rate(method_run *run, size_t rows, size_t beats, bool at_end) {
    const ctg_record *record = run->record;
    for (size_t i = rows; i < record->trace.count; i++)
        ctg_slow_rate_check_add(&run->slow_rate, record->trace.fhr_bpm[i], 1 / CTG_TRACE_HZ);
    for (size_t i = beats; !(run->wanted & CTG_TRACE) && i < record->beats.count; i++) {
        double rr_ms = record->beats.items[i].rr_ms;
        ctg_slow_rate_check_add(&run->slow_rate, 60000 / rr_ms, rr_ms / 1000);
    }
    if (at_end)
        ctg_slow_rate_check_finish(&run->slow_rate);
}

static bool deliver(method_run *run, bool at_end, ctg_error *error) {
    ctg_record *record = run->record;
    size_t old_rows = record->trace.count, old_beats = record->beats.count;
    size_t rows_spanned = (size_t)ceil(seconds_read(run) * CTG_TRACE_HZ - 1e-6);
    if (!at_end)
        rows_spanned = ctg_min_size(rows_spanned, ctg_columns_final_rows(&run->sides));
    if (((run->wanted & CTG_TRACE) && !move_rows(run, rows_spanned, at_end, error)) ||
        !move_beats(run, error))
        return false;
    check_slow_rate(run, old_rows, old_beats, at_end);
    if (!run->listener || (!at_end && record->trace.count + record->beats.count == 0))
        return true;
    if (!run->listener(run->context, record, error))
        return false;
    ctg_trace_crop(&record->trace, INFINITY, INFINITY);
    record->beats.count = 0;
    return true;
}

static bool feed_method(method_run *run, ctg_error *error) {
    const ctg_recording *selection = run->selection;
    ctg_read result;
    while ((result = selection->read(selection->state, run->block, error)) == CTG_READ_OK) {
        for (size_t c = 0; c < selection->channel_count; c++)
            run->samples_read[c] += (int64_t)run->block[c].count;
        if (!ctg_columns_push(&run->sides, run->block, error) ||
            !ctg_gated_push(&run->gated, run->block, error) || !deliver(run, false, error))
            return false;
    }
    if (result == CTG_READ_FAILED)
        return false;

    double duration_s = seconds_read(run);
    if (run->analysis->from_s > 0 &&
        (duration_s == 0 || run->origin_s + duration_s <= run->analysis->from_s))
        return CTG_FAIL(error, "the recording ends before %g s; check `from`",
                        run->analysis->from_s);
    if (duration_s == 0)
        return CTG_FAIL(error, "the recording holds no samples");
    if (duration_s < run->method->min_duration_s)
        ctg_warn(&run->record->warnings,
                 "%.3g s of signal is too short; method %s of source %s needs at least %g s",
                 duration_s, run->method->name, run->method->source, run->method->min_duration_s);
    return ctg_gated_push(&run->gated, NULL, error) && deliver(run, true, error);
}

bool ctg_run_method(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                    ctg_listener listener, void *context, ctg_error *error) {
    method_run run = {.record = record,
                      .analysis = analysis,
                      .wanted = wanted,
                      .listener = listener,
                      .context = context};
    bool done = select_channels(&run, error) && check_suitable(&run, error) &&
                start_method(&run, error) && feed_method(&run, error);
    if (run.gated.state)
        record->kinds &= ~(unsigned)CTG_RECORDING;
    ctg_gated_close(&run.gated);
    ctg_columns_clear(&run.sides);
    ctg_selection_free(run.selection);
    ctg_trace_clear(&run.rows);
    ctg_beats_clear(&run.beats);
    free(run.block);
    free(run.samples_read);
    return done;
}
