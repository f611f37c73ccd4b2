/*
 * Usage: doubling_rows doppler|sound RATE-HZ file|live WEIGHT... <SAMPLES >ROWS
 *
 * Runs the library's tracker for doubling.py, with the given model: the cues' weights, the bias and
 * the rate's weight. SAMPLES are doubles. Each row of the trace gives, as doubles, the rate, its
 * second reading, the tracked rate, and the terms that the weights multiply.
 */
#include <stdio.h>
#include <string.h>

#include "sources/tracker/envelopes.h"
#include "sources/tracker/filter_bank.h"
#include "sources/tracker/rate_estimator.h"

enum { FIRST_WEIGHT = 4, BLOCK_SIZE = 4096, DECISION_LAG_ROWS = 48, LIVE_DECISION_LAG_ROWS = 3 };

typedef struct {
    ctg_envelopes *enveloper;
    ctg_rate_estimator *estimator;
    int64_t rows;
} tracker;

static void take_frame(tracker *run, ctg_frame frame) {
    ctg_rate_estimate reading;
    if (!ctg_envelopes_step(run->enveloper, &frame) ||
        !ctg_rate_estimator_step(run->estimator, &frame, &reading))
        return;
    const ctg_period_choice *choice = ctg_rate_estimator_choice(run->estimator);
    double row[CTG_CUES + 5] = {reading.bpm, reading.other_bpm, 60 * CTG_LAG_HZ / choice->tracked};
    for (size_t c = 0; c < CTG_CUES; c++)
        row[3 + c] = choice->evidence.cues[c];
    row[CTG_CUES + 3] = choice->evidence.support;
    row[CTG_CUES + 4] = choice->evidence.log_rate;
    fwrite(row, sizeof row, 1, stdout);
    run->rows++;
}

static bool read_samples(ctg_filter_bank *bands, tracker *run, ctg_error *error) {
    double values[BLOCK_SIZE];
    int64_t frame_count = 0;
    for (bool more = true; more;) {
        ctg_samples block = {values, fread(values, sizeof *values, BLOCK_SIZE, stdin)};
        const ctg_frame *frames;
        size_t count;
        more = block.count > 0;
        if (!ctg_filter_bank_push(bands, more ? &block : NULL, &frames, &count, error))
            return false;
        for (size_t i = 0; i < count; i++)
            take_frame(run, frames[i]);
        frame_count += (int64_t)count;
    }
    while (run->rows * CTG_FRAMES_PER_ROW < frame_count)
        take_frame(run, ctg_missing_frame());
    return true;
}

int main(int argc, char **argv) {
    if (argc != FIRST_WEIGHT + CTG_CUES + 2) {
        fprintf(stderr, "doubling_rows: give a source, a rate, a mode and %d weights\n",
                CTG_CUES + 2);
        return 2;
    }
    ctg_doubling_model model = {.bias = strtof(argv[argc - 2], NULL),
                                .rate_weight = strtof(argv[argc - 1], NULL)};
    for (int c = 0; c < CTG_CUES; c++)
        model.cue_weights[c] = strtof(argv[FIRST_WEIGHT + c], NULL);
    bool live = strcmp(argv[3], "live") == 0;
    ctg_pulse_profile profile = ctg_profile_for(
        strcmp(argv[1], "sound") == 0 ? ctg_sound_profile : ctg_doppler_profile, CTG_FETAL);
    ctg_rate_search search = {.min_bpm = 30,
                              .max_bpm = 240,
                              .decision_lag = live ? LIVE_DECISION_LAG_ROWS : DECISION_LAG_ROWS,
                              .live = live,
                              .doubling = &model};
    ctg_error error;
    ctg_filter_bank *bands = ctg_filter_bank_new(&profile, strtod(argv[2], NULL), &error);
    tracker run = {ctg_envelopes_new(&profile, live, &error),
                   ctg_rate_estimator_new(&profile, &search, &error), 0};
    bool done = bands && run.enveloper && run.estimator && read_samples(bands, &run, &error);
    if (!done)
        fprintf(stderr, "doubling_rows: %s\n", error.message);
    ctg_filter_bank_free(bands);
    ctg_envelopes_free(run.enveloper);
    ctg_rate_estimator_free(run.estimator);
    return done ? 0 : 2;
}
