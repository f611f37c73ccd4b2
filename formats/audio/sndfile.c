#include "formats/audio/sndfile.h"

#include "core/array.h"
#include "dsp/vector.h"
#include "formats/audio/extent.h"
#include "formats/audio/libsndfile.h"
#include "formats/audio/riff.h"

typedef struct {
    ctg_stream *stream;
    ctg_warnings *warnings;
    ctg_decoder *decoder;
    bool stream_failed, ended;
    ctg_error stream_error;
    int64_t position; /* In frames. */

    /* The file that is being decoded, of those that are joined. */
    ctg_riff riff;
    int64_t first_byte; /* libsndfile sees the stream from here to the extent's end. */
    ctg_extent extent;
    SNDFILE *file;
    SF_INFO info;
    int64_t first_frame;
} sndfile_reader;

static sf_count_t virtual_length(void *state) {
    const sndfile_reader *reader = state;
    return reader->extent.end_byte - reader->first_byte;
}

static sf_count_t virtual_tell(void *state) {
    const sndfile_reader *reader = state;
    return ctg_stream_position(reader->stream) - reader->first_byte;
}

static sf_count_t virtual_seek(sf_count_t offset, int whence, void *state) {
    sndfile_reader *reader = state;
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
    sndfile_reader *reader = state;
    size_t left = (size_t)(virtual_length(state) - virtual_tell(state)), count = 0;
    if (!ctg_stream_read(reader->stream, buffer, ctg_min_size((size_t)wanted, left), &count,
                         &reader->stream_error))
        reader->stream_failed = true;
    return (sf_count_t)count;
}

/* Plain WAV samples are read in order from any stream. The rest need to seek. */
static bool frame_input(sndfile_reader *reader, ctg_error *error) {
    const ctg_riff *riff = &reader->riff;
    ctg_stream *stream = reader->stream;
    if (!ctg_riff_inspect(stream, &reader->riff, error))
        return false;
    reader->info = riff->frame_bytes ? riff->raw : (SF_INFO){0};
    reader->first_byte = ctg_stream_position(stream);
    if (!riff->frame_bytes && reader->first_byte > 0 && ctg_stream_size(stream) < 0)
        return CTG_FAIL(error, "it is compressed, and the first is not");
    if (!riff->frame_bytes)
        return ctg_stream_make_seekable(stream, error) &&
               ctg_find_extent(stream, &reader->extent, error);
    ctg_stream_consume(stream, riff->data_offset);
    reader->first_byte = ctg_stream_position(stream);
    int64_t size = ctg_stream_size(stream), end_byte = size >= 0 ? size : INT64_MAX / 4;
    if (riff->data_bytes >= 0 && riff->data_bytes < end_byte - reader->first_byte)
        end_byte = reader->first_byte + riff->data_bytes;
    if (riff->data_bytes < 0 && size > reader->first_byte)
        ctg_warn(reader->warnings,
                 "the header does not give the length; read to the end of the file");
    reader->extent = (ctg_extent){end_byte, CTG_EXTENT_LAST};
    return end_byte > reader->first_byte || CTG_FAIL(error, "holds a header and no samples");
}

static bool open_file(sndfile_reader *reader, ctg_error *error) {
    SF_VIRTUAL_IO io = {virtual_length, virtual_seek, virtual_read, NULL, virtual_tell};
    reader->first_frame = reader->position;
    if (!frame_input(reader, error))
        return false;
    reader->file = ctg_sndfile_open(&io, &reader->info, reader, error);
    return reader->file != NULL;
}

static bool is_length_known(const sndfile_reader *reader) {
    return ctg_stream_size(reader->stream) >= 0 && reader->info.frames < SF_COUNT_MAX;
}

static bool is_big_endian(const sndfile_reader *reader) {
    return (reader->riff.raw.format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG;
}

/* The time at which the current file would end, had it so many frames. */
static double end_s(const sndfile_reader *reader, int64_t frames) {
    return ctg_decoder_seconds(reader->decoder, reader->first_frame) +
           ctg_decoder_seconds(reader->decoder, frames);
}

static bool end_plain_wav(sndfile_reader *reader, bool *is_joined, ctg_error *error) {
    const ctg_riff *riff = &reader->riff;
    int64_t promised = riff->data_bytes / (int64_t)riff->frame_bytes;
    int64_t found = reader->position - reader->first_frame;
    ctg_riff_sequel sequel = CTG_RIFF_END;
    if (found < promised)
        ctg_warn(reader->warnings,
                 "is cut short: the header promises %.3f s, and the %.3f s present were read",
                 end_s(reader, promised), end_s(reader, found));
    else if (riff->data_bytes >= 0 &&
             !ctg_riff_skip_trailer(reader->stream, is_big_endian(reader), &sequel, error))
        return false;
    if (sequel == CTG_RIFF_STRAY_DATA)
        ctg_warn(reader->warnings,
                 "data follows the %.3f s that the header declares, and was not read; if the "
                 "header is wrong, mend it with sox `ignore-length`",
                 end_s(reader, found));
    *is_joined = sequel == CTG_RIFF_NEXT_FILE;
    return true;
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

static bool end_decoded_file(sndfile_reader *reader, bool *is_joined, ctg_error *error) {
    int64_t found = reader->position - reader->first_frame;
    bool failed = ctg_sndfile->error(reader->file) != SF_ERR_NO_ERROR;
    bool is_short = is_length_known(reader) && found < reader->info.frames;
    if (reader->extent.ending == CTG_EXTENT_DAMAGED)
        ctg_decoder_warn_of_stop(reader->decoder, reader->position, reader->extent.end_byte,
                                 reader->warnings);
    else if (is_short)
        ctg_warn(reader->warnings,
                 "is cut short or damaged: it promises %.3f s, and %.3f s were read",
                 end_s(reader, reader->info.frames), end_s(reader, found));
    else if (failed || log_shows_cut(reader->file))
        ctg_warn(reader->warnings, "is cut short or damaged; %.3f s were read",
                 end_s(reader, found));
    *is_joined = reader->extent.ending == CTG_EXTENT_JOINED && !failed && !is_short;
    return !*is_joined || ctg_stream_seek(reader->stream, reader->extent.end_byte, error);
}

/* Warns of how the current file ended, and opens the next if there is one. */
static bool next_file(sndfile_reader *reader, ctg_error *error) {
    bool is_joined = false;
    if (!(reader->riff.frame_bytes ? end_plain_wav : end_decoded_file)(reader, &is_joined, error))
        return false;
    ctg_sndfile->close(reader->file);
    reader->file = NULL;
    ctg_error cause;
    if (is_joined && !open_file(reader, &cause))
        ctg_warn(reader->warnings, "another file is joined on at %.3f s, and was not read: %s",
                 end_s(reader, 0), cause.message);
    reader->ended = !reader->file ||
                    !ctg_decoder_joins(reader->decoder, reader->position, reader->info.samplerate,
                                       reader->info.channels, reader->warnings);
    return true;
}

CTG_VECTORISED static void scale_shorts(const short *restrict codes, size_t count,
                                        double *restrict values) {
    for (size_t i = 0; i < count; i++)
        values[i] = codes[i] / 32768.0;
}

/* libsndfile's own conversion of 16-bit samples is not vectorised, and would be a tenth of the
 * time. */
static sf_count_t read_frames(const sndfile_reader *reader, double *frames, size_t room) {
    short codes[8192];
    size_t channels = (size_t)reader->info.channels;
    if ((reader->info.format & SF_FORMAT_SUBMASK) != SF_FORMAT_PCM_16)
        return ctg_sndfile->readf_double(reader->file, frames, (sf_count_t)room);
    room = ctg_min_size(room, CTG_COUNT(codes) / channels);
    sf_count_t got = ctg_sndfile->readf_short(reader->file, codes, (sf_count_t)room);
    scale_shorts(codes, got > 0 ? (size_t)got * channels : 0, frames);
    return got;
}

static bool read_sndfile(void *state, double *frames, size_t room, size_t *count,
                         ctg_error *error) {
    sndfile_reader *reader = state;
    for (*count = 0; *count == 0 && !reader->ended;) {
        sf_count_t got = read_frames(reader, frames, room);
        if (reader->stream_failed)
            return CTG_FAIL(error, "%s", reader->stream_error.message);
        *count = got > 0 ? (size_t)got : 0;
        int encoding = reader->info.format & SF_FORMAT_SUBMASK;
        if (encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE)
            ctg_decoder_check_floats(reader->decoder, reader->position, frames, *count,
                                     reader->warnings);
        reader->position += (int64_t)*count;
        /* Decoding on after damage would shift every later time. */
        if ((*count == 0 || ctg_sndfile->error(reader->file) != SF_ERR_NO_ERROR) &&
            !next_file(reader, error))
            return false;
    }
    return true;
}

static void close_sndfile(void *state) {
    sndfile_reader *reader = state;
    if (reader->file)
        ctg_sndfile->close(reader->file);
    free(reader);
}

/* A compressed file's header may promise more than decoding finds. */
static bool count_frames(sndfile_reader *reader, ctg_error *error) {
    ctg_riff_sequel sequel = CTG_RIFF_END;
    if (!reader->riff.frame_bytes || !is_length_known(reader))
        return true;
    int64_t position = ctg_stream_position(reader->stream);
    if (!ctg_stream_seek(reader->stream, reader->extent.end_byte, error) ||
        !ctg_riff_skip_trailer(reader->stream, is_big_endian(reader), &sequel, error))
        return false;
    if (sequel != CTG_RIFF_NEXT_FILE)
        reader->decoder->frames = reader->info.frames;
    return ctg_stream_seek(reader->stream, position, error);
}

bool ctg_open_sndfile(ctg_stream *stream, ctg_warnings *warnings, ctg_decoder *decoder,
                      ctg_error *error) {
    sndfile_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return false;
    *decoder =
        (ctg_decoder){.frames = -1, .read = read_sndfile, .close = close_sndfile, .state = reader};
    *reader = (sndfile_reader){.stream = stream, .warnings = warnings, .decoder = decoder};
    if (!open_file(reader, error))
        return false;
    decoder->rate_hz = reader->info.samplerate;
    decoder->channels = reader->info.channels;
    return count_frames(reader, error);
}
