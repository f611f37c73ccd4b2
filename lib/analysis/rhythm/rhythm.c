/* Decides which intervals can be trusted, and passes them through the detectors. */
#include "ctg/rhythm.h"

#include <math.h>

#include "analysis/rhythm/reliability.h"
#include "analysis/rhythm/state.h"
#include "core/array.h"
#include "core/limits.h"
#include "core/rounding.h"

static const double REFRACTORY_MS = 140;  /* No heart beats again so soon. */
static const double STALE_S = 30;         /* Intervals from before a longer gap say nothing. */
static const double SKIPPED_SHARE = 1.25; /* A step this far over its interval has skipped beats. */
static const double TIME_STEP_S = 2e-6;   /* What rounding may put between two beats' intervals. */

ctg_rhythm_options ctg_rhythm_defaults(ctg_subject subject) {
    return (ctg_rhythm_options){
        .method = CTG_RHYTHM_TIMING,
        .episodes = ctg_episode_defaults(subject),
        .min_quality = 0.5,
        .premature_score = 0.5,
        .run_share = 0.8,
        .run_beats = 3,
        .pattern_beats = 3,
        .pause_ratio = 1.5,
        .max_pause_s = subject == CTG_ADULT ? 10 : 5,
        .irregular_share = 0.1,
        .irregular_beats = 16,
        .frequent_pct = 5,
        .root2_beats = 1,
        .root2_step = 1,
    };
}

static bool is_share(double value) {
    return value >= 0 && value <= 1;
}

bool ctg_rhythm_check(const ctg_rhythm_options *options, ctg_error *error) {
    if (options->method != CTG_RHYTHM_TIMING && options->method != CTG_RHYTHM_ROOT2)
        return CTG_FAIL(error, "there is no such method of judging rhythm");
    if (!(is_share(options->min_quality) && is_share(options->premature_score) &&
          is_share(options->run_share) && is_share(options->irregular_share) &&
          is_share(options->frequent_pct / 100)))
        return CTG_FAIL(error, "a quality, score or share must be from 0 to 1, a burden up to 100");
    if (options->run_beats < 3 || options->pattern_beats < 2 || options->irregular_beats < 2)
        return CTG_FAIL(error, "a run needs at least 3 beats, and any other pattern 2");
    if (!(options->pause_ratio >= 1.2 && options->max_pause_s > 0))
        return CTG_FAIL(error, "a pause must be at least 1.2 intervals, and its limit above 0 s");
    if (options->root2_beats < 1 || options->root2_beats > 1000 || options->root2_step < 1 ||
        options->root2_step > CTG_ROOT2_MEANS)
        return CTG_FAIL(error, "root2 takes means of 1 to 1000 beats, in steps of 1 to 4 means");
    return ctg_episode_options_check(&options->episodes, error);
}

ctg_rhythm *ctg_rhythm_new(const ctg_rhythm_options *options, ctg_events *events,
                           ctg_error *error) {
    if (!ctg_rhythm_check(options, error) || (events && !ctg_name_finding_measures(events, error)))
        return NULL;
    ctg_rhythm *rhythm = ctg_allocate(1, sizeof *rhythm, error);
    if (!rhythm)
        return NULL;
    rhythm->options = *options;
    rhythm->findings.events = events;
    rhythm->first_s = rhythm->last_s = NAN;
    ctg_rr_window_clear(&rhythm->window);
    return rhythm;
}

void ctg_rhythm_free(ctg_rhythm *rhythm) {
    free(rhythm);
}

static void begin_at(ctg_rhythm *rhythm, double time_s) {
    rhythm->first_s = rhythm->last_s = time_s;
    ctg_episodes_start(&rhythm->episodes, &rhythm->options.episodes,
                       ceil(time_s * CTG_TRACE_HZ) / CTG_TRACE_HZ);
}

static void fill_rows(ctg_rhythm *rhythm, double until_s, double bpm) {
    ctg_episodes *episodes = &rhythm->episodes;
    while (episodes->start_s + (double)episodes->rows / CTG_TRACE_HZ < until_s)
        ctg_episodes_push(episodes, bpm, &rhythm->findings);
}

static void count_interval(ctg_rhythm *rhythm, double rr_ms) {
    if (isnan(rr_ms))
        return;
    rhythm->signal_s += rr_ms / 1000;
    rhythm->cycles++;
}

/* Adds an interval to the window, and classifies the beat that has now come to its middle. */
static void advance(ctg_rhythm *rhythm, double time_s, double rr_ms, double quality) {
    ctg_rr_window_push(&rhythm->window, time_s, rr_ms, quality);
    ctg_classified_beat beat =
        ctg_classify_beat(&rhythm->classifier, &rhythm->window, &rhythm->options);
    ctg_beat_patterns_push(&rhythm->patterns, &beat, &rhythm->options, &rhythm->findings);
    rhythm->judged_beats += beat.class != CTG_BEAT_UNCLASSIFIED && !isnan(beat.rr_ms);
    rhythm->doubtful_beats += beat.is_doubtful;
    if (beat.class == CTG_BEAT_PREMATURE || beat.class == CTG_BEAT_LATE)
        rhythm->has_fair_finding |= !(beat.quality < CTG_FAIR_QUALITY);
    count_interval(rhythm, beat.rr_ms);
    fill_rows(rhythm, beat.time_s - beat.rr_ms / 1000 - TIME_STEP_S, NAN);
    fill_rows(rhythm, beat.time_s, ctg_round(60000 / beat.rr_ms, 100));
}

static void drain(ctg_rhythm *rhythm) {
    for (int i = 0; i <= CTG_RR_NEAR; i++)
        advance(rhythm, NAN, NAN, NAN);
    ctg_rr_window_clear(&rhythm->window);
    rhythm->classifier = (ctg_beat_classifier){0};
}

static void add_interval(ctg_rhythm *rhythm, double time_s, double rr_ms, double quality) {
    if (rhythm->options.method == CTG_RHYTHM_ROOT2) {
        ctg_root2_push(&rhythm->root2, time_s, rr_ms, &rhythm->options, &rhythm->findings);
        count_interval(rhythm, rr_ms);
        return;
    }
    if (time_s - rhythm->window.time_s[CTG_RR_WINDOW - 1] >
        fmax(STALE_S, rhythm->options.max_pause_s))
        drain(rhythm);
    bool is_possible = rr_ms >= REFRACTORY_MS && rr_ms <= 1000 * rhythm->options.max_pause_s;
    advance(rhythm, time_s, is_possible ? rr_ms : NAN, quality);
}

static void add_beat(ctg_rhythm *rhythm, ctg_beat beat) {
    double min_quality = rhythm->options.min_quality;
    double rr_ms = beat.rr_ms > 0 && isfinite(beat.rr_ms) ? beat.rr_ms : NAN;
    bool is_first = rhythm->beats++ == 0;
    if (is_first)
        begin_at(rhythm, isnan(rr_ms) ? beat.time_s
                                      : fmax(beat.time_s - rr_ms / 1000, -CTG_MAX_DURATION_S));
    /* An interval may begin at a beat that is not listed, and is then not next to the last one. */
    if (!isnan(rr_ms) && (is_first || beat.time_s - rhythm->last_s > SKIPPED_SHARE * rr_ms / 1000))
        add_interval(rhythm, beat.time_s - rr_ms / 1000, NAN, NAN);
    else if (rhythm->last_beat.quality < min_quality)
        rr_ms = NAN;
    add_interval(rhythm, beat.time_s, beat.quality < min_quality ? NAN : rr_ms, beat.quality);
    rhythm->last_beat = beat;
    rhythm->last_s = beat.time_s;
}

static bool accept_input(ctg_rhythm *rhythm, unsigned kind, ctg_error *error) {
    if (rhythm->input && rhythm->input != kind)
        return CTG_FAIL(error, "one record holds both beats and a trace; give them apart");
    rhythm->input = kind;
    rhythm->findings.error = error;
    return true;
}

bool ctg_rhythm_add_beats(ctg_rhythm *rhythm, const ctg_beats *beats, ctg_error *error) {
    if (!accept_input(rhythm, CTG_BEATS, error))
        return false;
    for (size_t i = 0; i < beats->count; i++) {
        double time_s = beats->items[i].time_s;
        if (!(fabs(time_s) <= CTG_MAX_DURATION_S))
            return CTG_FAIL(error,
                            "a beat at %g s is past the limit of 100 days; check the time's unit",
                            time_s);
        if (time_s <= rhythm->last_s)
            return CTG_FAIL(error, "the beat at %.15g s is not after the one before; sort them",
                            time_s);
        add_beat(rhythm, beats->items[i]);
    }
    return !rhythm->findings.has_failed;
}

bool ctg_rhythm_add_trace(ctg_rhythm *rhythm, const ctg_trace *trace, ctg_error *error) {
    if (rhythm->options.method == CTG_RHYTHM_ROOT2)
        return CTG_FAIL(error, "method root2 needs beat times, and a trace holds none; give beats "
                               "or a raw recording");
    if (!accept_input(rhythm, CTG_TRACE, error))
        return false;
    if (trace->count == 0)
        return true;
    if (!(fabs(trace->start_s) <= CTG_MAX_DURATION_S) || trace->start_s < rhythm->last_s)
        return CTG_FAIL(error, "the trace at %.15g s is out of order, or past 100 days",
                        trace->start_s);
    if (isnan(rhythm->first_s))
        begin_at(rhythm, trace->start_s);
    fill_rows(rhythm, trace->start_s, NAN);
    for (size_t i = 0; i < trace->count; i++) {
        bool is_poor = trace->quality && trace->quality[i] < (float)rhythm->options.min_quality;
        double bpm = is_poor ? NAN : trace->fhr_bpm[i];
        ctg_episodes_push(&rhythm->episodes, bpm, &rhythm->findings);
        if (bpm > 0) {
            rhythm->signal_s += 1 / CTG_TRACE_HZ;
            rhythm->cycles += bpm / 60 / CTG_TRACE_HZ;
        }
    }
    rhythm->last_s = trace->start_s + (double)trace->count / CTG_TRACE_HZ;
    return !rhythm->findings.has_failed;
}

bool ctg_rhythm_finish(ctg_rhythm *rhythm, ctg_rhythm_summary *summary, ctg_warnings *warnings,
                       ctg_error *error) {
    rhythm->findings.error = error;
    drain(rhythm);
    ctg_episodes_finish(&rhythm->episodes, &rhythm->findings);
    *summary = ctg_summarise_rhythm(rhythm, warnings);
    return !rhythm->findings.has_failed;
}
