/* Decides what each beat is, from the intervals around it. */
#ifndef CTG_RHYTHM_BEAT_CLASSIFIER_H
#define CTG_RHYTHM_BEAT_CLASSIFIER_H

#include "analysis/rhythm/beat_history.h"
#include "analysis/rhythm/rr_window.h"
#include "ctg/rhythm.h"

typedef enum {
    CTG_BEAT_UNCLASSIFIED, /**< Too little is known around it. */
    CTG_BEAT_NORMAL,
    CTG_BEAT_PREMATURE,
    CTG_BEAT_LATE,         /**< It ends a pause. */
    CTG_BEAT_MAYBE_MISSED, /**< It ends a whole number of usual intervals. */
    CTG_BEAT_MAYBE_EXTRA,  /**< It is interpolated, and may be no beat at all. */
} ctg_beat_class;

typedef struct {
    ctg_beat_class class;
    double time_s;
    double rr_ms;         /**< NaN if it is missing, or may be the detector's fault. */
    double start_s;       /**< Of the beat before, for a pause. */
    double usual_ms;      /**< What a premature or late beat was measured against. */
    double score;         /**< NaN if a rule decided, and not the network. */
    double first_score;   /**< The first network's; 0 if the beat was not scored. */
    double quality;       /**< The lower of its own and that of the beat before. */
    bool is_interpolated; /**< It splits a usual interval in two. */
    bool is_irregular;
    bool is_doubtful; /**< It is not judged, for the quality of the beats around it. */
} ctg_classified_beat;

/** What one beat leaves for the next. All zeros is the start. */
typedef struct {
    ctg_beat_class last;
    bool was_interpolated;
    double run_ms;   /**< How long beats have been premature. */
    double usual_ms; /**< The interval before they began. */
    ctg_beat_history history;
} ctg_beat_classifier;

/** Classifies the window's own beat. Call it for each beat in turn. */
ctg_classified_beat ctg_classify_beat(ctg_beat_classifier *classifier, const ctg_rr_window *window,
                                      const ctg_rhythm_options *options);

#endif
