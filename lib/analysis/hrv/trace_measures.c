/* The measures of intervals, applied to rates in bpm as studies of monitors' traces do. A row
 * without a rate ends a run, so nothing is interpolated. */
#include "analysis/hrv/trace_measures.h"

#include <math.h>

#include "analysis/hrv/measures.h"
#include "core/array.h"
#include "core/trace_rows.h"

static bool measure_rows(ctg_nn_series rows, const ctg_hrv_options *options,
                         ctg_field fields[CTG_TRACE_MEASURES], ctg_error *error) {
    ctg_hrv_result result = {.sample_entropy = NAN, .approximate_entropy = NAN};
    ctg_measure_capacity(rows, options, &result, NULL);
    ctg_measure_dfa(rows, &result, NULL);
    if (!ctg_measure_entropy(rows, options, &result, NULL, error))
        return false;
    /* A rate rises where an interval shortens. The signs are kept as they are for intervals. */
    const ctg_field measures[CTG_TRACE_MEASURES] = {
        ctg_number("trace_ac_bpm", -result.deceleration_capacity_ms, 3),
        ctg_number("trace_dc_bpm", -result.acceleration_capacity_ms, 3),
        ctg_number("trace_sampen", result.sample_entropy, 4),
        ctg_number("trace_apen", result.approximate_entropy, 4),
        ctg_number("trace_dfa_alpha1", result.dfa_alpha1, 4),
        ctg_number("trace_dfa_alpha2", result.dfa_alpha2, 4),
    };
    memcpy(fields, measures, sizeof measures);
    return true;
}

bool ctg_measure_trace(const ctg_trace *trace, double from_s, double to_s,
                       const ctg_hrv_options *options, ctg_field fields[CTG_TRACE_MEASURES],
                       ctg_warnings *warnings, ctg_error *error) {
    size_t first = ctg_rows_before(trace, from_s);
    size_t end = ctg_max_size(ctg_rows_before(trace, to_s), first), count = 0;
    double *bpm = ctg_allocate(end - first, sizeof *bpm, error);
    bool *follows = ctg_allocate(end - first, sizeof *follows, error);
    bool done = bpm && follows;
    for (size_t i = first; done && i < end; i++) {
        if (trace->fhr_bpm[i] > 0) {
            follows[count] = i > first && trace->fhr_bpm[i - 1] > 0;
            bpm[count++] = trace->fhr_bpm[i];
        }
    }
    /* None of these measures reads the times. */
    const ctg_nn_series rows = {.time_s = bpm, .ms = bpm, .follows = follows, .count = count};
    done = done && measure_rows(rows, options, fields, error);
    free(bpm);
    free(follows);
    for (size_t f = 0; done && f < CTG_TRACE_MEASURES; f++)
        if (isnan(fields[f].number))
            ctg_warn(warnings, "some measures of the trace's rows are empty: they need longer runs "
                               "of rates that vary");
    return done;
}
