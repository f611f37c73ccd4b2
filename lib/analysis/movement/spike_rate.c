/* The rate of threshold crossings in an electromyogram, with the threshold set by a running median.
 * Its constants were set on simulations (seeds 1 to 8). */
#include "analysis/movement/spike_rate.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"

enum { STEP_SAMPLES = CTG_SEPARATION_HZ / CTG_STEPS_A_SECOND, SMOOTHING = 3 };
static const double SPIKE_SIZE = 3;   /* In median sizes: twice the noise's standard deviation. */
static const double MEMORY_S = 40;    /* Of the median. */
static const double FIRST_PACE = 2;   /* Over the samples seen, so that it starts quickly. */
static const float ALLOWANCE_HZ = 30; /* Added, as a handful of spikes at rest is a poor measure. */

typedef struct {
    ctg_biquad high_pass, low_pass;
    double recent[SMOOTHING];
    double median, seen;
    int side; /* Beyond which limit the signal is: 1, -1, or 0 for neither. */
    int count, count_before, missing;
} spike_counter;

struct ctg_spike_rate {
    ctg_level_buffer *buffer;
    int64_t samples;
    spike_counter leads[];
};

ctg_spike_rate *ctg_spike_rate_new(double low_hz, double high_hz, ctg_level_buffer *buffer,
                                   ctg_error *error) {
    ctg_spike_rate *spikes =
        ctg_allocate(1, sizeof *spikes + buffer->leads * sizeof(spike_counter), error);
    if (!spikes)
        return NULL;
    spikes->buffer = buffer;
    high_hz = fmin(high_hz, 0.45 * CTG_SEPARATION_HZ);
    for (size_t c = 0; c < buffer->leads; c++) {
        spikes->leads[c].high_pass =
            ctg_biquad_highpass(low_hz, CTG_Q_BUTTERWORTH, CTG_SEPARATION_HZ);
        spikes->leads[c].low_pass =
            ctg_biquad_lowpass(high_hz, CTG_Q_BUTTERWORTH, CTG_SEPARATION_HZ);
    }
    return spikes;
}

static void take_sample(spike_counter *lead, int64_t index, double sample) {
    lead->recent[index % SMOOTHING] =
        ctg_biquad_step(&lead->low_pass, ctg_biquad_step(&lead->high_pass, sample));
    double smooth = 0;
    for (size_t i = 0; i < SMOOTHING; i++)
        smooth += lead->recent[i] / SMOOTHING;

    double size = fabs(smooth);
    lead->seen++;
    if (lead->seen <= STEP_SAMPLES) {
        lead->median += (size - lead->median) / lead->seen;
    } else {
        double pace = 1 + fmax(FIRST_PACE / lead->seen, 1 / (MEMORY_S * CTG_SEPARATION_HZ));
        lead->median *= size > lead->median ? pace : 1 / pace;
    }
    int side = size <= SPIKE_SIZE * lead->median ? 0 : smooth > 0 ? 1 : -1;
    lead->count += side != 0 && side != lead->side;
    lead->side = side;
}

static float end_step(spike_counter *lead) {
    float hz = (float)(lead->count + lead->count_before) * CTG_STEPS_A_SECOND / 2;
    bool is_known = lead->missing <= STEP_SAMPLES / 4;
    lead->count_before = lead->count;
    lead->count = lead->missing = 0;
    if (!is_known)
        lead->seen = 0;
    return is_known ? hz + ALLOWANCE_HZ : NAN;
}

bool ctg_spike_rate_push(ctg_spike_rate *spikes, const ctg_separated *block, ctg_error *error) {
    int64_t first = spikes->samples;
    spikes->samples += (int64_t)block->count;
    if (!ctg_levels_extend(spikes->buffer, spikes->samples / STEP_SAMPLES, error))
        return false;
    for (size_t c = 0; c < block->lead_count; c++) {
        spike_counter *lead = &spikes->leads[c];
        for (int64_t i = first; i < spikes->samples; i++) {
            float sample = block->leads[c].muscle[i - first];
            if (isfinite(sample))
                take_sample(lead, i, sample);
            else
                lead->missing++;
            if ((i + 1) % STEP_SAMPLES == 0)
                ctg_levels_cells(spikes->buffer, i / STEP_SAMPLES, CTG_LEVEL_ACTIVITY)[c] =
                    end_step(lead);
        }
    }
    return true;
}
