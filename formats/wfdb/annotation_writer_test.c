#include "formats/wfdb/annotation_writer.h"

#include "core/array.h"
#include "core/testing.h"
#include "formats/wfdb/annotations.h"

static char *written;
static size_t written_size;
static ctg_error error;

static bool write_beats(ctg_beat *beats, size_t count, double clock_hz) {
    free(written);
    FILE *file = open_memstream(&written, &written_size);
    require(file);
    ctg_record record = {.beats = {beats, count, count}};
    bool done = ctg_write_annotations(file, &record, clock_hz, &error);
    fclose(file);
    return done;
}

TEST(the_bytes_are_those_of_the_mit_format) {
    ctg_beat beats[] = {{0.1, NAN, 1, 0}, {0.5, 400, 1, 'V'}, {200, NAN, 1, '%'}};
    static const char expected[] = "\x00\x58\x17\xfc## time resolution: 500\0"
                                   "\x00\xec\xff\xff\xff\xff\x01\x00" /* Back one and on one. */
                                   "\x32\x04\xc8\x14"                 /* N at 50, V at 250. */
                                   "\x01\x38\xff\xf7"                 /* Unreadable from 251. */
                                   "\x00\xec\x01\x00\xa4\x85\x00\x38" /* Clear at 99999. */
                                   "\x01\x34\x00\x00";                /* Q at 100000. */
    assert_true(write_beats(beats, CTG_COUNT(beats), 500));
    assert_int_equal(written_size, sizeof expected - 1);
    assert_memory_equal(written, expected, written_size);
}

TEST(times_labels_and_gaps_read_back) {
    static const char labels[] = "NLRBAaJSVrFejnE/fQ?";
    const double clock_hz = 44100.5;
    ctg_beat beats[500];
    uint64_t seed = 1;
    double tick = 0;
    for (size_t i = 0; i < CTG_COUNT(beats); i++) {
        /* From one tick to more than a skip can hold. */
        double step = floor(pow(1e10, pow(test_uniform(&seed), 2)));
        bool follows_gap = i == 0 || test_uniform(&seed) < 0.2;
        tick += step;
        beats[i] = (ctg_beat){tick / clock_hz, follows_gap ? NAN : step * 1000 / clock_hz, NAN,
                              labels[i % strlen(labels)]};
    }
    assert_true(write_beats(beats, CTG_COUNT(beats), clock_hz));

    ctg_read_options options = {0};
    ctg_input input = {NULL, ctg_stream_of((ctg_bytes){(uint8_t *)written, written_size}, NULL),
                       &options};
    ctg_record record = {0};
    require(ctg_format_wfdb_annotations.open(&input, &record, &error));
    require(record.beats.count == CTG_COUNT(beats) && record.warnings.count == 0);
    for (size_t i = 0; i < CTG_COUNT(beats); i++) {
        const ctg_beat *beat = &record.beats.items[i];
        assert_near(beat->time_s, beats[i].time_s, 0);
        assert_true(isnan(beats[i].rr_ms) ? isnan(beat->rr_ms) : beat->rr_ms == beats[i].rr_ms);
        assert_int_equal(beat->label, beats[i].label);
    }
    ctg_record_clear(&record);
    ctg_stream_close(input.stream);
}

TEST(what_the_format_cannot_hold_is_refused) {
    ctg_beat close[] = {{1, NAN, 1, 0}, {1.001, 1, 1, 0}}, early = {-1, NAN, 1, 0};
    assert_false(write_beats(close, 2, 100));
    assert_non_null(strstr(error.message, "one tick"));
    assert_false(write_beats(&early, 1, 100));
    assert_false(write_beats(close, 2, NAN));
    assert_int_equal(written_size, 0);
}

RUN_TESTS(cmocka_unit_test(the_bytes_are_those_of_the_mit_format),
          cmocka_unit_test(times_labels_and_gaps_read_back),
          cmocka_unit_test(what_the_format_cannot_hold_is_refused))
