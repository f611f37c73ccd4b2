/*
 * Usage: doubling_rows doppler|sound RATE-HZ file|live WEIGHT... <SAMPLES >ROWS
 *
 * Runs the library's tracker for doubling.py, with the given model: the cues' weights, the bias and
 * the rate's weight. SAMPLES are doubles. Each row of the trace gives, as doubles, the rate, its
 * second reading, the tracked rate, and the terms that the weights multiply.
 */
#include <stdio.h>
#include <string.h>

#include "sources/tracker/bands.h"
#include "sources/tracker/contrast.h"
#include "sources/tracker/meter.h"

enum { FIRST_WEIGHT = 4, BLOCK_SIZE = 4096, HINDSIGHT_ROWS = 48, LIVE_HINDSIGHT_ROWS = 3 };

typedef struct {
    ctg_contrast *contrast;
    ctg_meter *meter;
    int64_t rows;
} tracker;

static void take_frame(tracker *run, ctg_frame frame) {
    ctg_reading reading;
    if (!ctg_contrast_step(run->contrast, &frame) || !ctg_meter_step(run->meter, &frame, &reading))
        return;
    const ctg_period_choice *choice = ctg_meter_choice(run->meter);
    double row[CTG_CUES + 5] = {reading.bpm, reading.other_bpm, 60 * CTG_LAG_HZ / choice->tracked};
    for (size_t c = 0; c < CTG_CUES; c++)
        row[3 + c] = choice->evidence.cues[c];
    row[CTG_CUES + 3] = choice->evidence.support;
    row[CTG_CUES + 4] = choice->evidence.log_rate;
    fwrite(row, sizeof row, 1, stdout);
    run->rows++;
}

static bool read_samples(ctg_bands *bands, tracker *run, ctg_error *error) {
    double values[BLOCK_SIZE];
    int64_t frame_count = 0;
    for (bool more = true; more;) {
        ctg_samples block = {values, fread(values, sizeof *values, BLOCK_SIZE, stdin)};
        const ctg_frame *frames;
        size_t count;
        more = block.count > 0;
        if (!ctg_bands_push(bands, more ? &block : NULL, &frames, &count, error))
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
    ctg_search search = {.min_bpm = 30,
                         .max_bpm = 240,
                         .hindsight = live ? LIVE_HINDSIGHT_ROWS : HINDSIGHT_ROWS,
                         .live = live,
                         .doubling = &model};
    ctg_error error;
    ctg_bands *bands = ctg_bands_new(&profile, strtod(argv[2], NULL), &error);
    tracker run = {ctg_contrast_new(&profile, live, &error),
                   ctg_meter_new(&profile, &search, &error), 0};
    bool done = bands && run.contrast && run.meter && read_samples(bands, &run, &error);
    if (!done)
        fprintf(stderr, "doubling_rows: %s\n", error.message);
    ctg_bands_free(bands);
    ctg_contrast_free(run.contrast);
    ctg_meter_free(run.meter);
    return done ? 0 : 2;
}
