/* Fetal movements, and the heart's response to them. ctg-movement(1) defines each event and
 * measure, and ctg-movements(7) the methods. */
#ifndef CTG_MOVEMENT_H
#define CTG_MOVEMENT_H

#include "ctg/hrv.h"
#include "ctg/morphology.h"

typedef enum {
    CTG_MOVEMENT_AUTO, /**< Labels decide. */
    CTG_MOVEMENT_ARRAY,
    CTG_MOVEMENT_ABDOMINAL,
    CTG_MOVEMENT_DOPPLER,
    CTG_MOVEMENT_ACCEL,
    CTG_MOVEMENT_MARKER,
} ctg_movement_source;

/** "array", "abdominal", "doppler", "accel" or "marker"; NULL for any other value. */
CTG_API const char *ctg_movement_source_name(ctg_movement_source source);

/** The first suits every source, the second an array, and the third abdominal leads. */
typedef enum {
    CTG_MOVEMENT_COMBINED,
    CTG_MOVEMENT_CLASSIC,
    CTG_MOVEMENT_EMG,
} ctg_movement_method;

typedef enum {
    CTG_ELECTRODE_UP,
    CTG_ELECTRODE_DOWN,
    CTG_ELECTRODE_LEFT,
    CTG_ELECTRODE_RIGHT,
    CTG_ELECTRODE_MIDDLE,
    CTG_ELECTRODES
} ctg_electrode;

/** The five electrodes, then the reference less each of the other four, in the same order. */
#define CTG_ARRAY_SIGNALS 9

/** Start from ctg_movement_defaults(): later versions add members. */
typedef struct {
    ctg_movement_source source;
    ctg_movement_method method;
    double low_hz, high_hz; /**< The band of activity; NaN takes the source's. */
    double depth;           /**< The modulation depth from which a burst counts; NaN likewise. */
    double gap_s;           /**< Bursts or presses with less than this between them are one. */
    double k1, window_s;    /**< Of the upper threshold. */

    ctg_electrode reference; /**< An outer one. */
    double
        weights[CTG_ARRAY_SIGNALS]; /**< Of an array's depths in the intensity; their sum is 1. */
    const char *maternal_channels;  /**< Accelerometers on the mother; NULL lets labels decide. */

    int alert_count; /**< Fewer movements than this in `alert_s` of usable time raise the alert. */
    double alert_s;
} ctg_movement_options;

CTG_API ctg_movement_options ctg_movement_defaults(void);

/** Returns false if an option is out of range. */
CTG_API bool ctg_movement_check(const ctg_movement_options *options, ctg_error *error);

/** The measures of every event, by their index. One that does not apply is NaN. */
enum {
    CTG_MOVEMENT_DURATION_S,
    CTG_MOVEMENT_INTERVAL_S,
    CTG_MOVEMENT_INTENSITY,
    CTG_MOVEMENT_SPEED_PER_S,
    CTG_MOVEMENT_ABOVE_S,
    CTG_MOVEMENT_QRS_CHANGE,
    CTG_MOVEMENT_MEASURES,
};

/**
 * Returns the source that `record` would be taken for, without reading it. If nothing in it can
 * show movement, returns CTG_MOVEMENT_AUTO and fills `error`.
 */
CTG_API ctg_movement_source ctg_movement_source_of(const ctg_record *record,
                                                   const ctg_analysis *analysis,
                                                   const ctg_movement_options *options,
                                                   ctg_error *error);

/** The movements of one record, as they are found. */
typedef struct ctg_movement ctg_movement;

/** Is called when there are new events. False stops the reading. */
typedef bool (*ctg_movement_listener)(void *context, ctg_error *error);

/**
 * `listener` may be NULL. Returns NULL if an option is out of range or memory runs out. Free with
 * ctg_movement_free().
 */
CTG_API ctg_movement *ctg_movement_new(const ctg_movement_options *options,
                                       ctg_movement_listener listener, void *context,
                                       ctg_error *error);

/** `movement` may be NULL. */
CTG_API void ctg_movement_free(ctg_movement *movement);

/**
 * Reads a recording to its end, or takes a table, or the next piece of one. With `keep_heart` it
 * leaves in the record, from the same pass, whichever of the fetal beats and trace it can give: see
 * its `kinds`. Faulty channels are named in the record's warnings. Returns false if the record does
 * not suit the options, reading fails, or the listener stops it.
 */
CTG_API bool ctg_movement_read(ctg_movement *movement, ctg_record *record,
                               const ctg_analysis *analysis, bool keep_heart, ctg_error *error);

/** What cannot be known is NaN. */
typedef struct {
    ctg_movement_source source;
    double duration_s;
    double signal_s; /**< The usable time: less lost signal and the mother's motion. */
    size_t movements, maternal_motions;
    double movements_per_hour, moving_pct; /**< Of the usable time. */
    double longest_still_s;
    double alert;   /**< 1 if it was raised, 0 if not, NaN if there was too little time to tell. */
    double alert_s; /**< When it was first raised. */
} ctg_movement_summary;

/**
 * Call once, after the last read. Adds the last events and fills `summary`. `warnings` may be NULL.
 * Returns false if memory runs out or the listener stops it.
 */
CTG_API bool ctg_movement_finish(ctg_movement *movement, ctg_movement_summary *summary,
                                 ctg_warnings *warnings, ctg_error *error);

/**
 * The events so far, which never change once added: "movement", "maternal_motion", "signal_loss"
 * and "reduced_movement" in order of their starts, and at the finish one "recording" that spans
 * all.
 */
CTG_API const ctg_events *ctg_movement_events(const ctg_movement *movement);

/** Start from ctg_response_defaults(): later versions add members. */
typedef struct {
    double window_s; /**< Of the rest, and of the time after. */
    double search_s; /**< How long before the onset a rest may end. */
    ctg_hrv_options hrv;
    ctg_morphology_options morphology;
} ctg_response_options;

CTG_API ctg_response_options ctg_response_defaults(void);

/** All are NaN unless the heart is known for most of the window. */
typedef struct {
    double fhr_bpm, sdnn_ms, rmssd_ms;
} ctg_heart_state;

typedef struct {
    double start_s, end_s; /**< Of the movement or stimulus. */
    double rest_start_s;   /**< NaN if there is no rest within reach. */
    ctg_heart_state rest, after;
    double accelerated;      /**< 1 or 0; NaN if too little of the heart is known to tell. */
    double acceleration_s;   /**< Its start. */
    double acceleration_bpm; /**< Its height. */
} ctg_response;

/** All zeros is empty. */
typedef struct {
    ctg_response *items;
    size_t count;
} ctg_responses;

/**
 * Measures the response to each of the `stimulus_count` times or, if there are none, to each
 * "movement" among `events`, in order of time. `heart` must hold a trace, and beats too for SDNN
 * and RMSSD. `warnings` may be NULL. Returns false, leaving `responses` empty, if it holds no
 * trace, an option or time is out of range, or memory runs out.
 */
CTG_API bool ctg_measure_responses(const ctg_events *events, const double *stimuli_s,
                                   size_t stimulus_count, const ctg_record *heart,
                                   const ctg_response_options *options, ctg_responses *responses,
                                   ctg_warnings *warnings, ctg_error *error);

/** Frees the responses and leaves the list empty. */
CTG_API void ctg_responses_clear(ctg_responses *responses);

/** What cannot be known is NaN. */
typedef struct {
    size_t measured; /**< Responses with a rate both at rest and after. */
    ctg_heart_state rest,
        after;     /**< Each measure's mean over the responses that have it in both. */
    size_t judged; /**< Responses of which it is known whether they accelerated. */
    double accelerated_pct;
} ctg_pooled_response;

/** The responses taken together; there may be none. */
CTG_API ctg_pooled_response ctg_pool_responses(const ctg_responses *responses);

#endif
