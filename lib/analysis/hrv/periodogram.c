/* The periodogram of one segment, with a Hann window: of intervals resampled by a cubic spline
 * (Welch 1967), or of intervals at their own times (Lomb 1976; Scargle 1982). */
#include "analysis/hrv/periodogram.h"

#include <math.h>

#include <gsl/gsl_fit.h>
#include <gsl/gsl_interp.h>

#include "core/array.h"

static const double EVEN_HZ = CTG_TRACE_HZ; /* So a trace's rows need no resampling. */
/* Lomb's sums are taken on a grid that has eight points a cycle at the top frequency. */
enum { FINE_STEPS = 4, EXTIRPOLATION_POINTS = 8 };
/* With no margin, the change from intervals to steps would fall on the strongest wave itself. */
static const double LEAKAGE_MARGIN = 2;

bool ctg_periodogram_open(ctg_periodogram *sum, double segment_s, bool is_trace, ctg_error *error) {
    /* Padding to twice the length puts two values in each step of the resolution. */
    size_t size = 2;
    while ((double)size < 2 * segment_s * EVEN_HZ)
        size *= 2;
    *sum = (ctg_periodogram){
        .count = size / 2 + 1, .step_hz = EVEN_HZ / (double)size, .is_trace = is_trace};
    sum->density = ctg_allocate(sum->count, sizeof *sum->density, error);
    sum->doubled = ctg_allocate(sum->count, sizeof *sum->doubled, error);
    return sum->density && sum->doubled && ctg_fft_open(&sum->even, size, error);
}

void ctg_periodogram_close(ctg_periodogram *sum) {
    ctg_fft_close(&sum->even);
    ctg_fft_close(&sum->fine);
    free(sum->density);
    free(sum->doubled);
    free(sum->knot_s);
    free(sum->knot_ms);
    *sum = (ctg_periodogram){0};
}

typedef struct {
    double start_s, length_s;
    double intercept_ms, slope;
} segment_trend;

static segment_trend trend_of(ctg_nn_series segment) {
    segment_trend trend = {.start_s = segment.time_s[0],
                           .length_s = segment.time_s[segment.count - 1] - segment.time_s[0]};
    double unused[4];
    gsl_fit_linear(segment.time_s, 1, segment.ms, 1, segment.count, &trend.intercept_ms,
                   &trend.slope, &unused[0], &unused[1], &unused[2], &unused[3]);
    return trend;
}

static double detrended(const segment_trend *trend, double time_s, double ms) {
    return ms - (trend->intercept_ms + trend->slope * time_s);
}

static double hann(const segment_trend *trend, double time_s) {
    return 0.5 - 0.5 * cos(2 * M_PI * (time_s - trend->start_s) / trend->length_s);
}

static bool reserve_knots(ctg_periodogram *sum, size_t count, ctg_error *error) {
    return CTG_RESERVE(sum->knot_s, sum->knot_s_capacity, count, error) &&
           CTG_RESERVE(sum->knot_ms, sum->knot_ms_capacity, count, error);
}

/* A spline would swing wide in a gap, so gaps get knots on a straight line. Returns the number of
 * knots, or 0 if memory runs out. */
static size_t place_knots(ctg_periodogram *sum, ctg_nn_series segment, double spacing_s,
                          ctg_error *error) {
    size_t count = 0;
    for (size_t i = 0; i < segment.count; i++) {
        size_t last = i > 0 ? i - 1 : 0;
        double gap_s = segment.time_s[i] - segment.time_s[last];
        size_t steps = i == 0 || segment.follows[i] ? 1 : (size_t)fmax(round(gap_s / spacing_s), 1);
        if (!reserve_knots(sum, count + steps, error))
            return 0;
        for (size_t left = steps; left-- > 0; count++) {
            double back = (double)left / (double)steps;
            sum->knot_s[count] = segment.time_s[i] - back * gap_s;
            sum->knot_ms[count] = segment.ms[i] - back * (segment.ms[i] - segment.ms[last]);
        }
    }
    return count;
}

/* The share of a wave's amplitude that a cubic spline keeps, from samples that are `cycles` apart.
 */
static double spline_gain(double cycles) {
    double angle = M_PI * fmin(cycles, 0.5), sine = sin(angle);
    double sinc = angle > 0 ? sine / angle : 1;
    return sinc * sinc * sinc * sinc * 3 / (3 - 2 * sine * sine);
}

/* Fills the first `count` samples from the knots. Returns false if memory runs out. */
static bool resample(const ctg_periodogram *sum, size_t knots, size_t count, ctg_error *error) {
    gsl_interp *spline = gsl_interp_alloc(gsl_interp_cspline, knots);
    bool done = spline && gsl_interp_init(spline, sum->knot_s, sum->knot_ms, knots) == 0;
    gsl_interp_accel place = {0};
    for (size_t i = 0; done && i < count; i++) {
        double time_s = fmin(sum->knot_s[0] + (double)i / EVEN_HZ, sum->knot_s[knots - 1]);
        sum->even.samples[i] = gsl_interp_eval(spline, sum->knot_s, sum->knot_ms, time_s, &place);
    }
    gsl_interp_free(spline);
    return done || CTG_NO_MEMORY(error);
}

bool ctg_add_welch(ctg_periodogram *sum, ctg_nn_series segment, double spacing_s, double weight,
                   ctg_error *error) {
    size_t knots = place_knots(sum, segment, spacing_s, error);
    if (knots == 0)
        return false;
    segment_trend trend = trend_of(segment);
    double *samples = sum->even.samples, taper_squares = 0;
    size_t count = ctg_min_size(sum->is_trace ? knots : (size_t)(trend.length_s * EVEN_HZ) + 1,
                                sum->even.size);
    if (sum->is_trace)
        memcpy(samples, sum->knot_ms, count * sizeof *samples);
    else if (!resample(sum, knots, count, error))
        return false;
    memset(samples + count, 0, (sum->even.size - count) * sizeof *samples);
    for (size_t i = 0; i < count; i++) {
        double time_s = trend.start_s + (double)i / EVEN_HZ, taper = hann(&trend, time_s);
        samples[i] = taper * detrended(&trend, time_s, samples[i]);
        taper_squares += taper * taper;
    }

    ctg_fft_run(&sum->even);
    double scale = weight * 2 / (EVEN_HZ * taper_squares);
    for (size_t k = 0; k < sum->count; k++) {
        ctg_complex bin = sum->even.bins[k];
        double gain = sum->is_trace ? 1 : spline_gain((double)k * sum->step_hz * spacing_s);
        sum->density[k] += scale * (bin.re * bin.re + bin.im * bin.im) / (gain * gain);
    }
    return true;
}

/* Shares a value among the nearest points of a periodic grid by Lagrange's weights, so that the
 * grid's transform gives sums over uneven times (Press and Rybicki 1989). */
static void extirpolate(const ctg_fft *grid, double position, double value) {
    static const double denominators[EXTIRPOLATION_POINTS] = {-5040, 720, -240, 144,
                                                              -144,  240, -720, 5040};
    const size_t before = EXTIRPOLATION_POINTS / 2 - 1;
    size_t whole = (size_t)position;
    double offset = position - (double)whole + (double)before, earlier[EXTIRPOLATION_POINTS];
    for (int p = 0; p < EXTIRPOLATION_POINTS; p++) {
        earlier[p] = value;
        value *= offset - p;
    }
    double later = 1;
    for (size_t p = EXTIRPOLATION_POINTS; p-- > 0;) {
        grid->samples[(whole + p - before) & (grid->size - 1)] +=
            earlier[p] * later / denominators[p];
        later *= offset - (double)p;
    }
}

/* Lomb's power from the sums of y e^(-iwt) and of e^(-2iwt), scaled as the square of the first. */
static double lomb_power(ctg_complex wave, ctg_complex doubled, double count) {
    const double least_squares = 1e-3 * count; /* Below it a term cannot be fitted, as at 0 Hz. */
    double phase = atan2(doubled.im, doubled.re) / 2, bias = hypot(doubled.re, doubled.im);
    double in_phase = wave.re * cos(phase) + wave.im * sin(phase);
    double quadrature = wave.im * cos(phase) - wave.re * sin(phase);
    double power = in_phase * in_phase / (count + bias);
    if (count - bias > least_squares)
        power += quadrature * quadrature / (count - bias);
    return count * power;
}

/* Adds to the values from `first` up to `end`. The gain of differencing is divided out of steps. */
static void add_fitted_sines(ctg_periodogram *sum, ctg_nn_series segment, bool is_steps,
                             double spacing_s, double weight, size_t first, size_t end) {
    const ctg_fft *grid = &sum->fine;
    const double grid_hz = FINE_STEPS * EVEN_HZ;
    segment_trend trend = trend_of(segment);
    memset(grid->samples, 0, grid->size * sizeof *grid->samples);
    for (size_t i = 0; i < segment.count; i++)
        extirpolate(grid, 2 * (segment.time_s[i] - trend.start_s) * grid_hz, 1);
    ctg_fft_run(grid);
    memcpy(sum->doubled, grid->bins, sum->count * sizeof *sum->doubled);

    double taper_squares = 0;
    memset(grid->samples, 0, grid->size * sizeof *grid->samples);
    for (size_t i = 0; i < segment.count; i++) {
        double time_s = segment.time_s[i], taper = hann(&trend, time_s);
        extirpolate(grid, (time_s - trend.start_s) * grid_hz,
                    taper * detrended(&trend, time_s, segment.ms[i]));
        taper_squares += taper * taper;
    }
    ctg_fft_run(grid);
    /* With this scale the area up to half the heart rate is the variance, gaps or none. */
    double scale = weight * 2 * spacing_s / taper_squares;
    for (size_t k = first; k < end; k++) {
        double gain =
            is_steps ? 2 * sin(M_PI * fmin((double)k * sum->step_hz * spacing_s, 0.5)) : 1;
        sum->density[k] += scale *
                           lomb_power(grid->bins[k], sum->doubled[k], (double)segment.count) /
                           (gain * gain);
    }
}

static double variance_about_trend(ctg_nn_series segment) {
    segment_trend trend = trend_of(segment);
    double squares = 0;
    for (size_t i = 0; i < segment.count; i++) {
        double ms = detrended(&trend, segment.time_s[i], segment.ms[i]);
        squares += ms * ms;
    }
    return squares / (double)segment.count;
}

/*
 * Gaps spread a share of a series' variance over all frequencies, so the strong slow waves would
 * mask the fast ones. The steps between adjacent intervals hold little of the slow waves. They are
 * used from the frequency at which their own leakage, with their gain undone, is much the smaller.
 */
bool ctg_add_lomb(ctg_periodogram *sum, ctg_nn_series segment, double spacing_s, double weight,
                  ctg_error *error) {
    /* Planned only now, as few records need it and threads must plan by turns. */
    if (!reserve_knots(sum, segment.count, error) ||
        (!sum->fine.plan && !ctg_fft_open(&sum->fine, FINE_STEPS * sum->even.size, error)))
        return false;
    ctg_nn_series steps = {.time_s = sum->knot_s, .ms = sum->knot_ms};
    for (size_t i = 1; i < segment.count; i++) {
        if (segment.follows[i]) {
            sum->knot_s[steps.count] = segment.time_s[i];
            sum->knot_ms[steps.count++] = segment.ms[i] - segment.ms[i - 1];
        }
    }
    size_t split = sum->count;
    if (steps.count + 1 < segment.count && 2 * steps.count >= segment.count) {
        double gain =
            sqrt(LEAKAGE_MARGIN * variance_about_trend(steps) / variance_about_trend(segment));
        if (gain < 2)
            split = ctg_min_size((size_t)(asin(gain / 2) / (M_PI * spacing_s * sum->step_hz)) + 1,
                                 split);
    }
    add_fitted_sines(sum, segment, false, spacing_s, weight, 0, split);
    if (split < sum->count)
        add_fitted_sines(sum, steps, true, spacing_s, weight, split, sum->count);
    return true;
}
