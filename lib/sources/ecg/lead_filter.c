/*
 * A linear-phase FIR band-pass filter, designed by the window method, and the root mean square of
 * its output in a moving Hann window.
 *
 * The constants were set on records 100, 119, 208 and 209 of MIT-BIH and on the scalp leads r01,
 * r04 and r07 that ctg-accuracy(7) lists.
 */
#include "sources/ecg/lead_filter.h"

#include <math.h>

#include "dsp/vector.h"

enum { LANES = 8 };

/* The gain rises from 0 Hz, which leaves a wide ectopic beat more than it does a T wave, and has
 * fallen to nothing before the mains at 50 Hz. */
static const double FETAL_CENTRE_HZ = 24, ADULT_CENTRE_HZ = 16, STOP_HZ = 45;
static const double DESIGN_STEP_HZ = 0.5;
static const double KERNEL_REACH_S = 0.16, SMOOTHER_REACH_S = 0.05;
static const double FLAT_S = 0.15;
/* No ECG steps this far in any unit, and sums of squares of what is less stay finite. */
static const double LARGEST_STEP = 1e30;

static double gain_at(double hz, double centre_hz) {
    if (hz < centre_hz)
        return pow(sin(M_PI / 2 * hz / centre_hz), 2);
    return pow(cos(M_PI / 2 * (hz - centre_hz) / (STOP_HZ - centre_hz)), 2);
}

static double hann(double place, size_t reach) {
    return pow(cos(M_PI / 2 * place / (double)(reach + 1)), 2);
}

/* Symmetric and summing to 0, so that neither an offset nor a steady drift passes. */
static void design_kernel(double *kernel, size_t reach, double centre_hz, double rate_hz) {
    double sum = 0;
    for (size_t i = 0; i <= 2 * reach; i++) {
        double place = (double)i - (double)reach;
        for (int step = 1; step * DESIGN_STEP_HZ < STOP_HZ; step++) {
            double hz = step * DESIGN_STEP_HZ;
            kernel[i] += gain_at(hz, centre_hz) * cos(2 * M_PI * hz * place / rate_hz);
        }
        kernel[i] *= hann(place, reach) * 2 * DESIGN_STEP_HZ / rate_hz;
        sum += kernel[i];
    }
    for (size_t i = 0; i <= 2 * reach; i++)
        kernel[i] -= sum * hann((double)i - (double)reach, reach) / (double)(reach + 1);
}

bool ctg_lead_filter_init(ctg_lead_filter *filter, double rate_hz, ctg_subject subject,
                          double kept_s, ctg_error *error) {
    size_t stride = (size_t)ceil(rate_hz / CTG_LEAD_MAX_HZ);
    double working_hz = rate_hz / (double)stride;
    size_t reach = (size_t)ceil(KERNEL_REACH_S * rate_hz);
    size_t smoother_reach = (size_t)lround(SMOOTHER_REACH_S * working_hz);
    size_t kept = (size_t)ceil(kept_s * working_hz);
    *filter = (ctg_lead_filter){.rate_hz = working_hz,
                                .count = -(int64_t)smoother_reach,
                                .reach = reach,
                                .smoother_reach = smoother_reach,
                                .stride = stride,
                                .countdown = reach + 1,
                                .last_sample = NAN,
                                .flat_length = (size_t)ceil(FLAT_S * rate_hz)};
    filter->kernel = ctg_allocate(2 * reach + 1, sizeof(double), error);
    filter->smoother = ctg_allocate(2 * smoother_reach + 1, sizeof(double), error);
    if (!filter->kernel || !filter->smoother)
        return false;
    design_kernel(filter->kernel, reach, subject == CTG_ADULT ? ADULT_CENTRE_HZ : FETAL_CENTRE_HZ,
                  rate_hz);
    for (size_t i = 0; i <= 2 * smoother_reach; i++)
        filter->smoother[i] =
            hann((double)i - (double)smoother_reach, smoother_reach) / (double)(smoother_reach + 1);
    return ctg_history_init(&filter->input, 2 * reach + 1, error) &&
           ctg_history_init_missing(&filter->states, reach + smoother_reach * stride + 1, error) &&
           ctg_history_init(&filter->power, 2 * smoother_reach + 1, error) &&
           ctg_history_init(&filter->band, kept + smoother_reach, error) &&
           ctg_history_init_missing(&filter->envelope, kept, error);
}

void ctg_lead_filter_clear(ctg_lead_filter *filter) {
    free(filter->kernel);
    free(filter->smoother);
    free(filter->input.values);
    free(filter->states.values);
    free(filter->power.values);
    free(filter->band.values);
    free(filter->envelope.values);
    *filter = (ctg_lead_filter){0};
}

CTG_VECTORISED static double dot(const double *a, const double *b, size_t count) {
    double lanes[LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (size_t lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

double ctg_lead_dot(const double *a, const double *b, size_t count) {
    return dot(a, b, count);
}

/* The level holds through a gap and goes on from there, so that a gap's edges are no steps. A
 * sample's state is NaN if it is missing, and else how long the lead has been flat. */
static void take_sample(ctg_lead_filter *filter, double sample) {
    double step = sample - filter->last_sample;
    if (fabs(step) < LARGEST_STEP)
        filter->level += step;
    filter->flat_run = step == 0 ? filter->flat_run + 1 : 0;
    filter->last_sample = sample;
    ctg_history_push(&filter->input, filter->level);
    ctg_history_push(&filter->states, isnan(sample) ? NAN : (double)filter->flat_run);
}

bool ctg_lead_filter_step(ctg_lead_filter *filter, double sample) {
    take_sample(filter, sample);
    if (--filter->countdown > 0)
        return false;
    filter->countdown = filter->stride;
    double band = dot(filter->kernel, ctg_history_view(&filter->input), filter->input.length);
    ctg_history_push(&filter->band, band);
    ctg_history_push(&filter->power, band * band);

    double envelope =
        sqrt(dot(filter->smoother, ctg_history_view(&filter->power), filter->power.length));
    const double *states = ctg_history_view(&filter->states); /* From the envelope's own sample. */
    if (states[filter->flat_length / 2] >= (double)filter->flat_length)
        envelope = 0;
    for (size_t i = 0; i < filter->stride; i++)
        if (isnan(states[i]))
            envelope = NAN;
    ctg_history_push(&filter->envelope, envelope);
    return ++filter->count > 0;
}
