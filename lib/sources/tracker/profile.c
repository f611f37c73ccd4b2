#include "sources/tracker/profile.h"

/* Heart walls sound in the low bands, valves in the middle ones, cord flow in the highest. */
const ctg_pulse_profile ctg_doppler_profile = {
    .edges_hz = {70, 150, 240, 350, 500, 700, 1000, 1400, 2200},
    .smoothing_s = 0.007,
};

/* A contact sensor hears the valves below 100 Hz; an electronic stethoscope favours the rest. */
const ctg_pulse_profile ctg_sound_profile = {
    .edges_hz = {20, 40, 70, 120, 190, 280, 400, 580, 900},
    .smoothing_s = 0.007,
};
