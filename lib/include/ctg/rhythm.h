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

/**
 * Adds to `events` the "tachycardia", "bradycardia", "sustained_fall",
 * "tachyarrhythmia" and "suspected_block" in `count` rows of a trace's column, the first of them at
 * `start_s`. Their measures are "signal_s", "rate_bpm" and "reference_bpm". Returns false if an
 * option is out of range, or there is no room for an event or a measure.
 */
CTG_API bool ctg_find_episodes(const double *bpm, size_t count, double start_s,
                               const ctg_episode_options *options, ctg_events *events,
                               ctg_error *error);

#endif
