/* What a ctg_rhythm holds. */
#ifndef CTG_RHYTHM_STATE_H
#define CTG_RHYTHM_STATE_H

#include "analysis/rhythm/episodes.h"
#include "analysis/rhythm/patterns.h"
#include "analysis/rhythm/root2.h"

struct ctg_rhythm {
    ctg_rhythm_options options;
    ctg_findings findings;
    unsigned input; /**< CTG_BEATS or CTG_TRACE; 0 before the first piece. */

    ctg_rr_window window;
    ctg_beat_classifier classifier;
    ctg_beat_patterns patterns;
    ctg_episodes episodes;
    ctg_root2 root2;

    ctg_beat last_beat;
    size_t beats, judged_beats, doubtful_beats;
    bool has_fair_finding; /**< A premature beat or pause between beats of at least fair quality. */
    double first_s, last_s;
    double signal_s, cycles; /**< The time that is trusted, and the heartbeats in it. */
};

/** Of a rhythm whose findings are complete. */
ctg_rhythm_summary ctg_summarise_rhythm(const ctg_rhythm *rhythm, ctg_warnings *warnings);

#endif
