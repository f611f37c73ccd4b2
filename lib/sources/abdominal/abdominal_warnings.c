#include "sources/abdominal/abdominal_warnings.h"

#include <math.h>

#include "sources/abdominal/preprocessing.h"

static const double MUCH = 0.25; /* Of the recording. */
/* Where her R wave is under this many times the noise, a fetal one of a fifth its size is hidden.
 */
static const float NOISY_PEAK = 5;

static const char *const CAUSES[CTG_LOSS_CAUSES] = {
    [CTG_NO_SIGNAL] =
        "the leads are missing, flat or saturated; check the electrodes and the amplifier's range",
    [CTG_NO_HEART] = "no heartbeat is seen, not even the mother's; check that the channels are ECG "
                     "leads and that the sampling rate is right",
    [CTG_NO_SECOND_HEART] = "the mother's heart is seen, but no second heart; try more leads or "
                            "other electrode positions, or `source=ecg` for a chest or scalp lead",
    [CTG_UNNAMED_HEART] = "a heart is seen that cannot be told apart from the mother's; add a "
                          "chest lead to `channels`, or give `source=ecg` for a scalp lead",
    [CTG_FAINT_FETUS] = "the fetal beats are too faint against the noise; try more leads or other "
                        "electrode positions",
};

/* The leads are scaled by their usual size, which is that of the noise between her beats. */
static bool is_noisy(const float *lead, const ctg_beat_sequence *mother) {
    enum { REACH = 25, WIDTH = 2 * REACH + 1 };
    float mean[WIDTH] = {0}, peak = 0;
    for (int i = 0; i < mother->count; i++)
        ctg_add_shifted(mean, 1 / (float)mother->count, lead, mother->items[i].at - REACH, WIDTH);
    for (int k = 0; k < WIDTH; k++)
        peak = fmaxf(peak, fabsf(mean[k]));
    return peak > 0 && peak < NOISY_PEAK;
}

static ctg_loss_cause cause_of(const ctg_hearts *hearts) {
    if (hearts->fetus.count > 0)
        return CTG_FAINT_FETUS;
    if (hearts->has_unnamed_heart)
        return CTG_UNNAMED_HEART;
    return hearts->mother.count > 0 ? CTG_NO_SECOND_HEART : CTG_NO_HEART;
}

void ctg_tally_window(const ctg_qrs_leads *leads, const ctg_hearts *hearts, int from, int to,
                      ctg_loss_tally *tally) {
    double recorded = ctg_recorded_samples(&leads->present, from, to);
    double lost = fmax(recorded - ctg_covered_samples(&hearts->fetus, from, to), 0);
    *tally = (ctg_loss_tally){.total = to - from, .twins = hearts->has_twin ? to - from : 0};
    tally->lost[CTG_NO_SIGNAL] = to - from - recorded;
    tally->lost[cause_of(hearts)] = lost;
    for (int c = 0; c < leads->band.leads; c++)
        tally->noisy[c] = is_noisy(ctg_buffer_lead(&leads->band, c), &hearts->mother) ? lost : 0;
}

void ctg_add_tally(ctg_loss_tally *sum, const ctg_loss_tally *tally) {
    sum->total += tally->total;
    sum->twins += tally->twins;
    for (int cause = 0; cause < CTG_LOSS_CAUSES; cause++)
        sum->lost[cause] += tally->lost[cause];
    for (int c = 0; c < CTG_MAX_ABDOMINAL_LEADS; c++)
        sum->noisy[c] += tally->noisy[c];
}

static void warn_of_noise(const ctg_loss_tally *tally, double lost, const ctg_channel *channels,
                          size_t count, ctg_warnings *warnings) {
    size_t noisy = 0, worst = 0;
    for (size_t c = 0; c < count; c++) {
        noisy += tally->noisy[c] > lost / 2;
        if (tally->noisy[c] > tally->noisy[worst])
            worst = c;
    }
    if (noisy == 1)
        ctg_warn(warnings, "lead %s is noisy enough to hide a fetal ECG; check its electrode",
                 channels[worst].label);
    else if (noisy > 1)
        ctg_warn(
            warnings,
            "%zu leads, such as %s, are noisy enough to hide a fetal ECG; check their electrodes",
            noisy, channels[worst].label);
}

void ctg_warn_of_tally(const ctg_loss_tally *tally, const ctg_channel *channels, size_t count,
                       ctg_warnings *warnings) {
    double lost = 0;
    int chief = 0;
    for (int cause = 0; cause < CTG_LOSS_CAUSES; cause++) {
        lost += tally->lost[cause];
        if (tally->lost[cause] > tally->lost[chief])
            chief = cause;
    }
    if (lost > MUCH * tally->total) {
        ctg_warn(warnings, "the fetal rate is lost for %.0f%% of the time: %s",
                 100 * lost / tally->total, CAUSES[chief]);
        warn_of_noise(tally, lost, channels, count, warnings);
    }
    if (tally->twins > MUCH * tally->total)
        ctg_warn(warnings,
                 "a second fetal heart is seen for %.0f%% of the time, as with twins; the beats "
                 "may change from one to the other, so choose leads near one fetus with `channels`",
                 100 * tally->twins / tally->total);
}
