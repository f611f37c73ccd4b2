/*
 * Judges whether each piece of a rate is false, in rounds. Each round is a small network, which
 * sees a piece and its context in the light of the round before.
 */
#ifndef CTG_MONITOR_JUDGE_H
#define CTG_MONITOR_JUDGE_H

#include <stdint.h>

#include "sources/monitor/context.h"

/* scripts/training/cleaning.py reads these. */
enum {
    CTG_HINDSIGHT_ROUNDS = 3,
    CTG_HINDSIGHT_PIECE_ROWS = 32,
    CTG_LIVE_ROUNDS = 2,
    CTG_LIVE_PIECE_ROWS = 8,
    CTG_REJECT_LOG_ODDS = 1, /* Above 0, as erasing a true rate is the worse fault. */
    CTG_FIRST_UNITS = 24,
    CTG_SECOND_UNITS = 16,
    CTG_WEIGHT_SCALE = 256,
};

/**
 * A network is its three layers in turn. A layer is a row of biases and then a row of weights for
 * each input, all times CTG_WEIGHT_SCALE. The inputs are a piece's own features, those of its past
 * and, with hindsight, those of its future.
 */
extern const int16_t *const ctg_hindsight_networks[CTG_HINDSIGHT_ROUNDS];
extern const int16_t *const ctg_live_networks[CTG_LIVE_ROUNDS];

/**
 * Renews the `log_odds` of the piece that follows `past`, if it has a rate. `future` is the piece's
 * row from ctg_describe_future(), or NULL for a live network.
 */
void ctg_judge_next(const int16_t *network, ctg_context *past, ctg_piece *piece,
                    const float *future);

/** One round for all the pieces. `future` is room for ctg_describe_future(), or NULL as above. */
void ctg_judge_round(const int16_t *network, ctg_piece *pieces, size_t count, float *future);

/** For training: a row for each piece, of what a network would be given if the piece has a rate. */
void ctg_judge_inputs(const ctg_piece *pieces, size_t count, float *future, float *inputs);

#endif
