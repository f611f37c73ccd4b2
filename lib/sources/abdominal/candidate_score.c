/*
 * Two logistic regressions: one for whether a sequence is a fetal heart, and one for whether a beat
 * of such a heart is true. A beat's quality is the product. No feature is a veto, so strong
 * evidence of one kind can outweigh a doubt of another. The features' knees are round numbers from
 * the usual ranges of the two hearts; the weights are fitted.
 */
#include "sources/abdominal/candidate_score.h"

#include <math.h>

#include "sources/abdominal/lead_buffer.h"

static const int FEWEST_BEATS = 4;
static const double USUAL_INTERVAL = 0.5 * CTG_WORKING_HZ;
static const float CLEAR_SIZE = 5; /* In deviations of the noise. */

/* 0 up to `knee`, and then falling, though never below -`limit`. */
static float penalty(float value, float knee, float limit) {
    return -fminf(fmaxf(value - knee, 0), limit);
}

static float log_ratio(float a, float b) {
    return a > 0 && b > 0 ? logf(a / b) : 0;
}

static double interval_before(const ctg_beat_sequence *sequence, int index) {
    return sequence->items[index].at - sequence->items[index - 1].at;
}

/* A slow heart's intervals vary by a larger share of themselves, so their changes count for less.
 */
static double change_weight(double interval) {
    return fmin(USUAL_INTERVAL / interval, 1);
}

/*
 * How far an interval is from the most like it of the five before, as a share of it. Ectopic beats
 * come at a fixed coupling interval, so a rhythm with many of them still repeats itself.
 */
static float interval_change(const ctg_beat_sequence *sequence, int index) {
    const int memory = 5;
    double least = 1, interval = interval_before(sequence, index);
    for (int k = ctg_max_int(index - memory, 1); k < index; k++)
        least = fmin(least, fabs(interval_before(sequence, k) / interval - 1));
    return (float)(least * change_weight(interval));
}

/* The share of the intervals before beats `first` to `last` that repeat an earlier one. */
static float regular_share(const ctg_beat_sequence *sequence, int first, int last) {
    const float alike = 0.03f;
    int regular = 0, count = 0;
    for (int i = ctg_max_int(first, 2); i <= last && i < sequence->count; i++, count++)
        regular += interval_change(sequence, i) < alike;
    return (float)regular / (float)(count + 1);
}

/* A heart's intervals repeat far more exactly than those of a motor unit or of peaks in noise. */
static float steadiness(const ctg_beat_sequence *sequence) {
    const float finest = 0.004f;
    double changes[CTG_MAX_DETECTIONS];
    int count = 0;
    for (int i = 2; i < sequence->count; i++)
        changes[count++] = interval_change(sequence, i);
    return -logf(1 + ctg_quantile_or_zero(changes, count, 0.5) / finest);
}

static float size_scatter(const ctg_beat_sequence *sequence) {
    double errors[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++)
        errors[i] = fabsf(log_ratio(sequence->items[i].size, sequence->items[i].expected));
    return ctg_quantile_or_zero(errors, sequence->count, 0.75);
}

float ctg_locked_share(const ctg_beat_sequence *sequence, const ctg_beat_sequence *other) {
    enum { BIN = 10, BINS = 128 };
    const int by_chance = 5; /* Beats, as two rates may agree for a few seconds. */
    int counts[2][BINS + 1] = {{0}}, most = 0;
    for (int i = 0; i < sequence->count; i++) {
        double at = sequence->items[i].at;
        int next = ctg_first_beat_from(other, at);
        for (int side = 0; side < 2; side++) {
            /* The first side starts a little early, so as not to split the other's QRS complex. */
            int m = side ? next : ctg_first_beat_from(other, at + 4 * BIN) - 1;
            if (m < 0 || m >= other->count)
                continue;
            int bin = (int)(fabs(at + (side ? 0 : 4 * BIN) - other->items[m].at) / BIN);
            for (int b = bin; b <= bin + 1 && b < BINS; b++)
                most = ctg_max_int(most, ++counts[side][b]);
        }
    }
    return (float)(most - by_chance) /
           (float)ctg_max_int(ctg_min_int(sequence->count, other->count), 1);
}

/*
 * One heart cannot beat twice within its refractory period, but two hearts often do. This is the
 * share of such close pairs that is missing, of those that chance would give.
 */
static float alternation(const ctg_beat_sequence *sequence, const ctg_beat_sequence *mother) {
    const double refractory = 0.25 * CTG_WORKING_HZ;
    if (mother->count < 2)
        return 0;
    double span = fmax(mother->items[mother->count - 1].at - mother->items[0].at, 1);
    double by_chance = fmin(2 * refractory * mother->count / span, 0.8);
    return (float)(1 - ctg_shared_beats(sequence, mother, refractory) / by_chance);
}

/* The mean resultant length of the beats' phases in the mother's cycle, less that of chance. */
static float phase_concentration(const ctg_beat_sequence *sequence,
                                 const ctg_beat_sequence *mother) {
    float x = 0, y = 0, count = 0;
    for (int i = 0; i < sequence->count; i++) {
        int next = ctg_first_beat_from(mother, sequence->items[i].at);
        if (next == 0 || next == mother->count)
            continue;
        float angle = (float)(2 * M_PI * (mother->items[next].at - sequence->items[i].at) /
                              interval_before(mother, next));
        x += cosf(angle);
        y += sinf(angle);
        count++;
    }
    return (hypotf(x, y) - sqrtf(count)) / fmaxf(count, 1);
}

static float coverage(const ctg_candidate *candidate, const ctg_beat_sequence *sequence) {
    return fminf(ctg_covered_samples(sequence, 0, INFINITY) / fmaxf(candidate->recorded, 1), 1);
}

float ctg_maternal_completeness(const ctg_candidate *candidate) {
    return 1 + penalty(1 - coverage(candidate, &candidate->mother), 0.05f, 0.5f);
}

void ctg_sequence_features(const ctg_candidate *candidate, float *features) {
    const ctg_beat_sequence *fetus = &candidate->fetus, *mother = &candidate->mother;
    ctg_qrs_traits fetal = candidate->fetal, maternal = candidate->maternal;
    float support = fmaxf(ctg_mean_support(fetus, 0, fetus->count), 0.5f);
    float regular = regular_share(fetus, 0, fetus->count), steady = steadiness(fetus);
    /* The best sequence in noise scores more in a longer window. */
    float of_noise = 30 + candidate->recorded / CTG_WORKING_HZ;

    features[CTG_SEQUENCE_CONSTANT] = 1;
    features[CTG_SEQUENCE_SUPPORT] = logf(support);
    features[CTG_SEQUENCE_ABOVE_NOISE] =
        penalty(log_ratio(2 * of_noise, support * (float)fetus->count), 0, 3);
    features[CTG_SEQUENCE_COVERAGE] = coverage(candidate, fetus);
    features[CTG_SEQUENCE_REGULAR] = regular;
    features[CTG_SEQUENCE_STEADY] = steady;
    /* The search finds some rhythm in any noise, and a motor unit is both fast and unsteady. */
    features[CTG_SEQUENCE_STEADY_IF_FAINT] = steady * -penalty(logf(6 / support), 0, 2);
    features[CTG_SEQUENCE_STEADY_IF_FAST] = steady * -penalty(log_ratio(fetal.bpm, 150), 0, 0.3f);
    features[CTG_SEQUENCE_EVEN_SIZE] = penalty(size_scatter(fetus), 0.2f, 0.5f);
    features[CTG_SEQUENCE_NOT_SPIKES] = penalty(log_ratio(fetal.frequency_hz, 45), 0, 1);
    features[CTG_SEQUENCE_NOT_FAST] = penalty(log_ratio(fetal.bpm, 170), 0, 0.3f);

    features[CTG_SEQUENCE_NOT_SLOW] = penalty(log_ratio(110, fetal.bpm), 0, 0.4f);
    features[CTG_SEQUENCE_NOT_WIDE] = penalty(log_ratio(28, fmaxf(fetal.frequency_hz, 1)), 0, 1);
    features[CTG_SEQUENCE_NARROWER] =
        penalty(log_ratio(maternal.frequency_hz, fetal.frequency_hz), -0.2f, 1);
    /* A fetus may be slower than its mother. That matters less if its beats are plainly narrower.
     */
    features[CTG_SEQUENCE_FASTER] =
        penalty(log_ratio(maternal.bpm, fetal.bpm), -0.1f, 0.5f) *
        (1 + penalty(log_ratio(fetal.frequency_hz, maternal.frequency_hz), 0.1f, 0.5f));
    features[CTG_SEQUENCE_OTHER_RATE] =
        penalty(1 - fabsf(log_ratio(maternal.bpm, fetal.bpm)) / 0.05f, 0, 1);
    features[CTG_SEQUENCE_SMALLER] =
        penalty(log_ratio(fmaxf(fetal.size, 1e-3f), maternal.size), -0.7f, 2);
    features[CTG_SEQUENCE_NOT_LOCKED] = penalty(ctg_locked_share(fetus, mother), 0.15f, 0.6f);
    features[CTG_SEQUENCE_OUT_OF_PHASE] = penalty(phase_concentration(fetus, mother), 0.1f, 1);
    features[CTG_SEQUENCE_NOT_ALTERNATING] = penalty(alternation(fetus, mother), 0.2f, 1);
    features[CTG_SEQUENCE_MOTHER_COVERAGE] = ctg_maternal_completeness(candidate) - 1;
    /* An adult's ectopic beats leave both sequences irregular. */
    features[CTG_SEQUENCE_EITHER_REGULAR] =
        (1 - regular) * penalty(1 - regular_share(mother, 0, mother->count), 0.2f, 0.5f);
}

/*
 * How far the beats `first` to `last` fall short of being plain to see, on average. It owes nothing
 * to their rhythm, which the search would also find among peaks of noise.
 */
static float faintness(const ctg_beat_sequence *sequence, int first, int last) {
    float sum = 0, count = 0;
    for (int i = ctg_max_int(first, 0); i <= last && i < sequence->count; i++)
        if (!sequence->items[i].is_odd) {
            sum += fminf(sequence->items[i].size, CLEAR_SIZE);
            count++;
        }
    return fminf(log_ratio(CLEAR_SIZE * count, sum), 1.5f);
}

/* The logarithm of the mean change between successive intervals, less the jumps of ectopy. */
static float jitter(const ctg_beat_sequence *sequence, int first, int last) {
    const double finest = 0.004, largest = 0.05;
    double sum = finest;
    int count = 1;
    for (int i = ctg_max_int(first, 2); i <= last && i < sequence->count; i++, count++)
        sum += fmin(fabs(interval_before(sequence, i) / interval_before(sequence, i - 1) - 1),
                    largest);
    return logf(1 + (float)(sum / count / finest));
}

/* Where a heart is lost in noise, the beats are fainter and less steady than in the whole sequence.
 */
static void describe_beat(const ctg_beat_sequence *fetus, int index, float usual_faintness,
                          float usual_jitter, float *features) {
    const ctg_qrs *beat = &fetus->items[index];
    bool has_next = index + 1 < fetus->count && beat[1].follows;
    float evidence = fminf(beat->evidence, 10), change = 0;
    bool splits_interval = false;
    if (beat->follows && has_next) {
        float before = (float)interval_before(fetus, index),
              after = (float)interval_before(fetus, index + 1);
        change = fabsf(log_ratio(before, after)) * (float)change_weight(fminf(before, after));
        splits_interval =
            change > 0.05f &&
            before + after < 1.3f * ctg_usual_interval(fetus, index, CTG_NEARBY_BEATS);
    }
    float regular = regular_share(fetus, index - 6, index + 8);
    float faint = faintness(fetus, index - 8, index + 8);

    features[CTG_BEAT_CONSTANT] = 1;
    features[CTG_BEAT_EVIDENCE] = evidence;
    features[CTG_BEAT_NEAR_SUPPORT] = ctg_mean_support(fetus, index - 2, index + 3);
    features[CTG_BEAT_NEAR_SIZE] =
        penalty(faintness(fetus, index - 2, index + 2), usual_faintness, 2);
    features[CTG_BEAT_FAR_SIZE] = penalty(faint, usual_faintness, 2);
    features[CTG_BEAT_AS_STEADY] =
        faint * penalty(jitter(fetus, index - 6, index + 8), usual_jitter, 2);
    features[CTG_BEAT_EXPECTED_SIZE] = penalty(log_ratio(CLEAR_SIZE / 2, beat->expected), 0, 1.5f);
    features[CTG_BEAT_REGULAR_NEARBY] = regular;
    features[CTG_BEAT_REGULAR_IF_FAINT] = (regular - 1) * faint;
    features[CTG_BEAT_NOT_EXTRA] = -(float)splits_interval;
    /* A beat that is plain to see may come at any time. */
    features[CTG_BEAT_IN_RHYTHM] = penalty(change, 0.03f, 0.2f) * (1 - fmaxf(evidence, 0) / 10);
    features[CTG_BEAT_LINKED] = -(float)(!beat->follows + !has_next);
    features[CTG_BEAT_USUAL_SHAPE] = -(float)beat->is_odd;
}

void ctg_beat_features(const ctg_beat_sequence *fetus, float features[][CTG_BEAT_FEATURES]) {
    float usual_faintness = faintness(fetus, 0, fetus->count),
          usual_jitter = jitter(fetus, 0, fetus->count);
    for (int i = 0; i < fetus->count; i++)
        describe_beat(fetus, i, usual_faintness, usual_jitter, features[i]);
}

static float logistic(const float *weights, const float *features, int count) {
    return 1 / (1 + expf(-ctg_inner_product(weights, features, count)));
}

static float sequence_probability(const ctg_candidate *candidate, int feature_count) {
    float features[CTG_SEQUENCE_FEATURES];
    if (candidate->fetus.count < FEWEST_BEATS)
        return 0;
    ctg_sequence_features(candidate, features);
    return logistic(ctg_sequence_weights, features, feature_count);
}

float ctg_heart_probability(const ctg_candidate *candidate) {
    return sequence_probability(candidate, CTG_SEQUENCE_NOT_SLOW);
}

void ctg_set_probability(ctg_candidate *candidate, float probability) {
    float features[CTG_MAX_DETECTIONS][CTG_BEAT_FEATURES];
    ctg_beat_features(&candidate->fetus, features);
    candidate->probability = probability;
    for (int i = 0; i < candidate->fetus.count; i++)
        candidate->fetus.items[i].quality =
            probability * logistic(ctg_beat_weights, features[i], CTG_BEAT_FEATURES);
}

void ctg_score_candidate(ctg_candidate *candidate) {
    ctg_set_probability(candidate, sequence_probability(candidate, CTG_SEQUENCE_FEATURES));
}
