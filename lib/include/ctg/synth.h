/* Simulated recordings with their truth. The same options always give the same result. */
#ifndef CTG_SYNTH_H
#define CTG_SYNTH_H

#include "ctg/record.h"

#define CTG_MAX_FETUSES 2
#define CTG_MAX_SYNTH_S (7 * 24 * 3600.0)

typedef enum { CTG_VARIABLE_DIP, CTG_EARLY_DIP, CTG_LATE_DIP } ctg_dip_type;

/** Contractions at nearly even intervals, and the decelerations that come with them. */
typedef struct {
    double contractions_per_hour;
    double share; /**< Of the contractions that bring a deceleration. */
    ctg_dip_type type;
    double depth_bpm, length_s;
    double lag_s; /**< From a contraction's peak to the nadir of a late deceleration. */
} ctg_labour_options;

/** Fetal movements, in bouts, and the mother's motion. */
typedef struct {
    double movements_per_hour, maternal_per_hour;
    double response_share; /**< Of the movements, that bring an acceleration if there is room. */
} ctg_motion_options;

/** Start from ctg_physiology_defaults(): later versions add members. */
typedef struct {
    int seed;    /**< From 0. It also seeds every signal that is made of this physiology. */
    int fetuses; /**< 0 to CTG_MAX_FETUSES. */
    double duration_s;
    double baseline_bpm[CTG_MAX_FETUSES];
    double variability_bpm; /**< Standard deviation of the rate about its baseline. */
    double accelerations_per_hour, decelerations_per_hour;
    double mother_bpm;
    double ectopics_per_hour; /**< Above 0, each fetal beat is labelled 'N', 'A' or 'V'. */
    double ventricular_share; /**< Of the ectopic beats; the rest are atrial. */
    ctg_labour_options labour;
    double sinusoid_bpm; /**< From trough to peak, of a sine wave added to each fetal rate. */
    double sinusoid_per_minute;
    ctg_motion_options motion;
} ctg_physiology_options;

/**
 * What the hearts do, whatever signal is made of them. Each record holds beats, timed at the start
 * of the ventricles' excitation, and a fetus's also holds events. All zeros is empty.
 */
typedef struct {
    ctg_physiology_options options;
    ctg_record fetus[CTG_MAX_FETUSES];
    ctg_record mother;
} ctg_physiology;

CTG_API ctg_physiology_options ctg_physiology_defaults(void);

/** Fills `physiology`. Returns false, leaving it empty, if an option is out of range. */
CTG_API bool ctg_simulate(const ctg_physiology_options *options, ctg_physiology *physiology,
                          ctg_error *error);

/** Frees what the physiology owns and leaves it empty. */
CTG_API void ctg_physiology_clear(ctg_physiology *physiology);

/** Start from ctg_doppler_signal_defaults(): later versions add members. */
typedef struct {
    double rate_hz;
    double snr_db;    /**< The fetal heart's mean power over the noise's. */
    double mother_db; /**< The mother's pulse over the fetal heart; NaN leaves it out. */
    double dropouts_per_hour, knocks_per_hour;
    double movement_db;      /**< A typical movement's echo over the fetal heart's. */
    double systole_s;        /**< Above 0, the fetus's systole keeps this length at any rate. */
    bool has_similar_sounds; /**< A fetal beat is two sounds of nearly one pitch and loudness. */
} ctg_doppler_signal;

CTG_API ctg_doppler_signal ctg_doppler_signal_defaults(void);

/**
 * Returns Doppler audio with a probe for each fetus, or one probe if there is none, made as it is
 * read. Adds each probe's "signal_loss" and "knock" events to its fetus's record. `physiology` must
 * outlive the result. Returns NULL if an option is out of range. Free it with ctg_synth_free().
 */
CTG_API ctg_recording *ctg_synth_doppler(ctg_physiology *physiology,
                                         const ctg_doppler_signal *signal, ctg_error *error);

/** Start from ctg_abdominal_signal_defaults(): later versions add members. */
typedef struct {
    double rate_hz;
    int leads;
    double fetal_db; /**< A fetus's R wave over the mother's. */
    double snr_db;   /**< A fetus's R wave over the noise's root mean square. */
    double mains_hz, mains_uv, wander_uv;
    double bursts_per_hour, rotations_per_hour, dropouts_per_hour;
    double movement_db; /**< A fetus's muscles, in a typical movement, over its R wave. */
    bool is_array;      /**< The leads are "up", "down", "left", "right" and "middle". */
} ctg_abdominal_signal;

CTG_API ctg_abdominal_signal ctg_abdominal_signal_defaults(void);

/**
 * Returns abdominal ECG leads in microvolts, made as they are read. Adds "rotation" and
 * "signal_loss" events to each fetus's record, and "muscle_noise" to the first's. Otherwise as
 * ctg_synth_doppler().
 */
CTG_API ctg_recording *ctg_synth_abdominal(ctg_physiology *physiology,
                                           const ctg_abdominal_signal *signal, ctg_error *error);

/** Start from ctg_sound_signal_defaults(): later versions add members. */
typedef struct {
    double rate_hz;
    int microphones;
    double snr_db;    /**< The fetal sounds' mean power over the noise's, at the best microphone. */
    double mother_db; /**< The mother's heart sounds over the fetus's; NaN leaves them out. */
    double dropouts_per_hour;
    double systole_s;        /**< Above 0, the fetus's systole keeps this length at any rate. */
    bool has_similar_sounds; /**< A fetal beat is two sounds of nearly one pitch and loudness. */
} ctg_sound_signal;

CTG_API ctg_sound_signal ctg_sound_signal_defaults(void);

/**
 * Returns the heart sounds of one fetus or none at each microphone, and adds "signal_loss" events
 * to the first fetus's record. Returns NULL for twins. Otherwise as ctg_synth_doppler().
 */
CTG_API ctg_recording *ctg_synth_sound(ctg_physiology *physiology, const ctg_sound_signal *signal,
                                       ctg_error *error);

/** Start from ctg_trace_signal_defaults(): later versions add members. */
typedef struct {
    double strength; /**< The height of a contraction, in the toco's units. */
    bool without_toco;
    double dropouts_per_hour;
    double felt_share; /**< Of the movements: the mother presses the button for the strongest. */
} ctg_trace_signal;

CTG_API ctg_trace_signal ctg_trace_signal_defaults(void);

/**
 * Returns a monitor's channels at 4 Hz: "fhr_bpm", "fhr2_bpm" for a twin, and "toco". Adds
 * "signal_loss" events to each fetus's record. If the fetus moves there is a "marker" too, and its
 * record gains "press" events. Otherwise as ctg_synth_doppler().
 */
CTG_API ctg_recording *ctg_synth_trace(ctg_physiology *physiology, const ctg_trace_signal *signal,
                                       ctg_error *error);

/** Start from ctg_accel_signal_defaults(): later versions add members. */
typedef struct {
    double rate_hz;
    int sensors;            /**< On the abdomen. */
    bool without_reference; /**< Leaves out the one on the mother's back. */
    double snr_db;          /**< A typical movement, right under a sensor, over the noise. */
} ctg_accel_signal;

CTG_API ctg_accel_signal ctg_accel_signal_defaults(void);

/** Returns accelerometers in units of g, and adds no events. Otherwise as ctg_synth_doppler(). */
CTG_API ctg_recording *ctg_synth_accel(ctg_physiology *physiology, const ctg_accel_signal *signal,
                                       ctg_error *error);

/** Frees a simulated recording of any signal. It may be NULL. */
CTG_API void ctg_synth_free(ctg_recording *recording);

#endif
