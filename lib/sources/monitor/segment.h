/* Segments of a rate, each of which is true or false signal as a whole. */
#ifndef CTG_MONITOR_SEGMENT_H
#define CTG_MONITOR_SEGMENT_H

#include <stddef.h>

/** Rows of a trace. Missing values are NaN, and a missing column is NULL. */
typedef struct {
    const double *bpm, *mother_bpm, *toco;
    size_t count;
} ctg_rate_rows;

/** Half the mean size of the second difference of the rate, at a fixed lag. */
typedef struct {
    float seconds, mean_bpm;
} ctg_curvature;

/**
 * A few seconds without a jump, and the loss that follows them. A measure is 0 if nothing gives it.
 * scripts/training/cleaning.py reads segments as floats, and relies on the first two members.
 */
typedef struct {
    float rows;
    float log_odds; /**< That the rate is false, from the latest stage; 0 before that. */

    float rated_s;        /**< Time with a rate. */
    float lead_s, tail_s; /**< Loss before the first rate, and after the last. */
    float first_bpm, last_bpm, mean_bpm, range_bpm;
    float step_bpm; /**< Mean change from row to row. */
    float repeats;  /**< Share of rates that equal the one before. */
    float turns;    /**< Share at which the rate turns between rising and falling. */
    ctg_curvature quick, slow;

    float mother_s, mother_bpm;
    float paired_s;                 /**< Time with both rates. */
    float offset_bpm, distance_bpm; /**< Mean of rate less mother's, and of its size. */
    float toco_s, toco;
} ctg_rate_segment;

/**
 * Cuts all the rows into segments of at most `max_rows`, and returns how many. The last may be one
 * that further rows would lengthen. With `segments` NULL it only counts.
 */
size_t ctg_segment_rate(const ctg_rate_rows *rows, size_t max_rows, ctg_rate_segment *segments);

#endif
