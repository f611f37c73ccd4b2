/* What the stages of the tracking method share: their frames, and what they know of the source. */
#ifndef CTG_TRACKER_PROFILE_H
#define CTG_TRACKER_PROFILE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "ctg/pipeline.h"

enum {
    CTG_BANDS = 8,
    CTG_FRAME_HZ = 200,
    CTG_FRAMES_PER_ROW = 50, /**< Of the trace. */
};

/** One value a band, at time index / CTG_FRAME_HZ. A band that is not in use holds 0. */
typedef struct {
    float band[CTG_BANDS];
} ctg_frame;

/** What is particular to one kind of signal. */
typedef struct {
    double edges_hz[CTG_BANDS + 1]; /**< Rising. Bands beyond the signal's reach are left out. */
    double smoothing_s;             /**< Standard deviation of the window that smooths power. */
    double usual_min_bpm, usual_max_bpm; /**< Favoured where a rhythm can be read two ways. */
} ctg_pulse_profile;

extern const ctg_pulse_profile ctg_doppler_profile, ctg_sound_profile;

/** Returns `profile` with the subject's usual rates. */
static inline ctg_pulse_profile ctg_profile_for(ctg_pulse_profile profile, ctg_subject subject) {
    profile.usual_min_bpm = subject == CTG_ADULT ? 50 : 110;
    profile.usual_max_bpm = subject == CTG_ADULT ? 110 : 165;
    return profile;
}

static inline ctg_frame ctg_missing_frame(void) {
    return (ctg_frame){{NAN}};
}

static inline bool ctg_frame_is_missing(const ctg_frame *frame) {
    return isnan(frame->band[0]);
}

#endif
