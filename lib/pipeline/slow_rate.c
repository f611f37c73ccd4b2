#include "pipeline/slow_rate.h"

#include <math.h>

static const double SLOW_BPM = 110;
static const double LIVE_EVIDENCE_S = 120; /* A stream has no end at which to warn. */

ctg_slow_watch ctg_slow_watch_for(const ctg_method *method, const ctg_method_setup *setup) {
    const ctg_analysis *analysis = &setup->analysis;
    bool is_watched = analysis->subject == CTG_FETAL && analysis->max_bpm > SLOW_BPM &&
                      !method->finds_both_hearts;
    return (ctg_slow_watch){.warnings = is_watched ? setup->warnings : NULL,
                            .is_live = analysis->live};
}

void ctg_slow_watch_add(ctg_slow_watch *watch, double bpm, double seconds) {
    if (isnan(bpm))
        return;
    watch->rated_s += seconds;
    watch->slow_s += bpm < SLOW_BPM ? seconds : 0;
    if (watch->is_live && watch->rated_s >= LIVE_EVIDENCE_S)
        ctg_slow_watch_finish(watch);
}

void ctg_slow_watch_finish(ctg_slow_watch *watch) {
    if (!watch->warnings || 2 * watch->slow_s <= watch->rated_s)
        return;
    ctg_warn(watch->warnings,
             "the rate is mostly under %g bpm: a fetal bradycardia, or the mother's heart; for an "
             "adult give `subject=adult`",
             SLOW_BPM);
    watch->warnings = NULL;
}
