/* Turns verdicts on single beats into findings: the beats themselves, and what they add up to. */
#ifndef CTG_RHYTHM_PATTERNS_H
#define CTG_RHYTHM_PATTERNS_H

#include "analysis/rhythm/finding.h"
#include "analysis/rhythm/verdict.h"

/** Beats that belong together, from the first to the last. */
typedef struct {
    size_t beats;
    double start_s, end_s, usual_ms;
} ctg_beat_string;

/** All zeros is the start. */
typedef struct {
    ctg_beat_string run;      /**< Premature beats in a row. */
    ctg_beat_string pattern;  /**< Lone premature beats, evenly spaced, */
    size_t spacing;           /**< with this many normal beats between. */
    size_t normal_beats;      /**< Since the last premature beat. */
    ctg_beat_string disorder; /**< Beats of an irregular rhythm. */
} ctg_beat_patterns;

/** An unjudged beat ends whatever is open, so push one after the last. */
void ctg_beat_patterns_push(ctg_beat_patterns *patterns, const ctg_beat_verdict *verdict,
                            const ctg_rhythm_options *options, ctg_findings *findings);

#endif
