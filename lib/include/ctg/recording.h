/* Sampled signals, read block by block so that memory does not follow their length. */
#ifndef CTG_RECORDING_H
#define CTG_RECORDING_H

#include <stdint.h>

#include "ctg/error.h"

/** One evenly sampled signal. Sample i is at start_s + i / rate_hz. */
typedef struct {
    char label[128]; /**< UTF-8. */
    char unit[48];   /**< UTF-8; empty if unknown. */
    double rate_hz;
    double start_s;
    int64_t samples; /**< How many to expect, or -1 if only reading to the end tells. */
} ctg_channel;

/** A stretch of one channel in its physical unit. A missing sample is NaN; none is infinite. */
typedef struct {
    const double *values;
    size_t count;
} ctg_samples;

typedef enum { CTG_READ_FAILED = -1, CTG_READ_END = 0, CTG_READ_OK = 1 } ctg_read;

/** Channels that can be read once, from start to end. */
typedef struct {
    const ctg_channel *channels;
    size_t channel_count;
    bool is_audio; /**< From a sound file, whose channels have no telling labels. */

    /**
     * Fills `block`, one entry a channel, with the samples that follow the last call's. They stay
     * valid until the next call. The channels advance together: those of equal rate by equal
     * counts, and a slow one perhaps by none. A gap is delivered as NaN, never closed up.
     * Returns CTG_READ_END when nothing is left, and CTG_READ_FAILED once it has filled `error`.
     */
    ctg_read (*read)(void *state, ctg_samples *block, ctg_error *error);
    void *state;
} ctg_recording;

/**
 * Sets `indices`, which has room for every channel, to those that `list` names, counted from 0.
 * `list` has numbers from 1 or labels in any case, with commas between; NULL means all. Returns
 * false if a channel is unknown, ambiguous or named twice.
 */
CTG_API bool ctg_find_channels(const ctg_recording *recording, const char *list, size_t *indices,
                               size_t *count, ctg_error *error);

/**
 * Returns a recording that reads some `channels` of `source`, listed as for ctg_find_channels(),
 * from `from_s` up to `to_s`, which may be INFINITY. Returns NULL if the list is bad or memory runs
 * out. `source` must outlive the result. Free it with ctg_selection_free().
 */
CTG_API ctg_recording *ctg_selection_new(const ctg_recording *source, const char *channels,
                                         double from_s, double to_s, ctg_error *error);

/** `selection` may be NULL. */
CTG_API void ctg_selection_free(ctg_recording *selection);

/**
 * Returns a recording that reads `values`, which holds `samples` rows of `channels` numbers and
 * must outlive it. What is not finite is missing. `labels` has one for each channel, such as "ECG1"
 * or "FHR (bpm)", or is NULL. Returns NULL if a count or the rate is out of range, or memory runs
 * out. To analyse it, copy the struct into a record's `recording` and add CTG_RECORDING to its
 * `kinds`.
 */
CTG_API ctg_recording *ctg_array_recording_new(const double *values, size_t samples,
                                               size_t channels, double rate_hz,
                                               const char *const *labels, ctg_error *error);

/** `recording` may be NULL. */
CTG_API void ctg_array_recording_free(ctg_recording *recording);

#endif
