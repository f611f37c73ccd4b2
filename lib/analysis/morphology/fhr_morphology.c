#include "analysis/morphology/fhr_morphology.h"

#include <math.h>

ctg_deceleration_type ctg_type_of(const ctg_fhr_morphology *fhr, size_t deceleration,
                                  ctg_guideline guideline) {
    size_t limit_s = guideline == CTG_FIGO ? CTG_FIGO_PROLONGED_S : CTG_NICHD_PROLONGED_S;
    bool is_prolonged = ctg_span_length(fhr->decelerations.items[deceleration].span) > limit_s;
    return is_prolonged ? CTG_PROLONGED : fhr->timings[deceleration].shape;
}

double ctg_lost_share(const ctg_fhr_morphology *fhr, ctg_span span) {
    if (ctg_span_length(span) == 0)
        return NAN;
    size_t lost = 0, end_row = ctg_min_size(span.end * CTG_ROWS_A_SECOND, fhr->rows);
    for (size_t i = span.start; i < span.end; i++)
        lost += fhr->lost_rows[i];
    return (double)lost / (double)(end_row - span.start * CTG_ROWS_A_SECOND);
}

bool ctg_is_irregular_in(const ctg_fhr_morphology *fhr, ctg_span span) {
    ctg_span minutes = ctg_minutes_within(span);
    return ctg_is_often_broken(fhr->is_broken + minutes.start, ctg_span_length(minutes));
}

void ctg_fhr_morphology_clear(ctg_fhr_morphology *fhr) {
    free(fhr->lost_rows);
    free(fhr->bpm);
    free(fhr->baseline_bpm);
    free(fhr->resting_bpm);
    free(fhr->bandwidth_bpm);
    free(fhr->is_broken);
    free(fhr->accelerations.items);
    free(fhr->decelerations.items);
    free(fhr->timings);
    free(fhr->responses);
    free(fhr->patterns.items);
    *fhr = (ctg_fhr_morphology){0};
}
