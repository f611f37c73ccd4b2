/* Detects the buzz that a mobile phone induces. Its bursts can recur 125 times a minute. */
#ifndef CTG_TRACKER_GSM_INTERFERENCE_H
#define CTG_TRACKER_GSM_INTERFERENCE_H

#include "dsp/biquad.h"
#include "sources/tracker/profile.h"

enum { CTG_MAX_HOP = 64 };

typedef struct {
    size_t hop; /**< Samples a frame. */
    ctg_biquad highpass;
    double inputs[2], outputs[2];                  /**< Its last two of each, the latest first. */
    double cosine[CTG_MAX_HOP], sine[CTG_MAX_HOP]; /**< Of the pulses' phase within a hop. */
    double turn_cosine, turn_sine;                 /**< Of their phase over a whole hop. */
    double ripple_real, ripple_imaginary;          /**< Running share of power at their rate. */
    double usual_power;
    int hold_frames;
} ctg_gsm_detector;

/** For `hop` samples a frame, up to CTG_MAX_HOP. */
ctg_gsm_detector ctg_gsm_detector_start(size_t hop);

/** Takes a frame's finite samples. True during buzz that drowns the rest, and for a while after. */
bool ctg_gsm_detector_step(ctg_gsm_detector *gsm, const double *samples);

#endif
