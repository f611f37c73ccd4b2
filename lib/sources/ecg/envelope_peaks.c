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

enum { STEPS_PER_SPAN = 8, FLOOR_POINTS = 40, MAX_SHIFT = 10 };

/* The leads are weighed anew at each step. The steps overlap, as new weights may move a peak. */
static const double STEP_S = 0.25, OVERLAP_S = 0.05;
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

static double present(double envelope) {
    return envelope > 0 ? envelope : 0;
}

static double floor_beside(const ctg_peak_detector *detector, size_t lead, int64_t at, int side) {
    const double *envelope = ctg_lead_envelope(&detector->leads[lead], at);
    int64_t reach = side * samples_in(detector, FLOOR_REACH_S);
    double points[FLOOR_POINTS];
    size_t count = 0;
    for (int64_t i = 1; i <= FLOOR_POINTS; i++)
        if (!isnan(envelope[i * reach / FLOOR_POINTS]))
            points[count++] = envelope[i * reach / FLOOR_POINTS];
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
static double update_level(ctg_peak_detector *detector, size_t lead, int64_t step) {
    int64_t steps = detector->scanned / step;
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
static void weigh_leads(ctg_peak_detector *detector, int64_t step, double *gain) {
    int64_t middle = detector->scanned + step / 2, reach = samples_in(detector, FLOOR_REACH_S);
    gain[0] = 1;
    for (size_t l = 0; detector->lead_count > 1 && l < detector->lead_count; l++) {
        double level = update_level(detector, l, step), noise = floor_around(detector, l, middle);
        double nearby = fmin(level, top_between(detector, l, middle - reach, middle + reach));
        gain[l] = 0;
        if (level > 0 && !isnan(noise))
            gain[l] = nearby / (noise * noise + pow(level / CLEAN_RATIO, 2));
    }
}

static double height_at(const ctg_peak_detector *detector, const double *gain, int64_t at) {
    double height = 0;
    for (size_t l = 0; l < detector->lead_count; l++)
        height += gain[l] * present(*ctg_lead_envelope(&detector->leads[l], at));
    return height;
}

static bool is_highest(const ctg_peak_detector *detector, const double *gain, int64_t at,
                       int64_t reach) {
    double height = height_at(detector, gain, at);
    for (int64_t i = 1; i <= reach; i++)
        if (height_at(detector, gain, at + i) > height ||
            height_at(detector, gain, at - i) >= height)
            return false;
    return true;
}

static double mean_frequency_hz(const ctg_peak_detector *detector, const ctg_envelope_peak *peak) {
    int64_t reach = samples_in(detector, SHAPE_REACH_S);
    double energy = 0, change = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        const double *band = ctg_lead_band(&detector->leads[l], peak->at);
        for (int64_t i = -reach; i <= reach; i++) {
            energy += pow(peak->gain[l] * band[i], 2);
            change += pow(peak->gain[l] * (band[i] - band[i - 1]), 2);
        }
    }
    return asin(fmin(sqrt(change / energy) / 2, 1)) * detector->leads[0].rate_hz / M_PI;
}

static void add_peak(ctg_peak_detector *detector, const double *gain, int64_t at) {
    ctg_envelope_peak *peak = &detector->peaks[detector->peak_count++ % CTG_KEPT_PEAKS];
    double offset =
        ctg_peak_offset(height_at(detector, gain, at - 1), height_at(detector, gain, at),
                        height_at(detector, gain, at + 1));
    *peak =
        (ctg_envelope_peak){.at = at, .time_s = ((double)at + offset) / detector->leads[0].rate_hz};
    for (size_t l = 0; l < detector->lead_count; l++) {
        peak->envelope[l] = present(*ctg_lead_envelope(&detector->leads[l], at));
        peak->gain[l] = peak->envelope[l] > 0 ? gain[l] : 0;
        double noise_floor = floor_around(detector, l, at);
        peak->noise_floor += peak->gain[l] * (isnan(noise_floor) ? peak->envelope[l] : noise_floor);
    }
    peak->frequency_hz = mean_frequency_hz(detector, peak);
    int64_t reach = samples_in(detector, SHAPE_REACH_S);
    for (int64_t i = at - reach; i <= at + reach; i++)
        peak->is_cut |= ctg_leads_state_at(detector, i) != CTG_LEADS_LIVE;
}

bool ctg_peak_detector_step(ctg_peak_detector *detector) {
    int64_t step = samples_in(detector, STEP_S), end = detector->scanned + step;
    if (detector->leads[0].count <= end + samples_in(detector, FLOOR_REACH_S))
        return false;
    double gain[CTG_MAX_DIRECT_LEADS] = {0};
    weigh_leads(detector, step, gain);
    int64_t spacing = samples_in(detector, detector->spacing_s);
    for (int64_t at = detector->scanned - samples_in(detector, OVERLAP_S); at < end; at++) {
        bool is_apart = detector->peak_count == 0 ||
                        at > ctg_peak_at(detector, detector->peak_count - 1)->at + spacing;
        if (is_apart && is_highest(detector, gain, at, spacing))
            add_peak(detector, gain, at);
    }
    detector->scanned = end;
    return true;
}

double ctg_peak_ratio(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                      const ctg_envelope_peak *other) {
    double whole = 0, own = 0, theirs = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        whole += peak->gain[l] * peak->envelope[l];
        own += other->envelope[l] > 0 ? peak->gain[l] * peak->envelope[l] : 0;
        theirs += peak->gain[l] * other->envelope[l];
    }
    return own > MIN_SHARED * whole ? theirs / own : 1;
}

double ctg_peak_snr(const ctg_peak_detector *detector, const ctg_envelope_peak *peak) {
    double height = 0;
    for (size_t l = 0; l < detector->lead_count; l++)
        height += peak->gain[l] * peak->envelope[l];
    return fmin(height / peak->noise_floor, MAX_SNR);
}

ctg_peak_alignment ctg_align_peaks(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                                   const ctg_envelope_peak *other) {
    int64_t reach = samples_in(detector, SHAPE_REACH_S), shift = samples_in(detector, SHIFT_S) + 1;
    size_t length = (size_t)(2 * reach + 1);
    double products[2 * MAX_SHIFT + 1] = {0}, own_energy = 0, other_energy = 0;
    for (size_t l = 0; l < detector->lead_count; l++) {
        const double *own = ctg_lead_band(&detector->leads[l], peak->at - reach);
        const double *theirs = ctg_lead_band(&detector->leads[l], other->at - reach);
        double weight = peak->gain[l] * other->gain[l];
        own_energy += weight * ctg_lead_dot(own, own, length);
        other_energy += weight * ctg_lead_dot(theirs, theirs, length);
        for (int64_t s = -shift; s <= shift; s++)
            products[s + shift] += weight * ctg_lead_dot(own + s, theirs, length);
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
                                other->time_s + apart / detector->leads[0].rate_hz};
}

ctg_leads_state ctg_leads_state_at(const ctg_peak_detector *detector, int64_t index) {
    ctg_leads_state state = CTG_LEADS_MISSING;
    for (size_t l = 0; l < detector->lead_count; l++) {
        double envelope = *ctg_lead_envelope(&detector->leads[l], index);
        if (envelope > 0)
            return CTG_LEADS_LIVE;
        if (envelope == 0)
            state = CTG_LEADS_FLAT;
    }
    return state;
}
