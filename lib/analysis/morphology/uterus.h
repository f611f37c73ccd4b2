/* Contractions from any signal. Times are seconds from the trace's start. */
#ifndef CTG_MORPHOLOGY_UTERUS_H
#define CTG_MORPHOLOGY_UTERUS_H

#include "analysis/morphology/ehg.h"
#include "analysis/morphology/patterns.h"
#include "ctg/morphology.h"

enum { CTG_TACHYSYSTOLE_S = 30 * CTG_MINUTE_S };

/** Free with ctg_uterus_clear(). */
typedef struct {
    ctg_uterine_source source;
    size_t count;
    bool *has_signal; /**< For each second, whether a contraction would have shown. */
    ctg_deflections contractions;
    ctg_patterns patterns;
} ctg_uterus;

/** Fills `uterus`, which is all zeros. `leads` is for CTG_UTERINE_EHG. False if memory runs out. */
bool ctg_find_uterine_activity(const ctg_trace *trace, const ctg_ehg *leads,
                               ctg_uterine_source source, ctg_uterus *uterus, ctg_error *error);
void ctg_uterus_clear(ctg_uterus *uterus);

size_t ctg_uterine_signal_s(const ctg_uterus *uterus, ctg_span span);

/** NaN if `span` is empty. */
double ctg_uterine_lost_share(const ctg_uterus *uterus, ctg_span span);

/** Whether most of `span` has a uterine signal. */
bool ctg_has_uterine_signal(const ctg_uterus *uterus, ctg_span span);

/** False for a brief press of the button, which says only that there was a contraction. */
bool ctg_has_peak(const ctg_uterus *uterus, const ctg_deflection *contraction);

#endif
