/* A signal weighted by the inverse of its noise's covariance, as that changes from moment to
 * moment. */
#ifndef CTG_ABDOMINAL_FIELD_H
#define CTG_ABDOMINAL_FIELD_H

#include "sources/abdominal/beat_sequence.h"
#include "sources/abdominal/whiten.h"

enum {
    CTG_FRAME = 10, /**< Samples that share a covariance. */
    CTG_MAX_PAIRS = CTG_MAX_COMPONENTS * (CTG_MAX_COMPONENTS + 1) / 2,
};

/** All zeros is empty. */
typedef struct {
    ctg_lead_buffer signal;   /**< Of up to CTG_MAX_COMPONENTS leads. */
    ctg_mixture mixture;      /**< That made the signal of the leads. */
    ctg_lead_buffer weighted; /**< The precision times the signal. */
    ctg_lead_buffer
        precision; /**< A lead for each pair of components, and a sample for each frame. */
} ctg_field;

static inline int ctg_pair(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

/**
 * Completes a field whose `signal` and `mixture` are set. The noise is measured in `noise`, over
 * about `reach_s` either way, and about the beats of `cancelled`, which may be NULL, where some of
 * that heart is left. Where no lead is `present` the precision is 0. Returns false if memory runs
 * out.
 */
bool ctg_field_weigh(ctg_field *field, const ctg_lead_buffer *noise, double reach_s,
                     const ctg_beat_sequence *cancelled, const ctg_lead_buffer *present,
                     ctg_error *error);

void ctg_field_clear(ctg_field *field);

#endif
