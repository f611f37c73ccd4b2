/* Turns classified beats into findings: the beats themselves, and what they add up to. */
#ifndef CTG_RHYTHM_PATTERNS_H
#define CTG_RHYTHM_PATTERNS_H

#include "analysis/rhythm/beat_classifier.h"
#include "analysis/rhythm/finding.h"

/** Beats that belong together, from the first to the last. */
typedef struct {
    size_t beats;
    double start_s, end_s, usual_ms;
} ctg_beat_group;

/** All zeros is the start. */
typedef struct {
    ctg_beat_group run;       /**< Premature beats in a row. */
    ctg_beat_group pattern;   /**< Lone premature beats, evenly spaced, */
    size_t spacing;           /**< with this many normal beats between. */
    size_t normal_beats;      /**< Since the last premature beat. */
    ctg_beat_group irregular; /**< Beats of an irregular rhythm. */
} ctg_beat_patterns;

/** An unclassified beat ends whatever is open, so push one after the last. */
void ctg_beat_patterns_push(ctg_beat_patterns *patterns, const ctg_classified_beat *beat,
                            const ctg_rhythm_options *options, ctg_findings *findings);

#endif
