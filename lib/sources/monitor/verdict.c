#include "sources/monitor/verdict.h"

#include <math.h>

#include "sources/monitor/judge.h"

static const float MOTHER_WITHIN_BPM = 20, MOTHER_MEMORY_S = 30;
static const float MOTHER_MIN_BPM = 50, MOTHER_MAX_BPM = 170;
static const float HALF_WITHIN = 0.06f, SPIKE_S = 1.5f, FETAL_MEMORY_S = 20;

/* The networks say only that a rate is false, as did the labels that they learnt from. */
static bool is_mothers(const ctg_verdicts *verdicts, const ctg_piece *piece) {
    float bpm = piece->mean_bpm;
    bool known = verdicts->mother.bpm > 0 && verdicts->mother.age_s <= MOTHER_MEMORY_S;
    if (known && fabsf(bpm - verdicts->mother.bpm) <= MOTHER_WITHIN_BPM)
        return true;
    bool halved = fabsf(2 * bpm - verdicts->fetal_bpm) <= HALF_WITHIN * verdicts->fetal_bpm;
    return piece->mother_s == 0 && !halved && piece->rated_s > SPIKE_S && bpm >= MOTHER_MIN_BPM &&
           bpm <= MOTHER_MAX_BPM;
}

ctg_status ctg_next_verdict(ctg_verdicts *verdicts, const ctg_piece *piece) {
    verdicts->mother.age_s += piece->rows / (float)CTG_TRACE_HZ;
    if (piece->mother_s > 0)
        verdicts->mother = (ctg_last_rate){piece->mother_bpm, 0};
    if (piece->rated_s == 0)
        return CTG_STATUS_OK;
    if (piece->log_odds <= CTG_REJECT_LOG_ODDS) {
        float share = verdicts->fetal_bpm > 0 ? piece->rated_s / FETAL_MEMORY_S : 1;
        verdicts->fetal_bpm += share * (piece->mean_bpm - verdicts->fetal_bpm);
        return CTG_STATUS_OK;
    }
    if (!is_mothers(verdicts, piece))
        return CTG_STATUS_ARTEFACT;
    verdicts->mother = (ctg_last_rate){piece->mean_bpm, 0};
    return CTG_STATUS_MATERNAL;
}
