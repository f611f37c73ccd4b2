/*
 * Interpolates gaps linearly, removes baseline wander with a zero-phase Butterworth filter, and
 * subtracts mains interference that is estimated by complex demodulation.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/preprocessing.h"

#include <math.h>

#include "core/array.h"

static const double BASELINE_HZ = 1;
static const int LONGEST_BRIDGE =
    CTG_WORKING_HZ / 50;                         /* A line across so short a gap will serve. */
static const int GAP_GUARD = CTG_WORKING_HZ / 6; /* Either side of a longer one, a lead rings. */

static const int MAINS_HZ[] = {50, 60, 100, 120, 150, 180};
enum { MAINS_FRAME = CTG_WORKING_HZ / 10 }; /* Whole cycles of each. */
static const int MAINS_REACH = 5;           /* Frames; the notch is about 0.6 Hz wide. */
static const float MAINS_COHERENCE = 0.2f;  /* Noise alone keeps 0.06 of its power in the mean. */

static void mark_absent(float *present, int from, int to, int length) {
    for (int i = ctg_max_int(from, 0); i < ctg_min_int(to, length); i++)
        present[i] = 0;
}

static void bridge_gaps(float *lead, float *present, int length) {
    for (int i = 0; i < length; i++)
        present[i] = 1;
    for (int start = 0, end; start < length; start = end + 1) {
        for (end = start; end < length && isnan(lead[end]);)
            end++;
        if (end == start)
            continue;
        float after = end < length ? lead[end] : start > 0 ? lead[start - 1] : 0;
        float before = start > 0 ? lead[start - 1] : after;
        for (int i = start; i < end; i++)
            lead[i] = before + (after - before) * (float)(i - start + 1) / (float)(end - start + 1);
        if (end - start > LONGEST_BRIDGE)
            mark_absent(present, start - GAP_GUARD, end + GAP_GUARD, length);
    }
}

/* A mean of neighbours in which a frame that holds a QRS complex or a spike has little weight. */
static void smooth_phasors(const ctg_lead_buffer *work, int frames) {
    float *weight = ctg_buffer_lead(work, 4), *term = ctg_buffer_lead(work, 5);
    float *once = ctg_buffer_lead(work, 6), *total = ctg_buffer_lead(work, 7);
    ctg_boxcar_mean(once, weight, frames, MAINS_REACH);
    ctg_boxcar_mean(total, once, frames, MAINS_REACH);
    for (int part = 0; part < 2; part++) {
        float *smooth = ctg_buffer_lead(work, 2 + part);
        for (int f = 0; f < frames; f++)
            term[f] = weight[f] * ctg_buffer_lead(work, part)[f];
        ctg_boxcar_mean(once, term, frames, MAINS_REACH);
        ctg_boxcar_mean(smooth, once, frames, MAINS_REACH);
        for (int f = 0; f < frames; f++)
            smooth[f] = total[f] > 1e-6f ? smooth[f] / total[f] : 0;
    }
}

/* Of a value for each frame. `sorted` is scratch. */
static float median_of_present(const float *values, const float *present, int frames,
                               double *sorted) {
    int count = 0;
    for (int f = 0; f < frames; f++)
        if (present[f * MAINS_FRAME] > 0)
            sorted[count++] = values[f];
    return ctg_quantile_or_zero(sorted, count, 0.5);
}

/*
 * Subtracts a sinusoid of slowly changing size and phase, if there is one. Unlike a notch filter it
 * does not ring at the ends or after a QRS complex. `work` and `sorted` have a sample for each
 * frame.
 */
static void remove_mains(float *lead, const float *present, int length, int mains_hz,
                         const ctg_lead_buffer *work, double *sorted) {
    int frames = length / MAINS_FRAME;
    float waves[2][MAINS_FRAME];
    for (int i = 0; i < MAINS_FRAME; i++) {
        waves[0][i] = (float)cos(2 * M_PI * mains_hz * i / CTG_WORKING_HZ);
        waves[1][i] = (float)sin(2 * M_PI * mains_hz * i / CTG_WORKING_HZ);
    }
    float *re = ctg_buffer_lead(work, 0), *im = ctg_buffer_lead(work, 1);
    float *mean_re = ctg_buffer_lead(work, 2), *mean_im = ctg_buffer_lead(work, 3);
    float *weight = ctg_buffer_lead(work, 4), *power = ctg_buffer_lead(work, 5);
    for (int f = 0; f < frames; f++) {
        re[f] = 2 * ctg_inner_product(lead + f * MAINS_FRAME, waves[0], MAINS_FRAME) / MAINS_FRAME;
        im[f] = 2 * ctg_inner_product(lead + f * MAINS_FRAME, waves[1], MAINS_FRAME) / MAINS_FRAME;
        weight[f] = present[f * MAINS_FRAME];
    }
    float scatter = 0;
    for (int pass = 0; pass < 2; pass++) {
        smooth_phasors(work, frames);
        for (int f = 0; f < frames; f++)
            weight[f] = (re[f] - mean_re[f]) * (re[f] - mean_re[f]) +
                        (im[f] - mean_im[f]) * (im[f] - mean_im[f]);
        scatter = median_of_present(weight, present, frames, sorted);
        for (int f = 0; f < frames; f++)
            weight[f] =
                present[f * MAINS_FRAME] * (weight[f] > 2 * scatter ? 2 * scatter / weight[f] : 1);
    }
    smooth_phasors(work, frames);
    for (int f = 0; f < frames; f++)
        power[f] = mean_re[f] * mean_re[f] + mean_im[f] * mean_im[f];
    if (!(median_of_present(power, present, frames, sorted) > MAINS_COHERENCE * scatter))
        return;
    for (int i = 0; i < length; i++) {
        float place = (float)i / MAINS_FRAME - 0.5f;
        int f = ctg_min_int((int)place, frames - 2);
        float u = place - (float)f;
        lead[i] -= (mean_re[f] + u * (mean_re[f + 1] - mean_re[f])) * waves[0][i % MAINS_FRAME] +
                   (mean_im[f] + u * (mean_im[f + 1] - mean_im[f])) * waves[1][i % MAINS_FRAME];
    }
}

void ctg_zero_absent(ctg_lead_buffer *leads, const ctg_lead_buffer *present) {
    for (int c = 0; c < leads->leads; c++) {
        float *lead = ctg_buffer_lead(leads, c);
        const float *kept = ctg_buffer_lead(present, c);
        for (int i = 0; i < leads->length; i++)
            lead[i] *= kept[i];
    }
}

bool ctg_preprocess_leads(ctg_lead_buffer *leads, ctg_lead_buffer *present, ctg_error *error) {
    ctg_lead_buffer work = {0};
    int frames = leads->length / MAINS_FRAME;
    double *sorted = ctg_allocate((size_t)frames + 1, sizeof *sorted, error);
    if (!sorted || !ctg_buffer_init(present, leads->leads, leads->length, error) ||
        !ctg_buffer_init(&work, 8, frames, error)) {
        free(sorted);
        return false;
    }
    for (int c = 0; c < leads->leads; c++)
        bridge_gaps(ctg_buffer_lead(leads, c), ctg_buffer_lead(present, c), leads->length);
    ctg_buffer_band(leads, BASELINE_HZ, 0);
    for (int c = 0; c < leads->leads && work.length > MAINS_REACH; c++)
        for (size_t h = 0; h < CTG_COUNT(MAINS_HZ); h++)
            remove_mains(ctg_buffer_lead(leads, c), ctg_buffer_lead(present, c), leads->length,
                         MAINS_HZ[h], &work, sorted);
    ctg_buffer_clear(&work);
    free(sorted);
    return true;
}

int ctg_recorded_samples(const ctg_lead_buffer *present, int from, int to) {
    int count = 0;
    for (int i = from; i < to; i++) {
        bool is_recorded = false;
        for (int c = 0; c < present->leads && !is_recorded; c++)
            is_recorded = ctg_buffer_lead(present, c)[i] > 0;
        count += is_recorded;
    }
    return count;
}
