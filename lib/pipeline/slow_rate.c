#include "pipeline/slow_rate.h"

#include <math.h>

static const double SLOW_BPM = 110;
static const double LIVE_DELAY_S = 120; /* A stream has no end at which to warn. */

ctg_slow_rate_check ctg_slow_rate_check_for(const ctg_method *method,
                                            const ctg_method_setup *setup) {
    const ctg_analysis *analysis = &setup->analysis;
    bool is_checked = analysis->subject == CTG_FETAL && analysis->max_bpm > SLOW_BPM &&
                      !method->finds_both_hearts;
    return (ctg_slow_rate_check){.warnings = is_checked ? setup->warnings : NULL,
                                 .is_live = analysis->live};
}

void ctg_slow_rate_check_add(ctg_slow_rate_check *check, double bpm, double seconds) {
    if (isnan(bpm))
        return;
    check->rated_s += seconds;
    check->slow_s += bpm < SLOW_BPM ? seconds : 0;
    if (check->is_live && check->rated_s >= LIVE_DELAY_S)
        ctg_slow_rate_check_finish(check);
}

void ctg_slow_rate_check_finish(ctg_slow_rate_check *check) {
    if (!check->warnings || 2 * check->slow_s <= check->rated_s)
        return;
    ctg_warn(check->warnings,
             "the rate is mostly under %g bpm: a fetal bradycardia, or the mother's heart; for an "
             "adult give `subject=adult`",
             SLOW_BPM);
    check->warnings = NULL;
}
