#include "ecg/candidate_score.h"

#include <math.h>

static const float LEAST_SCORE = 30.0f;
static const float SCORE_PER_S =
    1.0f; /* The best sequence in noise scores more in a longer buffer. */
static const float PLAIN_SCORE = 3.8f; /* For each beat. */
static const float REGULAR_IF_PLAIN =
    0.48f; /* Spikes from a muscle or an electrode keep no rhythm. */
static const float REGULAR_IF_FAINT = 0.78f;
static const float WIDEST_FETAL_HZ = 19.0f;
static const float NARROWEST_FETAL_HZ = 55.0f;
static const float FETAL_HZ = 24.0f;   /* Few mothers' beats are narrower. */
static const float FETAL_BPM = 100.0f; /* Few mothers' are faster. */
static const float MOST_LOCKED = 0.35f;
static const int LOCKED_BY_CHANCE = 5;     /* Beats, as two rates may agree for a few seconds. */
static const double FEWEST_CLOSE = 0.4;    /* Of the close pairs of beats that chance would give. */
static const float OFTEN_TOGETHER = 0.25f; /* As a fetus at twice her rate may be. */
static const double LIKE_INTERVAL = 0.06;

ctg_traits ctg_traits_of(const ctg_beat_sequence *sequence, const ctg_lead_buffer *signal) {
    enum { REACH = 40, WIDTH = 2 * REACH + 1 };
    double power = 0, slope_power = 0;
    for (int c = 0; c < signal->leads; c++) {
        /* The product of two halves' means is free of the noise that is in each. */
        float halves[2][WIDTH] = {{0}};
        for (int i = 0; i < sequence->count; i++)
            if (!sequence->items[i].is_odd)
                ctg_add_shifted(halves[i / 2 % 2], 2.0f / (float)sequence->count,
                                ctg_buffer_lead(signal, c), sequence->items[i].at - REACH, WIDTH);
        for (int k = 1; k < WIDTH; k++) {
            power += halves[0][k] * halves[1][k];
            slope_power += (halves[0][k] - halves[0][k - 1]) * (halves[1][k] - halves[1][k - 1]);
        }
    }
    float interval = ctg_usual_interval(sequence, 0, CTG_MAX_DETECTIONS);
    if (!(power > 0 && slope_power > 0 && interval > 0))
        return (ctg_traits){0};
    return (ctg_traits){60 * CTG_WORKING_HZ / interval,
                        (float)(sqrt(slope_power / power) * CTG_WORKING_HZ / (2 * M_PI)),
                        (float)sqrt(power)};
}

float ctg_fetal_likeness(ctg_traits traits) {
    return traits.bpm > 0 ? logf(traits.bpm) + 2 * logf(traits.pitch_hz) - logf(traits.size) / 2
                          : INFINITY;
}

bool ctg_may_be_fetal(ctg_traits traits) {
    return traits.bpm > FETAL_BPM && traits.pitch_hz > FETAL_HZ;
}

/* The largest share of the beats that keep one distance from the mother's last beat, or her next.
 */
static float locked_share(const ctg_beat_sequence *sequence, const ctg_beat_sequence *mother) {
    enum { BIN = 10, BINS = 128 };
    int counts[2][BINS + 1] = {{0}}, most = 0;
    for (int i = 0; i < sequence->count; i++) {
        double at = sequence->items[i].at;
        int next = ctg_first_beat_from(mother, at);
        for (int side = 0; side < 2; side++) {
            /* The first side starts a little before her beat, so as not to split her QRS complex.
             */
            int m = side ? next : ctg_first_beat_from(mother, at + 4 * BIN) - 1;
            if (m < 0 || m >= mother->count)
                continue;
            int bin = (int)(fabs(at + (side ? 0 : 4 * BIN) - mother->items[m].at) / BIN);
            for (int b = bin; b <= bin + 1 && b < BINS; b++)
                most = ctg_max_int(most, ++counts[side][b]);
        }
    }
    return (float)(most - LOCKED_BY_CHANCE) /
           (float)ctg_max_int(ctg_min_int(sequence->count, mother->count), 1);
}

/* One heart cannot beat twice in so short a time, but two hearts often do. */
static bool takes_turns(const ctg_beat_sequence *sequence, const ctg_beat_sequence *mother) {
    const double overlap = 0.06 * CTG_WORKING_HZ, refractory = 0.25 * CTG_WORKING_HZ;
    float together = ctg_shared_beats(sequence, mother, overlap);
    float close = ctg_shared_beats(sequence, mother, refractory) - together;
    double span = fmax(mother->items[mother->count - 1].at - mother->items[0].at, 1);
    return together < OFTEN_TOGETHER &&
           close < FEWEST_CLOSE * fmin(2 * (refractory - overlap) * mother->count / span, 0.6);
}

/* The share of the beats whose interval is like one of the three before. */
static float regular_share(const ctg_beat_sequence *sequence) {
    int regular = 0;
    for (int i = 2; i < sequence->count; i++) {
        double interval = sequence->items[i].at - sequence->items[i - 1].at;
        bool recurs = false;
        for (int k = ctg_max_int(i - 3, 1); k < i; k++)
            recurs |= fabs((sequence->items[k].at - sequence->items[k - 1].at) / interval - 1) <
                      LIKE_INTERVAL;
        regular += recurs;
    }
    return (float)regular / (float)ctg_max_int(sequence->count - 2, 1);
}
bool ctg_stands_out(const ctg_beat_sequence *sequence, int length) {
    return sequence->score > LEAST_SCORE + SCORE_PER_S * (float)length / CTG_WORKING_HZ;
}

bool ctg_is_fetus(const ctg_beat_sequence *sequence, const ctg_lead_buffer *rest,
                  const ctg_beat_sequence *mother, const ctg_lead_buffer *leads) {
    ctg_traits traits = ctg_traits_of(sequence, rest), maternal = ctg_traits_of(mother, leads);
    bool is_plain = sequence->score > PLAIN_SCORE * (float)sequence->count;
    if (!ctg_stands_out(sequence, rest->length) || traits.pitch_hz < WIDEST_FETAL_HZ ||
        traits.pitch_hz > NARROWEST_FETAL_HZ ||
        regular_share(sequence) < (is_plain ? REGULAR_IF_PLAIN : REGULAR_IF_FAINT))
        return false;
    if (maternal.bpm == 0)
        return traits.bpm > FETAL_BPM;
    return locked_share(sequence, mother) < MOST_LOCKED && !takes_turns(sequence, mother) &&
           ctg_fetal_likeness(traits) > ctg_fetal_likeness(maternal);
}
