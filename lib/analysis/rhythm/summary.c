/* Counts, burden and one word for a whole record. */
#include <math.h>

#include "analysis/rhythm/reliability.h"
#include "analysis/rhythm/state.h"
#include "core/array.h"

enum { MIN_JUDGED_BEATS = 10 };
static const double MIN_SIGNAL_S = 10;
static const double MIN_SIGNAL_SHARE = 0.5; /* With less, finding nothing means little. */

static double known_if(bool is_known, double value) {
    return is_known ? value : NAN;
}

static bool is_mostly_lost(const ctg_rhythm_summary *summary) {
    return summary->signal_s < MIN_SIGNAL_SHARE * summary->duration_s;
}

/* The first that holds, from the gravest down. A comparison with what is unknown is false. */
static const char *label_of(const ctg_rhythm *rhythm, const ctg_rhythm_summary *summary) {
    const ctg_rhythm_options *options = &rhythm->options;
    bool is_mostly_doubtful = rhythm->doubtful_beats > rhythm->judged_beats;
    double mean_bpm = known_if(!(is_mostly_doubtful && is_mostly_lost(summary)), summary->mean_bpm);
    double premature_beats = known_if(rhythm->has_fair_finding, summary->premature_beats);
    const struct {
        bool holds;
        const char *label;
    } labels[] = {
        {summary->tachyarrhythmia_s > 0, "tachyarrhythmia"},
        {summary->suspected_block_s > 0, "suspected_block"},
        {summary->bradycardia_s > 0, "bradycardia"},
        {summary->sustained_fall_s > 0, "sustained_fall"},
        {summary->tachycardia_s > 0, "tachycardia"},
        {summary->irregular_s > summary->signal_s / 2 || summary->irregular_groups > 0,
         "irregular"},
        {summary->groups > 0, "regular"},
        {mean_bpm < options->episodes.bradycardia_bpm, "slow"},
        {mean_bpm > options->episodes.tachycardia_bpm, "fast"},
        {is_mostly_doubtful, "unknown"},
        {premature_beats > 0 && summary->burden_pct >= options->frequent_pct, "frequent_ectopy"},
        {summary->pauses > premature_beats, "pauses"},
        {premature_beats > 0, "ectopy"},
        {summary->irregular_s > 0, "irregular"},
        {is_mostly_lost(summary), "unknown"},
        {summary->uncertain + summary->premature_beats + summary->pauses > 0, "uncertain"},
        {summary->judged_beats >= MIN_JUDGED_BEATS, "regular"},
        {isnan(summary->beats) && summary->signal_s >= MIN_SIGNAL_S, "no_episode"},
    };
    if (summary->groups == 0)
        return "unknown";
    for (size_t i = 0; i < CTG_COUNT(labels); i++)
        if (labels[i].holds)
            return labels[i].label;
    return "unknown";
}

static void explain(const ctg_rhythm *rhythm, const ctg_rhythm_summary *summary,
                    ctg_warnings *warnings) {
    const ctg_rhythm_options *options = &rhythm->options;
    if (summary->groups == 0)
        ctg_warn(warnings, "too few beats: method root2 needs %d intervals in a row",
                 CTG_ROOT2_MEANS * options->root2_beats);
    if (rhythm->doubtful_beats > 0)
        ctg_warn(
            warnings,
            "%zu of %zu beats are doubtful and were not judged, as most beats around them have a "
            "quality under %g; check the signal, or if the beats are verified, give `trust-beats`",
            rhythm->doubtful_beats, rhythm->beats, CTG_GOOD_QUALITY);
    if (summary->judged_beats < MIN_JUDGED_BEATS)
        ctg_warn(warnings, "too few beats: %zu could be judged, and counts and burden need %d",
                 rhythm->judged_beats, MIN_JUDGED_BEATS);
    if (is_mostly_lost(summary))
        ctg_warn(warnings,
                 "only %.1f of %.1f s could be used; the rest is lost%s or of quality under %g",
                 summary->signal_s, summary->duration_s, rhythm->doubtful_beats ? ", doubtful" : "",
                 options->min_quality);
    if (summary->uncertain > 0)
        ctg_warn(warnings,
                 "%.0f uncertain: timing cannot tell these from a detector's missed or extra "
                 "beats, so they are not counted; if the beats are verified, give `trust-beats`",
                 summary->uncertain);
}

ctg_rhythm_summary ctg_summarise_rhythm(const ctg_rhythm *rhythm, ctg_warnings *warnings) {
    const ctg_episode_options *needs = &rhythm->options.episodes;
    const size_t *counts = rhythm->findings.counts;
    const double *times_s = rhythm->findings.signal_s;
    bool is_root2 = rhythm->options.method == CTG_RHYTHM_ROOT2;
    bool has_beats = rhythm->input != CTG_TRACE;
    bool is_judged = rhythm->judged_beats >= MIN_JUDGED_BEATS;
    double premature_beats = known_if(is_judged, (double)counts[CTG_PREMATURE_BEAT]);
    /* Where there is too little signal for an episode to show, its absence is not a finding. */
    double seen_s = is_root2 ? 0 : rhythm->signal_s + 1 / CTG_TRACE_HZ;
    bool is_long = seen_s >= needs->episode_s;

    ctg_rhythm_summary summary = {
        .duration_s = rhythm->last_s - rhythm->first_s,
        .signal_s = rhythm->signal_s,
        .mean_bpm = known_if(rhythm->signal_s > 0, 60 * rhythm->cycles / rhythm->signal_s),
        .beats = known_if(has_beats, (double)rhythm->beats),
        .judged_beats = known_if(has_beats && !is_root2, (double)rhythm->judged_beats),
        .premature_beats = premature_beats,
        .burden_pct = 100 * premature_beats / (double)rhythm->judged_beats,
        .couplets = known_if(is_judged, (double)counts[CTG_COUPLET]),
        .runs = known_if(is_judged, (double)counts[CTG_RUN]),
        .pauses = known_if(is_judged, (double)counts[CTG_PAUSE]),
        .uncertain = known_if(is_judged, (double)counts[CTG_UNCERTAIN]),
        .bigeminy_s = known_if(is_judged, times_s[CTG_BIGEMINY]),
        .trigeminy_s = known_if(is_judged, times_s[CTG_TRIGEMINY]),
        .irregular_s = known_if(is_judged, times_s[CTG_IRREGULAR]),
        .tachycardia_s = known_if(is_long || counts[CTG_TACHYCARDIA], times_s[CTG_TACHYCARDIA]),
        .bradycardia_s = known_if(is_long || counts[CTG_BRADYCARDIA], times_s[CTG_BRADYCARDIA]),
        .sustained_fall_s = known_if(is_long, times_s[CTG_SUSTAINED_FALL]),
        .tachyarrhythmia_s =
            known_if(seen_s >= needs->tachyarrhythmia_s, times_s[CTG_TACHYARRHYTHMIA]),
        .suspected_block_s = known_if(seen_s >= needs->halving_s, times_s[CTG_SUSPECTED_BLOCK]),
        .groups = known_if(is_root2, (double)rhythm->root2.groups),
        .irregular_groups = known_if(rhythm->root2.groups > 0, (double)counts[CTG_IRREGULAR]),
    };
    bool has_enough = is_root2 || is_judged || rhythm->signal_s >= MIN_SIGNAL_S;
    summary.label = has_enough ? label_of(rhythm, &summary) : "unknown";
    explain(rhythm, &summary, warnings);
    return summary;
}
