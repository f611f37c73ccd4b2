/* Derives one kind of data from another: recording, then beats, then trace. */
#ifndef CTG_PIPELINE_H
#define CTG_PIPELINE_H

#include "ctg/record.h"
#include "ctg/separation.h"

typedef enum { CTG_FETAL, CTG_ADULT } ctg_subject;
typedef enum { CTG_AUTO, CTG_ON, CTG_OFF } ctg_switch;

/** Rejects a beat interval far from the last accepted one, until the new rate persists. */
typedef struct {
    double tolerance; /**< Accepted change, as a fraction of the last interval. */
    int relock_beats; /**< Rejections in a row after which the new rate is believed. */
} ctg_gate_options;

/** How to analyse a record. Start from ctg_analysis_defaults(): later versions add members. */
typedef struct {
    const char *source;   /**< What the signal is, such as "doppler"; NULL lets labels decide. */
    const char *method;   /**< One of the source's methods; NULL is its default. */
    const char *channels; /**< As for ctg_find_channels(); NULL lets the source choose. */
    double from_s, to_s;  /**< The part to analyse; `to_s` may be INFINITY. */
    ctg_subject subject;
    double min_bpm, max_bpm; /**< Rates searched; NaN takes the subject's range. */

    ctg_switch clean; /**< CTG_OFF rejects no rate, unless `gate` is CTG_ON. */
    ctg_switch gate;  /**< CTG_AUTO is on for the classic methods alone. */
    ctg_gate_options gate_options;
    double acf_epsilon; /**< Method "acf": peaks reach (1 - epsilon) r(1); NaN is the default. */

    bool live;   /**< Give each result soon after its signal, with less hindsight. */
    int threads; /**< How many a method may use. The result does not depend on it. */

    /** Source "abdominal" gives it the separated signals, in the pass that finds the beats. */
    ctg_separation_sink separation;
} ctg_analysis;

CTG_API ctg_analysis ctg_analysis_defaults(void);

/** Returns false if an option is out of range or names no source or method. */
CTG_API bool ctg_analysis_check(const ctg_analysis *analysis, ctg_error *error);

/**
 * Returns which of CTG_BEATS and CTG_TRACE can be derived from `record`, without reading it; 0 if
 * neither can, and then `error` says why.
 */
CTG_API unsigned ctg_available_kinds(const ctg_record *record, const ctg_analysis *analysis,
                                     ctg_error *error);

/**
 * Makes `record` hold the `wanted` kinds (CTG_BEATS, CTG_TRACE or both) over the chosen time. A
 * recording is read to its end and cannot be read again, so ask for all that you need at once.
 * Derived values are rounded as the tools print them, so a result is the same whether or not it has
 * passed through a file. Returns false if a wanted kind cannot be had from what the record holds.
 */
CTG_API bool ctg_derive(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                        ctg_error *error);

/** Receives a record that holds the rows and beats found since the last call. False stops. */
typedef bool (*ctg_listener)(void *context, const ctg_record *record, ctg_error *error);

/**
 * As ctg_derive(), but hands results to `listener` as they become final, and keeps none of a
 * recording's. If beats come in pieces, set `trace.start_s` to where the last piece's trace ended.
 */
CTG_API bool ctg_follow(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                        ctg_listener listener, void *context, ctg_error *error);

#endif
