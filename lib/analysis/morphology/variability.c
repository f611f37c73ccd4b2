#include "analysis/morphology/variability.h"

#include <math.h>

#include "dsp/stats.h"

enum { NEEDED_S = 30, NEEDED_MINUTES = 2, SMOOTHING_MINUTES = 2 };
enum { LONGEST_UNKNOWN_MINUTES = 5, LONGEST_LAPSE_MINUTES = 1 };
enum { FLAT_STEP_S = 5 };

/* Waves are sought beyond the guidelines' 3-5 a minute, so that one just outside is seen to be. */
enum { WAVES = 41 };
static const double SLOWEST_WAVE_PER_MINUTE = 2, WAVE_STEP_PER_MINUTE = 0.1;
static const double SINUSOID_MIN_PER_MINUTE = 2.95, SINUSOID_MAX_PER_MINUTE = 5.05;
static const double SINUSOID_MIN_BPM = 5, SINUSOID_MIN_SHARE = 0.6; /* Of the variance. */

typedef enum { UNKNOWN, ABSENT, PRESENT } presence;

typedef struct {
    presence state;
    double amplitude_bpm;
} minute_sign;

static size_t minutes_of(const ctg_course *course) {
    return (course->count + CTG_MINUTE_S - 1) / CTG_MINUTE_S;
}

static ctg_span span_of(const ctg_course *course, size_t first_minute, size_t end_minute) {
    return (ctg_span){first_minute * CTG_MINUTE_S,
                      ctg_min_size(end_minute * CTG_MINUTE_S, course->count)};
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

double ctg_variability_in(const ctg_course *course, ctg_span span) {
    ctg_span minutes = ctg_minutes_within(span);
    if (ctg_count_present(course->bandwidth_bpm, minutes) < NEEDED_MINUTES)
        return NAN;
    return ctg_span_quantile(course->bandwidth_bpm, minutes, 0.5);
}

static minute_sign bandwidth_sign(const ctg_course *course, size_t minute, ctg_pattern_kind kind) {
    if (isnan(course->bandwidth_bpm[minute]))
        return (minute_sign){UNKNOWN, NAN};
    ctg_span around = ctg_widened((ctg_span){minute, minute + 1}, SMOOTHING_MINUTES,
                                  SMOOTHING_MINUTES, minutes_of(course));
    double bpm = ctg_span_quantile(course->bandwidth_bpm, around, 0.5);
    bool is_met = kind == CTG_PATTERN_REDUCED ? bpm < CTG_REDUCED_BPM : bpm > CTG_INCREASED_BPM;
    return (minute_sign){is_met ? PRESENT : ABSENT, course->bandwidth_bpm[minute]};
}

/* Goertzel's recurrence for every wave at once. */
static void find_wave_powers(const double *values, size_t count, double powers[WAVES]) {
    double factors[WAVES], last[WAVES] = {0}, before[WAVES] = {0};
    for (int w = 0; w < WAVES; w++)
        factors[w] =
            2 * cos(2 * M_PI * (SLOWEST_WAVE_PER_MINUTE + w * WAVE_STEP_PER_MINUTE) / CTG_MINUTE_S);
    for (size_t i = 0; i < count; i++) {
        for (int w = 0; w < WAVES; w++) {
            double next = values[i] + factors[w] * last[w] - before[w];
            before[w] = last[w];
            last[w] = next;
        }
    }
    for (int w = 0; w < WAVES; w++)
        powers[w] = last[w] * last[w] + before[w] * before[w] - factors[w] * last[w] * before[w];
}

/* Whether one sine wave is most of what the rate does in the 90 s about a minute. */
static minute_sign sinusoid_sign(const ctg_course *course, size_t minute) {
    enum { MARGIN_S = 15 };
    ctg_span span =
        ctg_widened(span_of(course, minute, minute + 1), MARGIN_S, MARGIN_S, course->count);
    size_t count = ctg_span_length(span), present = ctg_count_present(course->bpm, span);
    if (present < CTG_MINUTE_S)
        return (minute_sign){UNKNOWN, NAN};
    double values[CTG_MINUTE_S + 2 * MARGIN_S], powers[WAVES], variance = 0;
    memcpy(values, course->bpm + span.start, count * sizeof *values);
    ctg_detrend(values, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = isnan(values[i]) ? 0 : values[i];
        variance += values[i] * values[i] / (double)present;
    }
    find_wave_powers(values, count, powers);
    int best = 0;
    for (int w = 1; w < WAVES; w++)
        best = powers[w] > powers[best] ? w : best;
    double per_minute = SLOWEST_WAVE_PER_MINUTE + best * WAVE_STEP_PER_MINUTE;
    double crest_bpm = 2 * sqrt(powers[best]) / (double)present;
    bool is_met = per_minute > SINUSOID_MIN_PER_MINUTE && per_minute < SINUSOID_MAX_PER_MINUTE &&
                  2 * crest_bpm >= SINUSOID_MIN_BPM &&
                  crest_bpm * crest_bpm / 2 >= SINUSOID_MIN_SHARE * variance;
    return (minute_sign){is_met ? PRESENT : ABSENT, 2 * crest_bpm};
}

/* A pattern in the making: minutes from `first` up to `end`, of which `present` show it. */
typedef struct {
    size_t first, end, present, lapses;
    double sum_bpm;
} minute_run;

static bool close_run(ctg_course *course, ctg_pattern_kind kind, minute_run *run,
                      ctg_error *error) {
    minute_run ended = *run;
    *run = (minute_run){0};
    size_t minutes = ended.end - ended.first;
    if (minutes < CTG_SHORTEST_PATTERN_MINUTES || 3 * ended.present < minutes)
        return true;
    ctg_pattern pattern = {kind, span_of(course, ended.first, ended.end),
                           ended.sum_bpm / (double)ended.present, NAN};
    return ctg_patterns_add(&course->patterns, pattern, error);
}

static bool find_runs(ctg_course *course, ctg_pattern_kind kind, ctg_error *error) {
    minute_run run = {0};
    for (size_t minute = 0; minute < minutes_of(course); minute++) {
        minute_sign sign = kind == CTG_PATTERN_SINUSOIDAL ? sinusoid_sign(course, minute)
                                                          : bandwidth_sign(course, minute, kind);
        if (sign.state == PRESENT)
            run = (minute_run){run.present > 0 ? run.first : minute, minute + 1, run.present + 1, 0,
                               run.sum_bpm + sign.amplitude_bpm};
        run.lapses += sign.state == ABSENT;
        bool is_over =
            run.lapses > LONGEST_LAPSE_MINUTES || minute + 1 - run.end > LONGEST_UNKNOWN_MINUTES;
        if (is_over && !close_run(course, kind, &run, error))
            return false;
    }
    return close_run(course, kind, &run, error);
}

/* The slope of the deceleration itself is no variability, so each minute is taken about its line.
 */
static bool find_flat_bottom(ctg_course *course, ctg_span deceleration, ctg_error *error) {
    ctg_span flat = {0}, longest = {0};
    for (size_t start = deceleration.start; start + CTG_MINUTE_S <= deceleration.end;
         start += FLAT_STEP_S) {
        double values[CTG_MINUTE_S];
        memcpy(values, course->bpm + start, sizeof values);
        ctg_detrend(values, CTG_MINUTE_S);
        if (!(bandwidth(values, CTG_MINUTE_S) < CTG_REDUCED_BPM))
            continue;
        flat = (ctg_span){start < flat.end ? flat.start : start, start + CTG_MINUTE_S};
        if (ctg_span_length(flat) > ctg_span_length(longest))
            longest = flat;
    }
    ctg_pattern pattern = {CTG_PATTERN_REDUCED_IN_DECELERATION, longest, NAN, NAN};
    return ctg_span_length(longest) <= CTG_FIGO_PROLONGED_S ||
           ctg_patterns_add(&course->patterns, pattern, error);
}

bool ctg_find_variability(ctg_course *course, ctg_error *error) {
    course->bandwidth_bpm = ctg_allocate(minutes_of(course), sizeof(double), error);
    if (!course->bandwidth_bpm)
        return false;
    for (size_t minute = 0; minute < minutes_of(course); minute++) {
        ctg_span span = span_of(course, minute, minute + 1);
        course->bandwidth_bpm[minute] =
            bandwidth(course->resting_bpm + span.start, ctg_span_length(span));
    }
    for (size_t d = 0; d < course->decelerations.count; d++) {
        ctg_span span = course->decelerations.items[d].span;
        if (ctg_span_length(span) > CTG_FIGO_PROLONGED_S && !find_flat_bottom(course, span, error))
            return false;
    }
    return find_runs(course, CTG_PATTERN_REDUCED, error) &&
           find_runs(course, CTG_PATTERN_INCREASED, error) &&
           find_runs(course, CTG_PATTERN_SINUSOIDAL, error);
}
