#include "formats/audio.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/libsndfile.h"
#include "formats/riff.h"

enum { BLOCK_SAMPLES = 8192, LIVE_BLOCKS_A_SECOND = 20 };
/* A float beyond this is damage, and its square would overflow in single precision. */
static const double MAX_LEVEL = 1e15;

typedef struct {
    ctg_stream *stream;
    ctg_record *record;
    ctg_riff riff;
    int64_t first_byte, end_byte; /* The part of the stream that libsndfile sees. */
    bool stream_failed;
    ctg_error stream_error;

    SNDFILE *file;
    SF_INFO info;
    ctg_channel *channels;
    size_t block_frames;
    double *interleaved, *planar;
    int64_t frames_read, bad_samples;
    bool ended;
} audio_reader;

static ctg_likeness probe_audio(ctg_bytes head, const char *path) {
    (void)path;
    static const char *const magics[] = {"RIFF", "RIFX", "RF64", "riff",  "fLaC",  "OggS",
                                         "FORM", ".snd", "caff", "ID3\2", "ID3\3", "ID3\4"};
    for (size_t i = 0; head.count >= 4 && i < CTG_COUNT(magics); i++)
        if (memcmp(head.data, magics[i], 4) == 0 && head.count >= 12 &&
            (memchr(head.data, 0, ctg_min_size(head.count, 64)) || magics[i][0] == 'I'))
            return CTG_CERTAIN;
    /* A bare MP3 frame: eleven set bits, then layer III. */
    bool is_frame = head.count >= 4 && head.data[0] == 0xff && (head.data[1] & 0xe6) == 0xe2;
    return is_frame ? CTG_POSSIBLE : CTG_UNLIKE;
}

static sf_count_t virtual_length(void *state) {
    const audio_reader *reader = state;
    return reader->end_byte - reader->first_byte;
}

static sf_count_t virtual_tell(void *state) {
    const audio_reader *reader = state;
    return ctg_stream_position(reader->stream) - reader->first_byte;
}

static sf_count_t virtual_seek(sf_count_t offset, int whence, void *state) {
    audio_reader *reader = state;
    sf_count_t here = virtual_tell(state), length = virtual_length(state);
    sf_count_t base = whence == SEEK_CUR ? here : whence == SEEK_END ? length : 0;
    if (offset < -base)
        return -1;
    sf_count_t target = offset > length - base ? length : base + offset;
    if (target != here && !ctg_stream_seek(reader->stream, reader->first_byte + target, NULL))
        return -1;
    return target;
}

static sf_count_t virtual_read(void *buffer, sf_count_t wanted, void *state) {
    audio_reader *reader = state;
    size_t left = (size_t)(virtual_length(state) - virtual_tell(state)), count = 0;
    if (!ctg_stream_read(reader->stream, buffer, ctg_min_size((size_t)wanted, left), &count,
                         &reader->stream_error))
        reader->stream_failed = true;
    return (sf_count_t)count;
}

/* Plain WAV samples are read in order from any stream. The rest need to seek. */
static bool frame_input(audio_reader *reader, ctg_error *error) {
    const ctg_riff *riff = &reader->riff;
    if (!ctg_riff_inspect(reader->stream, &reader->riff, error) ||
        (!riff->frame_bytes && !ctg_stream_make_seekable(reader->stream, error)))
        return false;
    int64_t size = ctg_stream_size(reader->stream);
    reader->end_byte = size >= 0 ? size : INT64_MAX / 4;
    if (!riff->frame_bytes)
        return true;
    ctg_stream_consume(reader->stream, riff->data_offset);
    reader->info = riff->raw;
    reader->first_byte = (int64_t)riff->data_offset;
    if (riff->data_bytes >= 0 && riff->data_bytes < reader->end_byte - reader->first_byte)
        reader->end_byte = reader->first_byte + riff->data_bytes;
    if (riff->data_bytes < 0 && size > reader->first_byte)
        ctg_warn(&reader->record->warnings,
                 "the header does not give the length; read to the end of the file");
    return reader->end_byte > reader->first_byte ||
           CTG_FAIL(error, "holds a header and no samples");
}

static bool open_file(audio_reader *reader, ctg_error *error) {
    SF_VIRTUAL_IO io = {virtual_length, virtual_seek, virtual_read, NULL, virtual_tell};
    reader->file = ctg_sndfile_open(&io, &reader->info, reader, error);
    if (!reader->file)
        return false;
    if (reader->info.channels > CTG_MAX_CHANNELS || reader->info.samplerate > CTG_MAX_RATE_HZ)
        return CTG_FAIL(error, "%d channels at %d Hz are past the limit of %d channels at %.0f Hz",
                        reader->info.channels, reader->info.samplerate, CTG_MAX_CHANNELS,
                        CTG_MAX_RATE_HZ);
    return true;
}

static bool is_length_known(const audio_reader *reader) {
    return ctg_stream_size(reader->stream) >= 0 && reader->info.frames < SF_COUNT_MAX;
}

static void check_wav_length(audio_reader *reader) {
    const ctg_riff *riff = &reader->riff;
    double rate_hz = reader->info.samplerate;
    int64_t promised = riff->data_bytes / (int64_t)riff->frame_bytes;
    ctg_bytes rest;
    if (reader->frames_read < promised) {
        ctg_warn(&reader->record->warnings,
                 "is cut short: the header promises %.3f s, and the %.3f s present were read",
                 (double)promised / rate_hz, (double)reader->frames_read / rate_hz);
    } else if (riff->data_bytes >= 0 && ctg_stream_peek(reader->stream, 8, &rest, NULL) &&
               rest.count >= 8 && !ctg_riff_is_chunk(rest) &&
               !ctg_riff_is_chunk((ctg_bytes){rest.data + 1, rest.count - 1})) {
        ctg_warn(&reader->record->warnings,
                 "data follows the %.3f s that the header declares, and was not read; if the "
                 "header is wrong, mend it with sox --ignore-length",
                 (double)reader->frames_read / rate_hz);
    }
}

/* Where libsndfile shortens a size field to fit the file, or misses the end of an Ogg stream, only
 * its log tells. */
static bool log_shows_cut(SNDFILE *file) {
    static const char *const size_fields[] = {"data", "SSND", "Data Size", "riff"};
    char log[4096] = "", *rest = NULL;
    ctg_sndfile->command(file, SFC_GET_LOG_INFO, log, sizeof log);
    if (strcasestr(log, "end-of-stream") || strcasestr(log, "truncated"))
        return true;
    for (char *line = strtok_r(log, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        for (size_t i = 0; i < CTG_COUNT(size_fields); i++)
            if (strstr(line, size_fields[i]) && strstr(line, "(should be"))
                return true;
    return false;
}

static void check_decoded_length(audio_reader *reader) {
    ctg_warnings *warnings = &reader->record->warnings;
    double rate_hz = reader->info.samplerate, read_s = (double)reader->frames_read / rate_hz;
    double promised_s = (double)reader->info.frames / rate_hz;
    /* An MP3 with no index has only an estimate of its length. */
    double slack_s = (reader->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG ? 0.1 : 0;
    bool failed = ctg_sndfile->error(reader->file) != SF_ERR_NO_ERROR;
    if (is_length_known(reader) && read_s < promised_s - slack_s)
        ctg_warn(warnings, "is cut short or damaged: it promises %.3f s, and %.3f s were read",
                 promised_s, read_s);
    else if (failed || log_shows_cut(reader->file))
        ctg_warn(warnings, "is cut short or damaged; %.3f s were read", read_s);
}

static void warn_at_end(audio_reader *reader) {
    if (reader->riff.frame_bytes)
        check_wav_length(reader);
    else
        check_decoded_length(reader);
}

static void mark_bad_samples(audio_reader *reader, size_t frames) {
    size_t channels = (size_t)reader->info.channels;
    for (size_t i = 0; i < frames * channels; i++) {
        if (fabs(reader->interleaved[i]) <= MAX_LEVEL)
            continue;
        reader->interleaved[i] = NAN;
        if (reader->bad_samples++ == 0)
            ctg_warn(&reader->record->warnings,
                     "samples that are not finite numbers, the first at %.3f s, count as missing",
                     (double)(reader->frames_read + (int64_t)(i / channels)) /
                         reader->info.samplerate);
    }
}

static ctg_read read_audio(void *state, ctg_samples *block, ctg_error *error) {
    audio_reader *reader = state;
    if (reader->ended)
        return CTG_READ_END;
    sf_count_t got = ctg_sndfile->readf_double(reader->file, reader->interleaved,
                                               (sf_count_t)reader->block_frames);
    if (reader->stream_failed) {
        ctg_error_set(error, 0, "%s", reader->stream_error.message);
        return CTG_READ_FAILED;
    }
    size_t frames = got > 0 ? (size_t)got : 0, channels = (size_t)reader->info.channels;
    int encoding = reader->info.format & SF_FORMAT_SUBMASK;
    if (encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE)
        mark_bad_samples(reader, frames);
    reader->frames_read += (int64_t)frames;
    /* Decoding on after damage would shift every later time. */
    reader->ended = frames == 0 || ctg_sndfile->error(reader->file) != SF_ERR_NO_ERROR;
    if (reader->ended)
        warn_at_end(reader);

    block[0] = (ctg_samples){reader->interleaved, frames};
    for (size_t c = 0; channels > 1 && c < channels; c++) {
        double *values = reader->planar + c * reader->block_frames;
        for (size_t i = 0; i < frames; i++)
            values[i] = reader->interleaved[i * channels + c];
        block[c] = (ctg_samples){values, frames};
    }
    return frames ? CTG_READ_OK : CTG_READ_END;
}

static bool describe(audio_reader *reader, bool live, ctg_error *error) {
    size_t channels = (size_t)reader->info.channels;
    reader->block_frames = ctg_max_size(BLOCK_SAMPLES / channels, 256);
    if (live)
        reader->block_frames = (size_t)reader->info.samplerate / LIVE_BLOCKS_A_SECOND + 1;
    reader->channels = ctg_allocate(channels, sizeof *reader->channels, error);
    reader->interleaved = ctg_allocate(channels * reader->block_frames, sizeof(double), error);
    reader->planar = ctg_allocate(channels * reader->block_frames, sizeof(double), error);
    if (!reader->channels || !reader->interleaved || !reader->planar)
        return false;
    for (size_t c = 0; c < channels; c++) {
        ctg_channel *channel = &reader->channels[c];
        snprintf(channel->label, sizeof channel->label, "audio%zu", c + 1);
        channel->rate_hz = reader->info.samplerate;
        /* A compressed file's header may promise more than decoding finds. */
        channel->samples =
            reader->riff.frame_bytes && is_length_known(reader) ? reader->info.frames : -1;
    }
    reader->record->kinds = CTG_RECORDING;
    reader->record->recording =
        (ctg_recording){reader->channels, channels, true, read_audio, reader};
    return true;
}

static void close_audio(void *state) {
    audio_reader *reader = state;
    if (reader->file)
        ctg_sndfile->close(reader->file);
    free(reader->channels);
    free(reader->interleaved);
    free(reader->planar);
    free(reader);
}

static void *open_audio(const ctg_input *input, ctg_record *record, ctg_error *error) {
    audio_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->stream = input->stream;
    reader->record = record;
    if (frame_input(reader, error) && open_file(reader, error) &&
        describe(reader, input->options->live, error))
        return reader;
    close_audio(reader);
    return NULL;
}

const ctg_format ctg_format_audio = {
    .name = "audio",
    .endings = " wav wave rf64 w64 flac ogg oga opus mp3 aif aiff aifc au snd caf ",
    .probe = probe_audio,
    .open = open_audio,
    .close = close_audio,
};
