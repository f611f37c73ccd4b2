/*
 * Finds episodes of rate by a cumulative sum (CUSUM; Page 1954). A rate wanders across any limit,
 * so an episode is the stretch of highest score, where a row beyond the limit adds 1 and any other
 * row has a cost.
 */
#include "analysis/rhythm/episodes.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

/* So over two thirds of an episode's signal is beyond the limit, and under half of it is lost. */
static const double CONTRARY_COST = 2, LOST_COST = 1;
static const double ABRUPT_SHARE = 0.8; /* Of the earlier rate, in the row before a halving. */
static const double STEADY_SHARE = 0.15;
/* By the guidelines a departure from the baseline begins at 15 bpm, and is prolonged after 2 min.
 */
static const double DEPARTURE_BPM = 15, LONGEST_DECELERATION_S = 120;
enum { MINUTE_ROWS = 240 };
enum { MIN_BASELINE_BLOCKS = 12, MIN_STEADY_ROWS = CTG_RECENT_ROWS * 3 / 4 };

ctg_episode_options ctg_episode_defaults(ctg_subject subject) {
    bool is_adult = subject == CTG_ADULT;
    return (ctg_episode_options){
        .tachycardia_bpm = is_adult ? 100 : 160,
        .bradycardia_bpm = is_adult ? 60 : 110,
        .fall_bpm = 30,
        .episode_s = 600,
        .tachyarrhythmia_bpm = is_adult ? 150 : 200,
        .tachyarrhythmia_s = 10,
        .halving_tolerance = 0.12,
        .halving_s = 5,
        .max_loss_s = 60,
    };
}

bool ctg_episode_options_check(const ctg_episode_options *options, ctg_error *error) {
    if (!(options->bradycardia_bpm > 0 && options->fall_bpm > 0 && options->episode_s > 0 &&
          options->tachyarrhythmia_s > 0 && options->halving_s > 0 && options->max_loss_s >= 0))
        return CTG_FAIL(error, "the rates and durations of episodes must be above 0");
    if (!(options->halving_tolerance > 0 && options->halving_tolerance <= 0.5))
        return CTG_FAIL(error, "the tolerance of a halving must be above 0 and at most 0.5");
    if (!(options->bradycardia_bpm < options->tachycardia_bpm &&
          options->bradycardia_bpm < options->tachyarrhythmia_bpm))
        return CTG_FAIL(error,
                        "the limit of bradycardia, %g bpm, must be below those of tachycardia, %g, "
                        "and tachyarrhythmia, %g",
                        options->bradycardia_bpm, options->tachycardia_bpm,
                        options->tachyarrhythmia_bpm);
    return true;
}

void ctg_episodes_start(ctg_episodes *finder, const ctg_episode_options *options, double start_s) {
    *finder = (ctg_episodes){
        .options = *options, .start_s = start_s, .baseline_bpm = NAN, .lowest_bpm = NAN};
    for (size_t i = 0; i < CTG_EARLIER_BASELINES; i++)
        finder->earlier_bpm[i] = NAN;
    for (size_t i = 0; i < CTG_RECENT_ROWS; i++)
        finder->recent_bpm[i] = NAN;
}

static double needed_s(const ctg_episode_options *options, ctg_finding_kind kind) {
    if (kind == CTG_TACHYARRHYTHMIA)
        return options->tachyarrhythmia_s;
    return kind == CTG_SUSPECTED_BLOCK ? options->halving_s : options->episode_s;
}

static void close_episode(ctg_episodes *finder, ctg_finding_kind kind, ctg_findings *findings) {
    ctg_episode_candidate *episode = &finder->episodes[kind];
    double signal_s = episode->best.signal_rows / CTG_TRACE_HZ;
    if (episode->is_open && signal_s >= needed_s(&finder->options, kind))
        ctg_findings_add(
            findings, (ctg_finding){
                          .kind = kind,
                          .type = kind == CTG_SUSPECTED_BLOCK ? "halving" : NULL,
                          .start_s = finder->start_s + (double)episode->first_row / CTG_TRACE_HZ,
                          .end_s = finder->start_s + (double)episode->best.end_row / CTG_TRACE_HZ,
                          .signal_s = signal_s,
                          .rate_bpm = episode->best.sum_bpm / episode->best.signal_rows,
                          .reference_bpm = episode->reference_bpm,
                      });
    episode->is_open = false;
}

/* The rate before this row, if it was steady and `bpm` came down from it in one step; otherwise
 * NaN. A monitor that has lost the heart also jumps by halves, but seldom from a steady rate. */
static double rate_before_step(const ctg_episodes *finder, double bpm) {
    double last_bpm = finder->recent_bpm[(finder->rows + CTG_RECENT_ROWS - 1) % CTG_RECENT_ROWS];
    if (!(bpm < (1 - STEADY_SHARE) * last_bpm))
        return NAN;
    double present[CTG_RECENT_ROWS];
    size_t count = ctg_copy_present(finder->recent_bpm, CTG_RECENT_ROWS, present), steady = 0;
    double before_bpm = ctg_median(present, count);
    for (size_t i = 0; i < count; i++)
        steady += fabs(present[i] / before_bpm - 1) <= STEADY_SHARE;
    return steady >= MIN_STEADY_ROWS && last_bpm >= ABRUPT_SHARE * before_bpm ? before_bpm : NAN;
}

/* An open episode keeps the reference that it began with. */
static double reference_of(const ctg_episodes *finder, ctg_finding_kind kind, double bpm) {
    if (finder->episodes[kind].is_open)
        return finder->episodes[kind].reference_bpm;
    if (kind == CTG_SUSTAINED_FALL)
        return finder->baseline_bpm;
    /* A halving that ends at a normal rate is the end of a tachyarrhythmia, not a block. */
    if (kind == CTG_SUSPECTED_BLOCK && bpm < finder->options.bradycardia_bpm)
        return rate_before_step(finder, bpm);
    return NAN;
}

/* The end of a tachycardia, or of a run of accelerations, is no fall. */
static bool is_return(const ctg_episode_options *options, double bpm, double lowest_bpm) {
    return bpm >= options->bradycardia_bpm &&
           bpm > lowest_bpm - fmin(DEPARTURE_BPM, options->fall_bpm);
}

/* A deceleration does not end a tachycardia, but a return to the earlier normal baseline does. */
static bool is_deceleration(const ctg_episode_options *options, double bpm, double lowest_bpm) {
    return bpm <= options->tachycardia_bpm &&
           !(lowest_bpm <= options->tachycardia_bpm && fabs(bpm - lowest_bpm) < DEPARTURE_BPM);
}

static bool meets(const ctg_episode_options *options, ctg_finding_kind kind, double bpm,
                  double reference_bpm) {
    switch (kind) {
    case CTG_TACHYCARDIA:
        return bpm > options->tachycardia_bpm;
    case CTG_BRADYCARDIA:
        return bpm < options->bradycardia_bpm;
    case CTG_SUSTAINED_FALL:
        return bpm <= reference_bpm - options->fall_bpm;
    case CTG_TACHYARRHYTHMIA:
        return bpm > options->tachyarrhythmia_bpm;
    default:
        return fabs(2 * bpm / reference_bpm - 1) <= options->halving_tolerance;
    }
}

static void advance(ctg_episodes *finder, ctg_finding_kind kind, double bpm,
                    ctg_findings *findings) {
    const ctg_episode_options *options = &finder->options;
    ctg_episode_candidate *episode = &finder->episodes[kind];
    double reference_bpm = reference_of(finder, kind, bpm);
    double lowest_bpm = episode->is_open ? episode->lowest_bpm : finder->lowest_bpm;
    bool is_met = meets(options, kind, bpm, reference_bpm) &&
                  !(kind == CTG_SUSTAINED_FALL && is_return(options, bpm, lowest_bpm));
    if (!episode->is_open && !is_met)
        return;
    if (!episode->is_open)
        *episode = (ctg_episode_candidate){.is_open = true,
                                           .first_row = finder->rows,
                                           .reference_bpm = reference_bpm,
                                           .lowest_bpm = lowest_bpm};

    ctg_episode_tally *now = &episode->now;
    now->end_row = finder->rows + 1;
    if (isnan(bpm)) {
        now->score -= LOST_COST;
    } else {
        now->score += is_met ? 1 : -CONTRARY_COST;
        now->decelerating_rows +=
            kind == CTG_TACHYCARDIA && is_deceleration(options, bpm, lowest_bpm);
        now->signal_rows++;
        now->sum_bpm += bpm;
    }
    if (now->score >= episode->best.score)
        episode->best = *now;
    double allowed_rows = fmin(options->max_loss_s, needed_s(options, kind)) * CTG_TRACE_HZ;
    double excused_rows = fmin(now->decelerating_rows - episode->best.decelerating_rows,
                               LONGEST_DECELERATION_S * CTG_TRACE_HZ);
    if (now->score <= 0 ||
        episode->best.score - now->score > allowed_rows * LOST_COST + excused_rows * CONTRARY_COST)
        close_episode(finder, kind, findings);
}

/* A tachyarrhythmia is no baseline: the return from one is not a fall. */
static void follow_baseline(ctg_episodes *finder, double bpm) {
    if (bpm <= finder->options.tachyarrhythmia_bpm)
        finder->block_bpm[finder->block_count++] = bpm;
    if ((finder->rows + 1) % CTG_BASELINE_BLOCK_ROWS != 0)
        return;
    finder->blocks_bpm[finder->blocks++ % CTG_BASELINE_BLOCKS] =
        finder->block_count >= CTG_BASELINE_BLOCK_ROWS / 2
            ? ctg_median(finder->block_bpm, finder->block_count)
            : NAN;
    finder->block_count = 0;
    double present[CTG_BASELINE_BLOCKS];
    size_t count = ctg_copy_present(finder->blocks_bpm,
                                    ctg_min_size(finder->blocks, CTG_BASELINE_BLOCKS), present);
    finder->baseline_bpm = count >= MIN_BASELINE_BLOCKS ? ctg_median(present, count) : NAN;
    if ((finder->rows + 1) % MINUTE_ROWS != 0)
        return;
    finder->earlier_bpm[finder->rows / MINUTE_ROWS % CTG_EARLIER_BASELINES] = finder->baseline_bpm;
    finder->lowest_bpm = NAN;
    for (size_t i = 0; i < CTG_EARLIER_BASELINES; i++)
        finder->lowest_bpm = fmin(finder->lowest_bpm, finder->earlier_bpm[i]);
}

void ctg_episodes_push(ctg_episodes *finder, double bpm, ctg_findings *findings) {
    if (!(bpm > 0 && isfinite(bpm)))
        bpm = NAN;
    for (int kind = 0; kind < CTG_EPISODE_KINDS; kind++)
        advance(finder, (ctg_finding_kind)kind, bpm, findings);
    follow_baseline(finder, bpm);
    finder->recent_bpm[finder->rows++ % CTG_RECENT_ROWS] = bpm;
}

void ctg_episodes_finish(ctg_episodes *finder, ctg_findings *findings) {
    for (int kind = 0; kind < CTG_EPISODE_KINDS; kind++)
        close_episode(finder, (ctg_finding_kind)kind, findings);
}
