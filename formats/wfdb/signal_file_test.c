#include "formats/wfdb/signal_file.h"

#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "core/testing.h"
#include "formats/input/reader.h"

/* Long enough to cross blocks, and with no whole count of pairs or triples. */
enum { FRAMES = 20003, SIGNALS = 2, COUNT = FRAMES * SIGNALS };

static char folder[] = P_tmpdir "/ctg-wfdb-XXXXXX", header_path[64], data_path[64];
static int32_t stored[COUNT];

static void draw(int bits) {
    uint64_t seed = (uint64_t)bits;
    double half = ldexp(1, bits - 1);
    for (size_t i = 0; i < COUNT; i++)
        stored[i] = (int32_t)floor((2 * test_uniform(&seed) - 1) * half);
    stored[5] = (int32_t)-half;
    stored[6] = (int32_t)(half - 1);
}

static void put(FILE *file, uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        fputc((int)(value >> 8 * i & 0xff), file);
}

/* Writes one group as signal(5) describes it, and returns how many samples that took. */
static size_t pack(FILE *file, int format, const int32_t *samples, size_t left) {
    uint32_t a = samples[0], b = left > 1 ? samples[1] : 0, c = left > 2 ? samples[2] : 0;
    switch (format) {
    case 61:
        put(file, a >> 8, 1);
        put(file, a, 1);
        return 1;
    case 80:
    case 160:
        put(file, a + (format == 80 ? 128 : 32768), format / 80);
        return 1;
    case 212:
        put(file, (a & 0xfff) | (b >> 8 & 0xf) << 12 | (b & 0xff) << 16, left > 1 ? 3 : 2);
        return 2;
    case 310:
        put(file, (a & 0x3ff) << 1 | (c & 0x1f) << 11, 2);
        put(file, (b & 0x3ff) << 1 | (c >> 5 & 0x1f) << 11, left > 1 ? 2 : 0);
        return 3;
    case 311:
        put(file, (a & 0x3ff) | (b & 0x3ff) << 10 | (c & 0x3ff) << 20, ctg_min_size(left + 1, 4));
        return 3;
    default:
        put(file, a, format / 8);
        return 1;
    }
}

static void write_packed(int format) {
    FILE *file = fopen(data_path, "wb");
    require(file);
    for (size_t i = 0; i < COUNT;)
        i += pack(file, format, stored + i, COUNT - i);
    fclose(file);
}

static void write_flac(int bits, int encoding) {
    SF_INFO info = {.samplerate = 96000, .channels = SIGNALS, .format = SF_FORMAT_FLAC | encoding};
    SNDFILE *file = sf_open(data_path, SFM_WRITE, &info);
    require(file);
    static int32_t scaled[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        scaled[i] = stored[i] * (1 << (32 - bits));
    assert_int_equal(sf_write_int(file, scaled, COUNT), COUNT);
    sf_close(file);
}

static void write_header(int format, int per_frame) {
    FILE *file = fopen(header_path, "w");
    require(file);
    fprintf(file, "r %d 100 %d\n", SIGNALS, FRAMES / per_frame);
    for (int s = 0; s < SIGNALS; s++)
        fprintf(file, "r.dat %dx%d 4(3)\n", format, per_frame);
    fclose(file);
}

/* Returns how many samples each signal had, all of which must be those stored. */
static size_t read_back(int bits, size_t warnings) {
    ctg_read_options options = {0};
    ctg_reader *reader = ctg_reader_open_as(header_path, NULL, &options, NULL);
    ctg_record *record;
    require(reader && ctg_reader_next(reader, &record, NULL) == CTG_READ_OK);
    ctg_samples block[SIGNALS];
    size_t done = 0;
    while (record->recording.read(record->recording.state, block, NULL) == CTG_READ_OK) {
        require(done + block[0].count <= FRAMES);
        for (size_t i = 0; i < block[0].count * SIGNALS; i++) {
            double raw = stored[done * SIGNALS + i], value = block[i % SIGNALS].values[i / SIGNALS];
            if (raw == -ldexp(1, bits - 1))
                assert_true(isnan(value));
            else
                assert_near(value, (raw - 3) / 4, 0);
        }
        done += block[0].count;
    }
    assert_int_equal(record->recording.channels[0].samples, done);
    assert_int_equal(record->warnings.count, warnings);
    ctg_reader_close(reader);
    return done;
}

TEST(packed_formats_give_back_their_whole_range) {
    static const int formats[][2] = {{16, 16},  {24, 24},  {32, 32},  {61, 16}, {80, 8},
                                     {160, 16}, {212, 12}, {310, 10}, {311, 10}};
    for (size_t f = 0; f < CTG_COUNT(formats); f++) {
        draw(formats[f][1]);
        write_packed(formats[f][0]);
        write_header(formats[f][0], 1);
        assert_int_equal(read_back(formats[f][1], 0), FRAMES);
    }
}

TEST(flac_formats_give_back_their_whole_range) {
    static const int encodings[] = {SF_FORMAT_PCM_S8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24};
    for (int e = 0; e < 3; e++) {
        int bits = 8 * (e + 1), per_frame = e + 1;
        draw(bits);
        write_flac(bits, encodings[e]);
        write_header(500 + bits, per_frame);
        assert_int_equal(read_back(bits, 0), FRAMES - FRAMES % per_frame);
    }
}

TEST(cut_flac_gives_what_it_holds_and_warns) {
    draw(16);
    write_flac(16, SF_FORMAT_PCM_16);
    write_header(516, 1);
    /* Noise does not compress, so this leaves about half. */
    assert_int_equal(truncate(data_path, COUNT), 0);
    assert_in_range(read_back(16, 1), FRAMES / 4, FRAMES / 2);
}

int main(void) {
    if (!mkdtemp(folder))
        return EXIT_FAILURE;
    snprintf(header_path, sizeof header_path, "%s/r.hea", folder);
    snprintf(data_path, sizeof data_path, "%s/r.dat", folder);
    const struct CMUnitTest tests[] = {cmocka_unit_test(packed_formats_give_back_their_whole_range),
                                       cmocka_unit_test(flac_formats_give_back_their_whole_range),
                                       cmocka_unit_test(cut_flac_gives_what_it_holds_and_warns)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(header_path);
    unlink(data_path);
    rmdir(folder);
    return failures;
}
