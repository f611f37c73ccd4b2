/* Change-point detection on the fetal QRS: the mean of a group of beats is compared with that of
 * the next group, lead by lead. The design is our own, and its constants were set on simulations
 * (seeds 1 to 8). */
#include "analysis/movement/qrs_change.h"

#include <math.h>

#include "core/array.h"

enum { GROUP = 12, BOTH = 2 * GROUP, PEAK_BEATS = 6, MOST_SHIFT = 12 };
static const double CLEARLY_BETTER = 0.7; /* Of the misfit without a shift. */
static const double LONGEST_S = 16;       /* For both groups; longer, and beats are lost in them. */
static const double BREATHING_CHANGE = 0.12; /* The change that breathing may bring, of the size. */
static const double LEAST_CONTRAST = 2;      /* The change over what noise and breathing explain. */

typedef struct {
    double contrast, change; /* The second is over the QRS's size. */
} difference;

struct ctg_qrs_change {
    ctg_level_buffer *buffer;
    double origin_s;
    size_t beats;
    double times_s[BOTH];
    difference peak; /* Its contrast is 0 if there is none under way. */
    double peak_s;
    size_t peak_beat;
    bool is_noted;
    float shapes[][BOTH][CTG_QRS_SAMPLES]; /* By lead; beat i is at i % BOTH. */
};

ctg_qrs_change *ctg_qrs_change_new(ctg_level_buffer *buffer, double origin_s, ctg_error *error) {
    ctg_qrs_change *tracker =
        ctg_allocate(1, sizeof *tracker + buffer->leads * sizeof tracker->shapes[0], error);
    if (tracker) {
        tracker->buffer = buffer;
        tracker->origin_s = origin_s;
    }
    return tracker;
}

/* Both members are squared. They are NaN if the lead is missing or flat. */
static difference compare_groups(const ctg_qrs_change *tracker, size_t lead) {
    float sums[2][CTG_QRS_SAMPLES] = {{0}}, squares[CTG_QRS_SAMPLES] = {0};
    for (size_t i = 0; i < BOTH; i++) {
        const float *shape = tracker->shapes[lead][(tracker->beats + i) % BOTH];
        for (size_t k = 0; k < CTG_QRS_SAMPLES; k++) {
            sums[i / GROUP][k] += shape[k];
            squares[k] += shape[k] * shape[k];
        }
    }
    double apart = 0, size = 0, scatter = 0;
    for (size_t k = 0; k < CTG_QRS_SAMPLES; k++) {
        double before = sums[0][k] / GROUP, after = sums[1][k] / GROUP;
        apart += (after - before) * (after - before);
        size += (before * before + after * after) / 2;
        scatter += squares[k];
    }
    double by_noise = 2 * (scatter - BOTH * size) / (BOTH - 2) / GROUP;
    return (difference){apart / (by_noise + BREATHING_CHANGE * BREATHING_CHANGE * size),
                        apart / size};
}

/* Of several leads the most changed is left out, as one electrode may have shifted. */
static difference compare_leads(const ctg_qrs_change *tracker) {
    difference sum = {0, 0}, most = {0, 0};
    double count = 0;
    for (size_t lead = 0; lead < tracker->buffer->leads; lead++) {
        difference one = compare_groups(tracker, lead);
        if (!isfinite(one.contrast))
            continue;
        sum = (difference){sum.contrast + one.contrast, sum.change + one.change};
        most = one.contrast > most.contrast ? one : most;
        count++;
    }
    if (count > 1) {
        sum = (difference){sum.contrast - most.contrast, sum.change - most.change};
        count--;
    }
    return (difference){sqrt(sum.contrast / count), sqrt(sum.change / count)};
}

static bool take_beat(ctg_qrs_change *tracker, double time_s, ctg_error *error) {
    tracker->times_s[tracker->beats++ % BOTH] = time_s;
    difference now = {0, 0};
    if (tracker->beats >= BOTH && time_s - tracker->times_s[tracker->beats % BOTH] <= LONGEST_S)
        now = compare_leads(tracker);
    bool is_changing = now.contrast >= LEAST_CONTRAST;
    if (is_changing && now.contrast > tracker->peak.contrast) {
        tracker->peak = now;
        tracker->peak_s = tracker->times_s[(tracker->beats + GROUP) % BOTH];
        tracker->peak_beat = tracker->beats;
    }
    if (tracker->peak.contrast == 0 || tracker->beats < tracker->peak_beat + PEAK_BEATS)
        return true;
    double at_s = fmax(tracker->peak_s, time_s - CTG_QRS_CHANGE_LAG_S) - tracker->origin_s;
    bool done = tracker->is_noted ||
                ctg_levels_set_note(tracker->buffer, (int64_t)(at_s * CTG_STEPS_A_SECOND),
                                    CTG_NOTE_QRS_CHANGE, (float)tracker->peak.change, error);
    tracker->is_noted = is_changing;
    if (!is_changing)
        tracker->peak.contrast = 0;
    return done;
}

static float shifted(const float *shape, int k, int shift) {
    return k + shift >= 0 && k + shift < CTG_QRS_SAMPLES ? shape[k + shift] : 0;
}

/* How unlike the block's first beats are to as many before them. */
static double misfit(const ctg_qrs_change *tracker, const ctg_separated *block, int shift) {
    size_t beats = ctg_min_size(ctg_min_size(block->beat_count, tracker->beats), GROUP);
    double sum = 0;
    for (size_t lead = 0; lead < block->lead_count; lead++) {
        for (int k = 0; k < CTG_QRS_SAMPLES; k++) {
            double apart = 0;
            for (size_t b = 0; b < beats; b++)
                apart += shifted(block->leads[lead].qrs + b * CTG_QRS_SAMPLES, k, shift) -
                         tracker->shapes[lead][(tracker->beats - 1 - b) % BOTH][k];
            sum += isnan(apart) ? 0 : apart * apart;
        }
    }
    return sum;
}

/* A block may time its beats by another wave of the QRS than the last did, which is no turn. */
static int find_shift(const ctg_qrs_change *tracker, const ctg_separated *block) {
    int best = 0;
    double least = CLEARLY_BETTER * misfit(tracker, block, 0);
    for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++) {
        double found = misfit(tracker, block, shift);
        if (found < least) {
            least = found;
            best = shift;
        }
    }
    return best;
}

bool ctg_qrs_change_push(ctg_qrs_change *tracker, const ctg_separated *block, ctg_error *error) {
    int shift = find_shift(tracker, block);
    for (size_t b = 0; b < block->beat_count; b++) {
        for (size_t lead = 0; lead < block->lead_count; lead++)
            for (int k = 0; k < CTG_QRS_SAMPLES; k++)
                tracker->shapes[lead][tracker->beats % BOTH][k] =
                    shifted(block->leads[lead].qrs + b * CTG_QRS_SAMPLES, k, shift);
        if (!take_beat(tracker, block->beats[b].time_s, error))
            return false;
    }
    return true;
}
