#include "formats/audio/handover.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "formats/audio/bytes.h"
#include "formats/audio/tags.h"

enum { MAX_FRAME_BYTES = 8192, MAX_OBJECTS = 1 << 20 };

static bool copy_all(ctg_stream *stream, FILE *copy, ctg_error *error) {
    for (ctg_bytes bytes; ctg_stream_peek(stream, 1, &bytes, error);) {
        if (bytes.count == 0 || fwrite(bytes.data, 1, bytes.count, copy) != bytes.count)
            return true;
        ctg_stream_consume(stream, bytes.count);
    }
    return false;
}

/* ffmpeg would pass over damage between bare frames, and every later time would be early. */
static bool copy_frames(ctg_stream *stream, const ctg_container *container, FILE *copy,
                        ctg_handover *handover, ctg_error *error) {
    fputs(container->header, copy);
    for (ctg_bytes bytes; ctg_stream_peek(stream, MAX_FRAME_BYTES, &bytes, error);) {
        if (bytes.count == 0 || ferror(copy))
            return true;
        size_t length = ctg_tag_length(bytes), taken = 0;
        if (length == 0 && ctg_has_signature(bytes, 0, container->header))
            length = strlen(container->header);
        if (length == 0) {
            length = container->frame_length(bytes);
            if (length == 0 || length > bytes.count) {
                handover->damage_byte = ctg_stream_position(stream);
                return true;
            }
            fwrite(bytes.data, 1, length, copy);
        }
        if (!ctg_stream_read(stream, NULL, length, &taken, error))
            return false;
    }
    return false;
}

static bool make_copy(ctg_stream *stream, const ctg_container *container, ctg_handover *handover,
                      ctg_error *error) {
    if ((handover->descriptor = ctg_temporary_file(error)) < 0)
        return false;
    int duplicate = fcntl(handover->descriptor, F_DUPFD_CLOEXEC, 0);
    FILE *copy = duplicate < 0 ? NULL : fdopen(duplicate, "wb");
    if (!copy && duplicate >= 0)
        close(duplicate);
    bool is_read =
        !copy || (container->frame_length ? copy_frames(stream, container, copy, handover, error)
                                          : copy_all(stream, copy, error));
    bool is_written = copy && !ferror(copy);
    is_written &= copy && fclose(copy) == 0 && lseek(handover->descriptor, 0, SEEK_SET) == 0;
    return is_read && (is_written || ctg_temporary_failed("copy to", error));
}

/* Walks the outer objects of the file, to one that is again of the kind that starts it. */
static int64_t find_join(int descriptor, const ctg_container *container) {
    uint8_t header[CTG_OBJECT_HEADER_BYTES];
    off_t at = 0;
    for (int i = 0;
         i < MAX_OBJECTS && pread(descriptor, header, sizeof header, at) == sizeof header; i++) {
        bool is_start = false;
        uint64_t length = container->object_length((ctg_bytes){header, sizeof header}, &is_start);
        if (is_start && at > 0)
            return at;
        if (length == 0 || length > (uint64_t)(INT64_MAX / 2 - at))
            break;
        at += (off_t)length;
    }
    return -1;
}

bool ctg_hand_over(const ctg_input *input, const ctg_container *container, ctg_handover *handover,
                   ctg_error *error) {
    *handover = (ctg_handover){-1, -1, -1};
    bool is_plain_file = input->path && ctg_stream_size(input->stream) >= 0;
    /* This refuses a live pipe, from which nothing would come until its end. */
    if (input->options->live && !ctg_stream_make_seekable(input->stream, error))
        return false;
    if (is_plain_file && !container->frame_length) {
        handover->descriptor = open(input->path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
        if (handover->descriptor < 0)
            return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot open: %s", strerror(errno));
    } else if (!make_copy(input->stream, container, handover, error)) {
        return false;
    }
    if (container->object_length)
        handover->join_byte = find_join(handover->descriptor, container);
    return true;
}
