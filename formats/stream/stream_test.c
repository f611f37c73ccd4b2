#include "formats/stream/stream.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "core/testing.h"

enum { SIZE = 300000 };

static uint8_t byte_at(int64_t position) {
    return (uint8_t)(position * position >> 7);
}

/* Two gzip members in a row, as `cat a.gz b.gz` makes. */
static ctg_stream *open_gzipped(void) {
    int descriptor = ctg_temporary_file(NULL);
    for (int half = 0; half < 2; half++) {
        gzFile file = gzdopen(dup(descriptor), "wb");
        for (int i = half * SIZE / 2; i < (half + 1) * SIZE / 2; i++)
            gzputc(file, byte_at(i));
        gzclose(file);
    }
    char path[64];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    ctg_stream *stream = ctg_stream_open(path, NULL, NULL);
    close(descriptor);
    require(stream);
    return stream;
}

TEST(peeking_and_reading_give_each_byte_once) {
    ctg_stream *stream = open_gzipped();
    assert_int_equal(ctg_stream_size(stream), -1);
    uint64_t seed = 3;
    for (int64_t at = 0; at < SIZE;) {
        ctg_bytes next;
        size_t wanted = 1 + (size_t)(90000 * test_uniform(&seed)), count = 0;
        require(ctg_stream_peek(stream, wanted, &next, NULL));
        assert_true(next.count >= wanted || at + (int64_t)next.count == SIZE);
        for (size_t i = 0; i < next.count; i++)
            assert_int_equal(next.data[i], byte_at(at + (int64_t)i));
        require(ctg_stream_read(stream, NULL, wanted / 3, &count, NULL));
        at += (int64_t)count;
        assert_int_equal(ctg_stream_position(stream), at);
    }
    ctg_stream_close(stream);
}

TEST(a_copied_stream_seeks_anywhere) {
    ctg_stream *stream = open_gzipped();
    require(ctg_stream_make_seekable(stream, NULL));
    assert_int_equal(ctg_stream_size(stream), SIZE);
    uint64_t seed = 4;
    for (int i = 0; i < 200; i++) {
        int64_t at = (int64_t)(SIZE * test_uniform(&seed));
        uint8_t byte = 0;
        size_t count = 0;
        require(ctg_stream_seek(stream, at, NULL) &&
                ctg_stream_read(stream, &byte, 1, &count, NULL));
        assert_int_equal(byte, byte_at(at));
    }
    assert_false(ctg_stream_seek(stream, SIZE + 1, NULL));
    ctg_stream_close(stream);
}

RUN_TESTS(cmocka_unit_test(peeking_and_reading_give_each_byte_once),
          cmocka_unit_test(a_copied_stream_seeks_anywhere))
