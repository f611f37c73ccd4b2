/* What the monitor formats share: a few channels of one rate, filled a sample at a time. */
#ifndef CTG_FORMATS_MONITOR_BLOCK_H
#define CTG_FORMATS_MONITOR_BLOCK_H

#include <math.h>

#include "formats/stream/format.h"

enum { CTG_MONITOR_CHANNELS = 8, CTG_MONITOR_SAMPLES = 1024 };

/** All zeros is empty. */
typedef struct {
    ctg_channel channels[CTG_MONITOR_CHANNELS];
    size_t channel_count;
    double values[CTG_MONITOR_CHANNELS][CTG_MONITOR_SAMPLES];
    size_t count;  /**< Samples of each channel that wait to be delivered. */
    int64_t total; /**< Samples of each channel so far, with those that wait. */
} ctg_monitor_block;

/** What a stream has had to pass over. All zeros is nothing. */
typedef struct {
    int64_t places, bytes, samples;
    double first_s;
} ctg_damage;

void ctg_monitor_add_channel(ctg_monitor_block *block, const char *label, const char *unit,
                             double rate_hz, int64_t samples);

/** Adds one value to each channel. The block must have room. */
void ctg_monitor_add(ctg_monitor_block *block, const double *values);

/** Hands over the samples that wait, as a recording's read() does. With none, it is the end. */
ctg_read ctg_monitor_deliver(ctg_monitor_block *block, ctg_samples *samples, ctg_error *error);

/** Counts a new damaged place, which lies at the block's next sample. */
void ctg_damage_begin(ctg_damage *damage, const ctg_monitor_block *block);

/** Warns of the damage, if there was any, and forgets it. */
void ctg_damage_report(ctg_damage *damage, const ctg_monitor_block *block, ctg_warnings *warnings);

/** A rate stored in quarters of a bpm, with 0 for loss. */
static inline double ctg_quarter_bpm(unsigned quarters) {
    return quarters ? quarters / 4.0 : NAN;
}

#endif
