/* The beats of one heart within a buffer. */
#ifndef CTG_ABDOMINAL_BEAT_SEQUENCE_H
#define CTG_ABDOMINAL_BEAT_SEQUENCE_H

#include <stdbool.h>

enum { CTG_MAX_DETECTIONS = 512 }; /**< More than the longest buffer holds at the fastest rate. */

enum { CTG_NEARBY_BEATS = 6 }; /**< Either way; they tell what interval is usual. */

/** A beat, or a peak that may be one. Sizes are in standard deviations of the noise there. */
typedef struct {
    double at;      /**< In samples. */
    float size;     /**< Of the matched filter's output. */
    float expected; /**< The size that a beat would have here. */
    float evidence; /**< Log likelihood ratio of a beat to noise. */
    float support;  /**< What it adds to its sequence's score. */
    float quality;  /**< The chance that it is a true beat. */
    bool follows;   /**< No beat was lost between the one before and this. */
    bool is_odd;    /**< Not of the usual shape. */
    bool may_hide;  /**< A beat of the other heart may lie unseen in this one. */
} ctg_qrs;

typedef struct {
    int count;
    float score; /**< Log odds of the whole sequence, rhythm included, against noise. */
    ctg_qrs items[CTG_MAX_DETECTIONS];
} ctg_beat_sequence;

/** The median of the intervals within `reach` beats of beat `index`, in samples; 0 if none. */
float ctg_usual_interval(const ctg_beat_sequence *sequence, int index, int reach);

/** The index of the first beat at or after `at`; the count if there is none. */
int ctg_first_beat_from(const ctg_beat_sequence *sequence, double at);

/** The share of `sequence`'s beats that lie within `tolerance` samples of one of `other`'s. */
float ctg_shared_beats(const ctg_beat_sequence *sequence, const ctg_beat_sequence *other,
                       double tolerance);

/** Whether the interval before beat `index` is long enough that a beat may be missing from it. */
bool ctg_is_long_interval(const ctg_beat_sequence *sequence, int index);

/** Whether the usual rhythm would put a beat within `reach` samples of `at`, and there is none. */
bool ctg_is_beat_due(const ctg_beat_sequence *sequence, double at, double reach);

/** Puts `detection` in its place in time, if there is room. */
void ctg_insert_beat(ctg_beat_sequence *sequence, ctg_qrs detection);

/** The mean support of those of the beats `first` to `last` that exist. */
float ctg_mean_support(const ctg_beat_sequence *sequence, int first, int last);

/** Removes the beats that are more likely false than true, and breaks the sequence there. */
void ctg_drop_unlikely_beats(ctg_beat_sequence *sequence);

/** How many of the samples from `from` to `to` lie within an unbroken interval. */
float ctg_covered_samples(const ctg_beat_sequence *sequence, double from, double to);

#endif
