#include "core/from_beats.h"

#include "core/limits.h"
#include "core/rounding.h"

static const double TIME_STEP_S = 2e-6; /* What rounding may put between two beats' intervals. */

bool ctg_trace_up_to_beat(ctg_trace *trace, size_t *next_row, const ctg_beat *beat,
                          ctg_error *error) {
    if (beat->time_s > CTG_MAX_DURATION_S)
        return CTG_FAIL(error,
                        "a beat at %g s is past the limit of 100 days; check the time's unit",
                        beat->time_s);
    for (; (double)*next_row / CTG_TRACE_HZ < beat->time_s; ++*next_row) {
        ctg_trace_row row = ctg_trace_lost_row();
        if ((double)*next_row / CTG_TRACE_HZ >= beat->time_s - beat->rr_ms / 1000 - TIME_STEP_S) {
            row.status = CTG_STATUS_OK;
            row.fhr_bpm = 60000 / beat->rr_ms;
            row.quality = beat->quality;
            row = ctg_rounded_row(row);
        }
        if (!ctg_trace_append(trace, &row, error))
            return false;
    }
    return true;
}
