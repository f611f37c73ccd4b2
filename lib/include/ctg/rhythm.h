/* Disturbances of rhythm. ctg-arrhythmia(1) defines each kind of event and each measure. */
#ifndef CTG_RHYTHM_H
#define CTG_RHYTHM_H

#include "ctg/pipeline.h"

/** What makes an episode of rate. Start from ctg_episode_defaults(): later versions add members. */
typedef struct {
    double tachycardia_bpm, bradycardia_bpm;
    double fall_bpm;  /**< How far below the earlier baseline a sustained fall lies. */
    double episode_s; /**< How much signal each of those three needs. */
    double tachyarrhythmia_bpm, tachyarrhythmia_s;
    double halving_tolerance; /**< How far from half a halved rate may be, as a share of half. */
    double halving_s;
    double max_loss_s; /**< The longest loss that an episode outlasts. */
} ctg_episode_options;

CTG_API ctg_episode_options ctg_episode_defaults(ctg_subject subject);

typedef enum { CTG_RHYTHM_TIMING, CTG_RHYTHM_ROOT2 } ctg_rhythm_method;

/** Start from ctg_rhythm_defaults(): later versions add members. */
typedef struct {
    ctg_rhythm_method method;
    ctg_episode_options episodes;
    double min_quality;     /**< Beats and rows below it are taken as signal loss. */
    bool trust_beats;       /**< None is missed or false, so none is doubtful or "uncertain". */
    double premature_score; /**< From which a beat is premature; 0 to 1. */
    double run_share;       /**< A run lasts while intervals are under this share of the usual. */
    int run_beats;          /**< Premature beats in a row that make a run. */
    int pattern_beats;      /**< Premature beats that make bigeminy or trigeminy. */
    double pause_ratio;     /**< Of a pause to the usual interval. */
    double max_pause_s;     /**< A longer interval is signal loss. */
    double irregular_share; /**< By which intervals differ in an irregular rhythm, */
    int irregular_beats;    /**< and for how many beats. */
    double frequent_pct;    /**< The burden from which ectopy is labelled frequent. */
    int root2_beats;        /**< Intervals in each of the classic rule's means. */
    int root2_step;         /**< Means from one group of four to the next. */
} ctg_rhythm_options;

CTG_API ctg_rhythm_options ctg_rhythm_defaults(ctg_subject subject);

/** Returns false if an option is out of range. */
CTG_API bool ctg_rhythm_check(const ctg_rhythm_options *options, ctg_error *error);

/** What the input or the method cannot show is NaN. Times are of signal, without its loss. */
typedef struct {
    const char *label; /**< A static string, such as "regular", "ectopy" or "unknown". */
    double duration_s, signal_s, mean_bpm;
    double beats, judged_beats, premature_beats, burden_pct;
    double couplets, runs, pauses, uncertain;
    double bigeminy_s, trigeminy_s, irregular_s;
    double tachycardia_s, bradycardia_s, sustained_fall_s, tachyarrhythmia_s, suspected_block_s;
    double groups, irregular_groups; /**< Of CTG_RHYTHM_ROOT2. */
} ctg_rhythm_summary;

/** Follows one heart in constant memory. Results do not depend on how the input is cut up. */
typedef struct ctg_rhythm ctg_rhythm;

/**
 * Events will be added to `events`, each once it is over; the caller may remove them between calls.
 * With NULL they are only counted. Returns NULL if an option is out of range or memory runs out.
 * Free with ctg_rhythm_free().
 */
CTG_API ctg_rhythm *ctg_rhythm_new(const ctg_rhythm_options *options, ctg_events *events,
                                   ctg_error *error);

/**
 * Each takes the next piece of the input, which is beats or a trace throughout. Labels are ignored.
 * Returns false if times do not rise, the method cannot use a trace, or memory runs out.
 */
CTG_API bool ctg_rhythm_add_beats(ctg_rhythm *rhythm, const ctg_beats *beats, ctg_error *error);
CTG_API bool ctg_rhythm_add_trace(ctg_rhythm *rhythm, const ctg_trace *trace, ctg_error *error);

/** Call once, after the last piece. `warnings` may be NULL. Returns false if memory runs out. */
CTG_API bool ctg_rhythm_finish(ctg_rhythm *rhythm, ctg_rhythm_summary *summary,
                               ctg_warnings *warnings, ctg_error *error);

/** `rhythm` may be NULL. */
CTG_API void ctg_rhythm_free(ctg_rhythm *rhythm);

#endif
