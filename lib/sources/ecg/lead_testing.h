/* For the tests of direct leads: ECGs drawn from Gaussian waves, and a method's results on them. */
#ifndef CTG_ECG_LEAD_TESTING_H
#define CTG_ECG_LEAD_TESTING_H

#include "core/array.h"
#include "core/method.h"
#include "core/testing.h"

enum { LEADS = 2, MAX_SAMPLES = 120000, MAX_BEATS = 500 };

static struct {
    double samples[LEADS][MAX_SAMPLES];
    size_t count, lead_count;
    double rate_hz;
    ctg_subject subject;
    double width; /* Of the waves: 1 for an adult. */
    double beat_s[MAX_BEATS];
    size_t beat_count;
    uint64_t seed;
} ecg = {.seed = 1};
static ctg_trace trace;
static ctg_beats beats;
static ctg_warnings warnings;
static double longest_wait_s;

static inline size_t sample_at(double time_s) {
    return ctg_min_size((size_t)(fmax(time_s, 0) * ecg.rate_hz), ecg.count);
}

static inline void start_ecg(ctg_subject subject, double duration_s, double rate_hz) {
    memset(ecg.samples, 0, sizeof ecg.samples);
    ecg.count = (size_t)(duration_s * rate_hz);
    require(ecg.count <= MAX_SAMPLES);
    ecg.rate_hz = rate_hz;
    ecg.subject = subject;
    ecg.width = subject == CTG_ADULT ? 1 : 0.55;
    ecg.lead_count = 1;
    ecg.beat_count = 0;
}

/* Adds a wave to each lead, upside down in the second. */
static inline void add_wave(double time_s, double width_s, double size) {
    for (size_t i = sample_at(time_s - 5 * width_s); i < sample_at(time_s + 5 * width_s); i++) {
        double value = size * exp(-0.5 * pow(((double)i / ecg.rate_hz - time_s) / width_s, 2));
        ecg.samples[0][i] += value;
        ecg.samples[1][i] -= value;
    }
}

static inline void note_beat(double time_s) {
    require(ecg.beat_count < MAX_BEATS);
    ecg.beat_s[ecg.beat_count++] = time_s;
}

/* P, Q, R, S and T; the last has `t_share` of the R wave's size. */
static inline void add_beat(double time_s, double interval_s, double size, double t_share) {
    double width = ecg.width;
    add_wave(time_s - 0.16 * width, 0.022 * width, 0.12 * size);
    add_wave(time_s - 0.028 * width, 0.009 * width, -0.12 * size);
    add_wave(time_s, 0.011 * width, size);
    add_wave(time_s + 0.03 * width, 0.01 * width, -0.25 * size);
    add_wave(time_s + 0.29 * sqrt(interval_s), 0.045 * width, t_share * size);
    note_beat(time_s);
}

/* Beats from `from_s` up to `to_s`, each interval scattered by `jitter`. Returns the next time. */
static inline double add_rhythm(double from_s, double to_s, double bpm, double jitter, double size,
                                double t_share) {
    while (from_s < to_s) {
        add_beat(from_s, 60 / bpm, size, t_share);
        from_s += 60 / bpm * (1 + jitter * (2 * test_uniform(&ecg.seed) - 1));
    }
    return from_s;
}

static inline void add_noise(size_t lead, double from_s, double to_s, double level) {
    for (size_t i = sample_at(from_s); i < sample_at(to_s); i++)
        ecg.samples[lead][i] += level * test_normal(&ecg.seed);
}

static inline void overwrite(size_t lead, double from_s, double to_s, double value) {
    for (size_t i = sample_at(from_s); i < sample_at(to_s); i++)
        ecg.samples[lead][i] = value;
}

static inline void run_method(const ctg_method *method, bool live, size_t block) {
    ctg_trace_clear(&trace);
    ctg_beats_clear(&beats);
    ctg_warnings_clear(&warnings);
    ctg_channel channels[LEADS] = {{.rate_hz = ecg.rate_hz}, {.rate_hz = ecg.rate_hz}};
    ctg_method_setup setup = {channels, ecg.lead_count, 0,        ctg_analysis_defaults(),
                              &trace,   &beats,         &warnings};
    setup.analysis.subject = ecg.subject;
    setup.analysis.min_bpm = 30;
    setup.analysis.max_bpm = 240;
    setup.analysis.live = live;
    ctg_error error;
    void *state = method->open(&setup, &error);
    require(state);
    longest_wait_s = 0;
    for (size_t at = 0; at < ecg.count; at += block) {
        size_t count = ctg_min_size(block, ecg.count - at);
        ctg_samples samples[LEADS] = {{ecg.samples[0] + at, count}, {ecg.samples[1] + at, count}};
        require(method->push(state, samples, &error));
        longest_wait_s = fmax(longest_wait_s, (double)(at + count) / ecg.rate_hz -
                                                  (double)trace.count / CTG_TRACE_HZ);
    }
    require(method->finish(state, &error));
    method->close(state);
}

#endif
