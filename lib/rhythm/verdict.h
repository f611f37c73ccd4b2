/* Decides what each beat is, from the intervals around it. */
#ifndef CTG_RHYTHM_VERDICT_H
#define CTG_RHYTHM_VERDICT_H

#include "ctg/rhythm.h"
#include "rhythm/window.h"

typedef enum {
    CTG_BEAT_UNJUDGED, /**< Too little is known around it. */
    CTG_BEAT_NORMAL,
    CTG_BEAT_PREMATURE,
    CTG_BEAT_LATE,         /**< It ends a pause. */
    CTG_BEAT_DROPPED,      /**< It ends a pause of whole intervals, in signal known to be good. */
    CTG_BEAT_MAYBE_MISSED, /**< The same where nothing is known of the signal. */
    CTG_BEAT_MAYBE_EXTRA,  /**< It splits a usual interval in two. */
} ctg_beat_class;

typedef struct {
    ctg_beat_class class;
    double time_s;
    double rr_ms;    /**< NaN if it is missing, or may be the detector's fault. */
    double start_s;  /**< Of the beat before, for a pause. */
    double usual_ms; /**< What a premature or late beat was measured against. */
    double score;    /**< NaN if a rule decided, and not the network. */
    bool is_amid_disorder;
} ctg_verdict;

/** What one verdict leaves for the next. All zeros is the start. */
typedef struct {
    ctg_beat_class last;
    double run_ms;   /**< How long beats have been premature. */
    double usual_ms; /**< The interval before they began. */
} ctg_judge;

/** Judges the window's own beat. Call it for each beat in turn. */
ctg_verdict ctg_judge_beat(ctg_judge *judge, const ctg_window *window,
                           const ctg_rhythm_options *options);

#endif
