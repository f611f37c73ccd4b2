/*
 * A linear-phase FIR band-pass filter, designed by the window method, and the root mean square of
 * its output in a moving Hann window. The filter decimates, in polyphase form. Each output is
 * summed in a fixed order, so the size of the blocks changes no result.
 *
 * The constants were set on records 100, 119, 208 and 209 of MIT-BIH and on the scalp leads r01,
 * r04 and r07 that ctg-accuracy(7) lists.
 */
#include "sources/ecg/lead_filter.h"

#include <math.h>

#include "dsp/vector.h"

enum { LANES = 32 }; /* Outputs that are summed side by side. */
enum { MISSING = 1, FLAT = 2 };
_Static_assert(CTG_LEAD_BLOCK % LANES == 0, "a block is filtered in whole groups of lanes");

/* The gain rises from 0 Hz, which leaves a wide ectopic beat more than it does a T wave, and has
 * fallen to nothing before the mains at 50 Hz. */
static const double FETAL_CENTRE_HZ = 24, ADULT_CENTRE_HZ = 16, STOP_HZ = 45;
/* The highest working rate is in proportion to the centre of the band. */
static const double ADULT_MAX_HZ = 270;
static const double DESIGN_STEP_HZ = 0.5;
static const double KERNEL_REACH_S = 0.16, SMOOTHER_HALF_WIDTH_S = 0.053;
static const double FLAT_S = 0.15;
/* No ECG steps this far in any unit, and sums of squares of what is less stay finite. */
static const double LARGEST_STEP = 1e30;

static double gain_at(double hz, double centre_hz) {
    if (hz < centre_hz)
        return pow(sin(M_PI / 2 * hz / centre_hz), 2);
    return pow(cos(M_PI / 2 * (hz - centre_hz) / (STOP_HZ - centre_hz)), 2);
}

static double hann(double place, double half_width) {
    return pow(cos(M_PI / 2 * place / half_width), 2);
}

/* Symmetric and summing to 0, so that neither an offset nor a steady drift passes. */
static void design_kernel(double *kernel, size_t reach, double centre_hz, double rate_hz) {
    double sum = 0, half_width = (double)reach + 1;
    for (size_t i = 0; i <= 2 * reach; i++) {
        double place = (double)i - (double)reach;
        for (int step = 1; step * DESIGN_STEP_HZ < STOP_HZ; step++) {
            double hz = step * DESIGN_STEP_HZ;
            kernel[i] += gain_at(hz, centre_hz) * cos(2 * M_PI * hz * place / rate_hz);
        }
        kernel[i] *= hann(place, half_width) * 2 * DESIGN_STEP_HZ / rate_hz;
        sum += kernel[i];
    }
    for (size_t i = 0; i <= 2 * reach; i++)
        kernel[i] -= sum * hann((double)i - (double)reach, half_width) / half_width;
}

/* Turns 2 `reach` + 1 taps that sum to 0 into 2 `reach` taps that give the same output from the
 * steps between the samples. */
static void integrate_kernel(double *kernel, size_t reach) {
    double sum = 0;
    for (size_t i = 0; i < 2 * reach; i++) {
        sum -= kernel[i];
        kernel[i] = sum;
    }
}

bool ctg_lead_filter_init(ctg_lead_filter *filter, double rate_hz, ctg_subject subject,
                          ctg_subject lead_subject, double kept_s, ctg_error *error) {
    size_t stride = (size_t)ceil(rate_hz / (subject == CTG_ADULT ? ADULT_MAX_HZ : CTG_LEAD_MAX_HZ));
    double working_hz = rate_hz / (double)stride;
    size_t reach = (size_t)ceil(KERNEL_REACH_S * rate_hz);
    double half_width = SMOOTHER_HALF_WIDTH_S * working_hz;
    size_t smoother_reach = (size_t)half_width;
    size_t kept = (size_t)ceil(kept_s * working_hz) + CTG_LEAD_BLOCK;
    size_t capacity = 2 * reach + CTG_LEAD_BLOCK * stride;
    *filter = (ctg_lead_filter){.rate_hz = working_hz,
                                .stride = stride,
                                .count = -(int64_t)smoother_reach,
                                .reach = reach,
                                .smoother_reach = smoother_reach,
                                .filled = reach - 1,
                                .last_sample = NAN,
                                .flat_length = (size_t)ceil(FLAT_S * rate_hz)};
    filter->kernel = ctg_allocate(2 * reach + 1, sizeof(double), error);
    filter->smoother = ctg_allocate(2 * smoother_reach + 1, sizeof(double), error);
    filter->steps = ctg_allocate(capacity, sizeof(double), error);
    filter->faults = ctg_allocate(capacity, sizeof(uint8_t), error);
    filter->scratch = ctg_allocate(capacity / stride + 1, sizeof(double), error);
    if (!filter->kernel || !filter->smoother || !filter->steps || !filter->faults ||
        !filter->scratch)
        return false;
    memset(filter->faults, MISSING, filter->filled);
    design_kernel(filter->kernel, reach,
                  lead_subject == CTG_ADULT ? ADULT_CENTRE_HZ : FETAL_CENTRE_HZ, rate_hz);
    integrate_kernel(filter->kernel, reach);
    for (size_t i = 0; i <= 2 * smoother_reach; i++)
        filter->smoother[i] = hann((double)i - (double)smoother_reach, half_width) / half_width;
    return ctg_history_init(&filter->band, kept + 2 * smoother_reach, error) &&
           ctg_history_init_missing(&filter->envelope, kept, error);
}

void ctg_lead_filter_clear(ctg_lead_filter *filter) {
    free(filter->kernel);
    free(filter->smoother);
    free(filter->steps);
    free(filter->faults);
    free(filter->scratch);
    free(filter->band.values);
    free(filter->envelope.values);
    *filter = (ctg_lead_filter){0};
}

/* A step into or out of a gap counts as 0, so that a gap's edges do not pass the filter. */
static void take_samples(ctg_lead_filter *filter, ctg_samples samples, size_t count) {
    double *steps = filter->steps + filter->filled, last = filter->last_sample;
    uint8_t *faults = filter->faults + filter->filled;
    size_t flat_run = filter->flat_run, flat_length = filter->flat_length;
    for (size_t i = 0; i < count; i++) {
        double sample = i < samples.count ? samples.values[i] : NAN, step = sample - last;
        /* No branch here, as the steps of a digitised ECG are 0 at random. */
        flat_run = (flat_run + 1) * (step == 0);
        steps[i] = fabs(step) < LARGEST_STEP ? step : 0;
        faults[i] = isnan(sample) ? MISSING : flat_run >= flat_length ? FLAT : 0;
        last = sample;
    }
    filter->last_sample = last;
    filter->flat_run = flat_run;
    filter->filled += count;
}

/* Adds taps[0] values[i] + taps[stride] values[i + 1] + ... to sums[i], for each i under `count`
 * and on to the end of its group of lanes. */
CTG_VECTORISED static void add_filtered(double *sums, const double *values, size_t count,
                                        const double *taps, size_t tap_count, size_t stride) {
    for (size_t i = 0; i < count; i += LANES) {
        double lanes[LANES];
        memcpy(lanes, sums + i, sizeof lanes);
        for (size_t k = 0; k < tap_count; k++)
            for (size_t lane = 0; lane < LANES; lane++)
                lanes[lane] += taps[k * stride] * values[i + k + lane];
        memcpy(sums + i, lanes, sizeof lanes);
    }
}

static void extend_band(ctg_lead_filter *filter, size_t count) {
    double band[CTG_LEAD_BLOCK] = {0};
    size_t stride = filter->stride;
    for (size_t phase = 0; phase < stride; phase++) {
        size_t tap_count = (2 * filter->reach - phase + stride - 1) / stride;
        for (size_t i = 0; i < count + tap_count - 1; i++)
            filter->scratch[i] = filter->steps[phase + i * stride];
        add_filtered(band, filter->scratch, count, filter->kernel + phase, tap_count, stride);
    }
    ctg_history_append(&filter->band, band, count);
}

static void mark_faults(const ctg_lead_filter *filter, double *envelope, size_t count) {
    uint8_t found = 0;
    for (size_t i = 0; i < filter->filled; i++)
        found |= filter->faults[i];
    /* From the first envelope sample's own input. */
    const uint8_t *faults =
        filter->faults + filter->reach - 1 - filter->smoother_reach * filter->stride;
    for (size_t i = 0; found && i < count; i++, faults += filter->stride) {
        if (faults[filter->flat_length / 2] == FLAT)
            envelope[i] = 0;
        if (memchr(faults, MISSING, filter->stride))
            envelope[i] = NAN;
    }
}

static void extend_envelope(ctg_lead_filter *filter, size_t count) {
    double envelope[CTG_LEAD_BLOCK] = {0};
    size_t tap_count = 2 * filter->smoother_reach + 1, length = count + tap_count - 1;
    const double *band = ctg_history_view(&filter->band) + filter->band.length - length;
    for (size_t i = 0; i < length; i++)
        filter->scratch[i] = band[i] * band[i];
    add_filtered(envelope, filter->scratch, count, filter->smoother, tap_count, 1);
    for (size_t i = 0; i < count; i++)
        envelope[i] = sqrt(envelope[i]);
    mark_faults(filter, envelope, count);
    ctg_history_append(&filter->envelope, envelope, count);
}

void ctg_lead_filter_push(ctg_lead_filter *filter, ctg_samples samples, size_t count) {
    take_samples(filter, samples, count);
    if (filter->filled < 2 * filter->reach)
        return;
    size_t outputs = (filter->filled - 2 * filter->reach) / filter->stride + 1;
    extend_band(filter, outputs);
    extend_envelope(filter, outputs);
    filter->count += (int64_t)outputs;
    size_t used = outputs * filter->stride;
    filter->filled -= used;
    memmove(filter->steps, filter->steps + used, filter->filled * sizeof *filter->steps);
    memmove(filter->faults, filter->faults + used, filter->filled);
}
