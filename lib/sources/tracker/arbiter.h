/* Decides which of the rhythms heard is the fetus's and which the mother's. */
#ifndef CTG_TRACKER_ARBITER_H
#define CTG_TRACKER_ARBITER_H

#include "sources/tracker/meter.h"

/** The rates at which a rhythm may be the mother's. */
enum { CTG_MOTHER_MIN_BPM = 48, CTG_MOTHER_MAX_BPM = 130 };

/** What was heard at one row. */
typedef struct {
    ctg_reading plain;   /**< In the envelopes as they came. */
    double slow_bpm;     /**< A rhythm at an adult's rate, or NaN. */
    ctg_reading beneath; /**< In what was left without that rhythm. */
} ctg_hearing;

typedef struct {
    ctg_trace_row row;
    double other_bpm;        /**< The second reading of a row that has two; else NaN. */
    double second_heart_bpm; /**< Of a heart that may be the fetus instead; else NaN. */
    double beat_trust;
    bool beside_mother; /**< Beats are to be sought in what was left without her. */
} ctg_ruling;

typedef struct ctg_arbiter ctg_arbiter;

/** A ruling waits for `foresight` more rows. Free with ctg_arbiter_free(). */
ctg_arbiter *ctg_arbiter_new(const ctg_pulse_profile *profile, int foresight, ctg_error *error);
void ctg_arbiter_free(ctg_arbiter *arbiter);

/** Takes the next row. Returns true if an earlier one is due, and then fills `ruling`. */
bool ctg_arbiter_step(ctg_arbiter *arbiter, const ctg_hearing *hearing, ctg_ruling *ruling);

#endif
