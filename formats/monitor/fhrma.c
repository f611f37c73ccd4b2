#include "formats/monitor/fhrma.h"

#include <time.h>

#include "core/array.h"
#include "formats/monitor/block.h"

enum {
    HEADER_BYTES = 4,
    FHR_ROW_BYTES = 6,
    FHRM_ROW_BYTES = 8,
    RATE_HZ = 4,
    MAX_QUARTERS = 4 * 300, /* Above any monitor's range. */
    PROBE_ROWS = 16,
    HANDOVER_ROWS = 30 * RATE_HZ,
};

/* Two sensors on one heart agree and move together. Twins may do one of these, but not both. */
static const double CLOSE_BPM = 5, CLOSE_SHARE = 0.7, ONE_HEART_CORRELATION = 0.7;
static const double HANDOVER_SHARE = 0.01;

typedef struct {
    double first_bpm, second_bpm, mother_bpm, toco;
    uint8_t spare;
} stored_row;

/* What a first pass over the file finds. */
typedef struct {
    int64_t rows, implausible;
    int64_t with_first, with_second, with_both, close, equal;
    double sum_first, sum_second, squares_first, squares_second, products; /* Where both are. */
    bool uses_spare;
} file_survey;

typedef struct {
    ctg_stream *stream;
    size_t row_bytes;
    bool merges; /* The second rate channel is the first fetus too. */
    bool gives_spare;
    ctg_monitor_block block;
} fhrma_reader;

static unsigned word_at(const uint8_t *bytes) {
    return bytes[0] | (unsigned)bytes[1] << 8;
}

static stored_row decode(const uint8_t *bytes, size_t row_bytes) {
    return (stored_row){ctg_quarter_bpm(word_at(bytes)), ctg_quarter_bpm(word_at(bytes + 2)),
                        row_bytes == FHRM_ROW_BYTES ? ctg_quarter_bpm(word_at(bytes + 4)) : NAN,
                        bytes[row_bytes - 2] / 2.0, bytes[row_bytes - 1]};
}

static bool is_plausible(const uint8_t *bytes, size_t row_bytes) {
    for (size_t at = 0; at + 2 < row_bytes; at += 2)
        if (word_at(bytes + at) > MAX_QUARTERS)
            return false;
    return true;
}

/* With the wrong row length a rate drifts through the columns, and so is seldom steady. */
static size_t count_steady(ctg_bytes head, size_t row_bytes) {
    enum { STEADY_QUARTERS = 4 * 10, SLOWEST_QUARTERS = 4 * 30 };
    size_t steady = 0;
    for (size_t at = HEADER_BYTES; at + 2 * row_bytes <= head.count; at += row_bytes) {
        const uint8_t *row = head.data + at;
        if (!is_plausible(row, row_bytes))
            return 0;
        for (size_t column = 0; column < 4; column += 2) {
            int now = (int)word_at(row + column), next = (int)word_at(row + row_bytes + column);
            steady += now >= SLOWEST_QUARTERS && abs(next - now) <= STEADY_QUARTERS;
        }
    }
    return steady * row_bytes;
}

/* The files have no signature, so their content is never more than possible. */
static ctg_likeness probe_rows(ctg_bytes head, size_t row_bytes, size_t other_row_bytes) {
    size_t steady = count_steady(head, row_bytes);
    return steady >= PROBE_ROWS * row_bytes && steady > 2 * count_steady(head, other_row_bytes)
               ? CTG_POSSIBLE
               : CTG_UNLIKE;
}

static ctg_likeness probe_fhr(ctg_bytes head, const char *path) {
    (void)path;
    return probe_rows(head, FHR_ROW_BYTES, FHRM_ROW_BYTES);
}

static ctg_likeness probe_fhrm(ctg_bytes head, const char *path) {
    (void)path;
    return probe_rows(head, FHRM_ROW_BYTES, FHR_ROW_BYTES);
}

static void survey_row(file_survey *survey, stored_row row) {
    double first = row.first_bpm, second = row.second_bpm;
    survey->rows++;
    survey->uses_spare |= row.spare != 0;
    survey->with_first += !isnan(first);
    survey->with_second += !isnan(second);
    if (isnan(first) || isnan(second))
        return;
    survey->with_both++;
    survey->close += fabs(first - second) <= CLOSE_BPM;
    survey->equal += first == second;
    survey->sum_first += first;
    survey->sum_second += second;
    survey->squares_first += first * first;
    survey->squares_second += second * second;
    survey->products += first * second;
}

static bool survey_file(ctg_stream *stream, size_t row_bytes, file_survey *survey,
                        ctg_error *error) {
    for (ctg_bytes bytes; ctg_stream_peek(stream, row_bytes, &bytes, error);) {
        if (bytes.count < row_bytes)
            return ctg_stream_seek(stream, HEADER_BYTES, error);
        size_t at = 0;
        for (; at + row_bytes <= bytes.count; at += row_bytes) {
            survey->implausible += !is_plausible(bytes.data + at, row_bytes);
            survey_row(survey, decode(bytes.data + at, row_bytes));
        }
        ctg_stream_consume(stream, at);
    }
    return false;
}

static bool is_one_fetus(const file_survey *survey) {
    double both = (double)survey->with_both;
    double either = (double)(survey->with_first + survey->with_second) - both;
    if (survey->equal == survey->with_both ||
        (both <= HANDOVER_ROWS && both <= HANDOVER_SHARE * either))
        return true;
    double covariance = survey->products - survey->sum_first * survey->sum_second / both;
    double spread = sqrt((survey->squares_first - survey->sum_first * survey->sum_first / both) *
                         (survey->squares_second - survey->sum_second * survey->sum_second / both));
    return (double)survey->close >= CLOSE_SHARE * both &&
           covariance > ONE_HEART_CORRELATION * spread;
}

static void take_row(fhrma_reader *reader, stored_row row) {
    double values[CTG_MONITOR_CHANNELS];
    size_t count = 0;
    values[count++] = reader->merges && isnan(row.first_bpm) ? row.second_bpm : row.first_bpm;
    values[count++] = reader->merges ? NAN : row.second_bpm;
    if (reader->row_bytes == FHRM_ROW_BYTES)
        values[count++] = row.mother_bpm;
    values[count++] = row.toco;
    if (reader->merges) {
        values[count++] = row.first_bpm;
        values[count++] = row.second_bpm;
    }
    if (reader->gives_spare)
        values[count] = row.spare;
    ctg_monitor_add(&reader->block, values);
}

static ctg_read read_fhrma(void *state, ctg_samples *samples, ctg_error *error) {
    fhrma_reader *reader = state;
    ctg_bytes bytes;
    if (!ctg_stream_peek(reader->stream, reader->row_bytes, &bytes, error))
        return CTG_READ_FAILED;
    size_t rows = ctg_min_size(bytes.count / reader->row_bytes, CTG_MONITOR_SAMPLES);
    for (size_t i = 0; i < rows; i++)
        take_row(reader, decode(bytes.data + i * reader->row_bytes, reader->row_bytes));
    ctg_stream_consume(reader->stream, rows * reader->row_bytes);
    return ctg_monitor_deliver(&reader->block, samples, error);
}

static void describe(fhrma_reader *reader, int64_t rows, ctg_record *record) {
    ctg_monitor_block *block = &reader->block;
    ctg_monitor_add_channel(block, "FHR", "bpm", RATE_HZ, rows);
    ctg_monitor_add_channel(block, "FHR2", "bpm", RATE_HZ, rows);
    if (reader->row_bytes == FHRM_ROW_BYTES)
        ctg_monitor_add_channel(block, "MHR", "bpm", RATE_HZ, rows);
    ctg_monitor_add_channel(block, "TOCO", "", RATE_HZ, rows);
    if (reader->merges) {
        /* In "bpm" they would be taken for further hearts. */
        ctg_monitor_add_channel(block, "sensor1", "1/min", RATE_HZ, rows);
        ctg_monitor_add_channel(block, "sensor2", "1/min", RATE_HZ, rows);
    }
    if (reader->gives_spare)
        ctg_monitor_add_channel(block, "spare", "", RATE_HZ, rows);
    record->kinds = CTG_RECORDING;
    record->recording =
        (ctg_recording){block->channels, block->channel_count, false, read_fhrma, reader};
}

static bool read_header(const ctg_input *input, size_t row_bytes, ctg_record *record,
                        ctg_error *error) {
    if (input->options->live)
        return CTG_FAIL(
            error,
            "an FHRMA file must be read whole to tell twins from one fetus; leave out `live`");
    uint8_t header[HEADER_BYTES];
    size_t count = 0;
    if (!ctg_stream_make_seekable(input->stream, error) ||
        !ctg_stream_read(input->stream, header, sizeof header, &count, error))
        return false;
    int64_t bytes = ctg_stream_size(input->stream) - HEADER_BYTES;
    if (count < sizeof header || bytes < (int64_t)row_bytes)
        return CTG_FAIL(error, "holds no samples");
    if ((double)bytes > CTG_MAX_DURATION_S * RATE_HZ * (double)row_bytes)
        return CTG_FAIL(error, "is past the limit of %.0f days", CTG_MAX_DURATION_S / 86400);
    if (bytes % (int64_t)row_bytes != 0)
        ctg_warn(&record->warnings, "is cut short: its last sample has %lld of %zu bytes",
                 (long long)(bytes % (int64_t)row_bytes), row_bytes);
    time_t start = (time_t)word_at(header) + ((time_t)word_at(header + 2) << 16);
    struct tm parts;
    if (start != 0 && gmtime_r(&start, &parts))
        strftime(record->start_time, sizeof record->start_time, "%Y-%m-%dT%H:%M:%S", &parts);
    return true;
}

static void *open_rows(const ctg_input *input, size_t row_bytes, ctg_record *record,
                       ctg_error *error) {
    file_survey survey = {0};
    if (!read_header(input, row_bytes, record, error) ||
        !survey_file(input->stream, row_bytes, &survey, error))
        return NULL;
    if (4 * survey.implausible > survey.rows) {
        ctg_error_set(error, 0,
                      "%lld of its %lld samples hold a rate above %d bpm; check the format",
                      (long long)survey.implausible, (long long)survey.rows, MAX_QUARTERS / 4);
        return NULL;
    }
    fhrma_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->stream = input->stream;
    reader->row_bytes = row_bytes;
    reader->merges = survey.with_second > 0 && is_one_fetus(&survey);
    reader->gives_spare = survey.uses_spare;
    if (reader->merges && survey.with_first > 0)
        ctg_warn(&record->warnings,
                 "the two rate channels %s, so they are taken for one fetus; for twins give "
                 "`source=trace` `channels=sensor1,TOCO,sensor2`",
                 survey.with_both > HANDOVER_ROWS ? "follow one heart" : "take turns");
    describe(reader, survey.rows, record);
    return reader;
}

static void *open_fhr(const ctg_input *input, ctg_record *record, ctg_error *error) {
    return open_rows(input, FHR_ROW_BYTES, record, error);
}

static void *open_fhrm(const ctg_input *input, ctg_record *record, ctg_error *error) {
    return open_rows(input, FHRM_ROW_BYTES, record, error);
}

const ctg_format ctg_format_fhr = {
    .name = "fhr",
    .endings = " fhr rcf ",
    .probe = probe_fhr,
    .open = open_fhr,
    .close = free,
};

const ctg_format ctg_format_fhrm = {
    .name = "fhrm",
    .endings = " fhrm rcfm ",
    .probe = probe_fhrm,
    .open = open_fhrm,
    .close = free,
};
