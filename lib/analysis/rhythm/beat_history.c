/*
 * Exponential moving averages of RR intervals, weighted by the scores of their beats. The constants
 * are part of the trained model, and must stay as scripts/training/rhythm_features.py has them.
 */
#include "analysis/rhythm/beat_history.h"

#include <math.h>
#include <string.h>

#include "analysis/rhythm/rr_features.h"
#include "core/array.h"

static const double LEAST_WEIGHT = 1e-9; /* Where no beat is of the kind sought, all count alike. */
static const double NO_WEIGHT = 1e-30;

static void add(ctg_weighted_ema *mean, double value, double weight, double memory_beats) {
    double decay = exp(-1 / memory_beats);
    mean->sum = decay * mean->sum + weight * value;
    mean->weight = decay * mean->weight + weight;
}

static double mean_of(ctg_weighted_ema mean) {
    return mean.sum / (mean.weight + NO_WEIGHT);
}

void ctg_beat_history_push(ctg_beat_history *history, double log_rr, double score) {
    double known = !isnan(log_rr), value = isnan(log_rr) ? 0 : log_rr;
    double between_normal = (1 - score) * (1 - history->scores[0]);
    double sinus_weight = known * (between_normal * between_normal + LEAST_WEIGHT);
    add(&history->recent_sinus, value, sinus_weight, 4);
    add(&history->lasting_sinus, value, sinus_weight, 24);
    add(&history->sinus_step, fabs(value - history->last_log_rr),
        sinus_weight * history->last_sinus_weight, 48);
    add(&history->coupling, value, known * (score * score + LEAST_WEIGHT), 32);
    add(&history->recent_burden, score, known, 8);
    add(&history->lasting_burden, score, known, 64);
    memmove(history->scores + 1, history->scores, (CTG_RECENT_SCORES - 1) * sizeof score);
    history->scores[0] = score;
    history->last_log_rr = value;
    history->last_sinus_weight = sinus_weight;
}

static float burden_feature(ctg_weighted_ema burden, double least) {
    return (float)(log(mean_of(burden) + least) / 2 + 1);
}

void ctg_beat_history_features(const ctg_beat_history *history, double own, double following,
                               float *input) {
    double recent = mean_of(history->recent_sinus), lasting = mean_of(history->lasting_sinus);
    double step = mean_of(history->sinus_step), coupling = mean_of(history->coupling);
    const double deviations[] = {
        own - recent,   own - lasting,      following - recent, (own + following) / 2 - recent,
        own - coupling, coupling - lasting,
    };
    for (size_t i = 0; i < CTG_RECENT_SCORES; i++)
        *input++ = (float)history->scores[i];
    *input++ = burden_feature(history->recent_burden, 0.02);
    *input++ = burden_feature(history->lasting_burden, 0.005);
    for (size_t i = 0; i < CTG_COUNT(deviations); i++)
        *input++ = ctg_deviation_feature(deviations[i]);
    *input++ = ctg_relative_deviation_feature(own - recent, step + CTG_LEAST_SPREAD);
    *input++ = ctg_relative_deviation_feature(following - recent, step + CTG_LEAST_SPREAD);
    *input = ctg_spread_feature(step);
}
