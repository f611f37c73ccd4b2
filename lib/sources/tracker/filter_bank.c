/*
 * A bank of fourth-order band-pass filters, each two equal biquads, and the short-time power of
 * each.
 */
#include "sources/tracker/filter_bank.h"

#include <float.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/resampler.h"
#include "dsp/vector.h"
#include "sources/tracker/gsm_interference.h"

enum { SECTIONS = 2 };

/* No band reaches above this share of the sampling rate. */
static const double TOP_SHARE = 0.46;
/* Two equal sections are 3 dB down where one that is this much wider is 1.5 dB down. */
static const double SECTION_WIDENING = 1.2;
/* Power this far below the signal's own, offset included, is the resampler's rounding. */
static const double ROUNDING_FLOOR = 1e-12;

/* One band-pass section of every band, laid out for vectors. Its numerator is gain * (1, 0, -1). */
typedef struct {
    double gain[CTG_BANDS], a1[CTG_BANDS], a2[CTG_BANDS];
    double z1[SECTIONS][CTG_BANDS], z2[SECTIONS][CTG_BANDS];
} biquad_bank;

struct ctg_filter_bank {
    ctg_resampler *resampler;
    biquad_bank bank;
    ctg_gsm_detector gsm;
    size_t band_count;
    size_t hop; /* Samples a frame. */
    double samples[CTG_MAX_HOP];
    size_t filled, missing;
    double last_present;
    double carried[CTG_BANDS]; /* The last hop's share of the next frame. */
    ctg_frame *frames;
    size_t frame_capacity;
};

static size_t design_bank(biquad_bank *bank, const double *edges_hz, double top_hz,
                          double rate_hz) {
    size_t b = 0;
    for (; b < CTG_BANDS; b++) {
        double low_hz = edges_hz[b], high_hz = fmin(edges_hz[b + 1], top_hz);
        if (high_hz - low_hz <= (edges_hz[b + 1] - low_hz) / 3)
            break;
        /* Edges are warped as the bilinear transform will unwarp them. */
        double low = tan(M_PI * low_hz / rate_hz), high = tan(M_PI * high_hz / rate_hz);
        double centre = sqrt(low * high), q = centre / (high - low) / SECTION_WIDENING;
        ctg_biquad section = ctg_biquad_bandpass(atan(centre) * rate_hz / M_PI, q, rate_hz);
        bank->gain[b] = section.b0;
        bank->a1[b] = section.a1;
        bank->a2[b] = section.a2;
    }
    return b;
}

ctg_filter_bank *ctg_filter_bank_new(const ctg_pulse_profile *profile, double rate_hz,
                                     ctg_error *error) {
    ctg_filter_bank *bands = ctg_allocate(1, sizeof *bands, error);
    if (!bands)
        return NULL;
    double needed_hz = fmin(rate_hz, profile->edges_hz[CTG_BANDS] / TOP_SHARE);
    bands->hop = (size_t)fmin(ceil(needed_hz / CTG_FRAME_HZ), CTG_MAX_HOP);
    bands->gsm = ctg_gsm_detector_start(bands->hop);
    double working_hz = (double)bands->hop * CTG_FRAME_HZ;
    bands->band_count = design_bank(&bands->bank, profile->edges_hz,
                                    TOP_SHARE * fmin(rate_hz, working_hz), working_hz);
    if (bands->band_count == 0)
        ctg_error_set(error, 0, "%g samples a second are too few for this signal", rate_hz);
    else
        bands->resampler = ctg_resampler_new(rate_hz, working_hz, error);
    if (bands->resampler)
        return bands;
    free(bands);
    return NULL;
}

void ctg_filter_bank_free(ctg_filter_bank *bands) {
    if (!bands)
        return;
    ctg_resampler_free(bands->resampler);
    free(bands->frames);
    free(bands);
}

/* Sums each band's power over one hop, plainly and weighted by the place in the hop. */
CTG_VECTORISED static void filter_hop(biquad_bank *restrict bank, const double *restrict samples,
                                      size_t count, double *restrict plain,
                                      double *restrict ramped) {
    /* As whole vectors the state stays in registers. */
    typedef double lanes __attribute__((vector_size(CTG_BANDS * sizeof(double))));
    struct {
        lanes gain, a1, a2, z1[SECTIONS], z2[SECTIONS];
    } held;
    memcpy(&held, bank, sizeof held);
    lanes plain_sum = {0}, ramped_sum = {0};
    for (size_t i = 0; i < count; i++) {
        lanes value = samples[i] - (lanes){0};
        for (size_t s = 0; s < SECTIONS; s++) {
            /* The constant keeps silence from decaying into slow subnormal numbers. */
            lanes in = held.gain * value + 1e-100;
            value = in + held.z1[s];
            held.z1[s] = held.z2[s] - held.a1 * value;
            held.z2[s] = -in - held.a2 * value;
        }
        plain_sum += value * value;
        ramped_sum += (double)(int)i * value * value;
    }
    memcpy(bank->z1, held.z1, sizeof held.z1);
    memcpy(bank->z2, held.z2, sizeof held.z2);
    memcpy(plain, &plain_sum, sizeof plain_sum);
    memcpy(ramped, &ramped_sum, sizeof ramped_sum);
}

/* A frame weighs two hops by a triangle, which keeps the ripple of hum from aliasing to a pulse. */
static ctg_frame finish_hop(ctg_filter_bank *bands) {
    double plain[CTG_BANDS] = {0}, ramped[CTG_BANDS] = {0};
    filter_hop(&bands->bank, bands->samples, bands->hop, plain, ramped);

    double hop = (double)bands->hop, total = 0;
    double floor_power = ROUNDING_FLOOR * hop * bands->last_present * bands->last_present + FLT_MIN;
    ctg_frame frame = {{0}};
    for (size_t b = 0; b < bands->band_count; b++) {
        double rising = ramped[b] / hop, power = bands->carried[b] + plain[b] - rising;
        bands->carried[b] = rising;
        frame.band[b] = (float)power;
        total += power;
    }
    bool usable = !ctg_gsm_detector_step(&bands->gsm, bands->samples) &&
                  2 * bands->missing <= bands->hop && total > floor_power && total < FLT_MAX;
    bands->filled = bands->missing = 0;
    return usable ? frame : ctg_missing_frame();
}

/* A missing sample holds the last one that was present. */
static void fill_hop(ctg_filter_bank *bands, const double *values, size_t count) {
    double last = bands->last_present, *samples = bands->samples + bands->filled;
    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i]) < FLT_MAX)
            last = values[i];
        else
            bands->missing++;
        samples[i] = last;
    }
    bands->last_present = last;
    bands->filled += count;
}

bool ctg_filter_bank_push(ctg_filter_bank *bands, const ctg_samples *input,
                          const ctg_frame **frames, size_t *count, ctg_error *error) {
    ctg_samples working;
    if (!ctg_resample(bands->resampler, input, &working, error) ||
        !CTG_RESERVE(bands->frames, bands->frame_capacity, working.count / bands->hop + 1, error))
        return false;
    *frames = bands->frames;
    *count = 0;
    for (size_t taken = 0, part; taken < working.count; taken += part) {
        part = ctg_min_size(bands->hop - bands->filled, working.count - taken);
        fill_hop(bands, working.values + taken, part);
        if (bands->filled == bands->hop)
            bands->frames[(*count)++] = finish_hop(bands);
    }
    return true;
}
