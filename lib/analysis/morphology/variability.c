/* Variability as the bandwidth of each minute, and its patterns, by the definitions of FIGO
 * (Ayres-de-Campos 2015). A sinusoidal pattern is found by Goertzel's algorithm. */
#include "analysis/morphology/variability.h"

#include <math.h>

#include "dsp/stats.h"

enum { NEEDED_S = 30, NEEDED_MINUTES = 2, SMOOTHING_MINUTES = 2 };
enum { LONGEST_UNKNOWN_MINUTES = 5, LONGEST_LAPSE_MINUTES = 1 };
enum { FLAT_STEP_S = 5 };

/* Waves are sought beyond the guidelines' 3-5 a minute, so that one just outside is seen to be. */
enum { FREQUENCIES = 41 };
static const double SLOWEST_WAVE_PER_MINUTE = 2, WAVE_STEP_PER_MINUTE = 0.1;
static const double SINUSOID_MIN_PER_MINUTE = 2.95, SINUSOID_MAX_PER_MINUTE = 5.05;
static const double SINUSOID_MIN_BPM = 5, SINUSOID_MIN_SHARE = 0.6; /* Of the variance. */

typedef enum { UNKNOWN, ABSENT, PRESENT } presence;

typedef struct {
    presence state;
    double amplitude_bpm;
} minute_result;

static size_t minutes_of(const ctg_fhr_morphology *fhr) {
    return (fhr->count + CTG_MINUTE_S - 1) / CTG_MINUTE_S;
}

static ctg_span span_of(const ctg_fhr_morphology *fhr, size_t first_minute, size_t end_minute) {
    return (ctg_span){first_minute * CTG_MINUTE_S,
                      ctg_min_size(end_minute * CTG_MINUTE_S, fhr->count)};
}

/* From the second lowest to the second highest, so that one spike does not hide a flat trace. */
static double bandwidth(const double *bpm, size_t count) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    size_t present = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(bpm[i]))
            continue;
        present++;
        if (bpm[i] < low[1]) {
            low[1] = fmax(low[0], bpm[i]);
            low[0] = fmin(low[0], bpm[i]);
        }
        if (bpm[i] > high[1]) {
            high[1] = fmin(high[0], bpm[i]);
            high[0] = fmax(high[0], bpm[i]);
        }
    }
    return present >= NEEDED_S ? high[1] - low[1] : NAN;
}

double ctg_variability_in(const ctg_fhr_morphology *fhr, ctg_span span) {
    ctg_span minutes = ctg_minutes_within(span);
    if (ctg_count_present(fhr->bandwidth_bpm, minutes) < NEEDED_MINUTES)
        return NAN;
    return ctg_span_quantile(fhr->bandwidth_bpm, minutes, 0.5);
}

double ctg_short_term_variation_in(const ctg_fhr_morphology *fhr, ctg_span span) {
    enum { EPOCH_S = 4 };
    static const double MINUTE_MS = 60000,
                        LARGEST_CHANGE_MS = 40; /* A larger one is an artefact. */
    const ctg_deflections *decelerations = &fhr->decelerations;
    size_t next = ctg_widened(ctg_deflections_within(decelerations, span), 1, 0, SIZE_MAX).start;
    double sum_ms = 0, changes = 0, last_ms = NAN;
    for (size_t start = span.start; start + EPOCH_S <= span.end; start += EPOCH_S) {
        while (next < decelerations->count && decelerations->items[next].span.end <= start)
            next++;
        bool is_decelerating =
            next < decelerations->count && decelerations->items[next].span.start < start + EPOCH_S;
        double sum_bpm = is_decelerating ? NAN : 0;
        for (size_t i = start; i < start + EPOCH_S; i++)
            sum_bpm += fhr->bpm[i];
        double ms = MINUTE_MS * EPOCH_S / sum_bpm;
        if (fabs(ms - last_ms) <= LARGEST_CHANGE_MS) {
            sum_ms += fabs(ms - last_ms);
            changes++;
        }
        last_ms = ms;
    }
    return changes * EPOCH_S >= NEEDED_MINUTES * CTG_MINUTE_S ? sum_ms / changes : NAN;
}

static minute_result test_bandwidth(const ctg_fhr_morphology *fhr, size_t minute,
                                    ctg_pattern_kind kind) {
    if (isnan(fhr->bandwidth_bpm[minute]))
        return (minute_result){UNKNOWN, NAN};
    ctg_span around = ctg_widened((ctg_span){minute, minute + 1}, SMOOTHING_MINUTES,
                                  SMOOTHING_MINUTES, minutes_of(fhr));
    double bpm = ctg_span_quantile(fhr->bandwidth_bpm, around, 0.5);
    bool is_met = kind == CTG_PATTERN_REDUCED ? bpm < CTG_REDUCED_BPM : bpm > CTG_INCREASED_BPM;
    return (minute_result){is_met ? PRESENT : ABSENT, fhr->bandwidth_bpm[minute]};
}

/* Goertzel's recurrence for every wave at once. */
static void goertzel_powers(const double *values, size_t count, double powers[FREQUENCIES]) {
    double factors[FREQUENCIES], last[FREQUENCIES] = {0}, before[FREQUENCIES] = {0};
    for (int w = 0; w < FREQUENCIES; w++)
        factors[w] =
            2 * cos(2 * M_PI * (SLOWEST_WAVE_PER_MINUTE + w * WAVE_STEP_PER_MINUTE) / CTG_MINUTE_S);
    for (size_t i = 0; i < count; i++) {
        for (int w = 0; w < FREQUENCIES; w++) {
            double next = values[i] + factors[w] * last[w] - before[w];
            before[w] = last[w];
            last[w] = next;
        }
    }
    for (int w = 0; w < FREQUENCIES; w++)
        powers[w] = last[w] * last[w] + before[w] * before[w] - factors[w] * last[w] * before[w];
}

/* Whether one sine wave is most of what the rate does in the 90 s about a minute. */
static minute_result test_sinusoid(const ctg_fhr_morphology *fhr, size_t minute) {
    enum { MARGIN_S = 15 };
    ctg_span span = ctg_widened(span_of(fhr, minute, minute + 1), MARGIN_S, MARGIN_S, fhr->count);
    size_t count = ctg_span_length(span), present = ctg_count_present(fhr->bpm, span);
    if (present < CTG_MINUTE_S)
        return (minute_result){UNKNOWN, NAN};
    double values[CTG_MINUTE_S + 2 * MARGIN_S], powers[FREQUENCIES], variance = 0;
    memcpy(values, fhr->bpm + span.start, count * sizeof *values);
    ctg_detrend(values, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = isnan(values[i]) ? 0 : values[i];
        variance += values[i] * values[i] / (double)present;
    }
    goertzel_powers(values, count, powers);
    int best = 0;
    for (int w = 1; w < FREQUENCIES; w++)
        best = powers[w] > powers[best] ? w : best;
    double per_minute = SLOWEST_WAVE_PER_MINUTE + best * WAVE_STEP_PER_MINUTE;
    double peak_bpm = 2 * sqrt(powers[best]) / (double)present;
    bool is_met = per_minute > SINUSOID_MIN_PER_MINUTE && per_minute < SINUSOID_MAX_PER_MINUTE &&
                  2 * peak_bpm >= SINUSOID_MIN_BPM &&
                  peak_bpm * peak_bpm / 2 >= SINUSOID_MIN_SHARE * variance;
    return (minute_result){is_met ? PRESENT : ABSENT, 2 * peak_bpm};
}

/* A pattern in the making: minutes from `first` up to `end`, of which `present` show it. */
typedef struct {
    size_t first, end, present, lapses;
    double sum_bpm;
} minute_run;

static bool close_run(ctg_fhr_morphology *fhr, ctg_pattern_kind kind, minute_run *run,
                      ctg_error *error) {
    minute_run ended = *run;
    *run = (minute_run){0};
    size_t minutes = ended.end - ended.first;
    if (minutes < CTG_SHORTEST_PATTERN_MINUTES || 3 * ended.present < minutes)
        return true;
    ctg_pattern pattern = {kind, span_of(fhr, ended.first, ended.end),
                           ended.sum_bpm / (double)ended.present, NAN};
    return ctg_patterns_add(&fhr->patterns, pattern, error);
}

static bool find_runs(ctg_fhr_morphology *fhr, ctg_pattern_kind kind, ctg_error *error) {
    minute_run run = {0};
    for (size_t minute = 0; minute < minutes_of(fhr); minute++) {
        minute_result result = kind == CTG_PATTERN_SINUSOIDAL ? test_sinusoid(fhr, minute)
                                                              : test_bandwidth(fhr, minute, kind);
        if (result.state == PRESENT)
            run = (minute_run){run.present > 0 ? run.first : minute, minute + 1, run.present + 1, 0,
                               run.sum_bpm + result.amplitude_bpm};
        run.lapses += result.state == ABSENT;
        bool is_over =
            run.lapses > LONGEST_LAPSE_MINUTES || minute + 1 - run.end > LONGEST_UNKNOWN_MINUTES;
        if (is_over && !close_run(fhr, kind, &run, error))
            return false;
    }
    return close_run(fhr, kind, &run, error);
}

/* The slope of the deceleration itself is no variability, so each minute is taken about its line.
 */
static bool find_reduced_in_deceleration(ctg_fhr_morphology *fhr, ctg_span deceleration,
                                         ctg_error *error) {
    ctg_span flat = {0}, longest = {0};
    for (size_t start = deceleration.start; start + CTG_MINUTE_S <= deceleration.end;
         start += FLAT_STEP_S) {
        double values[CTG_MINUTE_S];
        memcpy(values, fhr->bpm + start, sizeof values);
        ctg_detrend(values, CTG_MINUTE_S);
        if (!(bandwidth(values, CTG_MINUTE_S) < CTG_REDUCED_BPM))
            continue;
        flat = (ctg_span){start < flat.end ? flat.start : start, start + CTG_MINUTE_S};
        if (ctg_span_length(flat) > ctg_span_length(longest))
            longest = flat;
    }
    ctg_pattern pattern = {CTG_PATTERN_REDUCED_IN_DECELERATION, longest, NAN, NAN};
    return ctg_span_length(longest) <= CTG_FIGO_PROLONGED_S ||
           ctg_patterns_add(&fhr->patterns, pattern, error);
}

bool ctg_find_variability(ctg_fhr_morphology *fhr, ctg_error *error) {
    fhr->bandwidth_bpm = ctg_allocate(minutes_of(fhr), sizeof(double), error);
    if (!fhr->bandwidth_bpm)
        return false;
    for (size_t minute = 0; minute < minutes_of(fhr); minute++) {
        ctg_span span = span_of(fhr, minute, minute + 1);
        fhr->bandwidth_bpm[minute] =
            bandwidth(fhr->resting_bpm + span.start, ctg_span_length(span));
    }
    for (size_t d = 0; d < fhr->decelerations.count; d++) {
        ctg_span span = fhr->decelerations.items[d].span;
        if (ctg_span_length(span) > CTG_FIGO_PROLONGED_S &&
            !find_reduced_in_deceleration(fhr, span, error))
            return false;
    }
    return find_runs(fhr, CTG_PATTERN_REDUCED, error) &&
           find_runs(fhr, CTG_PATTERN_INCREASED, error) &&
           find_runs(fhr, CTG_PATTERN_SINUSOIDAL, error);
}
