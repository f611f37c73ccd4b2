#include "formats/wfdb/signal_file.h"

#include "core/array.h"
#include "formats/audio/libsndfile.h"

enum { FLAC_MAX_CHANNELS = 8, FLAC_COUNTING_FRAMES = 256 };

static sf_count_t virtual_length(void *stream) {
    return ctg_stream_size(stream);
}

static sf_count_t virtual_tell(void *stream) {
    return ctg_stream_position(stream);
}

static sf_count_t virtual_seek(sf_count_t offset, int whence, void *stream) {
    sf_count_t length = virtual_length(stream);
    sf_count_t base = whence == SEEK_CUR ? virtual_tell(stream) : whence == SEEK_END ? length : 0;
    sf_count_t target = offset > length - base ? length : base + offset;
    return ctg_stream_seek(stream, target, NULL) ? target : -1;
}

/* A failure here shows as a FLAC stream that ends early. */
static sf_count_t virtual_read(void *buffer, sf_count_t wanted, void *stream) {
    size_t count = 0;
    ctg_stream_read(stream, buffer, (size_t)wanted, &count, NULL);
    return (sf_count_t)count;
}

/* Starts decoding, or starts again: after a failed seek or read the decoder is of no more use. */
static bool start_flac(wfdb_signal_file *file, SF_INFO *info, ctg_error *error) {
    SF_VIRTUAL_IO io = {virtual_length, virtual_seek, virtual_read, NULL, virtual_tell};
    if (file->flac)
        ctg_sndfile->close(file->flac);
    file->flac = NULL;
    *info = (SF_INFO){0};
    ctg_bytes head;
    if (!ctg_stream_seek(file->stream, 0, error) || !ctg_stream_peek(file->stream, 4, &head, error))
        return false;
    if (head.count >= 4 && memcmp(head.data, "fLaC", 4) == 0)
        file->flac = ctg_sndfile_open(&io, info, file->stream, NULL);
    if (!file->flac)
        return CTG_FAIL(error, "is not FLAC, which format %d must be", file->packing->format);
    int encoding = info->format & SF_FORMAT_SUBMASK;
    int bits = encoding == SF_FORMAT_PCM_S8 ? 8 : encoding == SF_FORMAT_PCM_16 ? 16 : 24;
    if ((size_t)info->channels != file->signal_count || bits != file->packing->bits)
        return CTG_FAIL(error, "holds %d signals of %d bits, and the header says %zu of %d",
                        info->channels, bits, file->signal_count, file->packing->bits);
    return true;
}

/* The declared length is believed if its last sample decodes. Otherwise the samples are counted. */
static bool open_flac(wfdb_signal_file *file, ctg_error *error) {
    int32_t scratch[FLAC_MAX_CHANNELS * FLAC_COUNTING_FRAMES];
    SF_INFO info;
    if (!ctg_sndfile_load(error) || !start_flac(file, &info, error))
        return false;
    sf_count_t frames = info.frames;
    if (frames < 1 || frames == SF_COUNT_MAX ||
        ctg_sndfile->seek(file->flac, frames - 1, SEEK_SET) < 0 ||
        ctg_sndfile->readf_int(file->flac, scratch, 1) != 1) {
        if (!start_flac(file, &info, error))
            return false;
        sf_count_t got;
        for (frames = 0;
             (got = ctg_sndfile->readf_int(file->flac, scratch, FLAC_COUNTING_FRAMES)) > 0 &&
             ctg_sndfile->error(file->flac) == SF_ERR_NO_ERROR;)
            frames += got;
    }
    file->samples = frames * info.channels;
    return start_flac(file, &info, error);
}

static bool open_packed(wfdb_signal_file *file, int64_t offset, ctg_error *error) {
    const wfdb_packing *packing = file->packing;
    int64_t bytes = ctg_stream_size(file->stream) - offset;
    if (bytes <= 0)
        return true;
    file->samples = bytes / (int64_t)packing->group_bytes * (int64_t)packing->group_samples +
                    packing->tail_samples[bytes % (int64_t)packing->group_bytes];
    return ctg_stream_seek(file->stream, offset, error);
}

bool wfdb_signal_file_open(wfdb_signal_file *file, const wfdb_folder *folder,
                           const wfdb_signal *first, size_t signal_count, ctg_error *error) {
    file->signal_count = signal_count;
    file->packing = wfdb_packing_of(first->format);
    if (!file->packing)
        return CTG_FAIL(error, "the header gives it format %d, which WFDB does not define",
                        first->format);
    file->stream = wfdb_folder_open(folder, first->file, error);
    if (!file->stream || !ctg_stream_make_seekable(file->stream, error))
        return false;
    if (file->packing->unpack)
        return open_packed(file, first->offset, error);
    if (first->offset)
        return CTG_FAIL(error, "an offset into a FLAC file is not supported");
    return open_flac(file, error);
}

static bool read_flac(wfdb_signal_file *file, int32_t *samples, size_t count, ctg_error *error) {
    if (ctg_sndfile->read_int(file->flac, samples, (sf_count_t)count) != (sf_count_t)count ||
        ctg_sndfile->error(file->flac) != SF_ERR_NO_ERROR)
        return CTG_FAIL(error, "is damaged: its FLAC stream does not decode");
    /* libsndfile scales every width to 32 bits. */
    int32_t scale = 1 << (32 - file->packing->bits);
    for (size_t i = 0; i < count; i++)
        samples[i] /= scale;
    return true;
}

/* For a group that the caller wants only part of, or that the file ends within. */
static void unpack_one_group(wfdb_signal_file *file, ctg_bytes bytes) {
    uint8_t padded[WFDB_MAX_GROUP_BYTES] = {0};
    size_t taken = ctg_min_size(bytes.count, file->packing->group_bytes);
    memcpy(padded, bytes.data, taken);
    ctg_stream_consume(file->stream, taken);
    file->packing->unpack(padded, 1, file->group);
    file->pending = file->packing->group_samples;
}

bool wfdb_signal_file_read(wfdb_signal_file *file, int32_t *samples, size_t count,
                           ctg_error *error) {
    if (file->flac)
        return read_flac(file, samples, count, error);
    const wfdb_packing *packing = file->packing;
    for (size_t done = 0; done < count;) {
        if (file->pending) {
            samples[done++] = file->group[packing->group_samples - file->pending--];
            continue;
        }
        ctg_bytes bytes;
        if (!ctg_stream_peek(file->stream, packing->group_bytes, &bytes, error))
            return false;
        if (bytes.count == 0)
            return CTG_FAIL(error, "grew shorter while it was read");
        size_t groups = ctg_min_size(bytes.count / packing->group_bytes,
                                     (count - done) / packing->group_samples);
        packing->unpack(bytes.data, groups, samples + done);
        ctg_stream_consume(file->stream, groups * packing->group_bytes);
        done += groups * packing->group_samples;
        if (groups == 0)
            unpack_one_group(file, bytes);
    }
    return true;
}

void wfdb_signal_file_close(wfdb_signal_file *file) {
    if (file->flac)
        ctg_sndfile->close(file->flac);
    ctg_stream_close(file->stream);
    *file = (wfdb_signal_file){0};
}
