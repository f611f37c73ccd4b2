/* The pipeline as a whole, on records whose answer is known from how they are made. */
#include "ctg/pipeline.h"

#include "core/array.h"
#include "core/testing.h"

enum { RATE_HZ = 2000, SECONDS = 12, SAMPLES = RATE_HZ * SECONDS };

typedef struct {
    double values[2 * SAMPLES];
    ctg_recording *recording;
    ctg_record record;
} fixture;

/* A pulse that peaks at 0.2 s, and again at each beat. */
static double pulse(double time_s, double bpm, double width_s) {
    double distance = remainder(time_s - 0.2, 60 / bpm) / width_s;
    return exp(-distance * distance / 2);
}

static void open_channels(fixture *made, const char *first, const char *second) {
    made->recording = ctg_array_recording_new(made->values, SAMPLES, 2, RATE_HZ,
                                              (const char *[]){first, second}, NULL);
    require(made->recording);
    made->record = (ctg_record){.kinds = CTG_RECORDING, .recording = *made->recording};
}

static void close_fixture(fixture *made) {
    ctg_record_clear(&made->record);
    ctg_array_recording_free(made->recording);
    free(made);
}

/* An ECG at 150 bpm, and a toco that reads the time in seconds. */
static fixture *open_ecg(void) {
    fixture *made = calloc(1, sizeof *made);
    require(made);
    for (size_t i = 0; i < SAMPLES; i++) {
        made->values[2 * i] = pulse((double)i / RATE_HZ, 150, 0.006);
        made->values[2 * i + 1] = (double)i / RATE_HZ;
    }
    open_channels(made, "ECG", "TOCO");
    return made;
}

/* Bursts of noise, as Doppler audio is. A second rate of 0 makes a copy of the first channel. */
static fixture *derive_probes(double first_bpm, double second_bpm) {
    fixture *made = calloc(1, sizeof *made);
    require(made);
    uint64_t seed = 1;
    for (size_t i = 0; i < SAMPLES; i++) {
        double time_s = (double)i / RATE_HZ, *row = &made->values[2 * i];
        row[0] = test_normal(&seed) * (0.02 + pulse(time_s, first_bpm, 0.025));
        row[1] = second_bpm > 0 ? test_normal(&seed) * (0.02 + pulse(time_s, second_bpm, 0.025))
                                : row[0] / 2;
    }
    open_channels(made, "Doppler 1", "Doppler 2");
    const ctg_analysis analysis = ctg_analysis_defaults();
    require(ctg_derive(&made->record, &analysis, CTG_TRACE, NULL));
    require(made->record.trace.count == (size_t)4 * SECONDS);
    return made;
}

static ctg_record steady_beats(void) {
    ctg_record record = {.kinds = CTG_BEATS};
    for (int i = 0; i <= 25; i++)
        require(ctg_beats_append(&record.beats, (ctg_beat){0.4 * i, i ? 400 : NAN, NAN, 0}, NULL));
    return record;
}

TEST(a_part_of_a_recording_keeps_its_clock_and_its_toco) {
    fixture *made = open_ecg();
    const ctg_record *record = &made->record;
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.from_s = 2.05;
    analysis.to_s = 10;
    require(ctg_derive(&made->record, &analysis, CTG_BEATS | CTG_TRACE, NULL));
    assert_string_equal(record->source, "ecg");
    assert_int_equal(record->kinds, CTG_BEATS | CTG_TRACE);
    assert_in_range(record->beats.count, 18, 20);
    assert_true(isnan(record->beats.items[0].rr_ms));
    for (size_t i = 0; i < record->beats.count; i++)
        assert_near(remainder(record->beats.items[i].time_s - 0.2, 0.4), 0, 0.002);
    assert_near(record->trace.start_s, 2.25, 0);
    require(record->trace.count == 31 && record->trace.toco);
    assert_near(record->trace.fhr_bpm[15], 150, 0.2);
    assert_near(record->trace.toco[15], 6, 0.15);
    close_fixture(made);
}

static bool collect(void *context, const ctg_record *record, ctg_error *error) {
    ctg_record *all = context;
    assert_near(record->trace.start_s, (double)all->trace.count / CTG_TRACE_HZ, 0);
    for (size_t i = 0; i < record->trace.count; i++) {
        ctg_trace_row row = ctg_trace_get(&record->trace, i);
        require(ctg_trace_append(&all->trace, &row, error));
    }
    for (size_t i = 0; i < record->beats.count; i++)
        require(ctg_beats_append(&all->beats, record->beats.items[i], error));
    return true;
}

TEST(a_listener_gets_each_result_once) {
    fixture *whole = open_ecg(), *followed = open_ecg();
    const ctg_analysis analysis = ctg_analysis_defaults();
    ctg_record all = {0};
    require(ctg_derive(&whole->record, &analysis, CTG_BEATS | CTG_TRACE, NULL));
    require(ctg_follow(&followed->record, &analysis, CTG_BEATS | CTG_TRACE, collect, &all, NULL));
    assert_int_equal(followed->record.trace.count + followed->record.beats.count, 0);
    require(all.trace.count == (size_t)4 * SECONDS && all.beats.count == whole->record.beats.count);
    assert_memory_equal(all.trace.fhr_bpm, whole->record.trace.fhr_bpm,
                        all.trace.count * sizeof(double));
    for (size_t i = 0; i < all.beats.count; i++)
        assert_near(all.beats.items[i].time_s, whole->record.beats.items[i].time_s, 0);
    ctg_record_clear(&all);
    close_fixture(whole);
    close_fixture(followed);
}

TEST(a_time_after_the_end_is_refused) {
    fixture *made = open_ecg();
    ctg_record beats = steady_beats();
    ctg_analysis analysis = ctg_analysis_defaults();
    analysis.from_s = 20;
    ctg_error error;
    assert_false(ctg_derive(&made->record, &analysis, CTG_TRACE, &error));
    assert_non_null(strstr(error.message, "ends before 20 s"));
    assert_false(ctg_derive(&beats, &analysis, CTG_BEATS, &error));
    assert_non_null(strstr(error.message, "nothing in the chosen time"));
    ctg_record_clear(&beats);
    close_fixture(made);
}

TEST(beats_give_a_trace_and_a_trace_gives_no_beats) {
    ctg_record record = steady_beats();
    const ctg_analysis analysis = ctg_analysis_defaults();
    assert_int_equal(ctg_available_kinds(&record, &analysis, NULL), CTG_BEATS | CTG_TRACE);
    require(ctg_derive(&record, &analysis, CTG_TRACE, NULL));
    assert_in_range(record.trace.count, 40, 41);
    for (size_t i = 2; i < 40; i++)
        assert_near(record.trace.fhr_bpm[i], 150, 0);
    record.kinds = CTG_TRACE;
    assert_int_equal(ctg_available_kinds(&record, &analysis, NULL), CTG_TRACE);
    assert_false(ctg_derive(&record, &analysis, CTG_BEATS, NULL));
    record.kinds = CTG_EVENTS;
    assert_int_equal(ctg_available_kinds(&record, &analysis, NULL), 0);
    ctg_record_clear(&record);
}

TEST(two_probes_give_twins) {
    fixture *made = derive_probes(130, 160);
    ctg_trace_row row = ctg_trace_get(&made->record.trace, 24);
    assert_near(row.fhr_bpm, 130, 2);
    assert_near(row.fhr2_bpm, 160, 2);
    assert_int_equal(made->record.warnings.count, 0);
    close_fixture(made);
}

TEST(a_copy_of_a_probe_is_no_twin) {
    fixture *made = derive_probes(130, 0);
    assert_near(made->record.trace.fhr_bpm[24], 130, 2);
    assert_null(made->record.trace.fhr2_bpm);
    close_fixture(made);
}

TEST(two_probes_on_one_heart_are_warned_of) {
    fixture *made = derive_probes(130, 130);
    require(made->record.warnings.count == 1);
    assert_non_null(strstr(made->record.warnings.messages[0], "one heart"));
    close_fixture(made);
}

RUN_TESTS(cmocka_unit_test(a_part_of_a_recording_keeps_its_clock_and_its_toco),
          cmocka_unit_test(a_listener_gets_each_result_once),
          cmocka_unit_test(a_time_after_the_end_is_refused),
          cmocka_unit_test(beats_give_a_trace_and_a_trace_gives_no_beats),
          cmocka_unit_test(two_probes_give_twins), cmocka_unit_test(a_copy_of_a_probe_is_no_twin),
          cmocka_unit_test(two_probes_on_one_heart_are_warned_of))
