#include "sources/monitor/cleaner.h"

#include <math.h>

#include "core/testing.h"

enum { MINUTE = 240, HOUR = 60 * MINUTE };
enum { LIVE = 1, MOTHER_COVARIANCE = 2, MODES = 4 };

/* Fills in a row's rates, given a true fetal rate in `fhr_bpm` and the mother's in `mhr_bpm`. */
typedef void (*scene)(int index, ctg_trace_row *row);

/* From -1 to 1, the same for the same key. */
static double noise(int key) {
    uint32_t bits = (uint32_t)key * 2654435761U;
    bits = (bits ^ bits >> 15) * 2246822519U;
    return (bits ^ bits >> 13) / 2147483648.0 - 1;
}

static double wave(int index, double period_s) {
    return sin(2 * M_PI * index / 4 / period_s);
}

static ctg_trace_row row_of(scene play, int index) {
    ctg_trace_row row = ctg_trace_lost_row();
    row.fhr_bpm = 142 + 4 * wave(index, 47) + 2 * wave(index, 13) + noise(index / 2);
    row.mhr_bpm = 88 + 5 * wave(index, 71) + 2 * wave(index, 19);
    play(index, &row);
    row.fhr_bpm = round(4 * row.fhr_bpm) / 4;
    row.status = isnan(row.fhr_bpm) ? CTG_STATUS_LOST : CTG_STATUS_OK;
    return row;
}

/* Also checks that every row comes out, in time, and with its rate in one column or the other. */
static ctg_trace cleaned(scene play, int count, int mode) {
    bool live = mode & LIVE;
    ctg_trace trace = {0};
    ctg_error error;
    ctg_cleaner *cleaner = ctg_cleaner_new(live, &trace, &error);
    for (int i = 0; i < count; i++) {
        ctg_trace_row row = row_of(play, i);
        row.mhr_bpm = mode & MOTHER_COVARIANCE ? row.mhr_bpm : NAN;
        assert_true(ctg_cleaner_push(cleaner, &row, &error));
        assert_true(i + 1 - (int)trace.count < (live ? 8 : 3 * HOUR));
    }
    assert_true(ctg_cleaner_finish(cleaner, &error));
    ctg_cleaner_free(cleaner);
    assert_int_equal(trace.count, count);
    for (int i = 0; i < count; i++) {
        ctg_trace_row in = row_of(play, i), out = ctg_trace_get(&trace, i);
        assert_int_equal(in.status == CTG_STATUS_LOST, out.status == CTG_STATUS_LOST);
        if (in.status != CTG_STATUS_LOST)
            assert_true(in.fhr_bpm == (out.status == CTG_STATUS_OK ? out.fhr_bpm : out.raw_bpm));
    }
    return trace;
}

static int count_of(const ctg_trace *trace, ctg_status status, int first, int end) {
    int count = 0;
    for (int i = first; i < end; i++)
        count += trace->status[i] == status;
    return count;
}

static int rejected(const ctg_trace *trace, int first, int end) {
    return count_of(trace, CTG_STATUS_MATERNAL, first, end) +
           count_of(trace, CTG_STATUS_ARTEFACT, first, end);
}

/* The rate is `bpm` from row `first` to `end`, with 2 s of loss on each side. */
static void switch_to(double bpm, int first, int end, int index, ctg_trace_row *row) {
    if (index >= first - 8 && index < end + 8)
        row->fhr_bpm = index >= first && index < end ? bpm : NAN;
}

/* As Doppler gives it: beat by beat, with her breathing, and with dropouts. */
static double mother_by_doppler(int index, const ctg_trace_row *row) {
    int beat = index / 3 * 3;
    return noise(index / 12) > 0.7 ? NAN : row->mhr_bpm + 3 * wave(beat, 4) + 3 * noise(beat);
}

static void mother_each_half_hour(int index, ctg_trace_row *row) {
    switch_to(mother_by_doppler(index, row), 10 * MINUTE, 12 * MINUTE, index % (30 * MINUTE), row);
}

TEST(the_mother_is_found_with_her_channel_or_without) {
    for (int mode = 0; mode < MODES; mode++) {
        ctg_trace trace = cleaned(mother_each_half_hour, 20 * MINUTE, mode);
        int present = 2 * MINUTE - count_of(&trace, CTG_STATUS_LOST, 10 * MINUTE, 12 * MINUTE);
        assert_in_range(count_of(&trace, CTG_STATUS_MATERNAL, 10 * MINUTE, 12 * MINUTE),
                        0.9 * present, present);
        assert_int_equal(rejected(&trace, 0, 10 * MINUTE), 0);
        assert_int_equal(rejected(&trace, 12 * MINUTE, 20 * MINUTE), 0);
        ctg_trace_clear(&trace);
    }
}

static void halving_doubling_and_a_spike(int index, ctg_trace_row *row) {
    switch_to(row->fhr_bpm / 2, 5 * MINUTE, 5 * MINUTE + 24, index, row);
    row->mhr_bpm += 17;
    switch_to(2 * row->mhr_bpm + 3 * noise(index), 10 * MINUTE, 10 * MINUTE + 40, index, row);
    if (index / 2 == 15 * MINUTE / 2)
        row->fhr_bpm = 205;
}

TEST(halving_doubling_and_spikes_are_artefact) {
    for (int mode = 0; mode < MODES; mode++) {
        ctg_trace trace = cleaned(halving_doubling_and_a_spike, 20 * MINUTE, mode);
        assert_int_equal(count_of(&trace, CTG_STATUS_ARTEFACT, 5 * MINUTE, 5 * MINUTE + 24), 24);
        /* Live and without the mother, her double may be the start of a tachycardia. */
        if (mode != LIVE)
            assert_int_equal(count_of(&trace, CTG_STATUS_ARTEFACT, 10 * MINUTE, 10 * MINUTE + 40),
                             40);
        assert_int_equal(count_of(&trace, CTG_STATUS_ARTEFACT, 15 * MINUTE, 15 * MINUTE + 2), 2);
        assert_in_range(rejected(&trace, 0, 20 * MINUTE), 26, 66);
        ctg_trace_clear(&trace);
    }
}

static double ramp(int rows, double ramp_s) {
    return fmin(fmax(rows / 4.0 / ramp_s, 0), 1);
}

static void deep_decelerations(int index, ctg_trace_row *row) {
    int phase = index % (3 * MINUTE);
    row->fhr_bpm -= 75 * (ramp(phase - MINUTE, 12) - ramp(phase - 2 * MINUTE, 20));
}

static void lasting_bradycardia(int index, ctg_trace_row *row) {
    row->fhr_bpm -= 75 * ramp(index - 8 * MINUTE, 30);
}

static void heart_block(int index, ctg_trace_row *row) {
    row->fhr_bpm = 60 + noise(index / 4);
}

static void sudden_tachycardia(int index, ctg_trace_row *row) {
    if (index > 5 * MINUTE && index < 15 * MINUTE)
        row->fhr_bpm = 220 + noise(index);
}

TEST(a_sick_fetus_is_left_alone) {
    const scene scenes[] = {deep_decelerations, lasting_bradycardia, heart_block,
                            sudden_tachycardia};
    for (int s = 0; s < 4; s++) {
        for (int mode = 0; mode < MODES; mode++) {
            ctg_trace trace = cleaned(scenes[s], 20 * MINUTE, mode);
            /* Live, the start of a sudden change cannot be told from a false one. */
            int allowed = (mode & LIVE) && scenes[s] == sudden_tachycardia ? MINUTE / 4 : 0;
            assert_in_range(rejected(&trace, 0, 20 * MINUTE), 0, allowed);
            ctg_trace_clear(&trace);
        }
    }
}

TEST(blocks_of_a_long_trace_join_up) {
    ctg_trace trace = cleaned(mother_each_half_hour, 5 * HOUR + 7, MOTHER_COVARIANCE);
    for (int start = 0; start < 5 * HOUR; start += 30 * MINUTE) {
        int first = start + 10 * MINUTE, end = start + 12 * MINUTE;
        assert_int_equal(count_of(&trace, CTG_STATUS_OK, first, end), 0);
        assert_int_equal(rejected(&trace, start, start + 30 * MINUTE),
                         rejected(&trace, first, end));
    }
    ctg_trace_clear(&trace);
}

static void late_twin(int index, ctg_trace_row *row) {
    ctg_trace_row twin = row_of(mother_each_half_hour, index);
    if (index >= 3 * HOUR)
        row->fhr2_bpm = twin.fhr_bpm;
}

TEST(a_twin_is_cleaned_apart) {
    for (int live = 0; live < 2; live++) {
        ctg_trace trace = cleaned(late_twin, 3 * HOUR + 20 * MINUTE, live | MOTHER_COVARIANCE);
        assert_int_equal(rejected(&trace, 0, (int)trace.count), 0);
        int kept = 0;
        for (size_t i = 0; i < trace.count; i++) {
            kept += trace.fhr2_bpm[i] > 120;
            assert_false(trace.fhr2_bpm[i] < 120 && !live);
        }
        assert_int_equal(kept, 18 * MINUTE - 16);
        ctg_trace_clear(&trace);
    }
}

static void chaos(int index, ctg_trace_row *row) {
    row->fhr_bpm = noise(index) > 0.5 ? NAN : 180 + 175 * noise(index + HOUR);
    row->fhr2_bpm = row->fhr_bpm;
    row->toco = 1e300 * noise(index);
}

TEST(any_rates_come_out_whole_and_under_a_minute_untouched) {
    for (int live = 0; live < 2; live++) {
        for (int count = 0; count < HOUR; count = 5 * count + 1) {
            ctg_trace trace = cleaned(chaos, count, live | MOTHER_COVARIANCE);
            assert_int_equal(rejected(&trace, 0, count) > 0, count > MINUTE);
            ctg_trace_clear(&trace);
        }
    }
}

RUN_TESTS(cmocka_unit_test(the_mother_is_found_with_her_channel_or_without),
          cmocka_unit_test(halving_doubling_and_spikes_are_artefact),
          cmocka_unit_test(a_sick_fetus_is_left_alone),
          cmocka_unit_test(blocks_of_a_long_trace_join_up),
          cmocka_unit_test(a_twin_is_cleaned_apart),
          cmocka_unit_test(any_rates_come_out_whole_and_under_a_minute_untouched))
