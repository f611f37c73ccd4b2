/*
 * Checks a tracked sequence: a logistic score rejects weak beats, and a search-back in long
 * intervals (as in Pan and Tompkins 1985) finds ectopic beats by their energy.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/beat_validation.h"

#include <math.h>

/*
 * The log odds of a true beat, and the weight of each feature. They only
 * screen out the weakest beats: ctg_score_candidate() gives the fetal ones their final quality.
 */
static const float BASE_ODDS = -0.5f;
static const float OWN_WEIGHT = 0.15f;
static const float NEAR_WEIGHT = 0.6f;
static const float FAR_WEIGHT = 0.3f;
/* Deviations by which a beat would have topped what is there. */
static const float CLEAR_MARGIN = 3.5f;
static const double IRREGULAR_CHANGE =
    0.2; /* A change from the usual interval, as a share of it. */
static const double OVERLAP = 0.04 * CTG_WORKING_HZ;
static const double LONGEST_ABOUT_ODD = 1.6; /* Over the usual interval: a compensatory pause. */
static const float ODD_QUALITY = 0.8f;       /* Over its neighbours'. */
static const float ODD_CONTRAST = 8.0f;
static const float ODD_SHARE_IF_DUE = 0.2f; /* Of a usual beat's energy, in a long interval. */
static const float ODD_SHARE = 0.7f;        /* The same in an ordinary one. */

static void rate_beats(ctg_beat_sequence *sequence) {
    for (int i = 0; i < sequence->count; i++) {
        ctg_qrs *beat = &sequence->items[i];
        float near = ctg_mean_support(sequence, i - 2, i + 3),
              far = ctg_mean_support(sequence, i - 15, i + 15);
        float odds = BASE_ODDS + OWN_WEIGHT * fminf(beat->evidence, 10) + NEAR_WEIGHT * near +
                     FAR_WEIGHT * far;
        beat->quality = 1 / (1 + expf(-odds));
    }
}

static float energy_at(const ctg_lead_buffer *signal, int at, int reach) {
    float energy = 0;
    for (int c = 0; c < signal->leads; c++) {
        const float *first = ctg_buffer_lead(signal, c) + at - reach;
        energy += ctg_inner_product(first, first, 2 * reach + 1);
    }
    return energy;
}

static float usual_energy(const ctg_beat_sequence *sequence, int index,
                          const ctg_lead_buffer *signal, int reach) {
    enum { BEATS = 4 };
    double energies[2 * BEATS];
    int count = 0;
    for (int i = ctg_max_int(index - BEATS, 0); i < index + BEATS && i < sequence->count; i++)
        if (!sequence->items[i].is_odd)
            energies[count++] = energy_at(signal, (int)sequence->items[i].at, reach);
    return ctg_quantile_or_zero(energies, count, 0.5);
}

/* The energy peak between two beats. */
typedef struct {
    double at;
    float share;    /* Its energy over a beat's. */
    float contrast; /* Its energy over the gap's median. */
} energy_peak;

static energy_peak strongest_before(const ctg_beat_sequence *sequence, int index,
                                    const ctg_matched_filter *filter,
                                    const ctg_lead_buffer *signal) {
    enum { STEP = 4, MOST = 1024 };
    int reach = filter->qrs_reach / 2, count = 0;
    double from = sequence->items[index - 1].at, to = sequence->items[index].at;
    double energies[MOST];
    float strongest = 0;
    energy_peak found = {0};
    for (int at = (int)from; at < to && count < MOST; at += STEP) {
        energies[count] = energy_at(signal, at, reach);
        if (energies[count] > strongest && fmin(at - from, to - at) >= filter->intervals.shortest) {
            strongest = (float)energies[count];
            found.at = at;
        }
        count++;
    }
    if (strongest == 0)
        return found;
    double moment = 0, total = 0;
    for (int k = -reach; k <= reach; k++) {
        double energy = energy_at(signal, (int)found.at + k, 0);
        moment += k * energy * energy;
        total += energy * energy;
    }
    found.at += moment / total;
    found.share = strongest / (usual_energy(sequence, index, signal, reach) + 1e-20f);
    found.contrast = strongest / (ctg_quantile_or_zero(energies, count, 0.5) + 1e-20f);
    return found;
}

/* Whether a beat anywhere before beat `index` would have been plain to see, and none was. */
static bool is_clear_before(const ctg_beat_sequence *sequence, int index,
                            const ctg_matched_filter *filter) {
    const float *output = ctg_buffer_lead(&filter->output, 0);
    int clearance = (int)filter->intervals.shortest;
    for (int i = (int)sequence->items[index - 1].at + clearance;
         i < sequence->items[index].at - clearance; i++) {
        float expected = ctg_expected_size(filter, i);
        if (expected - fmaxf(output[i], 0) < CLEAR_MARGIN || output[i] > expected / 2)
            return false;
    }
    return true;
}

static bool is_near(const ctg_beat_sequence *sequence, double at) {
    int near = sequence ? ctg_first_beat_from(sequence, at - OVERLAP) : 0;
    return sequence && near < sequence->count && sequence->items[near].at < at + OVERLAP;
}

/* Cancelling the other heart can take with it a beat that falls right on one of its own. */
static bool may_be_hidden(const ctg_beat_sequence *sequence, int index,
                          const ctg_beat_sequence *cancelled) {
    if (!cancelled)
        return false;
    for (int m = ctg_first_beat_from(cancelled, sequence->items[index - 1].at);
         m < cancelled->count && cancelled->items[m].at < sequence->items[index].at; m++)
        if (ctg_is_beat_due(sequence, cancelled->items[m].at, OVERLAP))
            return true;
    return false;
}

/* Adds an odd beat before beat `index` of `found`, of which `sequence` began as a copy. */
static void add_odd_beat(ctg_beat_sequence *sequence, const ctg_beat_sequence *found, int index,
                         energy_peak odd) {
    double at = odd.at;
    const ctg_qrs *before = &found->items[index - 1], *after = &found->items[index];
    double longest = LONGEST_ABOUT_ODD * ctg_usual_interval(found, index, CTG_NEARBY_BEATS);
    bool follows = fmax(at - before->at, after->at - at) < longest;
    float quality = ODD_QUALITY * fminf(before->quality, after->quality);
    sequence->items[index].follows = follows;
    ctg_insert_beat(sequence, (ctg_qrs){.at = at,
                                        .evidence = 2 * logf(odd.contrast),
                                        .quality = quality,
                                        .follows = follows,
                                        .is_odd = true});
}

static void check_gaps(ctg_beat_sequence *sequence, const ctg_matched_filter *filter,
                       const ctg_lead_buffer *signal, const ctg_beat_sequence *cancelled) {
    const ctg_beat_sequence found = *sequence;
    for (int i = found.count - 1; i > 0; i--) {
        double interval = found.items[i].at - found.items[i - 1].at;
        bool is_long = ctg_is_long_interval(&found, i);
        if (interval > filter->intervals.longest ||
            (!is_long && interval < 3 * filter->intervals.shortest))
            continue;
        energy_peak odd = strongest_before(&found, i, filter, signal);
        bool stands_out =
            odd.contrast > ODD_CONTRAST && odd.share > (is_long ? ODD_SHARE_IF_DUE : ODD_SHARE);
        if (stands_out && !is_near(cancelled, odd.at))
            add_odd_beat(sequence, &found, i, odd);
        else if (is_long && (stands_out || !is_clear_before(&found, i, filter) ||
                             may_be_hidden(&found, i, cancelled)))
            sequence->items[i].follows = false;
    }
}

static bool is_irregular(const ctg_beat_sequence *sequence, int index) {
    const ctg_qrs *beat = &sequence->items[index];
    double usual = ctg_usual_interval(sequence, index, CTG_NEARBY_BEATS);
    return beat->is_odd || beat[-1].is_odd ||
           fabs(beat->at - beat[-1].at - usual) > IRREGULAR_CHANGE * usual;
}

/* Two hearts are seldom irregular at once. More likely samples were lost, or hers was badly
 * cancelled. */
static void break_at_shared_irregularity(ctg_beat_sequence *sequence,
                                         const ctg_beat_sequence *cancelled) {
    for (int i = 1; i < sequence->count; i++) {
        ctg_qrs *beat = &sequence->items[i];
        if (!beat->follows || !is_irregular(sequence, i))
            continue;
        for (int m = ctg_max_int(ctg_first_beat_from(cancelled, beat[-1].at), 1);
             m < cancelled->count && cancelled->items[m - 1].at < beat->at; m++)
            beat->follows &= !(cancelled->items[m].follows && is_irregular(cancelled, m));
        for (ctg_qrs *end = beat - 1; end <= beat && !beat->follows; end++)
            if (end->is_odd)
                end->quality = 0;
    }
}

void ctg_validate_beats(ctg_beat_sequence *sequence, const ctg_matched_filter *filter,
                        const ctg_lead_buffer *signal, const ctg_beat_sequence *cancelled) {
    rate_beats(sequence);
    ctg_drop_unlikely_beats(sequence);
    check_gaps(sequence, filter, signal, cancelled);
    if (cancelled) {
        break_at_shared_irregularity(sequence, cancelled);
        ctg_drop_unlikely_beats(sequence);
    }
}
