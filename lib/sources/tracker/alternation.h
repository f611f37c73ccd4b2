/* Measures how the bursts of a rhythm alternate, which tells two bursts a beat from two beats. */
#ifndef CTG_TRACKER_ALTERNATION_H
#define CTG_TRACKER_ALTERNATION_H

#include "sources/tracker/frame_history.h"

/** Each compares a burst with those before it. All but the last two are 0 if none alternates. */
typedef enum {
    CTG_CUE_INTERVALS, /**< Neighbouring intervals differ more than those two apart. */
    CTG_CUE_CYCLE,   /**< The envelopes repeat better after two periods than after one or three. */
    CTG_CUE_SHAPE,   /**< The same once the bursts are aligned, which leaves their shapes. */
    CTG_CUE_LASTING, /**< The same eight periods on, by when a second heart has slipped in phase. */
    CTG_CUE_LOUDNESS, /**< Neighbours differ more in loudness than bursts two apart. */
    CTG_CUE_SPECTRUM, /**< The same for the balance of the bands. */
    CTG_CUE_INNER,    /**< Correlation with a further burst inside the period, as a beat has. */
    CTG_CUE_MATCH,    /**< Correlation with the last burst but one, which noise lowers. */
    CTG_CUES
} ctg_cue;

/** The envelopes must reach this many periods back, and one period ahead. */
enum { CTG_ALTERNATION_PERIODS = 11 };
/** The longest period that can be measured, in steps of the envelopes. */
enum { CTG_ALTERNATION_MAX_PERIOD = 105 };

/**
 * Fills `cues` for the loudest burst within half a period of `step`. Returns false if the period is
 * too long, or the signal is missing at one of the last four bursts.
 */
bool ctg_measure_alternation(const ctg_frame_history *envelopes, int64_t step, double period,
                             float cues[CTG_CUES]);

#endif
