#include "analysis/morphology/signs.h"

#include <math.h>

#include "analysis/morphology/variability.h"

enum {
    MINUTE = CTG_MINUTE_S,
    BLOCK_S = 10 * MINUTE,
    NEEDED_BASELINE_S = 2 * MINUTE,
    RECURRENCE_S = 20 * MINUTE,
    LONGEST_RESPITE_S = 10 * MINUTE,
    REACTIVE_WITHIN_S = 20 * MINUTE,
    NONREACTIVE_AFTER_S = 40 * MINUTE,
};
static const double MOSTLY_LOST_SHARE = 0.5, PARTLY_LOST_SHARE = 0.2;
static const double CROWDED_SHARE = 0.35;
static const double VERY_SLOW_BPM = 100, SLOW_BPM = 110, FAST_BPM = 160, NICHD_STEP_BPM = 5;
static const double UNDETECTABLE_BPM = 2; /* NICHD gives no number. */

typedef enum { ABSENT, MINIMAL, MODERATE, MARKED, UNKNOWN } variability_class;

typedef struct {
    const ctg_course *course;
    const ctg_uterus *uterus;
    ctg_span window;
    ctg_signs signs;
} review;

static void note_at(review *work, ctg_sign sign, bool is_met, double second) {
    if (!is_met || (work->signs.is_met[sign] && work->signs.second[sign] <= second))
        return;
    work->signs.is_met[sign] = true;
    work->signs.second[sign] = second;
}

static void note(review *work, ctg_sign sign, bool is_met, size_t second) {
    note_at(work, sign, is_met, (double)ctg_min_size(second, work->window.end));
}

double ctg_baseline_in(const ctg_course *course, ctg_span span) {
    double sum = 0, count = 0;
    for (size_t i = span.start; i < span.end; i++) {
        if (!isnan(course->resting_bpm[i])) {
            sum += course->resting_bpm[i];
            count++;
        }
    }
    return count >= NEEDED_BASELINE_S ? sum / count : NAN;
}

static variability_class class_of(double bandwidth_bpm) {
    if (isnan(bandwidth_bpm))
        return UNKNOWN;
    if (bandwidth_bpm < UNDETECTABLE_BPM)
        return ABSENT;
    if (round(bandwidth_bpm) <= CTG_REDUCED_BPM)
        return MINIMAL;
    return round(bandwidth_bpm) <= CTG_INCREASED_BPM ? MODERATE : MARKED;
}

const char *ctg_variability_name(double bandwidth_bpm) {
    static const char *const names[] = {"absent", "minimal", "moderate", "marked", NULL};
    return names[class_of(bandwidth_bpm)];
}

static void review_block(review *work, ctg_span block) {
    double baseline_bpm = round(ctg_baseline_in(work->course, block));
    double nichd_bpm = NICHD_STEP_BPM * round(baseline_bpm / NICHD_STEP_BPM);
    double bandwidth_bpm = ctg_variability_in(work->course, block);
    variability_class variability = class_of(bandwidth_bpm);
    size_t end = block.end;
    note(work, CTG_NO_BASELINE, isnan(baseline_bpm) || isnan(bandwidth_bpm), end);
    if (ctg_lost_share(work->course, block) > MOSTLY_LOST_SHARE) {
        note(work, CTG_NO_BASELINE, true, end);
        return;
    }
    note(work, CTG_BASELINE_UNDER_100, baseline_bpm < VERY_SLOW_BPM, end);
    note(work, CTG_BASELINE_UNDER_110, baseline_bpm < SLOW_BPM, end);
    note(work, CTG_BASELINE_OVER_160, baseline_bpm > FAST_BPM, end);
    note(work, CTG_NICHD_BRADYCARDIA, nichd_bpm < SLOW_BPM, end);
    note(work, CTG_NICHD_TACHYCARDIA, nichd_bpm > FAST_BPM, end);
    note(work, CTG_VARIABILITY_UNDER_5, bandwidth_bpm < CTG_REDUCED_BPM, end);
    note(work, CTG_VARIABILITY_OVER_25, bandwidth_bpm > CTG_INCREASED_BPM, end);
    note(work, CTG_ABSENT_VARIABILITY, variability == ABSENT, end);
    note(work, CTG_MINIMAL_VARIABILITY, variability == MINIMAL, end);
    note(work, CTG_MARKED_VARIABILITY, variability == MARKED, end);
    note(work, CTG_ABSENT_WITH_BRADYCARDIA, variability == ABSENT && nichd_bpm < SLOW_BPM, end);
}

/* Notes a sign if `span` reaches into the window, and has lasted over `limit_s` by its end. */
static void note_lasting(review *work, ctg_sign sign, ctg_span span, size_t limit_s) {
    size_t met = ctg_max_size(span.start + limit_s, work->window.start);
    note(work, sign, met < ctg_min_size(span.end, work->window.end), met);
}

static void review_patterns(review *work) {
    static const struct {
        ctg_pattern_kind kind;
        ctg_sign sign;
        size_t limit_s;
    } limits[] = {
        {CTG_PATTERN_TACHYCARDIA, CTG_TACHYCARDIA_EPISODE, 0},
        {CTG_PATTERN_BRADYCARDIA, CTG_BRADYCARDIA_EPISODE, 0},
        {CTG_PATTERN_REDUCED, CTG_REDUCED_50_MIN, 50 * MINUTE},
        {CTG_PATTERN_REDUCED_IN_DECELERATION, CTG_REDUCED_IN_DECELERATION, 3 * MINUTE},
        {CTG_PATTERN_INCREASED, CTG_INCREASED_30_MIN, 30 * MINUTE},
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_10_MIN, 0},
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_20_MIN, 20 * MINUTE - 1}, /* "At least". */
        {CTG_PATTERN_SINUSOIDAL, CTG_SINUSOIDAL_30_MIN, 30 * MINUTE},
    };
    const ctg_patterns *patterns = &work->course->patterns;
    for (size_t p = 0; p < patterns->count; p++)
        for (size_t i = 0; i < CTG_COUNT(limits); i++)
            if (limits[i].kind == patterns->items[p].kind)
                note_lasting(work, limits[i].sign, patterns->items[p].span, limits[i].limit_s);
}

static void review_accelerations(review *work) {
    const ctg_course *course = work->course;
    ctg_span inside = ctg_humps_within(&course->accelerations, work->window);
    size_t raised_s = 0;
    for (size_t a = inside.start; a < inside.end; a++) {
        const ctg_hump *hump = &course->accelerations.items[a];
        raised_s += ctg_span_length(hump->span);
        note(work, CTG_TWO_ACCELERATIONS,
             a > inside.start && hump->peak - hump[-1].peak <= REACTIVE_WITHIN_S, hump->span.end);
    }
    /* Only contractions tell so many accelerations from the recoveries between decelerations. */
    bool is_crowded = (double)raised_s > CROWDED_SHARE * (double)ctg_span_length(work->window);
    note_at(work, CTG_UNSURE_BASELINE,
            is_crowded && !ctg_uterus_was_watched(work->uterus, work->window), NAN);
}

static void review_decelerations(review *work) {
    const ctg_course *course = work->course;
    ctg_span near = ctg_humps_within(&course->decelerations, work->window);
    near = ctg_widened(near, 1, 1, course->decelerations.count);
    for (size_t d = near.start; d < near.end; d++) {
        ctg_span span = course->decelerations.items[d].span;
        if (ctg_overlap(span, work->window) == 0)
            continue;
        ctg_deceleration_type type = ctg_type_of(course, d, CTG_NICHD);
        note(work, CTG_LATE_DECELERATION, type == CTG_LATE, span.end);
        note(work, CTG_VARIABLE_DECELERATION, type == CTG_VARIABLE, span.end);
        note(work, CTG_DECELERATION_2_MIN, type == CTG_PROLONGED, span.end);
        note(work, CTG_UNTYPED_DECELERATION, type == CTG_UNKNOWN, span.end);
        note_lasting(work, CTG_DECELERATION_5_MIN, span, 5 * MINUTE);
    }
}

static size_t count_answers(const review *work, ctg_span contractions, unsigned types) {
    size_t count = 0;
    for (size_t c = contractions.start; c < contractions.end; c++)
        count += (work->course->answers[c] & types) != 0;
    return count;
}

static bool is_recurrent(const review *work, ctg_span contractions, ctg_deceleration_type type) {
    size_t count = count_answers(work, contractions, 1U << type);
    return count >= 2 && 2 * count >= ctg_span_length(contractions);
}

/* `stretch` may begin before the window, but then needs a deceleration inside it. */
static void review_recurrence(review *work, ctg_span stretch) {
    const ctg_course *course = work->course;
    ctg_span dips = ctg_humps_within(&course->decelerations, stretch);
    if (ctg_span_length(dips) < 2 ||
        course->decelerations.items[dips.end - 1].span.end <= work->window.start)
        return;
    ctg_span contractions = ctg_humps_within(&work->uterus->contractions, stretch);
    size_t answered = count_answers(work, contractions, ~0U), untimed = 0;
    for (size_t d = dips.start; d < dips.end; d++)
        untimed += !ctg_uterus_was_watched(work->uterus, course->decelerations.items[d].span);
    note(work, CTG_UNTIMED_DECELERATIONS, untimed >= 2 || ctg_span_length(contractions) < 2,
         stretch.end);
    note(work, CTG_REPETITIVE, answered >= 2 && 2 * answered > ctg_span_length(contractions),
         stretch.end);
    if (class_of(ctg_variability_in(course, stretch)) != ABSENT)
        return;
    note(work, CTG_ABSENT_WITH_RECURRENT_LATE, is_recurrent(work, contractions, CTG_LATE),
         stretch.end);
    note(work, CTG_ABSENT_WITH_RECURRENT_VARIABLE, is_recurrent(work, contractions, CTG_VARIABLE),
         stretch.end);
}

/*
 * The shortest series of contractions, over `limit_s` long and ending with `last`, that begins and
 * ends with a late or prolonged deceleration. It is empty unless over half of them bring one.
 */
static ctg_span late_series(const review *work, size_t last, size_t limit_s) {
    const unsigned types = 1U << CTG_LATE | 1U << CTG_PROLONGED;
    const ctg_hump *contractions = work->uterus->contractions.items;
    size_t end = contractions[last].span.end, start = end, answered = 0;
    for (size_t c = last + 1; c-- > 0 && (work->course->answers[last] & types);) {
        if (start > contractions[c].span.end + LONGEST_RESPITE_S)
            break;
        if (!(work->course->answers[c] & types))
            continue;
        start = contractions[c].span.start;
        answered++;
        if (end - start > limit_s)
            return 2 * answered > last + 1 - c ? (ctg_span){start, end} : (ctg_span){0};
    }
    return (ctg_span){0};
}

static void review_late_series(review *work) {
    ctg_span inside = ctg_humps_within(&work->uterus->contractions, work->window);
    for (size_t c = inside.start; c < inside.end; c++) {
        ctg_span series = late_series(work, c, 30 * MINUTE);
        note(work, CTG_REPETITIVE_LATE_30_MIN, series.end > 0, series.end);
        series = late_series(work, c, 20 * MINUTE);
        note(work, CTG_REPETITIVE_LATE_20_MIN_REDUCED,
             ctg_variability_in(work->course, series) < CTG_REDUCED_BPM, series.end);
    }
}

ctg_signs ctg_find_signs(const ctg_course *course, const ctg_uterus *uterus, ctg_span window) {
    review work = {.course = course, .uterus = uterus, .window = window};
    size_t length = ctg_span_length(window);
    double lost = ctg_lost_share(course, window);
    note_at(&work, CTG_TOO_SHORT, length < BLOCK_S, NAN);
    note_at(&work, CTG_TOO_SHORT_FOR_NONREACTIVE, length < NONREACTIVE_AFTER_S, NAN);
    note_at(&work, CTG_MOSTLY_LOST, lost > MOSTLY_LOST_SHARE, NAN);
    note_at(&work, CTG_PARTLY_LOST, lost > PARTLY_LOST_SHARE, NAN);
    note_at(&work, CTG_OTHERWISE, true, NAN);

    for (size_t end = window.start; end < window.end;) {
        end = ctg_min_size(end + MINUTE, window.end);
        if (end >= window.start + BLOCK_S)
            review_block(&work, (ctg_span){end - BLOCK_S, end});
        if (end >= RECURRENCE_S || end == window.end)
            review_recurrence(&work, ctg_widened((ctg_span){end, end}, RECURRENCE_S, 0, end));
    }
    review_patterns(&work);
    review_accelerations(&work);
    review_decelerations(&work);
    review_late_series(&work);
    return work.signs;
}
