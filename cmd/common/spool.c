#include "cmd/common/spool.h"

#include <unistd.h>

#include "core/array.h"
#include "formats/stream/stream.h"

#if defined(__GLIBC__) && defined(_GNU_SOURCE)

typedef struct {
    char *bytes;
    size_t length, capacity, position;
    int descriptor; /* -1 while the bytes are in memory. */
    bool has_failed;
} spool;

static bool write_all(int descriptor, const char *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        ssize_t written = write(descriptor, bytes + done, count - done);
        if (written <= 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

static bool move_to_file(spool *state) {
    state->descriptor = ctg_temporary_file(NULL);
    bool done = state->descriptor >= 0 && write_all(state->descriptor, state->bytes, state->length);
    free(state->bytes);
    state->bytes = NULL;
    return done;
}

static bool append(spool *state, const char *bytes, size_t count) {
    if (state->descriptor < 0 && state->length + count > CLI_SPOOL_MEMORY_BYTES &&
        !move_to_file(state))
        return false;
    if (state->descriptor >= 0)
        return write_all(state->descriptor, bytes, count);
    if (!CTG_RESERVE(state->bytes, state->capacity, state->length + count, NULL))
        return false;
    memcpy(state->bytes + state->length, bytes, count);
    state->length += count;
    return true;
}

/* After a loss nothing more is taken, and seek_spool() fails, so that no hole is read back. */
static ssize_t write_spool(void *cookie, const char *bytes, size_t count) {
    spool *state = cookie;
    state->has_failed = state->has_failed || (count > 0 && !append(state, bytes, count));
    return (ssize_t)count;
}

static ssize_t read_spool(void *cookie, char *bytes, size_t count) {
    spool *state = cookie;
    if (state->descriptor >= 0)
        return read(state->descriptor, bytes, count);
    count = ctg_min_size(count, state->length - state->position);
    if (count > 0)
        memcpy(bytes, state->bytes + state->position, count);
    state->position += count;
    return (ssize_t)count;
}

static int seek_spool(void *cookie, off64_t *offset, int whence) {
    spool *state = cookie;
    if (state->has_failed || whence != SEEK_SET || *offset != 0)
        return -1;
    state->position = 0;
    return state->descriptor >= 0 && lseek(state->descriptor, 0, SEEK_SET) != 0 ? -1 : 0;
}

static int close_spool(void *cookie) {
    spool *state = cookie;
    if (state->descriptor >= 0)
        close(state->descriptor);
    free(state->bytes);
    free(state);
    return 0;
}

FILE *cli_spool_open(void) {
    spool *state = malloc(sizeof *state);
    if (!state)
        return NULL;
    *state = (spool){.descriptor = -1};
    FILE *file = fopencookie(
        state, "w+", (cookie_io_functions_t){read_spool, write_spool, seek_spool, close_spool});
    if (!file)
        free(state);
    return file;
}

#else

/* Without fopencookie() a stream cannot move, so it is a file from the start if one can be made. */
FILE *cli_spool_open(void) {
    FILE *file = ctg_temporary_stdio(NULL);
    return file ? file : fmemopen(NULL, CLI_SPOOL_MEMORY_BYTES, "w+");
}

#endif
