/* Turns leads into activity levels in a level buffer. A row's level is that of its own quarter
 * second and the one before. */
#ifndef CTG_MOVEMENT_ENVELOPE_H
#define CTG_MOVEMENT_ENVELOPE_H

#include "analysis/movement/level_buffer.h"
#include "ctg/recording.h"

typedef struct {
    double rate_hz; /**< 16 or more. */
    double low_hz, high_hz;
    bool without_hum; /**< Notches out 50 and 60 Hz. */
    /** Takes the quieter half of the time, and so passes over heartbeats. Needs 64 Hz. */
    bool between_beats;
    ctg_level_group level; /**< Where the level goes. */
    bool has_difference;   /**< With the lead `reference`; for eight leads at most. */
    size_t reference;
    bool has_artefact; /**< The level from 2 to 8 Hz, over the last second. Needs 64 Hz. */
    bool has_rmssd;
} ctg_level_filter_options;

typedef struct ctg_level_filter ctg_level_filter;

/** For all the buffer's leads. Returns NULL if memory runs out. Free with free(). */
ctg_level_filter *ctg_level_filter_new(const ctg_level_filter_options *options,
                                       ctg_level_buffer *buffer, ctg_error *error);

/** Takes equal counts of samples from each lead. A row with much missing stays NaN. */
bool ctg_level_filter_push(ctg_level_filter *envelope, const ctg_samples *leads, ctg_error *error);

/** How many rows it has written. */
int64_t ctg_level_filter_steps(const ctg_level_filter *envelope);

#endif
