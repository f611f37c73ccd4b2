#include "pipeline/gated_method.h"

#include "core/testing.h"

/* A method for which each sample is a rate, and gives one row and one beat. */
static void *open_echo(const ctg_method_setup *setup, ctg_error *error) {
    (void)error;
    return (void *)setup;
}

static bool push_echo(void *state, const ctg_samples *block, ctg_error *error) {
    const ctg_method_setup *setup = state;
    for (size_t i = 0; i < block->count; i++) {
        ctg_trace_row row = ctg_trace_lost_row();
        row.status = CTG_STATUS_OK;
        row.fhr_bpm = block->values[i];
        require(ctg_trace_append(setup->trace, &row, error) &&
                ctg_beats_append(setup->beats, (ctg_beat){.rr_ms = 60000 / row.fhr_bpm}, error));
    }
    return true;
}

static void close_echo(void *state) {
    (void)state;
}

enum { STEP_AT = 20, COUNT = 60 };

/* The rate steps from 120 to 60 bpm. */
static ctg_record run_step(ctg_switch gate, size_t block_size) {
    static const ctg_method echo = {.open = open_echo, .push = push_echo, .close = close_echo};
    double bpm[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        bpm[i] = i < STEP_AT ? 120 : 60;
    ctg_record record = {0};
    ctg_method_setup setup = {
        .analysis = ctg_analysis_defaults(), .trace = &record.trace, .beats = &record.beats};
    setup.analysis.gate = gate;
    ctg_gated_method gated;
    require(ctg_gated_open(&gated, &echo, &setup, NULL));
    for (size_t i = 0; i < COUNT; i += block_size)
        require(ctg_gated_push(&gated, &(ctg_samples){bpm + i, block_size}, NULL));
    ctg_gated_close(&gated);
    require(record.trace.count == COUNT && record.beats.count == COUNT);
    return record;
}

TEST(a_step_is_rejected_for_six_beats_whatever_the_block_size) {
    static const size_t block_sizes[] = {1, 3, COUNT};
    for (size_t b = 0; b < sizeof block_sizes / sizeof *block_sizes; b++) {
        ctg_record record = run_step(CTG_ON, block_sizes[b]);
        for (size_t i = 0; i < COUNT; i++) {
            assert_int_equal(!!isnan(record.beats.items[i].rr_ms), i >= STEP_AT && i < STEP_AT + 6);
            /* At 60 bpm a beat spans four rows, and the sixth beat is counted at its first. */
            bool is_rejected = i >= STEP_AT && i <= STEP_AT + 5 * 4;
            ctg_trace_row row = ctg_trace_get(&record.trace, i);
            assert_int_equal(row.status, is_rejected ? CTG_STATUS_ARTEFACT : CTG_STATUS_OK);
            assert_near(is_rejected ? row.raw_bpm : row.fhr_bpm, i < STEP_AT ? 120 : 60, 0);
            assert_int_equal(!!isnan(row.fhr_bpm), is_rejected);
        }
        ctg_record_clear(&record);
    }
}

TEST(with_the_gate_off_nothing_is_rejected) {
    ctg_record record = run_step(CTG_OFF, COUNT);
    assert_near(record.trace.fhr_bpm[STEP_AT], 60, 0);
    assert_near(record.beats.items[STEP_AT].rr_ms, 1000, 0);
    ctg_record_clear(&record);
}

RUN_TESTS(cmocka_unit_test(a_step_is_rejected_for_six_beats_whatever_the_block_size),
          cmocka_unit_test(with_the_gate_off_nothing_is_rejected))
