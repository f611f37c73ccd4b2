/* Heartbeats, in order of time. */
#ifndef CTG_BEATS_H
#define CTG_BEATS_H

#include "ctg/error.h"

typedef struct {
    double time_s;
    double rr_ms;   /**< Since the beat before; NaN for the first beat and after a gap. */
    double quality; /**< 0 to 1; NaN if the input gives none. */
    char label;     /**< WFDB beat symbol, such as 'N' or 'V'; 0 if unlabelled. */
} ctg_beat;

/** All zeros is empty. */
typedef struct {
    ctg_beat *items;
    size_t count;
    size_t capacity;
} ctg_beats;

/** Returns false if memory runs out. */
CTG_API bool ctg_beats_append(ctg_beats *beats, ctg_beat beat, ctg_error *error);

/**
 * Keeps the beats from `from_s` up to `to_s`; a `from_s` of 0 keeps any before 0 too. An interval
 * that begins at a beat left out becomes NaN.
 */
CTG_API void ctg_beats_crop(ctg_beats *beats, double from_s, double to_s);

/** Frees the beats and leaves the list empty. */
CTG_API void ctg_beats_clear(ctg_beats *beats);

#endif
