/* The options of an analysis: defaults and limits. */
#include "pipeline/analysis.h"

#include <math.h>

#include "pipeline/catalogue.h"

static const double SLOWEST_BPM = 5, FASTEST_BPM = 360;

ctg_analysis ctg_analysis_defaults(void) {
    return (ctg_analysis){
        .to_s = INFINITY,
        .subject = CTG_FETAL,
        .min_bpm = NAN,
        .max_bpm = NAN,
        .clean = CTG_AUTO,
        .gate = CTG_AUTO,
        .gate_options = {.tolerance = 0.25, .relock_beats = 6},
        .acf_epsilon = NAN,
        .threads = 1,
    };
}

ctg_analysis ctg_analysis_settled(const ctg_analysis *analysis, const ctg_method *method) {
    ctg_analysis settled = *analysis;
    if (isnan(settled.min_bpm))
        settled.min_bpm = 30;
    if (isnan(settled.max_bpm))
        settled.max_bpm = settled.subject == CTG_ADULT ? 220 : 240;
    if (settled.gate == CTG_AUTO)
        settled.gate = method->classic && settled.clean != CTG_OFF ? CTG_ON : CTG_OFF;
    return settled;
}

bool ctg_analysis_check(const ctg_analysis *analysis, ctg_error *error) {
    const ctg_method *method = ctg_find_method(analysis->source, analysis->method, error);
    if (!method)
        return false;
    ctg_analysis settled = ctg_analysis_settled(analysis, method);
    if (!(settled.from_s >= 0 && settled.from_s < settled.to_s))
        return CTG_FAIL(error, "the time from %g s to %g s is empty; put `from` before `to`",
                        settled.from_s, settled.to_s);
    if (!(settled.min_bpm >= SLOWEST_BPM && settled.max_bpm <= FASTEST_BPM &&
          settled.min_bpm < settled.max_bpm))
        return CTG_FAIL(error, "cannot search from %g to %g bpm; give a range within %g to %g",
                        settled.min_bpm, settled.max_bpm, SLOWEST_BPM, FASTEST_BPM);
    if (!(settled.gate_options.tolerance > 0) || settled.gate_options.relock_beats < 1)
        return CTG_FAIL(error, "the gate needs a tolerance above 0 and at least 1 beat to relock");
    if (settled.acf_epsilon <= 0 || settled.acf_epsilon >= 1)
        return CTG_FAIL(error, "epsilon is %g; it must lie between 0 and 1", settled.acf_epsilon);
    if (settled.threads < 1)
        return CTG_FAIL(error, "an analysis needs at least 1 thread");
    return true;
}
