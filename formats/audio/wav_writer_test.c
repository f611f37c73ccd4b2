/* libsndfile, which shares no code with the writer, reads back what it wrote. */
#include "formats/audio/wav_writer.h"

#include <string.h>
#include <unistd.h>

#include <sndfile.h>

#include "core/testing.h"

enum { FRAMES = 6, BLOCK = 2, CHANNELS = 2 };
static const double VALUES[CHANNELS][FRAMES] = {{0, 0.5, -1, 1, 3, NAN},
                                                {-0.25, 1.6 / 32768, -1.6 / 32768, 0, -3, 0.125}};

typedef struct {
    ctg_channel channels[CHANNELS];
    size_t next;
} source;

static ctg_read read_values(void *state, ctg_samples *block, ctg_error *error) {
    (void)error;
    source *from = state;
    if (from->next == FRAMES)
        return CTG_READ_END;
    for (size_t c = 0; c < CHANNELS; c++)
        block[c] = (ctg_samples){VALUES[c] + from->next, BLOCK};
    from->next += BLOCK;
    return CTG_READ_OK;
}

static source promising(int64_t samples) {
    ctg_channel channel = {.rate_hz = 4000, .samples = samples};
    return (source){{channel, channel}, 0};
}

static bool write_to(FILE *stream, source from, ctg_wav_encoding encoding, ctg_warnings *warnings,
                     ctg_error *error) {
    require(stream);
    ctg_recording recording = {from.channels, CHANNELS, true, read_values, &from};
    return ctg_write_wav(stream, &recording, encoding, warnings, error);
}

/* Returns the header's frame count. */
static sf_count_t read_back(int descriptor, int format, double frames[FRAMES][CHANNELS]) {
    SF_INFO info = {0};
    SNDFILE *file = sf_open_fd(descriptor, SFM_READ, &info, SF_FALSE);
    require(file && info.channels == CHANNELS);
    assert_int_equal(info.samplerate, 4000);
    assert_int_equal(info.format, format);
    assert_int_equal(sf_readf_double(file, frames[0], FRAMES), FRAMES);
    sf_close(file);
    return info.frames;
}

TEST(sixteen_bits_round_clip_and_warn) {
    static const int expected[FRAMES][CHANNELS] = {{0, -8192}, {16384, 2},      {-32768, -2},
                                                   {32767, 0}, {32767, -32768}, {0, 4096}};
    FILE *file = tmpfile();
    ctg_warnings warnings = {0};
    assert_true(write_to(file, promising(FRAMES), CTG_WAV_PCM16, &warnings, NULL));
    assert_int_equal(ftell(file), 44 + 2 * CHANNELS * FRAMES);
    rewind(file);
    double frames[FRAMES][CHANNELS];
    read_back(fileno(file), SF_FORMAT_WAV | SF_FORMAT_PCM_16, frames);
    for (int i = 0; i < FRAMES; i++)
        for (int c = 0; c < CHANNELS; c++)
            assert_near(frames[i][c] * 32768, expected[i][c], 0);
    require(warnings.count == 2);
    assert_non_null(strstr(warnings.messages[0], "2 samples were beyond"));
    assert_non_null(strstr(warnings.messages[1], "1 missing"));
    ctg_warnings_clear(&warnings);
    fclose(file);
}

TEST(a_file_ends_with_its_true_length_whatever_was_promised) {
    static const int64_t promises[] = {-1, 2, FRAMES, 100, INT64_C(1) << 32};
    for (size_t p = 0; p < sizeof promises / sizeof *promises; p++) {
        FILE *file = tmpfile();
        assert_true(write_to(file, promising(promises[p]), CTG_WAV_FLOAT, NULL, NULL));
        uint8_t size[4];
        assert_int_equal(pread(fileno(file), size, sizeof size, 4), sizeof size);
        assert_memory_equal(size, ((uint8_t[]){ftell(file) - 8, 0, 0, 0}), sizeof size);
        lseek(fileno(file), 0, SEEK_SET);
        double frames[FRAMES][CHANNELS];
        assert_int_equal(read_back(fileno(file), SF_FORMAT_WAV | SF_FORMAT_FLOAT, frames), FRAMES);
        assert_near(frames[4][1], -3, 0);
        assert_true(isnan(frames[5][0]));
        fclose(file);
    }
}

/* Sends the recording through a pipe and returns a file of what came out. */
static FILE *through_pipe(int64_t promised, bool succeeds, size_t warning_count) {
    int ends[2];
    require(pipe(ends) == 0);
    FILE *stream = fdopen(ends[1], "w"), *file = tmpfile();
    ctg_warnings warnings = {0};
    assert_int_equal(write_to(stream, promising(promised), CTG_WAV_FLOAT, &warnings, NULL),
                     succeeds);
    assert_int_equal(warnings.count, warning_count);
    ctg_warnings_clear(&warnings);
    fclose(stream);
    char bytes[512];
    ssize_t count = read(ends[0], bytes, sizeof bytes);
    require(file && count > 0);
    assert_int_equal(pwrite(fileno(file), bytes, count, 0), count);
    close(ends[0]);
    return file;
}

static void assert_holds_the_values(FILE *file, int container) {
    double frames[FRAMES][CHANNELS];
    read_back(fileno(file), container | SF_FORMAT_FLOAT, frames);
    assert_near(frames[FRAMES - 1][1], 0.125, 0);
    fclose(file);
}

TEST(a_pipe_is_written_without_seeking) {
    assert_holds_the_values(through_pipe(FRAMES, true, 0), SF_FORMAT_WAV);
    assert_holds_the_values(through_pipe(-1, true, 0), SF_FORMAT_WAV);
    assert_holds_the_values(through_pipe(INT64_C(1) << 32, true, 1), SF_FORMAT_RF64);
    fclose(through_pipe(2, false, 0));
}

TEST(a_full_disk_and_unlike_channels_are_errors) {
    FILE *full = fopen("/dev/full", "w");
    ctg_error error;
    assert_false(write_to(full, promising(FRAMES), CTG_WAV_PCM16, NULL, &error));
    assert_non_null(strstr(error.message, "No space left"));
    source from = promising(FRAMES);
    from.channels[1].rate_hz = 4;
    assert_false(write_to(full, from, CTG_WAV_PCM16, NULL, &error));
    assert_non_null(strstr(error.message, "differ in rate"));
    from.channels[0].rate_hz = from.channels[1].rate_hz = 333.3;
    assert_false(write_to(full, from, CTG_WAV_PCM16, NULL, &error));
    assert_non_null(strstr(error.message, "333.3 Hz"));
    fclose(full);
}

RUN_TESTS(cmocka_unit_test(sixteen_bits_round_clip_and_warn),
          cmocka_unit_test(a_file_ends_with_its_true_length_whatever_was_promised),
          cmocka_unit_test(a_pipe_is_written_without_seeking),
          cmocka_unit_test(a_full_disk_and_unlike_channels_are_errors))
