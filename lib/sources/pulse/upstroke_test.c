/* The pulse source through the pipeline, which also carries side channels for it. */
#include "core/array.h"
#include "core/testing.h"
#include "ctg/pipeline.h"

enum { RATE_HZ = 100, SECONDS = 60, SAMPLES = RATE_HZ * SECONDS, PRESS_AT = 2013 };

typedef struct {
    double wave[SAMPLES], marker[SAMPLES];
    size_t block, next;
} signals;

static const ctg_channel CHANNELS[] = {{"marker", "", RATE_HZ, 0, -1},
                                       {"PLETH", "", RATE_HZ, 0, -1}};

static ctg_read read_signals(void *state, ctg_samples *block, ctg_error *error) {
    (void)error;
    signals *source = state;
    size_t count = ctg_min_size(source->block, SAMPLES - source->next);
    block[0] = (ctg_samples){source->marker + source->next, count};
    block[1] = (ctg_samples){source->wave + source->next, count};
    source->next += count;
    return count ? CTG_READ_OK : CTG_READ_END;
}

static ctg_record derive(signals *source, size_t block) {
    source->block = block;
    source->next = 0;
    ctg_record record = {.kinds = CTG_RECORDING,
                         .recording = {CHANNELS, 2, false, read_signals, source}};
    ctg_analysis analysis = ctg_analysis_defaults();
    require(ctg_derive(&record, &analysis, CTG_TRACE | CTG_BEATS, NULL));
    require(record.trace.count == (size_t)SECONDS * 4);
    return record;
}

static double beat_s(int beat) {
    return 0.8 * beat + 0.05 * sin(beat);
}

/* Each beat rises most steeply at its time, and has a dicrotic wave. */
static void add_pulses(signals *source, uint64_t seed) {
    for (int i = 0; i < SAMPLES; i++) {
        double time_s = (double)i / RATE_HZ;
        source->wave[i] = 500 + 0.5 * sin(1.3 * time_s) + 0.01 * test_normal(&seed);
        for (int beat = 0; beat_s(beat) < SECONDS; beat++) {
            double since_s = time_s - beat_s(beat);
            source->wave[i] += exp(-0.5 * pow((since_s - 0.08) / 0.08, 2)) +
                               0.4 * exp(-0.5 * pow((since_s - 0.38) / 0.07, 2));
        }
    }
}

TEST(times_each_beat_and_spans_no_gap) {
    signals source = {0};
    add_pulses(&source, 1);
    for (int i = 30 * RATE_HZ; i < 31 * RATE_HZ; i++)
        source.wave[i] = NAN;
    ctg_record record = derive(&source, 500);
    assert_in_range(record.beats.count, 62, 74);
    for (size_t i = 0; i < record.beats.count; i++) {
        ctg_beat beat = record.beats.items[i];
        int number = (int)lround(beat.time_s / 0.8);
        assert_near(beat.time_s, beat_s(number), 0.015);
        if (!isnan(beat.rr_ms))
            assert_near(beat.rr_ms, 1000 * (beat_s(number) - beat_s(number - 1)), 5);
    }
    for (int row = 30 * 4; row < 31 * 4; row++)
        assert_int_equal(record.trace.status[row], CTG_STATUS_LOST);
    ctg_record_clear(&record);
}

TEST(carries_a_marker_whatever_the_block_size) {
    signals source = {0};
    add_pulses(&source, 2);
    source.marker[PRESS_AT] = 5;
    ctg_record whole = derive(&source, SAMPLES), pieces = derive(&source, 7);
    assert_string_equal(whole.source, "pulse");
    assert_memory_equal(whole.trace.fhr_bpm, pieces.trace.fhr_bpm,
                        whole.trace.count * sizeof(double));
    for (size_t row = 0; row < whole.trace.count; row++) {
        assert_near(whole.trace.marker[row], row == PRESS_AT * 4 / RATE_HZ, 0);
        assert_near(pieces.trace.marker[row], whole.trace.marker[row], 0);
    }
    ctg_record_clear(&whole);
    ctg_record_clear(&pieces);
}

static void assert_no_beats(signals *source) {
    ctg_record record = derive(source, 1000);
    assert_int_equal(record.beats.count, 0);
    ctg_record_clear(&record);
}

TEST(finds_nothing_where_there_is_no_pulse) {
    signals source = {0};
    assert_no_beats(&source);
    uint64_t seed = 3;
    for (int i = 0; i < SAMPLES; i++)
        source.wave[i] = test_normal(&seed);
    assert_no_beats(&source);
    for (int i = 1; i < SAMPLES; i++)
        source.wave[i] += source.wave[i - 1];
    assert_no_beats(&source);
    for (int i = 0; i < SAMPLES; i++)
        source.wave[i] = floor(i / 80.0);
    assert_no_beats(&source);
    for (int i = 0; i < SAMPLES; i++)
        source.wave[i] = sin(2 * M_PI * 7 * i / RATE_HZ);
    assert_no_beats(&source);
}

RUN_TESTS(cmocka_unit_test(times_each_beat_and_spans_no_gap),
          cmocka_unit_test(carries_a_marker_whatever_the_block_size),
          cmocka_unit_test(finds_nothing_where_there_is_no_pulse))
