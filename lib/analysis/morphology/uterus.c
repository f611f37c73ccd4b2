#include "analysis/morphology/uterus.h"

#include <math.h>

#include "analysis/morphology/toco.h"

enum { SAME_PRESS_S = 30, HELD_S = 20 };
enum { TACHYSYSTOLE_CONTRACTIONS = 16 };

/* Presses in quick succession are for one contraction. */
static bool find_presses(const ctg_trace *trace, ctg_uterus *uterus, ctg_error *error) {
    ctg_deflections *presses = &uterus->contractions;
    for (size_t row = 0; trace->marker && row < trace->count; row++) {
        if (!(trace->marker[row] > 0))
            continue;
        size_t second = row / CTG_ROWS_A_SECOND;
        if (presses->count == 0 ||
            second >= presses->items[presses->count - 1].span.end + SAME_PRESS_S) {
            if (!CTG_RESERVE(presses->items, presses->capacity, presses->count + 1, error))
                return false;
            presses->items[presses->count++] = (ctg_deflection){
                .span.start = second, .height = NAN, .area = NAN, .confidence = NAN};
        }
        ctg_deflection *press = &presses->items[presses->count - 1];
        press->span.end = second + 1;
        press->peak = (double)(press->span.start + press->span.end) / 2;
    }
    for (size_t i = 0; i < uterus->count; i++)
        uterus->has_signal[i] = presses->count > 0;
    return true;
}

static bool read_toco(const ctg_trace *trace, ctg_uterus *uterus, ctg_error *error) {
    double *toco = ctg_second_means(trace->toco, trace->count, error);
    bool done = toco && ctg_toco_contractions(toco, uterus->count, uterus->has_signal,
                                              &uterus->contractions, error);
    free(toco);
    return done;
}

/* More than five in ten minutes, averaged over thirty. */
static bool find_tachysystole(ctg_uterus *uterus, ctg_error *error) {
    ctg_patterns *patterns = &uterus->patterns;
    for (size_t end = TACHYSYSTOLE_CONTRACTIONS; end <= uterus->contractions.count; end++) {
        const ctg_deflection *first = &uterus->contractions.items[end - TACHYSYSTOLE_CONTRACTIONS];
        const ctg_deflection *last = &uterus->contractions.items[end - 1];
        if (last->peak - first->peak >= CTG_TACHYSYSTOLE_S)
            continue;
        ctg_pattern found = {
            CTG_PATTERN_TACHYSYSTOLE, {first->span.start, last->span.end}, NAN, NAN};
        if (patterns->count > 0 &&
            patterns->items[patterns->count - 1].span.end >= found.span.start)
            patterns->items[patterns->count - 1].span.end = found.span.end;
        else if (!ctg_patterns_add(patterns, found, error))
            return false;
    }
    return true;
}

bool ctg_find_uterine_activity(const ctg_trace *trace, const ctg_ehg *leads,
                               ctg_uterine_source source, ctg_uterus *uterus, ctg_error *error) {
    uterus->source = source;
    uterus->count = ctg_seconds_in(trace->count);
    uterus->has_signal = ctg_allocate(uterus->count, sizeof *uterus->has_signal, error);
    bool done = uterus->has_signal != NULL;
    if (done && source == CTG_UTERINE_TOCO)
        done = read_toco(trace, uterus, error);
    else if (done && source == CTG_UTERINE_MARKER)
        done = find_presses(trace, uterus, error);
    else if (done && source == CTG_UTERINE_EHG)
        done = ctg_ehg_contractions(leads, trace->start_s, uterus->count, uterus->has_signal,
                                    &uterus->contractions, error);
    return done && find_tachysystole(uterus, error);
}

void ctg_uterus_clear(ctg_uterus *uterus) {
    free(uterus->has_signal);
    free(uterus->contractions.items);
    free(uterus->patterns.items);
    *uterus = (ctg_uterus){0};
}

size_t ctg_uterine_signal_s(const ctg_uterus *uterus, ctg_span span) {
    size_t signal_s = 0;
    for (size_t i = span.start; i < span.end; i++)
        signal_s += uterus->has_signal[i];
    return signal_s;
}

double ctg_uterine_lost_share(const ctg_uterus *uterus, ctg_span span) {
    size_t length = ctg_span_length(span);
    return length ? (double)(length - ctg_uterine_signal_s(uterus, span)) / (double)length : NAN;
}

bool ctg_has_uterine_signal(const ctg_uterus *uterus, ctg_span span) {
    return 2 * ctg_uterine_signal_s(uterus, span) > ctg_span_length(span);
}

bool ctg_has_peak(const ctg_uterus *uterus, const ctg_deflection *contraction) {
    return uterus->source != CTG_UTERINE_MARKER || ctg_span_length(contraction->span) >= HELD_S;
}
