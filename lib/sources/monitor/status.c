/* A rule of our own that calls a rejected segment maternal or artefact, by its rate. */
#include "sources/monitor/status.h"

#include <math.h>

#include "sources/monitor/classifier.h"

/* Set by hand: no labels say which false rates are the mother's. */
static const float MOTHER_WITHIN_BPM = 20, MOTHER_MEMORY_S = 30;
static const float MOTHER_MIN_BPM = 50, MOTHER_MAX_BPM = 170;
static const float HALF_WITHIN = 0.06f, SPIKE_S = 1.5f, FETAL_MEMORY_S = 20;

/* The networks say only that a rate is false, as did the labels that they learnt from. */
static bool is_mothers(const ctg_status_rule *rule, const ctg_rate_segment *segment) {
    float bpm = segment->mean_bpm;
    bool known = rule->mother.bpm > 0 && rule->mother.age_s <= MOTHER_MEMORY_S;
    if (known && fabsf(bpm - rule->mother.bpm) <= MOTHER_WITHIN_BPM)
        return true;
    bool halved = fabsf(2 * bpm - rule->fetal_bpm) <= HALF_WITHIN * rule->fetal_bpm;
    return segment->mother_s == 0 && !halved && segment->rated_s > SPIKE_S &&
           bpm >= MOTHER_MIN_BPM && bpm <= MOTHER_MAX_BPM;
}

ctg_status ctg_segment_status(ctg_status_rule *rule, const ctg_rate_segment *segment) {
    rule->mother.age_s += segment->rows / (float)CTG_TRACE_HZ;
    if (segment->mother_s > 0)
        rule->mother = (ctg_last_rate){segment->mother_bpm, 0};
    if (segment->rated_s == 0)
        return CTG_STATUS_OK;
    if (segment->log_odds <= CTG_REJECT_LOG_ODDS) {
        float share = rule->fetal_bpm > 0 ? segment->rated_s / FETAL_MEMORY_S : 1;
        rule->fetal_bpm += share * (segment->mean_bpm - rule->fetal_bpm);
        return CTG_STATUS_OK;
    }
    if (!is_mothers(rule, segment))
        return CTG_STATUS_ARTEFACT;
    rule->mother = (ctg_last_rate){segment->mean_bpm, 0};
    return CTG_STATUS_MATERNAL;
}
