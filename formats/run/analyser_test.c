#include "ctg/analyser.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "core/testing.h"
#include "ctg/io.h"

/* The mean is 430 ms, and the standard deviation 10. */
static const char INTERVALS[] = "rr_ms\n430\n440\n420\n";

static ctg_error error;

static ctg_analyser *analyser_of(const char *name, const char *text) {
    ctg_analyser *analyser = ctg_analyser_new(name, &error);
    require(analyser);
    require(!text || ctg_analyser_add_bytes(analyser, "given", text, strlen(text), &error));
    return analyser;
}

static size_t column_of(const ctg_table *table, const char *name) {
    require(ctg_table_find(table, name) >= 0);
    return (size_t)ctg_table_find(table, name);
}

static double number(const ctg_table *table, const char *name, size_t row) {
    require(row < ctg_table_rows(table));
    return ctg_table_numbers(table, column_of(table, name))[row];
}

static const char *text(const ctg_table *table, const char *name, size_t row) {
    require(row < ctg_table_rows(table));
    return ctg_table_text(table, column_of(table, name), row);
}

static ctg_table *run_and_free(ctg_analyser *analyser) {
    ctg_table *table = ctg_analyser_run(analyser, &error);
    ctg_analyser_free(analyser);
    return table;
}

TEST(a_result_has_typed_columns_and_its_parameters) {
    ctg_analyser *analyser = analyser_of("hrv", INTERVALS);
    require(ctg_analyser_set(analyser, "max_bpm", "200", &error));
    ctg_table_free(ctg_analyser_run(analyser, &error));
    ctg_table *table = run_and_free(analyser);
    require(table && ctg_table_rows(table) == 1);
    assert_string_equal(text(table, "record", 0), "given");
    assert_near(number(table, "mean_nn_ms", 0), 430, 0);
    assert_near(number(table, "sdnn_ms", 0), 10, 0);
    assert_near(number(table, "rmssd_ms", 0), 15.811, 0); /* The root of 250, as it is printed. */
    assert_true(isnan(number(table, "stv_ms", 0)));
    assert_int_equal(ctg_table_type(table, column_of(table, "n_intervals")), CTG_COLUMN_INTEGER);
    assert_int_equal(ctg_table_type(table, column_of(table, "sdnn_ms")), CTG_COLUMN_NUMBER);
    assert_near(number(ctg_table_get_part(table, CTG_PART_PARAMETERS), "max_bpm", 0), 200, 0);
    assert_null(ctg_table_numbers(table, (size_t)ctg_table_find(table, "absent")));
    assert_null(ctg_table_name(table, ctg_table_columns(table)));
    assert_null(ctg_table_text(table, column_of(table, "record"), 1));
    ctg_table_free(table);
}

TEST(every_analysis_lists_options_that_take_their_defaults) {
    size_t count = 0;
    for (const char *name; (name = ctg_analyser_name_at(count)); count++) {
        ctg_analyser *analyser = analyser_of(name, NULL);
        ctg_table *options = ctg_analyser_options(analyser, &error);
        require(options && ctg_table_rows(options) > 10);
        for (size_t row = 0; row < ctg_table_rows(options); row++) {
            const char *value = text(options, "default", row);
            assert_null(strstr(text(options, "help", row), "--"));
            assert_true(!value ||
                        ctg_analyser_set(analyser, text(options, "name", row), value, &error));
        }
        ctg_table_free(options);
        ctg_analyser_free(analyser);
    }
    assert_true(count >= 7);
}

TEST(mistakes_have_codes_and_name_no_flag) {
    assert_null(ctg_analyser_new("nothing", &error));
    assert_int_equal(error.code, CTG_ERROR_OPTION);
    ctg_analyser *analyser = analyser_of("hrv", INTERVALS);
    assert_false(ctg_analyser_set(analyser, "window", "soon", &error));
    assert_false(ctg_analyser_set(analyser, "spectrum", "perhaps", &error));
    assert_false(ctg_analyser_set(analyser, "output", "a.csv", &error));
    require(ctg_analyser_set(analyser, "step", "5", &error));
    assert_null(run_and_free(analyser));
    assert_int_equal(error.code, CTG_ERROR_OPTION);
    assert_string_equal(error.message, "`step` needs `window`");

    assert_null(run_and_free(analyser_of("hrv", NULL)));
    assert_int_equal(error.code, CTG_ERROR_OPTION);
    assert_null(run_and_free(analyser_of("hrv", "rr_ms\n430\n440\nsoon\n450\n")));
    assert_int_equal(error.code, CTG_ERROR_INPUT);
    assert_non_null(strstr(error.message, "<given>:4: "));
}

TEST(a_bad_input_is_listed_and_the_rest_are_done_in_order) {
    for (int threads = 1; threads <= 3; threads += 2) {
        ctg_analyser *analyser = analyser_of("fhr", NULL);
        require(ctg_analyser_set(analyser, "jobs", threads == 1 ? "1" : "3", &error) &&
                ctg_analyser_set(analyser, "summary", "true", &error) &&
                ctg_analyser_add_path(analyser, "testdata/labour.csv", &error) &&
                ctg_analyser_add_path(analyser, "testdata/absent.csv", &error) &&
                ctg_analyser_add_path(analyser, "testdata/doppler.beats.csv", &error));
        ctg_table *table = run_and_free(analyser);
        require(table && ctg_table_rows(table) == 2);
        assert_string_equal(text(table, "record", 0), "labour");
        assert_near(number(table, "duration_s", 0), 1200, 0);
        const ctg_table *errors = ctg_table_get_part(table, CTG_PART_ERRORS);
        assert_int_equal(ctg_table_rows(errors), 1);
        assert_string_equal(text(errors, "place", 0), "testdata/absent.csv");
        assert_near(number(errors, "code", 0), CTG_ERROR_FILE, 0);
        ctg_table_free(table);
    }
}

enum { ARRAY_ROWS = 10000 };
static double rates[ARRAY_ROWS][2];

static ctg_analyser *analyser_of_array(const char *name) {
    for (size_t i = 0; i < ARRAY_ROWS; i++) {
        rates[i][0] = i == 7 ? INFINITY : 100;
        rates[i][1] = 20;
    }
    ctg_analyser *analyser = analyser_of(name, NULL);
    require(ctg_analyser_add_array(analyser, "array", rates[0], ARRAY_ROWS, 2, 4,
                                   (const char *[]){"FHR (bpm)", "TOCO"}, &error));
    return analyser;
}

TEST(an_array_is_a_recording) {
    ctg_table *table = run_and_free(analyser_of_array("fhr"));
    require(table && ctg_table_rows(table) == ARRAY_ROWS);
    assert_near(number(table, "fhr_bpm", 9000), 100, 0);
    assert_near(number(table, "toco", 9000), 20, 0);
    assert_string_equal(text(table, "status", 7), "lost");
    const ctg_table *warnings = ctg_table_get_part(table, CTG_PART_WARNINGS);
    assert_non_null(strstr(text(warnings, "message", 0), "`subject=adult`"));
    ctg_table_free(table);
}

typedef struct {
    size_t rows, calls, last_call;
} tally;

static bool count_rows(void *context, const ctg_table *news) {
    tally *seen = context;
    if (ctg_table_rows(news) > 0)
        assert_near(number(news, "time_s", 0), (double)seen->rows / 4, 0);
    seen->rows += ctg_table_rows(news);
    return ++seen->calls != seen->last_call;
}

TEST(rows_stream_in_pieces_until_the_listener_stops) {
    ctg_analyser *analyser = analyser_of_array("fhr");
    tally first = {.last_call = 1}, whole = {0};
    assert_false(ctg_analyser_stream(analyser, count_rows, &first, &error));
    assert_int_equal(error.code, CTG_ERROR_CANCELLED);
    assert_int_equal(first.calls, 1);
    assert_true(ctg_analyser_stream(analyser, count_rows, &whole, &error));
    assert_int_equal(whole.rows, ARRAY_ROWS);
    assert_true(whole.calls > 1);
    ctg_analyser_free(analyser);
}

static void *cancel(void *analyser) {
    ctg_analyser_cancel(analyser);
    return NULL;
}

TEST(another_thread_cancels_a_run_that_waits_for_input) {
    int ends[2];
    char path[32];
    require(pipe(ends) == 0);
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    ctg_analyser *analyser = analyser_of("fhr", NULL);
    pthread_t thread;
    require(ctg_analyser_add_path(analyser, path, &error) &&
            pthread_create(&thread, NULL, cancel, analyser) == 0);
    assert_null(ctg_analyser_run(analyser, &error));
    assert_int_equal(error.code, CTG_ERROR_CANCELLED);
    pthread_join(thread, NULL);
    ctg_analyser_free(analyser);
    close(ends[0]);
    close(ends[1]);
}

TEST(bytes_may_be_gzipped) {
    /* The text "rr_ms\n430\n440\n420\n". */
    static const uint8_t packed[] = {0x1f, 0x8b, 0x8,  0x0,  0x0,  0x0,  0x0,  0x0,  0x2,
                                     0x3,  0x2b, 0x2a, 0x8a, 0xcf, 0x2d, 0xe6, 0x32, 0x31,
                                     0x36, 0xe0, 0x32, 0x31, 0x1,  0x62, 0x23, 0x3,  0x2e,
                                     0x0,  0xd4, 0x6c, 0xd3, 0x60, 0x12, 0x0,  0x0,  0x0};
    ctg_analyser *analyser = analyser_of("hrv", NULL);
    require(ctg_analyser_add_bytes(analyser, "given", packed, sizeof packed, &error));
    ctg_table *table = run_and_free(analyser);
    require(table);
    assert_near(number(table, "mean_nn_ms", 0), 430, 0);
    ctg_table_free(table);
}

TEST(a_comparison_gives_figures_and_gates) {
    ctg_analyser *analyser = analyser_of("compare", "a,b\n120,121\n130,132\n140,143\n150,154\n");
    require(ctg_analyser_set(analyser, "reference-column", "a", &error) &&
            ctg_analyser_set(analyser, "test-column", "b", &error) &&
            ctg_analyser_set(analyser, "require", "bias<3", &error) &&
            ctg_analyser_set(analyser, "require", "max_error<4", &error));
    ctg_table *table = run_and_free(analyser);
    require(table);
    assert_near(number(table, "bias", 0), 2.5, 0);
    const ctg_table *gates = ctg_table_get_part(table, CTG_PART_GATES);
    assert_near(number(gates, "passed", 0), 1, 0);
    assert_near(number(gates, "passed", 1), 0, 0);
    ctg_table_free(table);
}

static void assert_holds_samples(const char *path, const double *values, size_t count) {
    ctg_reader *reader = ctg_reader_open(path, NULL, &error);
    ctg_record *record = NULL;
    require(reader && ctg_reader_next(reader, &record, &error) == CTG_READ_OK);
    const ctg_recording *recording = &record->recording;
    require(record->kinds & CTG_RECORDING && recording->channel_count == 1);
    assert_near(recording->channels[0].rate_hz, 100, 0);
    size_t at = 0;
    for (ctg_samples block; recording->read(recording->state, &block, &error) == CTG_READ_OK;)
        for (size_t i = 0; i < block.count && at < count; i++)
            assert_near(block.values[i], values[at++], 0);
    assert_int_equal(at, count);
    assert_int_equal(ctg_reader_next(reader, &record, &error), CTG_READ_END);
    ctg_reader_close(reader);
}

TEST(what_is_written_reads_back) {
    double values[200];
    for (size_t i = 0; i < CTG_COUNT(values); i++)
        values[i] = (double)(i % 7) / 8;
    char folder[] = "/tmp/ctg-test-XXXXXX", path[64];
    require(mkdtemp(folder));
    static const char *const endings[] = {"csv", "json", "edf", "wav"};
    for (size_t e = 0; e < CTG_COUNT(endings); e++) {
        snprintf(path, sizeof path, "%s/a.%s", folder, endings[e]);
        ctg_recording *array =
            ctg_array_recording_new(values, CTG_COUNT(values), 1, 100, NULL, &error);
        require(array);
        ctg_record record = {.name = "a", .kinds = CTG_RECORDING, .recording = *array};
        assert_false(ctg_write_record(path, &record, CTG_BEATS, &error));
        assert_false(ctg_write_record("absent/a.csv", &record, CTG_RECORDING, &error));
        assert_int_equal(error.code, CTG_ERROR_FILE);
        assert_int_equal(access(path, F_OK), -1);
        require(ctg_write_record(path, &record, CTG_RECORDING, &error));
        ctg_record_clear(&record);
        ctg_array_recording_free(array);
        assert_holds_samples(path, values, CTG_COUNT(values));
        unlink(path);
    }
    rmdir(folder);
}

TEST(a_reader_takes_reading_options_alone) {
    const char *path = "testdata/labour.csv";
    ctg_reader *reader =
        ctg_reader_open(path, (const char *[]){"input_format", "csv", NULL}, &error);
    require(reader);
    assert_string_equal(ctg_reader_format(reader), "csv");
    ctg_reader_close(reader);
    assert_null(ctg_reader_open(path, (const char *[]){"from", "5", NULL}, &error));
    assert_null(ctg_reader_open(path, (const char *[]){"rate", NULL}, &error));
    assert_null(ctg_reader_open(path, (const char *[]){"rate", "-1", NULL}, &error));
    assert_int_equal(error.code, CTG_ERROR_OPTION);
}

RUN_TESTS(cmocka_unit_test(a_result_has_typed_columns_and_its_parameters),
          cmocka_unit_test(every_analysis_lists_options_that_take_their_defaults),
          cmocka_unit_test(mistakes_have_codes_and_name_no_flag),
          cmocka_unit_test(a_bad_input_is_listed_and_the_rest_are_done_in_order),
          cmocka_unit_test(an_array_is_a_recording),
          cmocka_unit_test(rows_stream_in_pieces_until_the_listener_stops),
          cmocka_unit_test(another_thread_cancels_a_run_that_waits_for_input),
          cmocka_unit_test(bytes_may_be_gzipped),
          cmocka_unit_test(a_comparison_gives_figures_and_gates),
          cmocka_unit_test(what_is_written_reads_back),
          cmocka_unit_test(a_reader_takes_reading_options_alone))
