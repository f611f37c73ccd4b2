/*
 * The classic test of four successive mean intervals against ratios of the square root of two. ctg-
 * arrhythmia(1) gives the rule, and how it is read.
 */
#include "analysis/rhythm/root2.h"

#include <math.h>
#include <string.h>

/* Names the test that the group fails; NULL if it is normal. Sums serve as well as means. */
static const char *failed_test(double a, double b, double c, double d) {
    if (b > M_SQRT2 * a || b > M_SQRT2 * c)
        return "inner";
    double threshold = (b + c) / M_SQRT2;
    return d >= threshold || a >= threshold ? "outer" : NULL;
}

static void test_group(const ctg_root2 *rule, double end_s, int beats, ctg_findings *findings) {
    const double *sums_ms = rule->sums_ms;
    const char *test = failed_test(sums_ms[0], sums_ms[1], sums_ms[2], sums_ms[3]);
    double span_ms = sums_ms[0] + sums_ms[1] + sums_ms[2] + sums_ms[3];
    if (test)
        ctg_findings_add(findings, (ctg_finding){.kind = CTG_IRREGULAR,
                                                 .type = test,
                                                 .start_s = rule->starts_s[0],
                                                 .end_s = end_s,
                                                 .signal_s = span_ms / 1000,
                                                 .rate_bpm = 60000 / span_ms * beats,
                                                 .beats = beats});
}

void ctg_root2_push(ctg_root2 *rule, double time_s, double rr_ms, const ctg_rhythm_options *options,
                    ctg_findings *findings) {
    if (isnan(rr_ms)) {
        rule->means = rule->intervals = 0;
        return;
    }
    if (rule->intervals == 0) {
        rule->sums_ms[rule->means] = 0;
        rule->starts_s[rule->means] = time_s - rr_ms / 1000;
    }
    rule->sums_ms[rule->means] += rr_ms;
    if (++rule->intervals < options->root2_beats)
        return;
    rule->intervals = 0;
    if (++rule->means < CTG_ROOT2_MEANS)
        return;
    rule->groups++;
    test_group(rule, time_s, CTG_ROOT2_MEANS * options->root2_beats, findings);
    rule->means -= options->root2_step;
    size_t kept = (size_t)rule->means * sizeof(double);
    memmove(rule->sums_ms, rule->sums_ms + options->root2_step, kept);
    memmove(rule->starts_s, rule->starts_s + options->root2_step, kept);
}
