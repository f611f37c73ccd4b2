/* Power spectral density as the mean of overlapping periodograms (Welch 1967), and the power in
 * each band. The limits on gaps and on the length of segments are our own, set by hand. */
#include "analysis/hrv/spectrum.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

static const double MIN_SEGMENT_S = 20;
enum { MIN_SEGMENT_INTERVALS = 16 };
/* Welch's method bridges a gap up to this long: an ectopic beat's two intervals, or little more. */
static const double BRIDGE_S = 3;
static const double WELCH_FILLED = 0.7, LOMB_FILLED = 0.5; /* Of a segment, by its intervals. */
/* Left to choose, Welch's method is used if it covers this much of the span, in long segments. */
static const double WELCH_COVERAGE = 0.5, WELCH_SEGMENT_S = 60;
static const double NEARLY_ALL = 0.9;
/* A monitor averages over a few beats, which damps whatever is faster. */
static const double TRACE_TOP_HZ = 0.15;
static const double LOWER_EDGE_CYCLES = 1.5, UPPER_EDGE_CYCLES = 4; /* That a segment must hold. */
static const char *const BAND_NAMES[CTG_BAND_COUNT] = {"VLF", "LF", "MF", "HF"};

/* The sum of the segments so far. Each weighs as much as the time that it adds. */
typedef struct {
    double weight_s;
    double spanned_s;           /* With the gaps inside the segments. */
    double length_s, spacing_s; /* Times their weights. */
} segment_sums;

static double length_of(ctg_nn_series series) {
    return series.count ? series.time_s[series.count - 1] - series.time_s[0] : 0;
}

static double spacing_of(const ctg_spectrum_estimator *estimator, ctg_nn_series series) {
    return estimator->sum.is_trace ? 1 / CTG_TRACE_HZ : ctg_mean(series.ms, series.count) / 1000;
}

/* Covers a stretch from end to end with equal segments that overlap by at least half. */
static bool add_stretch(ctg_spectrum_estimator *estimator, ctg_nn_series stretch,
                        ctg_spectrum_method method, segment_sums *sums, ctg_error *error) {
    double whole_s = length_of(stretch), segment_s = fmin(whole_s, estimator->options->segment_s);
    if (whole_s < MIN_SEGMENT_S)
        return true;
    size_t steps = (size_t)ceil(2 * (whole_s - segment_s) / segment_s);
    double step_s = steps ? (whole_s - segment_s) / (double)steps : 0;
    for (size_t s = 0; s <= steps; s++) {
        const double slack_s = 1e-6;
        double start_s = stretch.time_s[0] + (double)s * step_s;
        ctg_nn_series segment =
            ctg_nn_between(stretch, start_s - slack_s, start_s + segment_s + slack_s);
        if (segment.count < MIN_SEGMENT_INTERVALS)
            continue;
        double spacing_s = spacing_of(estimator, segment);
        double filled = (double)segment.count * spacing_s / segment_s;
        if (filled < (method == CTG_SPECTRUM_WELCH ? WELCH_FILLED : LOMB_FILLED) ||
            length_of(segment) < LOMB_FILLED * segment_s)
            continue;
        double added_s = whole_s / (double)(steps + 1), weight_s = fmin(filled, 1) * added_s;
        if (!(method == CTG_SPECTRUM_LOMB ? ctg_add_lomb : ctg_add_welch)(
                &estimator->sum, segment, spacing_s, weight_s, error))
            return false;
        sums->weight_s += weight_s;
        sums->spanned_s += added_s;
        sums->length_s += weight_s * length_of(segment);
        sums->spacing_s += weight_s * spacing_s;
    }
    return true;
}

static ctg_nn_series stretch_from(ctg_nn_series series, size_t first, double max_gap_s) {
    size_t end = first + 1;
    while (end < series.count && series.time_s[end] - series.time_s[end - 1] <= max_gap_s)
        end++;
    return ctg_nn_part(series, first, end);
}

/* Short stretches would blur the spectrum of long ones, so those under half as long are left out.
 */
static bool add_span(ctg_spectrum_estimator *estimator, ctg_nn_series series,
                     ctg_spectrum_method method, segment_sums *sums, ctg_error *error) {
    double segment_s = estimator->options->segment_s, longest_s = 0;
    double max_gap_s = method == CTG_SPECTRUM_WELCH ? BRIDGE_S : LOMB_FILLED * segment_s;
    *sums = (segment_sums){0};
    memset(estimator->sum.density, 0, estimator->sum.count * sizeof *estimator->sum.density);
    ctg_nn_series stretch;
    for (size_t first = 0; first < series.count; first += stretch.count) {
        stretch = stretch_from(series, first, max_gap_s);
        longest_s = fmax(longest_s, length_of(stretch));
    }
    for (size_t first = 0; first < series.count; first += stretch.count) {
        stretch = stretch_from(series, first, max_gap_s);
        if (2 * length_of(stretch) >= fmin(longest_s, segment_s) &&
            !add_stretch(estimator, stretch, method, sums, error))
            return false;
    }
    return true;
}

static bool is_welch_suitable(const ctg_spectrum_estimator *estimator, ctg_nn_series series,
                              segment_sums sums) {
    double accepted_s = (double)series.count * spacing_of(estimator, series);
    double wanted_s = fmin(fmin(accepted_s, estimator->options->segment_s), WELCH_SEGMENT_S);
    return sums.weight_s >= WELCH_COVERAGE * accepted_s &&
           sums.length_s >= NEARLY_ALL * wanted_s * sums.weight_s;
}

/* Each value stands for the half step on either side of it. */
static double area(ctg_hrv_spectrum spectrum, double low_hz, double high_hz) {
    double sum = 0;
    for (size_t k = 0; k < spectrum.count; k++) {
        double from_hz = fmax(((double)k - 0.5) * spectrum.step_hz, low_hz);
        double to_hz = fmin(((double)k + 0.5) * spectrum.step_hz, high_hz);
        if (to_hz > from_hz)
            sum += spectrum.ms2_per_hz[k] * (to_hz - from_hz);
    }
    return sum;
}

static double band_power(const ctg_spectrum_estimator *estimator, int band, double segment_s,
                         double top_hz) {
    double low_hz = estimator->options->band_edges_hz[band];
    double high_hz = estimator->options->band_edges_hz[band + 1];
    const char *name = BAND_NAMES[band];
    if (low_hz == high_hz)
        return NAN;
    if (estimator->sum.is_trace && high_hz > top_hz) {
        if (!estimator->expects_trace)
            ctg_warn(estimator->warnings,
                     "no power above %g Hz, nor its ratio: a monitor's trace is smoothed", top_hz);
        return NAN;
    }
    if (low_hz >= top_hz) {
        ctg_warn(estimator->warnings, "no %s power: the band lies above half the heart rate", name);
        return NAN;
    }
    /* The lowest band runs down to whatever the segments hold. */
    double needed_s = fmax(UPPER_EDGE_CYCLES / high_hz,
                           band == CTG_VLF || low_hz == 0 ? 0 : LOWER_EDGE_CYCLES / low_hz);
    if (segment_s < needed_s) {
        ctg_warn(estimator->warnings, "no %s power: it needs segments of %.0f s", name,
                 ceil(needed_s));
        return NAN;
    }
    if (high_hz > top_hz)
        ctg_warn(estimator->warnings, "%s power stops at half the heart rate, inside the band",
                 name);
    return area(estimator->last, low_hz, high_hz);
}

/* The highest local maximum above VLF, which would otherwise always win. */
static double peak_frequency(const ctg_spectrum_estimator *estimator) {
    const double *density = estimator->last.ms2_per_hz,
                 *edges_hz = estimator->options->band_edges_hz;
    double peak_hz = NAN, highest = CTG_RESOLUTION_MS * CTG_RESOLUTION_MS;
    for (size_t k = 1; k + 1 < estimator->last.count; k++) {
        double offset = ctg_peak_offset(density[k - 1], density[k], density[k + 1]);
        double hz = ((double)k + offset) * estimator->last.step_hz;
        if (density[k] > highest && density[k] > density[k - 1] && density[k] >= density[k + 1] &&
            hz >= edges_hz[CTG_LF] && hz <= edges_hz[CTG_BAND_COUNT]) {
            highest = density[k];
            peak_hz = hz;
        }
    }
    if (isnan(peak_hz))
        ctg_warn(estimator->warnings, "no spectral peak: there is none above VLF");
    return peak_hz;
}

static void summarise(ctg_spectrum_estimator *estimator, segment_sums sums,
                      ctg_hrv_result *result) {
    ctg_periodogram *sum = &estimator->sum;
    double top_hz = estimator->sum.is_trace ? TRACE_TOP_HZ : 0.5 * sums.weight_s / sums.spacing_s;
    size_t count = ctg_min_size((size_t)(top_hz / sum->step_hz + 0.5) + 1, sum->count);
    for (size_t k = 0; k < count; k++)
        sum->density[k] /= sums.weight_s;
    estimator->last = (ctg_hrv_spectrum){sum->density, count, sum->step_hz};

    const double *edges_hz = estimator->options->band_edges_hz;
    double fast_ms2 = 0;
    for (int band = 0; band < CTG_BAND_COUNT; band++) {
        result->band_ms2[band] = band_power(estimator, band, sums.length_s / sums.weight_s, top_hz);
        if (band > CTG_LF && edges_hz[band] < edges_hz[band + 1])
            fast_ms2 += result->band_ms2[band];
    }
    if (fast_ms2 <= CTG_RESOLUTION_MS * CTG_RESOLUTION_MS)
        ctg_warn(estimator->warnings, "no ratio of bands: there is no power above LF");
    else
        result->band_ratio = result->band_ms2[CTG_LF] / fast_ms2;
    result->peak_hz = peak_frequency(estimator);
}

bool ctg_measure_spectrum(ctg_spectrum_estimator *estimator, ctg_nn_series series,
                          ctg_hrv_result *result, ctg_error *error) {
    ctg_spectrum_method asked = estimator->options->spectrum_method;
    ctg_spectrum_method method = asked == CTG_SPECTRUM_AUTO ? CTG_SPECTRUM_WELCH : asked;
    segment_sums sums;
    if (!add_span(estimator, series, method, &sums, error))
        return false;
    if (asked == CTG_SPECTRUM_AUTO && !is_welch_suitable(estimator, series, sums)) {
        method = CTG_SPECTRUM_LOMB;
        if (!add_span(estimator, series, method, &sums, error))
            return false;
    }
    if (sums.weight_s == 0) {
        ctg_warn(estimator->warnings,
                 "no spectrum: it needs %g s, %g%% of them in normal intervals", MIN_SEGMENT_S,
                 100 * (method == CTG_SPECTRUM_WELCH ? WELCH_FILLED : LOMB_FILLED));
        return true;
    }
    if (method == CTG_SPECTRUM_LOMB && ctg_nn_run_end(series, 0) < series.count)
        ctg_warn(estimator->warnings, "the spectrum is Lomb-Scargle's across gaps, which move some "
                                      "power from the strong bands into the weak");
    if (method == CTG_SPECTRUM_WELCH && sums.weight_s < NEARLY_ALL * sums.spanned_s)
        ctg_warn(estimator->warnings,
                 "the spectrum bridges gaps in over %.0f%% of its time, which understates the "
                 "faster bands",
                 100 * (1 - NEARLY_ALL));
    result->spectrum_method = method;
    summarise(estimator, sums, result);
    return true;
}
