#include "formats/audio/reader.h"

#include <stdio.h>

#include "core/array.h"
#include "formats/audio/bytes.h"
#include "formats/audio/ffmpeg.h"
#include "formats/audio/mpeg.h"
#include "formats/audio/mpeg_frame.h"
#include "formats/audio/riff.h"
#include "formats/audio/sndfile.h"
#include "formats/audio/tags.h"
#include "formats/stream/names.h"

enum { BLOCK_SAMPLES = 8192, LIVE_BLOCKS_A_SECOND = 20, HEAD_BYTES = 4096 };

typedef struct {
    ctg_record *record;
    ctg_decoder decoder;
    ctg_channel *channels;
    size_t block_frames;
    double *interleaved, *planar;
    bool ended;
} audio_reader;

static bool has_sndfile_signature(ctg_bytes head) {
    static const char *const signatures[] = {"RIFF", "RIFX", "RF64", "riff", "fLaC",
                                             "OggS", "FORM", ".snd", "caff"};
    for (size_t i = 0; head.count >= 12 && i < CTG_COUNT(signatures); i++)
        if (ctg_has_signature(head, 0, signatures[i]))
            return memchr(head.data, 0, ctg_min_size(head.count, 64)) != NULL;
    return false;
}

static bool has_id3v2_tag(ctg_bytes head) {
    return ctg_has_signature(head, 0, "ID3") && ctg_tag_length(head) > 0;
}

static ctg_likeness probe_audio(ctg_bytes head, const char *path) {
    (void)path;
    if (has_sndfile_signature(head) || has_id3v2_tag(head) || ctg_find_container(head))
        return CTG_CERTAIN;
    ctg_mpeg_frame frame;
    return ctg_mpeg_parse(head, &frame) && (frame.layer == 3 || ctg_mpeg_is_run(head, 2))
               ? CTG_POSSIBLE
               : CTG_UNLIKE;
}

/* MP3 has no signature, and may start within a frame. So it is what is left, if anything says so.
 */
static bool may_be_mpeg(const ctg_input *input, ctg_bytes head, bool is_tagged) {
    ctg_mpeg_frame frame;
    return !has_sndfile_signature(head) && !ctg_mpeg_is_free_format(head) &&
           (is_tagged || ctg_mpeg_parse(head, &frame) ||
            (input->path && ctg_has_ending(input->path, " mp3 mp2 ")));
}

static bool open_decoder(const ctg_input *input, ctg_warnings *warnings, ctg_decoder *decoder,
                         ctg_error *error) {
    ctg_stream *stream = input->stream;
    ctg_riff riff;
    if (!ctg_riff_inspect(stream, &riff, error))
        return false;
    if (riff.is_mpeg) {
        ctg_stream_consume(stream, riff.data_offset);
        int64_t end_byte = riff.data_bytes < 0 || riff.data_bytes > INT64_MAX / 2
                               ? INT64_MAX
                               : (int64_t)riff.data_offset + riff.data_bytes;
        return ctg_open_mpeg(stream, end_byte, warnings, decoder, error);
    }
    if (riff.data_offset > 0)
        return ctg_open_sndfile(stream, warnings, decoder, error);
    ctg_bytes head;
    if (!ctg_stream_peek(stream, CTG_TAG_HEADER_BYTES, &head, error))
        return false;
    bool is_tagged = has_id3v2_tag(head);
    if (!ctg_peek_past_tags(stream, HEAD_BYTES, &head, error))
        return false;
    const ctg_container *container = ctg_find_container(head);
    if (container)
        return ctg_open_ffmpeg(input, container, warnings, decoder, error);
    return may_be_mpeg(input, head, is_tagged)
               ? ctg_open_mpeg(stream, INT64_MAX, warnings, decoder, error)
               : ctg_open_sndfile(stream, warnings, decoder, error);
}

static ctg_read read_audio(void *state, ctg_samples *block, ctg_error *error) {
    audio_reader *reader = state;
    const ctg_decoder *decoder = &reader->decoder;
    size_t frames = 0, channels = (size_t)decoder->channels;
    if (!reader->ended &&
        !decoder->read(decoder->state, reader->interleaved, reader->block_frames, &frames, error))
        return CTG_READ_FAILED;
    reader->ended = frames == 0;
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
    const ctg_decoder *decoder = &reader->decoder;
    if (decoder->channels > CTG_MAX_CHANNELS || decoder->rate_hz > CTG_MAX_RATE_HZ)
        return CTG_FAIL(error, "%d channels at %d Hz are past the limit of %d channels at %.0f Hz",
                        decoder->channels, decoder->rate_hz, CTG_MAX_CHANNELS, CTG_MAX_RATE_HZ);
    size_t channels = (size_t)decoder->channels;
    reader->block_frames = ctg_max_size(BLOCK_SAMPLES / channels, 256);
    if (live)
        reader->block_frames = (size_t)decoder->rate_hz / LIVE_BLOCKS_A_SECOND + 1;
    reader->channels = ctg_allocate(channels, sizeof *reader->channels, error);
    reader->interleaved = ctg_allocate(channels * reader->block_frames, sizeof(double), error);
    reader->planar = ctg_allocate(channels * reader->block_frames, sizeof(double), error);
    if (!reader->channels || !reader->interleaved || !reader->planar)
        return false;
    for (size_t c = 0; c < channels; c++) {
        ctg_channel *channel = &reader->channels[c];
        snprintf(channel->label, sizeof channel->label, "audio%zu", c + 1);
        channel->rate_hz = decoder->rate_hz;
        channel->samples = decoder->frames;
    }
    reader->record->kinds = CTG_RECORDING;
    reader->record->recording =
        (ctg_recording){reader->channels, channels, true, read_audio, reader};
    return true;
}

static void close_audio(void *state) {
    audio_reader *reader = state;
    if (reader->decoder.close)
        reader->decoder.close(reader->decoder.state);
    free(reader->channels);
    free(reader->interleaved);
    free(reader->planar);
    free(reader);
}

static void *open_audio(const ctg_input *input, ctg_record *record, ctg_error *error) {
    audio_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->record = record;
    if (open_decoder(input, &record->warnings, &reader->decoder, error) &&
        describe(reader, input->options->live, error))
        return reader;
    close_audio(reader);
    return NULL;
}

const ctg_format ctg_format_audio = {
    .name = "audio",
    .endings = " wav wave rf64 w64 flac ogg oga opus mp3 mp2 aif aiff aifc au snd caf"
               " m4a aac 3gp 3gpp 3g2 3ga amr awb webm weba mkv mka mp4 m4v mov qta wma wmv asf avi"
               " ogv spx ",
    .probe = probe_audio,
    .open = open_audio,
    .close = close_audio,
};
