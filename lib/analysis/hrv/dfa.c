/* Detrended fluctuation analysis (Peng 1995), in boxes that hold no gap. */
#include "analysis/hrv/measures.h"

#include <math.h>

#include <gsl/gsl_fit.h>

enum { SHORTEST_BOX = 4, CROSSOVER_BOX = 16, LONGEST_BOX = 64, MIN_BOXES = 4 };

/* The squared distance of a box's running sum from its least-squares line. What is subtracted
 * before summing only tilts that line, so the box's first interval serves as well as the mean. */
static double box_residual(const double *ms, size_t size) {
    double n = (double)size, position = -(n - 1) / 2;
    double profile = 0, sum = 0, squares = 0, moment = 0;
    for (size_t i = 0; i < size; i++) {
        profile += ms[i] - ms[0];
        sum += profile;
        squares += profile * profile;
        moment += profile * position++;
    }
    return squares - sum * sum / n - moment * moment / (n * (n * n - 1) / 12);
}

/* Runs too short for the largest box are left out, so that every size sees the same intervals. */
static double exponent(ctg_nn_series series, const char *name, size_t smallest, size_t largest,
                       ctg_warnings *warnings) {
    double squares[LONGEST_BOX + 1] = {0};
    size_t boxes[LONGEST_BOX + 1] = {0};
    for (size_t first = 0, end; first < series.count; first = end) {
        end = ctg_nn_run_end(series, first);
        for (size_t size = smallest; size <= largest && end - first >= largest; size++)
            for (size_t at = first; at + size <= end; at += size, boxes[size]++)
                squares[size] += box_residual(series.ms + at, size);
    }
    if (boxes[largest] < MIN_BOXES) {
        ctg_warn(warnings, "no DFA %s: it needs %d runs of %zu adjacent normal intervals", name,
                 MIN_BOXES, largest);
        return NAN;
    }
    double log_size[LONGEST_BOX], log_fluctuation[LONGEST_BOX];
    size_t count = 0;
    for (size_t size = smallest; size <= largest; size++, count++) {
        double fluctuation_ms = sqrt(squares[size] / (double)(boxes[size] * size));
        if (!(fluctuation_ms > CTG_RESOLUTION_MS)) {
            ctg_warn(warnings, "no DFA %s: the intervals do not vary", name);
            return NAN;
        }
        log_size[count] = log((double)size);
        log_fluctuation[count] = log(fluctuation_ms);
    }
    double intercept, slope, unused[4];
    gsl_fit_linear(log_size, 1, log_fluctuation, 1, count, &intercept, &slope, &unused[0],
                   &unused[1], &unused[2], &unused[3]);
    return slope;
}

void ctg_measure_dfa(ctg_nn_series series, ctg_hrv_result *result, ctg_warnings *warnings) {
    result->dfa_alpha1 = exponent(series, "alpha1", SHORTEST_BOX, CROSSOVER_BOX, warnings);
    result->dfa_alpha2 = exponent(series, "alpha2", CROSSOVER_BOX, LONGEST_BOX, warnings);
}
