/* What the first network's scores of earlier beats say of this heart: its sinus interval, how much
 * that varies, and how often and how early it has premature beats. */
#ifndef CTG_RHYTHM_BEAT_HISTORY_H
#define CTG_RHYTHM_BEAT_HISTORY_H

enum { CTG_BEAT_HISTORY_FEATURES = 14, CTG_RECENT_SCORES = 3 };

/** An exponentially weighted mean. */
typedef struct {
    double sum, weight;
} ctg_weighted_ema;

/** All zeros is the start. Intervals are logarithms. */
typedef struct {
    double scores[CTG_RECENT_SCORES]; /**< The latest first. */
    double last_log_rr, last_sinus_weight;
    ctg_weighted_ema recent_sinus, lasting_sinus, sinus_step;
    ctg_weighted_ema coupling, recent_burden, lasting_burden;
} ctg_beat_history;

/** Call it for each beat in turn. `log_rr` may be NaN; a beat that was not scored has 0. */
void ctg_beat_history_push(ctg_beat_history *history, double log_rr, double score);

/** Writes CTG_BEAT_HISTORY_FEATURES values for the next beat, from its interval and the one after.
 */
void ctg_beat_history_features(const ctg_beat_history *history, double own, double following,
                               float *input);

#endif
