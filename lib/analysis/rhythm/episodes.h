/* Episodes of rate, found row by row in constant memory. */
#ifndef CTG_RHYTHM_EPISODES_H
#define CTG_RHYTHM_EPISODES_H

#include "analysis/rhythm/finding.h"
#include "ctg/rhythm.h"

enum {
    CTG_BASELINE_BLOCK_ROWS = 40, /* The baseline is a median of the medians of 10 s blocks, */
    CTG_BASELINE_BLOCKS = 120,    /* over 20 minutes. */
    CTG_RECENT_ROWS = 40,         /* A halving is measured against the 10 s before it. */
    CTG_EARLIER_BASELINES = 120,  /* One is kept of each minute. */
};

typedef struct {
    double score; /**< Rows that meet the condition, less the cost of those that do not. */
    double signal_rows, sum_bpm;
    double decelerating_rows; /**< Those within a tachycardia that are below its limit. */
    int64_t end_row;
} ctg_episode_tally;

/** An episode that is still open. It will end where its score was highest. */
typedef struct {
    bool is_open;
    int64_t first_row;
    double reference_bpm;
    double lowest_bpm; /**< The finder's, when the episode began. */
    ctg_episode_tally now, best;
} ctg_episode_candidate;

typedef struct {
    ctg_episode_options options;
    double start_s;
    int64_t rows;
    ctg_episode_candidate episodes[CTG_EPISODE_KINDS];

    double recent_bpm[CTG_RECENT_ROWS]; /**< A ring, as is `blocks_bpm`. */
    double block_bpm[CTG_BASELINE_BLOCK_ROWS];
    size_t block_count;
    double blocks_bpm[CTG_BASELINE_BLOCKS];
    size_t blocks;
    double baseline_bpm;
    double earlier_bpm[CTG_EARLIER_BASELINES]; /**< A ring. */
    double lowest_bpm;                         /**< Of the earlier baselines. */
} ctg_episodes;

bool ctg_episode_options_check(const ctg_episode_options *options, ctg_error *error);

/** The first row will be at `start_s`. */
void ctg_episodes_start(ctg_episodes *finder, const ctg_episode_options *options, double start_s);

/** `bpm` is NaN for a row without signal. */
void ctg_episodes_push(ctg_episodes *finder, double bpm, ctg_findings *findings);
void ctg_episodes_finish(ctg_episodes *finder, ctg_findings *findings);

#endif
