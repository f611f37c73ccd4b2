/* Cuts a rate into pieces that are true or false as a whole, and measures each. */
#ifndef CTG_MONITOR_PIECE_H
#define CTG_MONITOR_PIECE_H

#include <stddef.h>

/** Rows of a trace. Missing values are NaN, and a missing column is NULL. */
typedef struct {
    const double *bpm, *mother_bpm, *toco;
    size_t count;
} ctg_rate_rows;

/** How far rates lie from the mean of two others, a fixed time before and after. */
typedef struct {
    float seconds, mean_bpm;
} ctg_bend;

/**
 * A few seconds without a jump, and the loss that follows them. A measure is 0 if nothing gives it.
 * scripts/training/cleaning.py reads pieces as floats, and relies on the first two members.
 */
typedef struct {
    float rows;
    float log_odds; /**< That the rate is false, as last judged; 0 before that. */

    float rated_s;        /**< Time with a rate. */
    float lead_s, tail_s; /**< Loss before the first rate, and after the last. */
    float first_bpm, last_bpm, mean_bpm, range_bpm;
    float step_bpm; /**< Mean change from row to row. */
    float repeats;  /**< Share of rates that equal the one before. */
    float turns;    /**< Share at which the rate turns between rising and falling. */
    ctg_bend quick, slow;

    float mother_s, mother_bpm;
    float paired_s;                 /**< Time with both rates. */
    float offset_bpm, distance_bpm; /**< Mean of rate less mother's, and of its size. */
    float toco_s, toco;
} ctg_piece;

/**
 * Cuts all the rows into pieces of at most `max_rows`, and returns how many. The last may be one
 * that further rows would lengthen. With `pieces` NULL it only counts.
 */
size_t ctg_cut_pieces(const ctg_rate_rows *rows, size_t max_rows, ctg_piece *pieces);

#endif
