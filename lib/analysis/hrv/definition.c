/* The analysis "hrv": heart-rate variability, one row a record or a window. */
#include <math.h>

#include "analysis/definitions.h"
#include "analysis/hrv/columns.h"
#include "core/array.h"
#include "core/limits.h"

typedef struct {
    ctg_settings shared;
    ctg_hrv_settings hrv;
    double window_s, step_s;
    bool spectrum, intervals;
} hrv_settings;

static const ctg_option row_options[] = {
    {"window", CTG_AS_TIME, offsetof(hrv_settings, window_s), "TIME",
     "print one row for each window of this length", .min = 1, .max = CTG_MAX_DURATION_S},
    {"step", CTG_AS_TIME, offsetof(hrv_settings, step_s), "TIME",
     "time from one window's start to the next [the window's length]", .min = 0.25,
     .max = CTG_MAX_DURATION_S},
    {"spectrum", CTG_AS_FLAG, offsetof(hrv_settings, spectrum),
     .help = "print the spectrum, with one row for each frequency"},
    {"intervals", CTG_AS_FLAG, offsetof(hrv_settings, intervals),
     .help = "print each interval, and whether cleaning kept it"},
    {0},
};

static const ctg_option clean_option[] = {
    {"clean", CTG_AS_SWITCH, offsetof(hrv_settings, shared.analysis.clean),
     .help = "leave out intervals that are not normal, and a monitor's false rates [on]"},
    {0},
};

static bool write_intervals(const ctg_job *job, const ctg_hrv *hrv, ctg_error *error) {
    const ctg_beats *beats = &job->record->beats;
    if (!(job->record->kinds & CTG_BEATS))
        return CTG_FAIL(error, "a trace holds no intervals to list; give beats or a raw recording");
    ctg_field row[] = {ctg_text("record", job->record->name), ctg_number("time_s", NAN, 6),
                       ctg_number("rr_ms", NAN, 3), ctg_text("verdict", NULL)};
    bool done = ctg_sink_begin(job->sink, job->record, CTG_FIELDS(row), error);
    for (size_t i = 0; done && i < beats->count; i++) {
        row[1].number = beats->items[i].time_s;
        row[2].number = beats->items[i].rr_ms;
        row[3].text = ctg_interval_verdict_name(ctg_hrv_verdict(hrv, i));
        done = ctg_sink_row(job->sink, CTG_FIELDS(row), error);
    }
    return done;
}

static bool write_spectrum(const ctg_job *job, const ctg_hrv_result *result,
                           ctg_hrv_spectrum spectrum, ctg_error *error) {
    ctg_field row[] = {
        ctg_text("record", job->record->name), ctg_number("start_s", result->start_s, 3),
        ctg_number("end_s", result->end_s, 3), ctg_number("frequency_hz", NAN, CTG_EXACT),
        ctg_number("ms2_per_hz", NAN, 6)};
    bool done = ctg_sink_begin(job->sink, job->record, CTG_FIELDS(row), error);
    for (size_t k = 0; done && k < spectrum.count; k++) {
        row[3].number = (double)k * spectrum.step_hz;
        row[4].number = spectrum.ms2_per_hz[k];
        done = ctg_sink_row(job->sink, CTG_FIELDS(row), error);
    }
    return done;
}

static bool write_span(const ctg_job *job, ctg_hrv *hrv, double start_s, double end_s,
                       ctg_hrv_row *row, ctg_error *error) {
    const hrv_settings *settings = job->options;
    if (!ctg_hrv_measure_row(hrv, job->record, &settings->hrv, start_s, end_s, row, error))
        return false;
    if (settings->spectrum)
        return write_spectrum(job, &row->result, ctg_hrv_last_spectrum(hrv), error);
    ctg_fields fields = {row->fields, row->count};
    return ctg_sink_begin(job->sink, job->record, fields, error) &&
           ctg_sink_row(job->sink, fields, error);
}

/* Windows lie on a grid from --from, so they do not shift with where the first beat falls. */
static bool write_windows(const ctg_job *job, ctg_hrv *hrv, ctg_error *error) {
    const hrv_settings *settings = job->options;
    double origin_s = job->analysis.from_s, window_s = settings->window_s;
    double step_s = isnan(settings->step_s) ? window_s : settings->step_s;
    double first_s, last_s, end_s = -INFINITY;
    ctg_hrv_row row;
    ctg_hrv_extent(hrv, &first_s, &last_s);
    if (!(last_s > first_s))
        return write_span(job, hrv, -INFINITY, INFINITY, &row, error);
    for (size_t k = (size_t)fmax((first_s - origin_s) / step_s, 0); end_s < last_s; k++) {
        double start_s = origin_s + (double)k * step_s;
        if (start_s >= last_s && job->sink->in_record)
            break;
        end_s = fmin(start_s + window_s, last_s);
        ctg_warn_of_short_window(&job->record->warnings, end_s - start_s, window_s);
        if (!write_span(job, hrv, start_s, end_s, &row, error))
            return false;
    }
    return true;
}

static bool write_record(const ctg_job *job, ctg_hrv *hrv, ctg_error *error) {
    const hrv_settings *settings = job->options;
    bool has_windows = !isnan(settings->window_s) && !settings->shared.summary;
    bool has_summary = settings->shared.needs_summary;
    ctg_hrv_row whole;
    if (settings->intervals || has_windows) {
        if (!(has_windows ? write_windows(job, hrv, error) : write_intervals(job, hrv, error)) ||
            (has_summary && !ctg_hrv_measure_row(hrv, job->record, &settings->hrv, -INFINITY,
                                                 INFINITY, &whole, error)))
            return false;
    } else if (!write_span(job, hrv, -INFINITY, INFINITY, &whole, error)) {
        return false;
    }
    ctg_sink_end(job->sink, job->record,
                 has_summary ? (ctg_fields){whole.fields, whole.count} : CTG_NO_FIELDS);
    return true;
}

/* Derives the record's beats or, if it has none to give, its trace; and cleans them. */
static ctg_hrv *open_record(const ctg_job *job, ctg_error *error) {
    const ctg_hrv_settings *settings = &((const hrv_settings *)job->options)->hrv;
    ctg_record *record = job->record;
    unsigned kinds = ctg_available_kinds(record, &job->analysis, error);
    unsigned wanted = kinds & CTG_BEATS && !settings->measures_trace ? CTG_BEATS : kinds;
    if (!kinds || !ctg_derive(record, &job->analysis, wanted, error))
        return NULL;
    if (!(kinds & CTG_BEATS) && record->trace.fhr2_bpm)
        ctg_warn(&record->warnings, "holds twins, and the first is analysed; for the second, give "
                                    "its channel with `channels`");
    return ctg_hrv_new_for_rows(record, settings, error);
}

static bool analyse(ctg_job *job, ctg_error *error) {
    ctg_hrv *hrv = open_record(job, error);
    bool done = hrv && write_record(job, hrv, error);
    ctg_hrv_free(hrv);
    return done;
}

static bool settle(void *opaque, ctg_error *error) {
    hrv_settings *settings = opaque;
    if (isnan(settings->window_s) && !isnan(settings->step_s))
        return CTG_FAIL(error, "`step` needs `window`");
    if (settings->spectrum + settings->intervals + settings->shared.summary > 1)
        return CTG_FAIL(error, "choose one of `spectrum`, `intervals` and `summary`");
    if (settings->intervals && !isnan(settings->window_s))
        return CTG_FAIL(error, "`intervals` lists the whole record; leave out `window`");
    if (!ctg_hrv_settle(&settings->hrv, &settings->shared.analysis, error))
        return false;
    /* CSV has no summary, so measures that it would not show need cost no time and no warning. */
    unsigned *measures = &settings->hrv.options.measures;
    if (!settings->shared.needs_summary && (settings->spectrum || settings->intervals)) {
        *measures = CTG_HRV_TIME;
        settings->hrv.measures_trace = false;
    }
    if (settings->spectrum)
        *measures |= CTG_HRV_SPECTRUM;
    return true;
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    hrv_settings *settings = opaque;
    settings->hrv = ctg_hrv_default_settings();
    settings->window_s = settings->step_s = NAN;
    groups[0] = (ctg_option_group){"Rows", row_options, settings, false};
    groups[1] = ctg_hrv_measures_group(&settings->hrv);
    groups[2] = ctg_hrv_trace_group(&settings->hrv);
    groups[3] = (ctg_option_group){"Cleaning", clean_option, settings, false};
    groups[4] = ctg_hrv_cleaning_group(&settings->hrv);
    return 5;
}

const ctg_definition ctg_hrv_definition = {
    .name = "hrv",
    .purpose = "Measures heart-rate variability in beats, traces or recordings.",
    .options_size = sizeof(hrv_settings),
    .describe = describe,
    .redefined = " clean ", /* The same setting, with help of its own. */
    .settle = settle,
    .analyse = analyse,
};
