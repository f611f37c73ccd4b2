#include "ecg/review.h"

#include <math.h>

static const float BASE_ODDS =
    -1.0f; /* The log odds of a true beat, and the weight of each clue. */
static const float OWN_WEIGHT = 0.3f;
static const float NEAR_WEIGHT = 0.3f;
static const float FAR_WEIGHT = 0.6f;
static const float LEAST_QUALITY = 0.5f;
static const float CLEAR_MARGIN =
    3.5f; /* Deviations by which a beat would have topped what is there. */
static const float LONG_INTERVAL = 1.45f; /* Over the usual one. */
static const float ODD_CONTRAST = 8.0f;
static const float ODD_SHARE_IF_DUE = 0.2f; /* Of a usual beat's energy, in a long interval. */
static const float ODD_SHARE = 0.7f;        /* The same in an ordinary one. */

static float mean_support(const ctg_train *train, int first, int last) {
    float sum = 0;
    first = ctg_max_int(first, 0);
    last = ctg_min_int(last, train->count - 1);
    for (int i = first; i <= last; i++)
        sum += fminf(train->items[i].support, 8);
    return sum / (float)(last - first + 1);
}

static void rate_beats(ctg_train *train) {
    for (int i = 0; i < train->count; i++) {
        ctg_pulse *beat = &train->items[i];
        float near = mean_support(train, i - 2, i + 3), far = mean_support(train, i - 15, i + 15);
        float odds = BASE_ODDS + OWN_WEIGHT * fminf(beat->evidence, 10) + NEAR_WEIGHT * near +
                     FAR_WEIGHT * far;
        beat->quality = 1 / (1 + expf(-odds));
    }
}

static void drop_doubtful(ctg_train *train) {
    int kept = 0;
    bool has_last = false;
    for (int i = 0; i < train->count; i++) {
        ctg_pulse beat = train->items[i];
        beat.follows &= has_last;
        has_last = beat.quality >= LEAST_QUALITY;
        if (has_last)
            train->items[kept++] = beat;
    }
    train->count = kept;
}

static float energy_at(const ctg_strip *signal, int at, int reach) {
    float energy = 0;
    for (int c = 0; c < signal->leads; c++) {
        const float *first = ctg_strip_lead(signal, c) + at - reach;
        energy += ctg_inner(first, first, 2 * reach + 1);
    }
    return energy;
}

static float usual_energy(const ctg_train *train, int index, const ctg_strip *signal, int reach) {
    enum { BEATS = 4 };
    float energies[2 * BEATS];
    int count = 0;
    for (int i = ctg_max_int(index - BEATS, 0); i < index + BEATS && i < train->count; i++)
        if (!train->items[i].is_odd)
            energies[count++] = energy_at(signal, (int)train->items[i].at, reach);
    return ctg_float_quantile(energies, count, 0.5);
}

/* The loudest moment between two beats. */
typedef struct {
    double at;
    float share;    /* Its energy over a beat's. */
    float contrast; /* Its energy over the gap's median. */
} burst;

static burst loudest_before(const ctg_train *train, int index, const ctg_matcher *matcher,
                            const ctg_strip *signal) {
    enum { STEP = 4, MOST = 1024 };
    int reach = matcher->qrs_reach / 2, count = 0;
    double from = train->items[index - 1].at, to = train->items[index].at;
    float energies[MOST], loudest = 0;
    burst found = {0};
    for (int at = (int)from; at < to && count < MOST; at += STEP) {
        energies[count] = energy_at(signal, at, reach);
        if (energies[count] > loudest && fmin(at - from, to - at) >= matcher->rhythm.shortest) {
            loudest = energies[count];
            found.at = at;
        }
        count++;
    }
    if (loudest == 0)
        return found;
    double moment = 0, total = 0;
    for (int k = -reach; k <= reach; k++) {
        double energy = energy_at(signal, (int)found.at + k, 0);
        moment += k * energy * energy;
        total += energy * energy;
    }
    found.at += moment / total;
    found.share = loudest / (usual_energy(train, index, signal, reach) + 1e-20f);
    found.contrast = loudest / (ctg_float_quantile(energies, count, 0.5) + 1e-20f);
    return found;
}

/* Whether a beat anywhere before beat `index` would have been plain to see, and none was. */
static bool is_clear_before(const ctg_train *train, int index, const ctg_matcher *matcher) {
    const float *output = ctg_strip_lead(&matcher->output, 0);
    int clearance = (int)matcher->rhythm.shortest;
    for (int i = (int)train->items[index - 1].at + clearance;
         i < train->items[index].at - clearance; i++) {
        float expected = ctg_expected_size(matcher, i);
        if (expected - fmaxf(output[i], 0) < CLEAR_MARGIN || output[i] > expected / 2)
            return false;
    }
    return true;
}

static bool is_near(const ctg_train *train, double at, double reach) {
    int near = train ? ctg_first_pulse_from(train, at - reach) : 0;
    return train && near < train->count && train->items[near].at < at + reach;
}

static void review_gaps(ctg_train *train, const ctg_matcher *matcher, const ctg_strip *signal,
                        const ctg_train *cancelled) {
    const ctg_train found = *train;
    for (int i = found.count - 1; i > 0; i--) {
        float interval = (float)(found.items[i].at - found.items[i - 1].at);
        bool is_long = interval > LONG_INTERVAL * ctg_usual_interval(&found, i, 6);
        if (interval > matcher->rhythm.longest ||
            (!is_long && interval < 3 * matcher->rhythm.shortest))
            continue;
        burst odd = loudest_before(&found, i, matcher, signal);
        bool stands_out =
            odd.contrast > ODD_CONTRAST && odd.share > (is_long ? ODD_SHARE_IF_DUE : ODD_SHARE);
        if (stands_out && !is_near(cancelled, odd.at, 25)) {
            float quality = fminf(found.items[i - 1].quality, found.items[i].quality);
            bool follows = fmax(odd.at - found.items[i - 1].at, found.items[i].at - odd.at) <
                           1.6 * ctg_usual_interval(&found, i, 6);
            train->items[i].follows = follows;
            ctg_insert_pulse(train, (ctg_pulse){.at = odd.at,
                                                .quality = 0.8f * quality,
                                                .follows = follows,
                                                .is_odd = true});
        } else if (is_long && (stands_out || !is_clear_before(&found, i, matcher))) {
            train->items[i].follows = false;
        }
    }
}

void ctg_review(ctg_train *train, const ctg_matcher *matcher, const ctg_strip *signal,
                const ctg_train *cancelled) {
    rate_beats(train);
    drop_doubtful(train);
    review_gaps(train, matcher, signal, cancelled);
}
