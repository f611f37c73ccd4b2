#include "formats/text/csv.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/testing.h"
#include "formats/input/reader.h"
#include "formats/text/cell.h"

/* A reader on a pipe, which stays open until the test ends it. */
typedef struct {
    int ends[2];
    char path[32];
    ctg_read_options options;
    ctg_reader *reader;
    ctg_record *record;
} feed;

static void send_text(const feed *pipe_feed, const char *text) {
    require(write(pipe_feed->ends[1], text, strlen(text)) == (ssize_t)strlen(text));
}

static ctg_read next_record(feed *from) {
    return ctg_reader_next(from->reader, &from->record, NULL);
}

static void start(feed *from, ctg_read_options options, const char *text) {
    /* A reader that waits for more than it has been sent fails, and does not hang. */
    alarm(60);
    from->options = options;
    require(pipe(from->ends) == 0);
    send_text(from, text);
    if (!options.live)
        close(from->ends[1]);
    snprintf(from->path, sizeof from->path, "/dev/fd/%d", from->ends[0]);
    require((from->reader = ctg_reader_open_as(from->path, "input", &from->options, NULL)));
    require(next_record(from) == CTG_READ_OK);
}

static void finish(feed *from) {
    if (from->options.live)
        close(from->ends[1]);
    assert_int_equal(next_record(from), CTG_READ_END);
    ctg_reader_close(from->reader);
    close(from->ends[0]);
}

static void read_block(const feed *from, ctg_samples *block) {
    const ctg_recording *recording = &from->record->recording;
    require(recording->read(recording->state, block, NULL) == CTG_READ_OK);
}

TEST(numbers_are_read_as_strtod_reads_them) {
    uint64_t seed = 1;
    static ctg_cell cells[CTG_MAX_COLUMNS];
    for (int i = 0; i < 20000; i++) {
        char text[80];
        double value = test_normal(&seed) * pow(10, i % 13 - 4);
        int length = snprintf(text, sizeof text, i % 7 ? "%.*f\n" : "%.*e\n", i % 17, value);
        ctg_dialect dialect = {.delimiter = ',', .decimal = '.'};
        require(ctg_split(&(ctg_line){.text = text, .length = (size_t)length - 1}, &dialect,
                          cells) == 1);
        assert_near(cells[0].number, strtod(text, NULL), 0);
    }
}

TEST(live_beats_come_in_pieces_and_intervals_carry_over) {
    feed from;
    start(&from, (ctg_read_options){.live = true}, "record,time_s\nbed,1\nbed,1.");
    assert_int_equal(from.record->beats.count, 1);
    send_text(&from, "4\n\n");
    require(next_record(&from) == CTG_READ_OK);
    assert_string_equal(from.record->name, "bed");
    require(from.record->beats.count == 1);
    assert_near(from.record->beats.items[0].rr_ms, 400, 0);
    finish(&from);
}

TEST(each_piece_of_a_live_trace_starts_where_the_last_ended) {
    const char *const texts[][2] = {
        {"time_s,fhr_bpm,status\r\n60,140,ok\r\n", "60.25,141,ok\r\n"},
        {"{\"schema\":1,\"rows\":[{\"time_s\":60,\"fhr_bpm\":140,\"status\":\"ok\"}",
         ",{\"time_s\":60.25,\"fhr_bpm\":141,\"status\":\"ok\"}]}\n"},
    };
    for (size_t t = 0; t < 2; t++) {
        feed from;
        start(&from, (ctg_read_options){.live = true}, texts[t][0]);
        assert_near(from.record->trace.start_s, 60, 0);
        send_text(&from, texts[t][1]);
        require(next_record(&from) == CTG_READ_OK && from.record->trace.count == 1);
        assert_near(from.record->trace.start_s, 60.25, 0);
        assert_near(from.record->trace.fhr_bpm[0], 141, 0);
        finish(&from);
    }
}

TEST(a_live_recording_is_a_row_behind) {
    feed from;
    ctg_samples block;
    start(&from, (ctg_read_options){.live = true}, "time_s,FHR\n0,140\n1,141\n2,142\n");
    read_block(&from, &block);
    assert_int_equal(block.count, 2);
    send_text(&from, "3,143\n");
    read_block(&from, &block);
    require(block.count == 1);
    assert_near(block.values[0], 142, 0);
    finish(&from);
}

TEST(paired_rows_are_one_record_and_keep_their_zeros) {
    feed from;
    ctg_pairing pairing = {.names = {"fhr_bpm", "2"}};
    start(&from, (ctg_read_options){.pairing = &pairing}, "record,FHR,b\nx,0,5\ny,-3,\n");
    require(pairing.is_paired && pairing.count == 2);
    assert_near(pairing.rows[0].values[0], 0, 0);
    assert_near(pairing.rows[0].values[1], 5, 0);
    assert_near(pairing.rows[1].values[0], -3, 0);
    assert_true(isnan(pairing.rows[1].values[1]));
    assert_near(pairing.rows[1].time_s, 1, 0);
    finish(&from);
    free(pairing.rows);
}

TEST(dates_and_unix_times_give_the_start_time) {
    const char *const cases[][2] = {
        {"time,a\n1700000000.25,1\n", "2023-11-14T22:13:20.250000"},
        {"time,a\n2024-02-29T08:05:09+02:00,1\n", "2024-02-29T08:05:09"},
        {"Date;Time;a\n01.03.2000;23:00;1\n", "2000-03-01T23:00:00"},
        {"time,a\n12/31/99 1:02:03 PM,1\n", "1999-12-31T13:02:03"},
        {"time,a\n05-Mar-2021 10:00:00,1\n", "2021-03-05T10:00:00"},
        {"time,a\n01/02/2024 10:00:00,1\n", ""},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        feed from;
        start(&from, (ctg_read_options){0}, cases[c][0]);
        assert_string_equal(from.record->start_time, cases[c][1]);
        assert_near(from.record->recording.channels[0].start_s, 0, 0);
        finish(&from);
    }
}

TEST(a_recording_that_is_not_read_gives_way_to_the_next) {
    feed from;
    start(&from, (ctg_read_options){0}, "record,time_s,x\na,0,1\na,1,1\nb,5,1\nb,5.5,1\n");
    require(next_record(&from) == CTG_READ_OK);
    assert_string_equal(from.record->name, "b");
    assert_near(from.record->recording.channels[0].rate_hz, 2, 0);
    assert_near(from.record->recording.channels[0].start_s, 5, 0);
    finish(&from);
}

RUN_TESTS(cmocka_unit_test(numbers_are_read_as_strtod_reads_them),
          cmocka_unit_test(live_beats_come_in_pieces_and_intervals_carry_over),
          cmocka_unit_test(each_piece_of_a_live_trace_starts_where_the_last_ended),
          cmocka_unit_test(a_live_recording_is_a_row_behind),
          cmocka_unit_test(paired_rows_are_one_record_and_keep_their_zeros),
          cmocka_unit_test(dates_and_unix_times_give_the_start_time),
          cmocka_unit_test(a_recording_that_is_not_read_gives_way_to_the_next))
