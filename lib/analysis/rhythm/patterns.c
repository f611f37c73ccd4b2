/*
 * Groups premature beats into couplets, runs, bigeminy and trigeminy, by their usual definitions.
 */
#include "analysis/rhythm/patterns.h"

enum { BIGEMINY_SPACING = 1, TRIGEMINY_SPACING = 2 };

static void extend(ctg_beat_group *group, double time_s, double usual_ms) {
    if (group->beats++ == 0) {
        group->start_s = time_s;
        group->usual_ms = usual_ms;
    }
    group->end_s = time_s;
}

/* `step` is the number of heartbeats from one of the group's beats to the next. */
static ctg_finding finding_of(const ctg_beat_group *group, ctg_finding_kind kind, size_t step) {
    double span_s = group->end_s - group->start_s;
    return (ctg_finding){.kind = kind,
                         .start_s = group->start_s,
                         .end_s = group->end_s,
                         .signal_s = span_s,
                         .rate_bpm = 60 * (double)((group->beats - 1) * step) / span_s,
                         .reference_bpm = 60000 / group->usual_ms,
                         .beats = (double)group->beats};
}

static void end_pattern(ctg_beat_patterns *patterns, const ctg_rhythm_options *options,
                        ctg_findings *findings) {
    ctg_finding_kind kind = patterns->spacing == BIGEMINY_SPACING ? CTG_BIGEMINY : CTG_TRIGEMINY;
    if (patterns->pattern.beats >= (size_t)options->pattern_beats)
        ctg_findings_add(findings, finding_of(&patterns->pattern, kind, patterns->spacing + 1));
    patterns->pattern.beats = 0;
}

/* Where the spacing changes, the last beat of one pattern is the first of the next. */
static void add_lone_beat(ctg_beat_patterns *patterns, const ctg_rhythm_options *options,
                          ctg_findings *findings) {
    ctg_beat_group *pattern = &patterns->pattern;
    if (pattern->beats > 1 && patterns->normal_beats != patterns->spacing) {
        end_pattern(patterns, options, findings);
        extend(pattern, pattern->end_s, patterns->run.usual_ms);
    }
    patterns->spacing = patterns->normal_beats;
    extend(pattern, patterns->run.start_s, patterns->run.usual_ms);
}

static void end_run(ctg_beat_patterns *patterns, const ctg_rhythm_options *options,
                    ctg_findings *findings) {
    ctg_beat_group *run = &patterns->run;
    if (run->beats == 1)
        add_lone_beat(patterns, options, findings);
    else
        end_pattern(patterns, options, findings);
    if (run->beats == 2)
        ctg_findings_add(findings, finding_of(run, CTG_COUPLET, 1));
    else if (run->beats >= (size_t)options->run_beats)
        ctg_findings_add(findings, finding_of(run, CTG_RUN, 1));
    run->beats = patterns->normal_beats = 0;
}

static void follow_irregular(ctg_beat_group *irregular, const ctg_classified_beat *beat,
                             const ctg_rhythm_options *options, ctg_findings *findings) {
    if (beat->is_irregular) {
        extend(irregular, beat->time_s, 0);
        return;
    }
    if (irregular->beats >= (size_t)options->irregular_beats) {
        ctg_finding finding = finding_of(irregular, CTG_IRREGULAR, 1);
        finding.reference_bpm = 0;
        ctg_findings_add(findings, finding);
    }
    irregular->beats = 0;
}

static void report_beat(const ctg_classified_beat *beat, ctg_findings *findings) {
    ctg_finding finding = {.start_s = beat->time_s,
                           .end_s = beat->time_s,
                           .rate_bpm = 60000 / beat->rr_ms,
                           .reference_bpm = 60000 / beat->usual_ms,
                           .score = beat->score,
                           .quality = beat->quality};
    switch (beat->class) {
    case CTG_BEAT_PREMATURE:
        finding.kind = CTG_PREMATURE_BEAT;
        if (beat->is_interpolated)
            finding.type = "interpolated";
        else if (beat->is_irregular)
            finding.type = "amid_irregular";
        break;
    case CTG_BEAT_LATE:
        finding.kind = CTG_PAUSE;
        finding.start_s = beat->start_s;
        break;
    case CTG_BEAT_MAYBE_MISSED:
        finding.kind = CTG_UNCERTAIN;
        finding.type = "missed_beat_or_pause";
        finding.start_s = beat->start_s;
        break;
    case CTG_BEAT_MAYBE_EXTRA:
        finding.kind = CTG_UNCERTAIN;
        finding.type = "extra_or_premature_beat";
        break;
    default:
        return;
    }
    ctg_findings_add(findings, finding);
}

void ctg_beat_patterns_push(ctg_beat_patterns *patterns, const ctg_classified_beat *beat,
                            const ctg_rhythm_options *options, ctg_findings *findings) {
    if (beat->class == CTG_BEAT_PREMATURE) {
        extend(&patterns->run, beat->time_s, beat->usual_ms);
    } else {
        if (patterns->run.beats > 0)
            end_run(patterns, options, findings);
        bool is_beat = beat->class == CTG_BEAT_NORMAL || beat->class == CTG_BEAT_LATE;
        if (!is_beat || ++patterns->normal_beats > TRIGEMINY_SPACING)
            end_pattern(patterns, options, findings);
    }
    follow_irregular(&patterns->irregular, beat, options, findings);
    report_beat(beat, findings);
}
