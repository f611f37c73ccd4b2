/* The parts of the audio format that are our own: MP3, WAV chunks, extents, and what goes to and
 * comes from ffmpeg. */
#include <unistd.h>

#include "formats/audio/extent.h"
#include "formats/audio/handover.h"
#include "formats/audio/matroska.h"
#include "formats/audio/mpeg.h"
#include "formats/audio/reader.h"
#include "formats/audio/riff.h"
#include "formats/input/fuzzing.h"

enum { ROOM = 512 };

static void fuzz_mpeg(ctg_stream *stream) {
    ctg_decoder decoder = {0};
    ctg_warnings warnings = {0};
    double frames[2 * ROOM];
    size_t count = ctg_open_mpeg(stream, INT64_MAX, &warnings, &decoder, NULL);
    while (count > 0) {
        fuzz_require(decoder.read(decoder.state, frames, ROOM, &count, NULL) && count <= ROOM);
        for (size_t i = 0; i < count * (size_t)decoder.channels; i++)
            fuzz_require(!isinf(frames[i]));
    }
    decoder.close(decoder.state);
    ctg_warnings_clear(&warnings);
}

static void fuzz_layout(ctg_stream *stream) {
    ctg_riff riff;
    ctg_riff_sequel sequel;
    ctg_extent extent;
    int64_t size = ctg_stream_size(stream);
    fuzz_require(ctg_riff_inspect(stream, &riff, NULL) && (int64_t)riff.data_offset <= size);
    fuzz_require(ctg_find_extent(stream, &extent, NULL) || extent.ending == CTG_EXTENT_DAMAGED);
    fuzz_require(extent.end_byte <= size);
    fuzz_require(extent.ending != CTG_EXTENT_JOINED || extent.end_byte > 0);
    fuzz_require(ctg_riff_skip_trailer(stream, false, &sequel, NULL));
}

static void fuzz_handover(ctg_stream *stream, ctg_bytes bytes) {
    const ctg_container *container = ctg_find_container(bytes);
    ctg_input input = {NULL, stream, &(ctg_read_options){0}};
    ctg_handover handover;
    if (container && ctg_hand_over(&input, container, &handover, NULL))
        close(handover.descriptor);
}

static void fuzz_matroska(ctg_bytes bytes) {
    ctg_matroska reader = {.file = fmemopen((void *)bytes.data, bytes.count, "rb")};
    double frame[ROOM];
    bool is_whole = reader.file != NULL;
    while (is_whole && ctg_matroska_next_block(&reader) == CTG_READ_OK && reader.channels <= ROOM)
        while (is_whole && reader.frames_left > 0)
            is_whole = ctg_matroska_read(&reader, frame, 1);
    if (reader.file)
        fclose(reader.file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ctg_bytes bytes = {data, size};
    ctg_stream *stream = ctg_stream_of(bytes, NULL);
    fuzz_require(stream != NULL);
    ctg_format_audio.probe(bytes, NULL);
    fuzz_layout(stream);
    fuzz_require(ctg_stream_seek(stream, 0, NULL));
    fuzz_mpeg(stream);
    fuzz_require(ctg_stream_seek(stream, 0, NULL));
    fuzz_handover(stream, bytes);
    fuzz_matroska(bytes);
    ctg_stream_close(stream);
    return 0;
}
