/*
 * Beat detection by template matching: normalised cross-correlation of the envelopes with an
 * exponential average of the latest beats, near the time that the tracked rate predicts. The
 * constants were set on simulated Doppler, the only kind with true beat times.
 */
#include "sources/tracker/beat_timing.h"

#include "dsp/stats.h"
#include "sources/tracker/cross_products.h"

enum {
    REACH = CTG_FRAME_HZ * 2 / 5, /* Of the average beat, on either side of its mark. */
    LENGTH = 2 * REACH + 1,
    FOLDED_BEATS = 5,
    STRETCH_STEPS = 5,
    STRETCH_STRIDE = CTG_FRAME_HZ / 50,
    MAX_MISSES = 3,      /* Beats missed in a row before the step is lost. */
    MAX_FAILED_ROWS = 8, /* Rows without a first beat before the average is given up. */
};

/* The part of a period, on either side of the mark, that is matched. */
static const double MATCHED_SHARE = 0.45;
/* The next beat is sought this far from one period on, which takes in premature beats and the
 * pauses after them. A match loses DEVIATION_PENALTY times the square of how many periods it is
 * off, times what the usual match or the trust lacks of 1: a noisy signal needs more proof of an
 * odd beat. */
static const double SEARCH_SHARE = 0.42;
static const double DEVIATION_PENALTY = 10;
/* Nor does it favour a match this much worse than another: a gap is better than a false beat. */
static const double MAX_CONCESSION = 0.1;
/* A beat must match this well, outright and against the latest beats. */
static const double MIN_MATCH = 0.2;
static const double MIN_RELATIVE_MATCH = 0.5;
/* Failing that, an odd beat is sought over these periods after the last. */
static const double EARLIEST = 0.5;
static const double LATEST_PREMATURE = 0.85;
static const double LATEST = 1.52;
/* A premature beat may run this much faster. Of its pattern, only a share before the mark is
 * matched, as the last beat overlaps the rest. */
static const double PREMATURE_SQUEEZE = 1.35;
static const float PREMATURE_LEAD = 0.3F;
/* An odd beat must match better: outright, against the latest beats, against the same moment of the
 * last cycle, and against whatever lies within DUE_SHARE of a period of its due time. */
static const double MIN_ODD_MATCH = 0.45;
static const double MIN_RELATIVE_ODD_MATCH = 0.6;
static const double ODD_MARGIN = 0.25;
static const double DUE_MARGIN = 0.5;
static const double DUE_SHARE = 0.08;
/* Of each later frame, in choosing the burst to mark. */
static const double STRETCH_WEIGHT = 0.4;
static const double AVERAGED_BEATS = 16;

struct ctg_beat_timer {
    ctg_frame shape[LENGTH]; /* The average beat. */
    double averaged;         /* How many beats it holds; 0 if there is none. */
    double usual_match;
    double confidence; /* In the present row. */
    double last;       /* Frame of the last beat, or of where one was missed; NaN out of step. */
    int misses;        /* Since the last beat. */
    int failed_rows;
    bool was_premature; /* The last beat. */
    double last_reported;
};

/* The average beat, tapered to one period. */
typedef struct {
    ctg_frame shape[LENGTH];
    float taper[LENGTH];
    int64_t reach;
    float energy;
} pattern;

typedef struct {
    double frame, match;
    double score; /* The match, less the cost of surprise. */
} beat_match;

static const beat_match NO_MATCH = {NAN, 0, -INFINITY};

ctg_beat_timer *ctg_beat_timer_new(ctg_error *error) {
    ctg_beat_timer *timing = ctg_allocate(1, sizeof *timing, error);
    if (timing) {
        timing->last = NAN;
        timing->last_reported = -INFINITY;
    }
    return timing;
}

void ctg_beat_timer_free(ctg_beat_timer *timing) {
    free(timing);
}

void ctg_beat_timer_forget(ctg_beat_timer *timing) {
    timing->averaged = 0;
    timing->last = NAN;
}

/* `squeeze`, 1 or more, is how many times faster than the average the beat runs its course. */
static void make_pattern(const ctg_beat_timer *timing, double period, double squeeze,
                         pattern *made) {
    made->reach = (int64_t)(fmin(MATCHED_SHARE * period, REACH) / squeeze);
    made->energy = 0;
    for (int64_t i = 0; i <= 2 * made->reach; i++) {
        float place = (float)(i - made->reach) / (float)(made->reach + 1);
        const ctg_frame *frame =
            &timing->shape[REACH + llround((double)(i - made->reach) * squeeze)];
        made->taper[i] = squeeze > 1 && place < -PREMATURE_LEAD ? 0 : 1 - place * place;
        for (size_t b = 0; b < CTG_BANDS; b++) {
            made->shape[i].band[b] = made->taper[i] * frame->band[b];
            made->energy += made->shape[i].band[b] * frame->band[b];
        }
    }
}

/* The correlation of the pattern with the envelopes around `mark`, as far as they have arrived. */
static double match_at(const pattern *sought, const ctg_frame_history *envelopes, int64_t mark) {
    int64_t first = mark - sought->reach, count = 2 * sought->reach + 1;
    if (count > envelopes->ring.count - first)
        count = envelopes->ring.count - first;
    ctg_products sums = ctg_weighted_products(sought->shape, sought->taper,
                                              ctg_frame_history_at(envelopes, first), count);
    double energy = sums.energy * sought->energy;
    return energy > 0 ? sums.product / sqrt(energy) : 0;
}

/* Expectation chooses among the peaks of the match but never moves one. `expected` may be NaN. */
static beat_match search(const ctg_beat_timer *timing, const ctg_frame_history *envelopes,
                         double period, double squeeze, double from, double to, double expected) {
    pattern sought = {0};
    make_pattern(timing, period, squeeze, &sought);
    beat_match best = NO_MATCH;
    double cost = DEVIATION_PENALTY * (1 - fmin(timing->usual_match, timing->confidence)),
           top_match = 0;

    int64_t mark = (int64_t)ceil(from);
    double before = match_at(&sought, envelopes, mark - 1), at = match_at(&sought, envelopes, mark);
    for (; mark <= (int64_t)to; mark++) {
        double after = match_at(&sought, envelopes, mark + 1);
        double deviation = isnan(expected) ? 0 : ((double)mark - expected) / period;
        double score = at - cost * deviation * deviation;
        top_match = fmax(top_match, at);
        if (at > before && at >= after && score > best.score &&
            ctg_frame_history_has(envelopes, mark)) {
            best = (beat_match){(double)mark + ctg_peak_offset(before, at, after), at, score};
        }
        before = at;
        at = after;
    }
    return top_match - best.match > MAX_CONCESSION ? NO_MATCH : best;
}

static bool is_accepted(const ctg_beat_timer *timing, beat_match beat) {
    return beat.score >= fmax(MIN_MATCH, MIN_RELATIVE_MATCH * timing->usual_match);
}

static void add_to_average(ctg_beat_timer *timing, const ctg_frame_history *envelopes,
                           double mark) {
    timing->averaged = fmin(timing->averaged + 1, AVERAGED_BEATS);
    float share = (float)(1 / timing->averaged), late = (float)(mark - floor(mark));
    int64_t first = (int64_t)floor(mark) - REACH;
    const ctg_frame *frames = ctg_frame_history_at(envelopes, first);
    for (int64_t i = 0; i < LENGTH && first + i + 1 < envelopes->ring.count; i++)
        for (size_t b = 0; b < CTG_BANDS; b++) {
            float value = frames[i].band[b] + late * (frames[i + 1].band[b] - frames[i].band[b]);
            timing->shape[i].band[b] += share * (value - timing->shape[i].band[b]);
        }
}

/* The envelopes at `frame`, summed over the bands and the next few beats. */
static double folded(const ctg_frame_history *envelopes, double period, double frame) {
    double sum = 0;
    for (int beat = 0; beat < FOLDED_BEATS; beat++) {
        int64_t index = llround(frame + beat * period);
        for (size_t b = 0; b < CTG_BANDS && ctg_frame_history_has(envelopes, index); b++)
            sum += ctg_frame_history_at(envelopes, index)->band[b];
    }
    return sum;
}

/* The frame within a period of `from` that is loud and opens a loud stretch. That tends to be the
 * start of systole, whose time does not shift with the rate as that of its end does. */
static double loudest_phase(const ctg_frame_history *envelopes, double period, double from) {
    double best = from, best_sum = -INFINITY;
    for (int step = 0; step < (int)period; step++) {
        double sum = folded(envelopes, period, from + step);
        for (int after = 1; after <= STRETCH_STEPS; after++)
            sum += STRETCH_WEIGHT * folded(envelopes, period, from + step + after * STRETCH_STRIDE);
        if (sum > best_sum) {
            best_sum = sum;
            best = from + step;
        }
    }
    return best;
}

/* Starts the average afresh from the beats ahead, each aligned with those before it. */
static void learn_shape(ctg_beat_timer *timing, const ctg_frame_history *envelopes, double period,
                        double from) {
    memset(timing->shape, 0, sizeof timing->shape);
    timing->averaged = timing->usual_match = 0;
    timing->failed_rows = 0;
    double mark = loudest_phase(envelopes, period, from), slack = period / 10;
    for (int beat = 0; beat < FOLDED_BEATS && mark + REACH < (double)envelopes->ring.count;
         beat++) {
        add_to_average(timing, envelopes, mark);
        mark += period;
        beat_match next = search(timing, envelopes, period, 1, mark - slack, mark + slack, mark);
        if (!isnan(next.frame))
            mark = next.frame;
    }
}

/* Finds a first beat. The old shape is tried first, so that the mark stays on the same burst. */
static beat_match find_first_beat(ctg_beat_timer *timing, const ctg_frame_history *envelopes,
                                  double period, double from) {
    from = fmax(from, timing->last_reported + (1 - SEARCH_SHARE) * period);
    if (timing->averaged == 0 || ++timing->failed_rows > MAX_FAILED_ROWS)
        learn_shape(timing, envelopes, period, from);
    return search(timing, envelopes, period, 1, from, from + period, NAN);
}

/* The best match from `from` to `to` if it is beyond doubt. It must be well above that one period
 * earlier, or it may be no more than a later burst of the last beat. */
static beat_match search_ectopic(const ctg_beat_timer *timing, const ctg_frame_history *envelopes,
                                 double period, double squeeze, double from, double to) {
    beat_match odd = search(timing, envelopes, period, squeeze, from, to, NAN);
    if (odd.match < fmax(MIN_ODD_MATCH, MIN_RELATIVE_ODD_MATCH * timing->usual_match))
        return NO_MATCH;
    double earlier = odd.frame - period, slack = DUE_SHARE * period;
    beat_match usual =
        search(timing, envelopes, period, squeeze, earlier - slack, earlier + slack, NAN);
    return odd.match - usual.match >= ODD_MARGIN ? odd : NO_MATCH;
}

static beat_match better(beat_match a, beat_match b) {
    return b.match > a.match ? b : a;
}

/* Seeks a premature beat, which ejects less and may be over sooner, or the end of the pause after
 * one. The due time must be empty: a beat that a louder sound has only marred is no odd one. */
static beat_match ectopic_beat(const ctg_beat_timer *timing, const ctg_frame_history *envelopes,
                               double period, double start) {
    if (timing->misses > 0)
        return NO_MATCH;
    double last = timing->last, due = last + period, slack = DUE_SHARE * period;
    double from = fmax(last + EARLIEST * period, start), to = last + LATEST_PREMATURE * period;
    beat_match odd = better(search_ectopic(timing, envelopes, period, 1, from, to),
                            search_ectopic(timing, envelopes, period, PREMATURE_SQUEEZE, from, to));
    if (timing->was_premature)
        odd =
            better(odd, search_ectopic(timing, envelopes, period, 1, due, last + LATEST * period));
    beat_match timely = search(timing, envelopes, period, 1, due - slack, due + slack, NAN);
    return odd.match - timely.match >= DUE_MARGIN ? odd : NO_MATCH;
}

static bool unbroken(const ctg_frame_history *envelopes, double from, double to) {
    for (int64_t i = llround(from); i <= llround(to); i++)
        if (!ctg_frame_history_has(envelopes, i))
            return false;
    return true;
}

static bool report(ctg_beat_timer *timing, const ctg_frame_history *envelopes, beat_match found,
                   ctg_beats *beats, ctg_error *error) {
    bool follows = !isnan(timing->last) && timing->misses == 0 &&
                   unbroken(envelopes, timing->last, found.frame);
    ctg_beat beat = {
        .time_s = fmax(found.frame, 0) / CTG_FRAME_HZ,
        .rr_ms = follows ? (found.frame - timing->last) * 1000 / CTG_FRAME_HZ : NAN,
        .quality = fmin(found.match, timing->confidence),
    };
    add_to_average(timing, envelopes, found.frame);
    if (timing->usual_match == 0)
        timing->usual_match = found.match;
    timing->usual_match += (found.match - timing->usual_match) / timing->averaged;
    timing->last = timing->last_reported = found.frame;
    timing->misses = timing->failed_rows = 0;
    return ctg_beats_append(beats, beat, error);
}

bool ctg_beat_timer_step(ctg_beat_timer *timing, const ctg_frame_history *envelopes, int64_t row,
                         double period, double confidence, ctg_beats *beats, ctg_error *error) {
    if (isnan(period)) {
        timing->last = NAN;
        return true;
    }
    timing->confidence = confidence;
    double start = ((double)row - 0.5) * CTG_FRAMES_PER_ROW, slack = SEARCH_SHARE * period;
    if (isnan(timing->last)) {
        beat_match first = find_first_beat(timing, envelopes, period, start);
        if (is_accepted(timing, first) && !report(timing, envelopes, first, beats, error))
            return false;
    }
    while (timing->last + EARLIEST * period < start + CTG_FRAMES_PER_ROW) {
        double expected = timing->last + period, from = fmax(expected - slack, start);
        beat_match beat = search(timing, envelopes, period, 1, from, expected + slack, expected);
        if (!is_accepted(timing, beat))
            beat = ectopic_beat(timing, envelopes, period, start);
        timing->was_premature = beat.frame < timing->last + LATEST_PREMATURE * period;
        if (!is_accepted(timing, beat))
            timing->last = ++timing->misses < MAX_MISSES ? expected : NAN;
        else if (!report(timing, envelopes, beat, beats, error))
            return false;
    }
    return true;
}
