/* Holds a record's cleaned intervals, and runs the chosen measures on a span of them. */
#include "ctg/hrv.h"

#include <math.h>

#include "analysis/hrv/cleaning.h"
#include "analysis/hrv/columns.h"
#include "analysis/hrv/epochs.h"
#include "analysis/hrv/measures.h"
#include "analysis/hrv/spectrum.h"
#include "analysis/rhythm/breaks.h"
#include "core/array.h"

static const double MAX_TIME_S = 100 * 86400.0;
/* Past this share of the signal, what cleaning leaves no longer describes the rhythm. */
static const double HEAVY_REJECTION = 0.2;
/* In simulated Doppler, errors of timing add about this times 1 - quality to the square of RMSSD.
 * They matter from a quarter of that square, and below a steady quality they can be far larger. */
static const double JITTER_MS2 = 100, JITTER_SHARE = 0.25, STEADY_QUALITY = 0.8;

/* Intervals as they are gathered. A trace's row is one that lasts a quarter second. */
typedef struct {
    double *time_s, *ms;
    bool *follows;
    size_t count;
} interval_list;

struct ctg_hrv {
    ctg_hrv_options options;
    ctg_warnings *warnings;
    bool is_trace;
    double start_s, end_s;
    uint8_t *verdicts;
    size_t beat_count;
    interval_list accepted, rejected;
    float *quality; /* Of the beat that ends each accepted interval. */
    ctg_epochs epochs;
    ctg_spectrum_estimator estimator;
};

static bool make_list(interval_list *list, size_t capacity, ctg_error *error) {
    list->time_s = ctg_allocate(capacity, sizeof *list->time_s, error);
    list->ms = ctg_allocate(capacity, sizeof *list->ms, error);
    list->follows = ctg_allocate(capacity, sizeof *list->follows, error);
    return list->time_s && list->ms && list->follows;
}

static void free_list(const interval_list *list) {
    free(list->time_s);
    free(list->ms);
    free(list->follows);
}

/* `start_s` is when the beat or row before it ended, or NaN if the interval starts elsewhere. */
static void add_interval(interval_list *list, double start_s, double end_s, double ms) {
    list->follows[list->count] = list->count > 0 && list->time_s[list->count - 1] == start_s;
    list->time_s[list->count] = end_s;
    list->ms[list->count++] = ms;
}

static ctg_nn_series series_of(const interval_list *list) {
    return (ctg_nn_series){list->time_s, list->ms, list->follows, list->count};
}

static bool check_times(const ctg_beats *beats, ctg_error *error) {
    for (size_t i = 0; i < beats->count; i++) {
        double time_s = beats->items[i].time_s;
        if (!(fabs(time_s) <= MAX_TIME_S))
            return CTG_FAIL(error,
                            "a beat at %g s is past the limit of 100 days; check the time's unit",
                            time_s);
        if (i > 0 && time_s <= beats->items[i - 1].time_s)
            return CTG_FAIL(error, "beat %zu is not after the one before; sort the beats", i + 1);
    }
    return true;
}

static bool take_beats(ctg_hrv *hrv, const ctg_beats *beats, ctg_error *error) {
    if (!check_times(beats, error) || !(hrv->verdicts = ctg_allocate(beats->count, 1, error)) ||
        !ctg_classify_intervals(beats, &hrv->options, hrv->verdicts, hrv->warnings, error) ||
        !make_list(&hrv->accepted, beats->count, error) ||
        !make_list(&hrv->rejected, beats->count, error) ||
        !(hrv->quality = ctg_allocate(beats->count, sizeof *hrv->quality, error)))
        return false;
    hrv->beat_count = beats->count;
    for (size_t i = 0; i < beats->count; i++) {
        const ctg_beat *beat = &beats->items[i];
        if (hrv->verdicts[i] == CTG_INTERVAL_NORMAL)
            hrv->quality[hrv->accepted.count] = (float)beat->quality;
        if (hrv->verdicts[i] != CTG_INTERVAL_NONE)
            add_interval(hrv->verdicts[i] == CTG_INTERVAL_NORMAL ? &hrv->accepted : &hrv->rejected,
                         ctg_starts_at_last_beat(beats, i) ? beat[-1].time_s : NAN, beat->time_s,
                         beat->rr_ms);
        hrv->end_s = beat->time_s;
    }
    if (beats->count > 0)
        hrv->start_s = beats->items[0].time_s;
    /* A first beat that has an interval implies one before it. */
    if (ctg_hrv_verdict(hrv, 0) != CTG_INTERVAL_NONE)
        hrv->start_s -= beats->items[0].rr_ms / 1000;
    return true;
}

/* Beats are cleaned one by one, which rows cannot be. */
static bool warn_of_ectopy(const ctg_hrv *hrv, const ctg_trace *trace, ctg_error *error) {
    ctg_rate_column accepted = {.bpm = trace->fhr_bpm, .rows = trace->count};
    bool *is_broken = ctg_find_broken_minutes(accepted, error);
    if (!is_broken)
        return false;
    if (ctg_is_often_broken(is_broken, ctg_minutes_in(accepted)))
        ctg_warn(hrv->warnings, "the rate is often broken by ectopic beats or faults of detection, "
                                "which overstate its variation; give the beats or the recording");
    free(is_broken);
    return true;
}

static bool take_trace(ctg_hrv *hrv, const ctg_trace *trace, ctg_error *error) {
    if (!make_list(&hrv->accepted, trace->count, error))
        return false;
    for (size_t i = 0; i < trace->count; i++) {
        double time_s = trace->start_s + (double)i / CTG_TRACE_HZ;
        hrv->start_s = trace->start_s;
        hrv->end_s = time_s + 1 / CTG_TRACE_HZ;
        if (trace->fhr_bpm[i] > 0)
            add_interval(&hrv->accepted, time_s, hrv->end_s, 60000 / trace->fhr_bpm[i]);
    }
    if (!hrv->estimator.expects_trace)
        ctg_warn(hrv->warnings, "a trace holds no beats, so the beat-to-beat measures are empty");
    return warn_of_ectopy(hrv, trace, error);
}

static bool prepare(ctg_hrv *hrv, const ctg_record *record, ctg_error *error) {
    if (!(record->kinds & (CTG_BEATS | CTG_TRACE)))
        return CTG_FAIL(error, "variability needs beats or a trace; derive them first");
    if (!(hrv->is_trace ? take_trace(hrv, &record->trace, error)
                        : take_beats(hrv, &record->beats, error)))
        return false;
    ctg_hrv_options *options = &hrv->options;
    if ((options->measures & CTG_HRV_STV) && options->subject != CTG_FETAL) {
        ctg_warn(hrv->warnings, "no STV or LTV: they are defined for a fetus");
        options->measures &= ~(unsigned)CTG_HRV_STV;
    }
    return (!(options->measures & CTG_HRV_STV) ||
            ctg_make_epochs(series_of(&hrv->accepted), hrv->is_trace, &hrv->epochs, error)) &&
           (!(options->measures & CTG_HRV_SPECTRUM) ||
            ctg_periodogram_open(&hrv->estimator.sum, options->segment_s, hrv->is_trace, error));
}

static ctg_hrv *open_hrv(const ctg_record *record, const ctg_hrv_options *options,
                         bool expects_trace, ctg_warnings *warnings, ctg_error *error) {
    ctg_hrv *hrv = ctg_hrv_check(options, error) ? ctg_allocate(1, sizeof *hrv, error) : NULL;
    if (!hrv)
        return NULL;
    *hrv = (ctg_hrv){.options = *options,
                     .warnings = warnings,
                     .is_trace = !(record->kinds & CTG_BEATS),
                     .start_s = NAN,
                     .end_s = NAN,
                     .estimator = {.options = &hrv->options,
                                   .warnings = warnings,
                                   .expects_trace = expects_trace}};
    if (prepare(hrv, record, error))
        return hrv;
    ctg_hrv_free(hrv);
    return NULL;
}

ctg_hrv *ctg_hrv_new(const ctg_record *record, const ctg_hrv_options *options,
                     ctg_warnings *warnings, ctg_error *error) {
    return open_hrv(record, options, false, warnings, error);
}

ctg_hrv *ctg_hrv_new_for_rows(ctg_record *record, const ctg_hrv_settings *settings,
                              ctg_error *error) {
    return open_hrv(record, &settings->options, settings->measures_trace, &record->warnings, error);
}

void ctg_hrv_free(ctg_hrv *hrv) {
    if (!hrv)
        return;
    free(hrv->verdicts);
    free(hrv->quality);
    free_list(&hrv->accepted);
    free_list(&hrv->rejected);
    free(hrv->epochs.items);
    ctg_periodogram_close(&hrv->estimator.sum);
    free(hrv);
}

ctg_interval_verdict ctg_hrv_verdict(const ctg_hrv *hrv, size_t beat) {
    return beat < hrv->beat_count ? hrv->verdicts[beat] : CTG_INTERVAL_NONE;
}

void ctg_hrv_extent(const ctg_hrv *hrv, double *start_s, double *end_s) {
    *start_s = hrv->start_s;
    *end_s = hrv->end_s;
}

ctg_hrv_spectrum ctg_hrv_last_spectrum(const ctg_hrv *hrv) {
    return hrv->estimator.last;
}

/* How much of a span the list's intervals cover, with the parts of those that cross its ends. */
static double covered_s(const ctg_hrv *hrv, const interval_list *list, double start_s,
                        double end_s) {
    double sum_s = 0;
    for (size_t i = ctg_count_until(list->time_s, list->count, start_s); i < list->count; i++) {
        double length_s = hrv->is_trace ? 1 / CTG_TRACE_HZ : list->ms[i] / 1000;
        double from_s = list->follows[i] ? list->time_s[i - 1] : list->time_s[i] - length_s;
        sum_s += fmax(fmin(list->time_s[i], end_s) - fmax(from_s, start_s), 0);
        if (list->time_s[i] >= end_s)
            break;
    }
    return sum_s;
}

static void count_intervals(const ctg_hrv *hrv, ctg_nn_series accepted, ctg_hrv_result *result) {
    double start_s = result->start_s, end_s = result->end_s;
    bool has_length = end_s > start_s;
    if (!hrv->is_trace) {
        result->interval_count = (double)accepted.count;
        result->rejected_count =
            has_length ? (double)ctg_nn_between(series_of(&hrv->rejected), start_s, end_s).count
                       : 0;
    }
    if (!has_length)
        return;
    double used = covered_s(hrv, &hrv->accepted, start_s, end_s) / (end_s - start_s);
    double rejected = fmin(covered_s(hrv, &hrv->rejected, start_s, end_s) / (end_s - start_s), 1);
    result->rejected_pct = 100 * rejected;
    result->lost_pct = 100 * fmax(1 - used - rejected, 0);
    if (rejected > HEAVY_REJECTION * (used + rejected))
        ctg_warn(hrv->warnings,
                 "over %g%% of the signal is rejected; the measures describe only the rest",
                 100 * HEAVY_REJECTION);
}

static ctg_hrv_result nothing_measured(double start_s, double end_s) {
    return (ctg_hrv_result){
        .start_s = start_s,
        .end_s = end_s,
        .lost_pct = 100,
        .rejected_pct = 0,
        .interval_count = NAN,
        .rejected_count = NAN,
        .mean_nn_ms = NAN,
        .sdnn_ms = NAN,
        .rmssd_ms = NAN,
        .pnn50_pct = NAN,
        .mean_bpm = NAN,
        .min_bpm = NAN,
        .max_bpm = NAN,
        .stv_ms = NAN,
        .ltv_ms = NAN,
        .stv_minutes = NAN,
        .high_variation_minutes = NAN,
        .low_variation_minutes = NAN,
        .band_ms2 = {NAN, NAN, NAN, NAN},
        .band_ratio = NAN,
        .peak_hz = NAN,
        .spectrum_method = CTG_SPECTRUM_AUTO,
        .sd1_ms = NAN,
        .sd2_ms = NAN,
        .sample_entropy = NAN,
        .approximate_entropy = NAN,
        .entropy_segments = NAN,
        .dfa_alpha1 = NAN,
        .dfa_alpha2 = NAN,
        .acceleration_capacity_ms = NAN,
        .deceleration_capacity_ms = NAN,
    };
}

static void warn_of_jitter(const ctg_hrv *hrv, ctg_nn_series series, double rmssd_ms) {
    const float *quality = hrv->quality + (series.ms - hrv->accepted.ms);
    double sum = 0, count = 0;
    for (size_t i = 0; i < series.count; i++) {
        if (!isnan(quality[i])) {
            sum += quality[i];
            count++;
        }
    }
    double mean = count > 0 ? sum / count : NAN;
    if (mean < STEADY_QUALITY || JITTER_MS2 * (1 - mean) > JITTER_SHARE * rmssd_ms * rmssd_ms)
        ctg_warn(hrv->warnings, "at these beats' quality, errors of timing may overstate RMSSD, HF "
                                "power and the other beat-to-beat measures");
}

static bool measure_beat_to_beat(const ctg_hrv *hrv, ctg_nn_series series, ctg_hrv_result *result,
                                 ctg_error *error) {
    const ctg_hrv_options *options = &hrv->options;
    ctg_measure_time_domain(series, result, hrv->warnings);
    warn_of_jitter(hrv, series, result->rmssd_ms);
    if (options->measures & CTG_HRV_POINCARE)
        ctg_measure_poincare(series, result, hrv->warnings);
    if (options->measures & CTG_HRV_DFA)
        ctg_measure_dfa(series, result, hrv->warnings);
    if (options->measures & CTG_HRV_CAPACITY)
        ctg_measure_capacity(series, options, result, hrv->warnings);
    return !(options->measures & CTG_HRV_ENTROPY) ||
           ctg_measure_entropy(series, options, result, hrv->warnings, error);
}

bool ctg_hrv_measure(ctg_hrv *hrv, double start_s, double end_s, ctg_hrv_result *result,
                     ctg_error *error) {
    *result = nothing_measured(isinf(start_s) ? hrv->start_s : start_s,
                               isinf(end_s) ? hrv->end_s : end_s);
    hrv->estimator.last = (ctg_hrv_spectrum){0};
    ctg_nn_series series = {0};
    if (result->end_s > result->start_s)
        series = ctg_nn_between(series_of(&hrv->accepted), result->start_s, result->end_s);
    count_intervals(hrv, series, result);
    if (series.count == 0) {
        ctg_warn(hrv->warnings, "no measures where there is no %s",
                 hrv->is_trace ? "rate" : "normal interval");
        return true;
    }
    if (hrv->is_trace)
        ctg_measure_rates(series, result);
    else if (!measure_beat_to_beat(hrv, series, result, error))
        return false;
    unsigned measures = hrv->options.measures;
    return (!(measures & CTG_HRV_STV) ||
            ctg_measure_stv(&hrv->epochs, hrv->options.stv_limit, result, hrv->warnings, error)) &&
           (!(measures & CTG_HRV_SPECTRUM) ||
            ctg_measure_spectrum(&hrv->estimator, series, result, error));
}
