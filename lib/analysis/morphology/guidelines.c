#include "analysis/morphology/guidelines.h"

#include <stdio.h>

typedef struct {
    ctg_criterion criterion;
    const char *category, *wording;
} category_rule;

static const char UNDECIDED[] = "not assessable";
static const char TOO_SHORT[] = "under 10 min of trace";
static const char MOSTLY_LOST[] = "over 50% of the signal lost";
static const char PARTLY_LOST[] = "over 20% of the signal lost";
static const char NO_BASELINE[] = "10 min without a baseline";
static const char REPETITIVE[] = "repetitive decelerations";
static const char FREQUENT[] = "repetitive decelerations by their number: 4 or more in 20 min";
static const char REDUCED[] = "an episode of reduced variability";
static const char INCREASED[] = "an episode of increased variability";
static const char UNSURE_BASELINE[] = "two levels and no uterine signal to tell the baseline";

/* What was seen stands, however much else is lost. To be normal, a trace must be seen nearly whole.
 */
static const category_rule FIGO[] = {
    {CTG_DECELERATION_5_MIN, "pathological", "deceleration over 5 min"},
    {CTG_BASELINE_UNDER_100, "pathological", "baseline under 100 bpm"},
    {CTG_SINUSOIDAL_30_MIN, "pathological", "sinusoidal pattern over 30 min"},
    {CTG_REPETITIVE_LATE_30_MIN, "pathological",
     "repetitive late or prolonged decelerations over 30 min"},
    {CTG_REPETITIVE_LATE_20_MIN_REDUCED, "pathological",
     "repetitive late or prolonged decelerations over 20 min with reduced variability"},
    {CTG_REDUCED_50_MIN, "pathological", "reduced variability over 50 min"},
    {CTG_REDUCED_IN_DECELERATION, "pathological",
     "reduced variability over 3 min in a deceleration"},
    {CTG_INCREASED_30_MIN, "pathological", "increased variability over 30 min"},
    {CTG_REPETITIVE, "suspicious", REPETITIVE},
    {CTG_FREQUENT, "suspicious", FREQUENT},
    {CTG_SINUSOIDAL_10_MIN, "suspicious", "sinusoidal pattern"},
    {CTG_BASELINE_UNDER_110, "suspicious", "baseline under 110 bpm"},
    {CTG_BASELINE_OVER_160, "suspicious", "baseline over 160 bpm"},
    {CTG_BRADYCARDIA_EPISODE, "suspicious", "bradycardia"},
    {CTG_TACHYCARDIA_EPISODE, "suspicious", "tachycardia"},
    {CTG_VARIABILITY_UNDER_5, "suspicious", "variability under 5 bpm"},
    {CTG_VARIABILITY_OVER_25, "suspicious", "variability over 25 bpm"},
    {CTG_REDUCED_10_MIN, "suspicious", REDUCED},
    {CTG_INCREASED_10_MIN, "suspicious", INCREASED},
    {CTG_TOO_SHORT, UNDECIDED, TOO_SHORT},
    {CTG_MOSTLY_LOST, UNDECIDED, MOSTLY_LOST},
    {CTG_PARTLY_LOST, UNDECIDED, PARTLY_LOST},
    {CTG_NO_BASELINE, UNDECIDED, NO_BASELINE},
    {CTG_UNSURE_BASELINE, UNDECIDED, UNSURE_BASELINE},
    {CTG_UNTIMED_DECELERATIONS, UNDECIDED, "decelerations without contractions to time them by"},
    {CTG_OTHERWISE, "normal",
     "baseline 110-160 bpm with variability 5-25 bpm and no repetitive decelerations"},
};

static const category_rule NICHD[] = {
    {CTG_SINUSOIDAL_20_MIN, "III", "sinusoidal pattern for 20 min"},
    {CTG_ABSENT_WITH_RECURRENT_LATE, "III", "absent variability with recurrent late decelerations"},
    {CTG_ABSENT_WITH_RECURRENT_VARIABLE, "III",
     "absent variability with recurrent variable decelerations"},
    {CTG_ABSENT_WITH_BRADYCARDIA, "III", "absent variability with bradycardia"},
    {CTG_DECELERATION_2_MIN, "II", "prolonged deceleration"},
    {CTG_LATE_DECELERATION, "II", "late deceleration"},
    {CTG_SINUSOIDAL_10_MIN, "II", "sinusoidal pattern under 20 min"},
    {CTG_NICHD_BRADYCARDIA, "II", "baseline under 110 bpm"},
    {CTG_NICHD_TACHYCARDIA, "II", "baseline over 160 bpm"},
    {CTG_ABSENT_VARIABILITY, "II", "absent variability"},
    {CTG_MINIMAL_VARIABILITY, "II", "minimal variability"},
    {CTG_MARKED_VARIABILITY, "II", "marked variability"},
    {CTG_VARIABLE_DECELERATION, "II", "variable deceleration"},
    {CTG_RECURRENT_UNTYPED, "II", "recurrent decelerations that may be late"},
    {CTG_REDUCED_10_MIN, "II", REDUCED},
    {CTG_INCREASED_10_MIN, "II", INCREASED},
    {CTG_TOO_SHORT, UNDECIDED, TOO_SHORT},
    {CTG_MOSTLY_LOST, UNDECIDED, MOSTLY_LOST},
    {CTG_PARTLY_LOST, UNDECIDED, PARTLY_LOST},
    {CTG_NO_BASELINE, UNDECIDED, NO_BASELINE},
    {CTG_UNSURE_BASELINE, UNDECIDED, UNSURE_BASELINE},
    {CTG_UNTYPED_DECELERATION, UNDECIDED, "a deceleration that may be early or late"},
    {CTG_OTHERWISE, "I",
     "baseline 110-160 bpm with moderate variability and no late or variable decelerations"},
};

static const category_rule NON_STRESS_TEST[] = {
    {CTG_REPETITIVE, "nonreactive", REPETITIVE},
    {CTG_FREQUENT, "nonreactive", FREQUENT},
    {CTG_DECELERATION_5_MIN, "nonreactive", "deceleration over 5 min"},
    {CTG_TOO_SHORT, UNDECIDED, TOO_SHORT},
    {CTG_MOSTLY_LOST, UNDECIDED, MOSTLY_LOST},
    {CTG_UNSURE_BASELINE, UNDECIDED, UNSURE_BASELINE},
    {CTG_TWO_ACCELERATIONS, "reactive", "two accelerations within 20 min"},
    {CTG_PARTLY_LOST, UNDECIDED, PARTLY_LOST},
    {CTG_TOO_SHORT_FOR_NONREACTIVE, UNDECIDED, "not yet reactive in under 40 min of trace"},
    {CTG_OTHERWISE, "nonreactive", "no two accelerations within 20 min"},
};

static ctg_verdict decide(const category_rule *rules, const ctg_criteria *criteria,
                          double origin_s) {
    while (!criteria->is_met[rules->criterion])
        rules++;
    return (ctg_verdict){rules->category, rules->wording,
                         origin_s + criteria->second[rules->criterion]};
}

/* Every rule that is met, the deciding one first. The last rule is met only if no other is. */
static void list_rules(const category_rule *rules, const ctg_criteria *criteria,
                       char text[CTG_RULES_SIZE]) {
    size_t used = 0;
    for (; rules->criterion != CTG_OTHERWISE; rules++)
        if (criteria->is_met[rules->criterion] && used < CTG_RULES_SIZE)
            used += (size_t)snprintf(text + used, CTG_RULES_SIZE - used, "%s%s", used ? "; " : "",
                                     rules->wording);
    if (used == 0)
        snprintf(text, CTG_RULES_SIZE, "%s", rules->wording);
}

void ctg_apply_guidelines(const ctg_criteria *criteria, double origin_s,
                          ctg_assessment *assessment) {
    assessment->figo = decide(FIGO, criteria, origin_s);
    assessment->nichd = decide(NICHD, criteria, origin_s);
    list_rules(FIGO, criteria, assessment->figo_rules);
    list_rules(NICHD, criteria, assessment->nichd_rules);
    assessment->nst = decide(NON_STRESS_TEST, criteria, origin_s);
}
