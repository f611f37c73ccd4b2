/*
 * Peak detection with a refractory period, in the sum of the leads' envelopes. The leads are
 * weighted as in maximal-ratio combining (Brennan 1959). Peaks are aligned by cross-correlation,
 * with parabolic interpolation between samples.
 *
 * The constants were set on records 100, 119, 208 and 209 of MIT-BIH and on the scalp leads r01,
 * r04 and r07 that ctg-accuracy(7) lists.
 */
#include "sources/ecg/envelope_peaks.h"

#include <math.h>

#include "dsp/stats.h"
#include "dsp/vector.h"

enum { STEPS_PER_SPAN = 8, FLOOR_POINTS = 40 };
/* Lags that are correlated side by side, and whole groups of them for SHIFT_S at any rate. */
enum { LANES = 8, MAX_LAGS = 3 * LANES };

/* The leads are weighed anew at each step. The steps overlap, as new weights may move a peak. */
static const double STEP_S = 0.25, OVERLAP_S = 0.05, MAX_SPACING_S = 0.2;
/* The floor is a low quantile of the envelope on the louder side, so that the first and last peaks
 * of a stretch of noise do not stand out. */
static const double FLOOR_REACH_S = 0.6, FLOOR_QUANTILE = 0.25;
/* Beyond this ratio of beats to noise, one lead is as good as another. */
static const double CLEAN_RATIO = 15;
/* Heights compare only if this much of a peak is in leads that the other has too. */
static const double MIN_SHARED = 0.2;
static const double MAX_SNR = 1000;
static const double SHAPE_REACH_S = 0.09, SHIFT_S = 0.02;

static int64_t samples_in(const ctg_peak_detector *detector, double seconds) {
    return llround(seconds * detector->leads[0].rate_hz);
}

void ctg_peak_detector_start(ctg_peak_detector *detector, double spacing_s) {
    detector->step = samples_in(detector, STEP_S);
    detector->overlap = samples_in(detector, OVERLAP_S);
    double one_sample_s = 1 / detector->leads[0].rate_hz;
    detector->spacing = samples_in(detector, fmax(fmin(spacing_s, MAX_SPACING_S), one_sample_s));
    detector->floor_reach = samples_in(detector, FLOOR_REACH_S);
    detector->shape_reach = samples_in(detector, SHAPE_REACH_S);
    detector->shift = samples_in(detector, SHIFT_S) + 1;
}

static double present(double envelope) {
    return envelope > 0 ? envelope : 0;
}

static double floor_beside(const ctg_peak_detector *detector, size_t lead, int64_t at, int side) {
    const double *envelope = ctg_lead_envelope(&detector->leads[lead], at);
    size_t reach = (size_t)detector->floor_reach;
    double points[FLOOR_POINTS];
    size_t count = 0;
    for (size_t i = 1; i <= FLOOR_POINTS; i++) {
        points[count] = envelope[side * (ptrdiff_t)(i * reach / FLOOR_POINTS)];
        count += isnan(points[count]) ? 0 : 1;
    }
    return count < FLOOR_POINTS / 2 ? NAN : ctg_quantile(points, count, FLOOR_QUANTILE);
}

/* NaN if too much of the lead is missing. */
static double floor_around(const ctg_peak_detector *detector, size_t lead, int64_t at) {
    return fmax(floor_beside(detector, lead, at, -1), floor_beside(detector, lead, at, 1));
}

static double top_between(const ctg_peak_detector *detector, size_t lead, int64_t first,
                          int64_t end) {
    const double *envelope = ctg_lead_envelope(&detector->leads[lead], first);
    double top = 0;
    for (int64_t i = 0; i < end - first; i++)
        top = envelope[i] > top ? envelope[i] : top;
    return top;
}

/* The height of a lead's beats: the median top of the latest spans in which it was live. */
static double update_level(ctg_peak_detector *detector, size_t lead) {
    int64_t step = detector->step, steps = detector->scanned / step;
    double *top = &detector->tops[lead][steps / STEPS_PER_SPAN % CTG_LEAD_SPANS];
    if (steps % STEPS_PER_SPAN == 0)
        *top = 0;
    *top = fmax(*top, top_between(detector, lead, detector->scanned, detector->scanned + 3 * step));
    double tops[CTG_LEAD_SPANS];
    size_t count = 0;
    for (size_t i = 0; i < CTG_LEAD_SPANS; i++)
        if (detector->tops[lead][i] > 0)
            tops[count++] = detector->tops[lead][i];
    return count ? ctg_median(tops, count) : 0;
}

/* As in a matched filter: a lead's level over the square of its noise. A lead that has just gone
 * dead is quiet too, so its level is held to what it shows nearby. */
static void weigh_leads(ctg_peak_detector *detector, double *gain) {
    int64_t middle = detector->scanned + detector->step / 2, reach = detector->floor_reach;
    gain[0] = 1;
    for (size_t l = 0; detector->lead_count > 1 && l < detector->lead_count; l++) {
        double level = update_level(detector, l), noise = floor_around(detector, l, middle);
        double nearby = fmin(level, top_between(detector, l, middle - reach, middle + reach));
        gain[l] = 0;
        if (level > 0 && !isnan(noise))
            gain[l] = nearby / (noise * noise + pow(level / CLEAN_RATIO, 2));
    }
}

/* Whether `height` points at the first of the highest values within `reach`. */
static bool is_highest(const double *height, int64_t reach) {
    for (int64_t i = 1; i <= reach; i++)
        if (height[i] > *height || height[-i] >= *height)
            return false;
    return true;
}

/* Sets the energy in each lead, and the mean frequency from the energy of the differences. */
static void measure_band(const ctg_peak_detector *detector, ctg_envelope_peak *peak) {
    double total = 0, total_change = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        const double *band = ctg_lead_band(&detector->leads[l], peak->at);
        double energy = 0, change = 0, gain = peak->leads[l].gain;
        for (int64_t i = -detector->shape_reach; i <= detector->shape_reach; i++) {
            energy += band[i] * band[i];
            change += (band[i] - band[i - 1]) * (band[i] - band[i - 1]);
        }
        peak->leads[l].energy = energy;
        total += gain * gain * energy;
        total_change += gain * gain * change;
    }
    peak->frequency_hz =
        asin(fmin(sqrt(total_change / total) / 2, 1)) * detector->leads[0].rate_hz / M_PI;
}

/* `height` points at the weighted envelope of sample `at`, among its neighbours. */
static void add_peak(ctg_peak_detector *detector, const double *gain, const double *height,
                     int64_t at) {
    ctg_envelope_peak *peak = &detector->peaks[detector->peak_count++ % CTG_KEPT_PEAKS];
    peak->at = at;
    peak->time_s =
        ((double)at + ctg_peak_offset(height[-1], *height, height[1])) / detector->leads[0].rate_hz;
    double noise = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        ctg_peak_lead *lead = &peak->leads[l];
        lead->envelope = present(*ctg_lead_envelope(&detector->leads[l], at));
        lead->gain = lead->envelope > 0 ? gain[l] : 0;
        double noise_floor = floor_around(detector, l, at);
        noise += lead->gain * (isnan(noise_floor) ? lead->envelope : noise_floor);
    }
    peak->snr = fmin(*height / noise, MAX_SNR);
    measure_band(detector, peak);
    ctg_lead_faults faults =
        ctg_faults_between(detector, at - detector->shape_reach, at + detector->shape_reach + 1);
    peak->is_cut = faults.has_flat || faults.has_missing;
}

/* Fills `heights` with the weighted envelope of `count` samples from `first` on. */
CTG_VECTORISED static void sum_envelopes(const ctg_peak_detector *detector, const double *gain,
                                         int64_t first, int64_t count, double *restrict heights) {
    for (size_t l = 0; l < detector->lead_count; l++) {
        const double *envelope = ctg_lead_envelope(&detector->leads[l], first);
        for (int64_t i = 0; i < count; i++)
            heights[i] = (l > 0 ? heights[i] : 0) + gain[l] * present(envelope[i]);
    }
}

bool ctg_peak_detector_step(ctg_peak_detector *detector) {
    int64_t end = detector->scanned + detector->step, spacing = detector->spacing;
    if (detector->leads[0].count <= end + detector->floor_reach)
        return false;
    double gain[CTG_MAX_DIRECT_LEADS];
    weigh_leads(detector, gain);
    int64_t at = detector->scanned - detector->overlap;
    if (detector->peak_count > 0) {
        int64_t earliest = ctg_peak_at(detector, detector->peak_count - 1)->at + spacing + 1;
        at = at < earliest ? earliest : at;
    }
    /* A step, its overlap and the spacing on both sides are together under a second. */
    double heights[CTG_LEAD_MAX_HZ];
    int64_t first = at - spacing;
    sum_envelopes(detector, gain, first, end + spacing - first, heights);
    for (; at < end; at++)
        if (is_highest(&heights[at - first], spacing)) {
            add_peak(detector, gain, &heights[at - first], at);
            at += spacing;
        }
    detector->scanned = end;
    return true;
}

double ctg_peak_ratio(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                      const ctg_envelope_peak *other) {
    double whole = 0, own = 0, theirs = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        const ctg_peak_lead *lead = &peak->leads[l];
        whole += lead->gain * lead->envelope;
        own += other->leads[l].envelope > 0 ? lead->gain * lead->envelope : 0;
        theirs += lead->gain * other->leads[l].envelope;
    }
    return own > MIN_SHARED * whole ? theirs / own : 1;
}

/* Adds `weight` times the inner product of `fixed` with `moving` + lag to products[lag], for each
 * lag under `lags` and on to the end of its group of lanes. */
CTG_VECTORISED static void add_cross_correlation(double *restrict products, int64_t lags,
                                                 double weight, const double *moving,
                                                 const double *fixed, int64_t length) {
    for (int64_t lag = 0; lag < lags; lag += LANES) {
        double lanes[LANES] = {0};
        for (int64_t i = 0; i < length; i++)
#pragma GCC unroll 1
            for (int64_t lane = 0; lane < LANES; lane++)
                lanes[lane] += fixed[i] * moving[lag + i + lane];
        for (int64_t lane = 0; lane < LANES; lane++)
            products[lag + lane] += weight * lanes[lane];
    }
}

static ctg_peak_alignment align(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                                const ctg_envelope_peak *other) {
    int64_t reach = detector->shape_reach, shift = detector->shift;
    double products[MAX_LAGS] = {0}, own_energy = 0, other_energy = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        const ctg_lead_filter *lead = &detector->leads[l];
        double weight = peak->leads[l].gain * other->leads[l].gain;
        own_energy += weight * peak->leads[l].energy;
        other_energy += weight * other->leads[l].energy;
        add_cross_correlation(products, 2 * shift + 1, weight,
                              ctg_lead_band(lead, peak->at - reach - shift),
                              ctg_lead_band(lead, other->at - reach), 2 * reach + 1);
    }
    int64_t best = 1;
    for (int64_t s = 2; s < 2 * shift; s++)
        if (products[s] > products[best])
            best = s;
    const double *top = products + best;
    double offset = ctg_peak_offset(top[-1], top[0], top[1]);

    double height = top[0] + (top[1] - top[-1]) * offset / 4;
    double apart = (double)(peak->at + best - shift - other->at) + offset;
    double scale = sqrt(own_energy) * sqrt(other_energy);
    return (ctg_peak_alignment){scale > 0 ? fmin(height / scale, 1) : 0,
                                apart / detector->leads[0].rate_hz};
}

ctg_peak_alignment ctg_align_peaks(ctg_peak_detector *detector, int64_t index, int64_t other) {
    int64_t later = index > other ? index : other, earlier = index > other ? other : index;
    ctg_cached_alignment *cached =
        &detector->cache[later % CTG_CACHED_PEAKS][earlier % CTG_CACHED_PEAKS];
    if (cached->later != later || cached->earlier != earlier)
        *cached = (ctg_cached_alignment){
            later, earlier,
            align(detector, ctg_peak_at(detector, later), ctg_peak_at(detector, earlier))};
    ctg_peak_alignment found = cached->alignment;
    if (index == earlier)
        found.lag_s = -found.lag_s;
    return found;
}

ctg_lead_faults ctg_faults_between(const ctg_peak_detector *detector, int64_t first, int64_t end) {
    const double *leading = ctg_lead_envelope(&detector->leads[0], first);
    ctg_lead_faults faults = {0};
    for (int64_t i = 0; i < end - first; i++) {
        if (leading[i] > 0)
            continue;
        double best = NAN;
        for (size_t l = 0; l < detector->lead_count; l++)
            best = fmax(best, *ctg_lead_envelope(&detector->leads[l], first + i));
        faults.has_flat |= best == 0;
        faults.has_missing |= isnan(best);
    }
    return faults;
}
