#include "formats/stream/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/stream/gzip.h"

enum { READ_BYTES = 1 << 16, INTERRUPT_CHECK_MS = 200 };

struct ctg_stream {
    int descriptor; /* -1 if every byte is in the buffer, or comes from `source`. */
    ctg_byte_source source;
    ctg_stream_watch *watch;
    ctg_gzip *gzip;
    bool is_pipe, ended;
    int64_t size, position;
    off_t file_offset; /* Of position 0: standard input may start within a file. */
    uint8_t *buffer;
    size_t capacity, start, end;
};

static bool read_descriptor(void *state, uint8_t *buffer, size_t room, size_t *count,
                            ctg_error *error) {
    ctg_stream *stream = state;
    for (*count = 0; ctg_may_go_on(stream->watch, error);) {
        if (stream->descriptor < 0)
            return true;
        if (stream->is_pipe && stream->watch) {
            struct pollfd ready = {stream->descriptor, POLLIN, 0};
            if (stream->watch->interrupted)
                return true;
            if (poll(&ready, 1, INTERRUPT_CHECK_MS) <= 0)
                continue;
        }
        ssize_t got = read(stream->descriptor, buffer, room);
        if (got >= 0) {
            *count = (size_t)got;
            return true;
        }
        if (errno != EINTR && errno != EAGAIN)
            return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot read: %s", strerror(errno));
    }
    return false;
}

static bool read_more(ctg_stream *stream, uint8_t *buffer, size_t *count, ctg_error *error) {
    if (stream->source.read)
        return stream->source.read(stream->source.state, buffer, READ_BYTES, count, error);
    return stream->gzip ? ctg_gzip_read(stream->gzip, buffer, READ_BYTES, count, error)
                        : read_descriptor(stream, buffer, READ_BYTES, count, error);
}

bool ctg_stream_peek(ctg_stream *stream, size_t wanted, ctg_bytes *bytes, ctg_error *error) {
    if (stream->descriptor < 0 && !ctg_may_go_on(stream->watch, error))
        return false;
    while (stream->end - stream->start < wanted && !stream->ended) {
        if (stream->start > 0) {
            memmove(stream->buffer, stream->buffer + stream->start, stream->end - stream->start);
            stream->end -= stream->start;
            stream->start = 0;
        }
        if (!CTG_RESERVE(stream->buffer, stream->capacity, stream->end + READ_BYTES, error))
            return false;
        size_t count = 0;
        if (!read_more(stream, stream->buffer + stream->end, &count, error))
            return false;
        stream->end += count;
        stream->ended = count == 0;
    }
    *bytes = (ctg_bytes){stream->buffer + stream->start, stream->end - stream->start};
    return true;
}

void ctg_stream_consume(ctg_stream *stream, size_t count) {
    stream->start += count;
    stream->position += (int64_t)count;
}

bool ctg_stream_read(ctg_stream *stream, void *buffer, size_t wanted, size_t *count,
                     ctg_error *error) {
    for (*count = 0; *count < wanted;) {
        ctg_bytes next;
        if (!ctg_stream_peek(stream, 1, &next, error))
            return false;
        if (next.count == 0)
            break;
        size_t taken = ctg_min_size(next.count, wanted - *count);
        if (buffer)
            memcpy((uint8_t *)buffer + *count, next.data, taken);
        ctg_stream_consume(stream, taken);
        *count += taken;
    }
    return true;
}

static bool undo_gzip(ctg_stream *stream, ctg_error *error) {
    static const uint8_t magic[] = {0x1f, 0x8b, 8};
    ctg_bytes head;
    if (!ctg_stream_peek(stream, sizeof magic, &head, error))
        return false;
    if (head.count < sizeof magic || memcmp(head.data, magic, sizeof magic) != 0)
        return true;
    stream->gzip = ctg_gzip_new(head.data, head.count, read_descriptor, stream, error);
    stream->end = 0;
    stream->ended = false;
    stream->size = -1;
    return stream->gzip != NULL;
}

static bool attach(ctg_stream *stream, const char *path, ctg_error *error) {
    bool is_stdin = strcmp(path, "-") == 0;
    stream->descriptor = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY);
    struct stat status;
    if (stream->descriptor < 0 || fstat(stream->descriptor, &status) != 0)
        return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot open: %s", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return CTG_FAIL(error, "is a folder; name the files in it");
    ctg_stream_watch *watch = stream->watch;
    if (watch && watch->output_inode && watch->output_inode == status.st_ino &&
        watch->output_device == status.st_dev) {
        watch->output_is_input = true;
        return CTG_FAIL(error, "the output would overwrite this input; choose another `output`");
    }
    stream->is_pipe = !S_ISREG(status.st_mode);
    /* Outside Linux, /dev/fd/N opens where its last reader or writer stopped. */
    stream->file_offset =
        stream->is_pipe ? 0 : lseek(stream->descriptor, 0, is_stdin ? SEEK_CUR : SEEK_SET);
    stream->size = stream->is_pipe ? -1 : status.st_size - stream->file_offset;
    return true;
}

ctg_stream *ctg_stream_open(const char *path, ctg_stream_watch *watch, ctg_error *error) {
    ctg_stream *stream = ctg_allocate(1, sizeof *stream, error);
    if (!stream)
        return NULL;
    stream->watch = watch;
    if (attach(stream, path, error) && undo_gzip(stream, error))
        return stream;
    ctg_stream_close(stream);
    return NULL;
}

ctg_stream *ctg_stream_of(ctg_bytes bytes, ctg_error *error) {
    ctg_stream *stream = ctg_allocate(1, sizeof *stream, error);
    uint8_t *copy = ctg_allocate(bytes.count, 1, error);
    if (!stream || !copy) {
        free(stream);
        free(copy);
        return NULL;
    }
    if (bytes.count)
        memcpy(copy, bytes.data, bytes.count);
    *stream = (ctg_stream){.descriptor = -1,
                           .ended = true,
                           .size = (int64_t)bytes.count,
                           .buffer = copy,
                           .end = bytes.count};
    return stream;
}

ctg_stream *ctg_stream_open_bytes(ctg_bytes bytes, ctg_stream_watch *watch, ctg_error *error) {
    ctg_stream *stream = ctg_stream_of(bytes, error);
    if (!stream)
        return NULL;
    stream->watch = watch;
    if (undo_gzip(stream, error))
        return stream;
    ctg_stream_close(stream);
    return NULL;
}

ctg_stream *ctg_stream_from(ctg_byte_source source, ctg_error *error) {
    ctg_stream *stream = ctg_allocate(1, sizeof *stream, error);
    if (stream)
        *stream = (ctg_stream){.descriptor = -1, .source = source, .size = -1};
    else
        source.close(source.state);
    return stream;
}

static void detach(const ctg_stream *stream) {
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    if (stream->source.close)
        stream->source.close(stream->source.state);
    ctg_gzip_free(stream->gzip);
}

void ctg_stream_close(ctg_stream *stream) {
    if (!stream)
        return;
    detach(stream);
    free(stream->buffer);
    free(stream);
}

int64_t ctg_stream_position(const ctg_stream *stream) {
    return stream->position;
}

int64_t ctg_stream_size(const ctg_stream *stream) {
    return stream->size;
}

bool ctg_stream_seek(ctg_stream *stream, int64_t position, ctg_error *error) {
    if (position < 0 || position > stream->size)
        return CTG_FAIL(error, "cannot move to byte %lld of %lld", (long long)position,
                        (long long)stream->size);
    int64_t in_buffer = (int64_t)stream->start + position - stream->position;
    if (in_buffer >= 0 && in_buffer <= (int64_t)stream->end) {
        stream->start = (size_t)in_buffer;
    } else {
        if (lseek(stream->descriptor, stream->file_offset + position, SEEK_SET) < 0)
            return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot seek: %s", strerror(errno));
        stream->start = stream->end = 0;
        stream->ended = false;
    }
    stream->position = position;
    return true;
}

bool ctg_temporary_failed(const char *action, ctg_error *error) {
    return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot %s a temporary file: %s; set TMPDIR", action,
                       strerror(errno));
}

static int named_temporary_file(char path[PATH_MAX], ctg_error *error) {
    const char *folder = getenv("TMPDIR");
    if (!folder || !folder[0])
        folder = "/tmp";
    snprintf(path, PATH_MAX, "%s/ctg-XXXXXX", folder);
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        (void)CTG_FAIL_AS(error, CTG_ERROR_FILE,
                          "cannot make a temporary file in %s: %s; set TMPDIR", folder,
                          strerror(errno));
    return descriptor;
}

int ctg_temporary_file(ctg_error *error) {
    char path[PATH_MAX];
    int descriptor = named_temporary_file(path, error);
    if (descriptor >= 0)
        unlink(path);
    return descriptor;
}

FILE *ctg_temporary_stdio(ctg_error *error) {
    int descriptor = ctg_temporary_file(error);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
    if (descriptor >= 0 && !file) {
        close(descriptor);
        ctg_error_set(error, 0, "out of memory");
    }
    return file;
}

static bool copy_rest(ctg_stream *stream, int descriptor, ctg_error *error) {
    for (ctg_bytes next; ctg_stream_peek(stream, 1, &next, error);) {
        if (next.count == 0)
            return true;
        ssize_t written = write(descriptor, next.data, next.count);
        if (written < 0)
            return ctg_temporary_failed("copy to", error);
        ctg_stream_consume(stream, (size_t)written);
    }
    return false;
}

bool ctg_stream_save(ctg_stream *stream, char path[PATH_MAX], ctg_error *error) {
    int copy = named_temporary_file(path, error);
    if (copy < 0)
        return false;
    bool done = copy_rest(stream, copy, error);
    close(copy);
    if (!done)
        unlink(path);
    return done;
}

bool ctg_stream_make_seekable(ctg_stream *stream, ctg_error *error) {
    if (stream->size >= 0)
        return true;
    if (stream->is_pipe && stream->watch && stream->watch->live)
        return CTG_FAIL(error, "this format can be read only once it is whole; leave out `live`, "
                               "or send WAV with plain samples");
    int copy = ctg_temporary_file(error);
    if (copy < 0)
        return false;
    if (!copy_rest(stream, copy, error)) {
        close(copy);
        return false;
    }
    detach(stream);
    *stream = (ctg_stream){.descriptor = copy,
                           .size = stream->position,
                           .position = stream->position,
                           .buffer = stream->buffer,
                           .capacity = stream->capacity};
    return ctg_stream_seek(stream, 0, error);
}
