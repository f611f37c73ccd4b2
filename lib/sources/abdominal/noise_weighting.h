/* A signal weighted by the inverse of its noise's covariance, as that changes from moment to
 * moment. */
#ifndef CTG_ABDOMINAL_NOISE_WEIGHTING_H
#define CTG_ABDOMINAL_NOISE_WEIGHTING_H

#include "sources/abdominal/beat_sequence.h"
#include "sources/abdominal/whiten.h"

enum {
    CTG_NOISE_FRAME = 10, /**< Samples that share a covariance. */
    CTG_MAX_PAIRS = CTG_MAX_COMPONENTS * (CTG_MAX_COMPONENTS + 1) / 2,
};

/** All zeros is empty. */
typedef struct {
    ctg_lead_buffer signal;   /**< Of up to CTG_MAX_COMPONENTS leads. */
    ctg_mixture mixture;      /**< That made the signal of the leads. */
    ctg_lead_buffer weighted; /**< The precision times the signal. */
    ctg_lead_buffer
        precision; /**< A lead for each pair of components, and a sample for each frame. */
} ctg_noise_weighting;

static inline int ctg_packed_index(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

/**
 * Completes a weighting whose `signal` and `mixture` are set. The noise is measured in `noise`,
 * over about `reach_s` either way, and about the beats of `cancelled`, which may be NULL, where
 * some of that heart is left. Where no lead is `present` the precision is 0. Returns false if
 * memory runs out.
 */
bool ctg_weigh_by_noise(ctg_noise_weighting *weighting, const ctg_lead_buffer *noise,
                        double reach_s, const ctg_beat_sequence *cancelled,
                        const ctg_lead_buffer *present, ctg_error *error);

void ctg_noise_weighting_clear(ctg_noise_weighting *weighting);

#endif
