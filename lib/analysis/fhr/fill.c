#include "analysis/fhr/fill.h"

#include "core/array.h"
#include "core/rounding.h"

double *ctg_fill_gaps(ctg_trace *trace, double longest_s, ctg_error *error) {
    double *filled = ctg_allocate(trace->count, sizeof *filled, error), *bpm = trace->fhr_bpm;
    for (size_t after = 1, before = 0; filled && after < trace->count; after++) {
        if (isnan(bpm[after]))
            continue;
        double steps = (double)(after - before);
        if (!isnan(bpm[before]) && (steps - 1) / CTG_TRACE_HZ <= longest_s) {
            for (size_t i = before + 1; i < after; i++) {
                double share = (double)(i - before) / steps;
                bpm[i] = ctg_round(bpm[before] + share * (bpm[after] - bpm[before]), 100);
                filled[i] = 1;
            }
        }
        before = after;
    }
    return filled;
}
