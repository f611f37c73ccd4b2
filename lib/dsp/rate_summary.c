#include "ctg/trace.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

bool ctg_summarise_rates(const double *bpm, size_t count, ctg_rate_summary *summary,
                         ctg_error *error) {
    double *present = ctg_allocate(count, sizeof *present, error);
    if (!present)
        return false;
    size_t found = ctg_copy_present(bpm, count, present);
    *summary = (ctg_rate_summary){
        .duration_s = (double)count / CTG_TRACE_HZ,
        .lost_pct = count ? 100 * (double)(count - found) / (double)count : NAN,
        .mean_bpm = ctg_mean(present, found),
        .min_bpm = NAN,
        .max_bpm = NAN,
    };
    for (size_t i = 0; i < found; i++) {
        summary->min_bpm = fmin(summary->min_bpm, present[i]);
        summary->max_bpm = fmax(summary->max_bpm, present[i]);
    }
    summary->median_bpm = ctg_median(present, found);
    free(present);
    return true;
}
