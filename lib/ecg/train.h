/* The beats of one heart within a strip. */
#ifndef CTG_ECG_TRAIN_H
#define CTG_ECG_TRAIN_H

#include <stdbool.h>

enum { CTG_MAX_PULSES = 512 }; /**< More than the longest strip holds at the fastest rate. */

enum { CTG_NEARBY_BEATS = 6 }; /**< Either way; they tell what interval is usual. */

/** A beat, or a peak that may be one. Sizes are in standard deviations of the noise there. */
typedef struct {
    double at;      /**< In samples. */
    float size;     /**< Of the matched filter's output. */
    float expected; /**< The size that a beat would have here. */
    float evidence; /**< Log likelihood ratio of a beat to noise. */
    float support;  /**< What it adds to its train's score. */
    float quality;  /**< The chance that it is a true beat. */
    bool follows;   /**< No beat was lost between the one before and this. */
    bool is_odd;    /**< Not of the usual shape. */
    bool may_hide;  /**< A beat of the other heart may lie unseen in this one. */
} ctg_pulse;

typedef struct {
    int count;
    float score; /**< Log odds of the whole train, rhythm included, against noise. */
    ctg_pulse items[CTG_MAX_PULSES];
} ctg_train;

/** The median of the intervals within `reach` beats of beat `index`, in samples; 0 if none. */
float ctg_usual_interval(const ctg_train *train, int index, int reach);

/** The index of the first beat at or after `at`; the count if there is none. */
int ctg_first_pulse_from(const ctg_train *train, double at);

/** The share of `train`'s beats that lie within `tolerance` samples of one of `other`'s. */
float ctg_shared_pulses(const ctg_train *train, const ctg_train *other, double tolerance);

/** Whether the interval before beat `index` is long enough that a beat may be missing from it. */
bool ctg_is_long_interval(const ctg_train *train, int index);

/** Whether the usual rhythm would put a beat within `reach` samples of `at`, and there is none. */
bool ctg_is_beat_due(const ctg_train *train, double at, double reach);

/** Puts `pulse` in its place in time, if there is room. */
void ctg_insert_pulse(ctg_train *train, ctg_pulse pulse);

#endif
