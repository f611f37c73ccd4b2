#include "analysis/fhr/summary.h"

#include <math.h>

static const ctg_rate_summary NO_TWIN = {NAN, NAN, NAN, NAN, NAN, NAN};

static ctg_fhr_summary summary_of(const ctg_record *record, ctg_rate_summary first,
                                  ctg_rate_summary twin) {
    return (ctg_fhr_summary){{
        ctg_text("record", record->name),
        ctg_number("duration_s", first.duration_s, 2),
        ctg_number("lost_pct", first.lost_pct, 2),
        ctg_number("mean_bpm", first.mean_bpm, 2),
        ctg_number("median_bpm", first.median_bpm, 2),
        ctg_number("min_bpm", first.min_bpm, 2),
        ctg_number("max_bpm", first.max_bpm, 2),
        ctg_number("lost2_pct", twin.lost_pct, 2),
        ctg_number("mean2_bpm", twin.mean_bpm, 2),
        ctg_number("median2_bpm", twin.median_bpm, 2),
        ctg_number("min2_bpm", twin.min_bpm, 2),
        ctg_number("max2_bpm", twin.max_bpm, 2),
    }};
}

bool ctg_fhr_summarise_rows(const ctg_record *record, size_t start, size_t end,
                            ctg_fhr_summary *summary, ctg_error *error) {
    const ctg_trace *trace = &record->trace;
    const double *bpm = start < end ? trace->fhr_bpm + start : NULL;
    ctg_rate_summary first, twin = NO_TWIN;
    if (!ctg_summarise_rates(bpm, end - start, &first, error) ||
        (trace->fhr2_bpm &&
         !ctg_summarise_rates(trace->fhr2_bpm + start, end - start, &twin, error)))
        return false;
    *summary = summary_of(record, first, twin);
    return true;
}

static void add_rates(ctg_running_rate *tally, const double *bpm, size_t count) {
    for (size_t i = 0; bpm && i < count; i++) {
        if (isnan(bpm[i]))
            continue;
        tally->min_bpm = tally->count ? fmin(tally->min_bpm, bpm[i]) : bpm[i];
        tally->max_bpm = fmax(tally->max_bpm, bpm[i]);
        tally->sum_bpm += bpm[i];
        tally->count++;
    }
}

void ctg_fhr_tally_add(ctg_fhr_tally *tally, const ctg_trace *trace) {
    tally->rows += trace->count;
    add_rates(&tally->first, trace->fhr_bpm, trace->count);
    add_rates(&tally->twin, trace->fhr2_bpm, trace->count);
}

static ctg_rate_summary rates_of(const ctg_running_rate *tally, size_t rows) {
    bool any = tally->count > 0;
    return (ctg_rate_summary){
        .duration_s = (double)rows / CTG_TRACE_HZ,
        .lost_pct = rows ? 100 * (double)(rows - tally->count) / (double)rows : NAN,
        .mean_bpm = any ? tally->sum_bpm / (double)tally->count : NAN,
        .median_bpm = NAN,
        .min_bpm = any ? tally->min_bpm : NAN,
        .max_bpm = any ? tally->max_bpm : NAN,
    };
}

ctg_fhr_summary ctg_fhr_tally_summary(const ctg_fhr_tally *tally, const ctg_record *record) {
    return summary_of(record, rates_of(&tally->first, tally->rows),
                      tally->twin.count ? rates_of(&tally->twin, tally->rows) : NO_TWIN);
}
