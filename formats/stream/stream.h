/* Bytes from a file, a pipe or memory, with look-ahead. Gzip is undone on the way. */
#ifndef CTG_FORMATS_STREAM_STREAM_H
#define CTG_FORMATS_STREAM_STREAM_H

#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#include "ctg/error.h"

/** What the program shares with every stream that it opens. All zeros asks for nothing. */
typedef struct ctg_stream_watch {
    atomic_bool interrupted; /**< Once set, as by a signal handler, every pipe ends. */
    atomic_bool cancelled;   /**< Once set, all reading fails. */
    bool live;           /**< Refuses to copy a pipe whole, as nothing would come until its end. */
    dev_t output_device; /**< With the inode, the file that the output will replace. */
    ino_t output_inode;
    atomic_bool output_is_input; /**< Set when opening that file is refused. */
} ctg_stream_watch;

/** Returns false if the run has been cancelled. `watch` may be NULL. */
static inline bool ctg_may_go_on(const ctg_stream_watch *watch, ctg_error *error) {
    return !watch || !watch->cancelled || CTG_FAIL_AS(error, CTG_ERROR_CANCELLED, "cancelled");
}

typedef struct {
    const uint8_t *data;
    size_t count;
} ctg_bytes;

typedef struct ctg_stream ctg_stream;

/** Opens a file, or standard input for "-". `watch` may be NULL. Returns NULL on failure. */
ctg_stream *ctg_stream_open(const char *path, ctg_stream_watch *watch, ctg_error *error);

/** As ctg_stream_open(), for a copy of a file's content. */
ctg_stream *ctg_stream_open_bytes(ctg_bytes bytes, ctg_stream_watch *watch, ctg_error *error);

/** A stream of a copy of `bytes`, exactly as they are. */
ctg_stream *ctg_stream_of(ctg_bytes bytes, ctg_error *error);

/** Bytes that are made as they are asked for. */
typedef struct {
    /** Gives up to `room` more bytes; none means the end. */
    bool (*read)(void *state, uint8_t *buffer, size_t room, size_t *count, ctg_error *error);
    void (*close)(void *state);
    void *state;
} ctg_byte_source;

/** A stream that, like a pipe, has no size. It closes `source`, at once if it returns NULL. */
ctg_stream *ctg_stream_from(ctg_byte_source source, ctg_error *error);

void ctg_stream_close(ctg_stream *stream);

/**
 * Shows the next bytes without taking them: at least `wanted`, unless the stream ends first, and
 * as many more as are at hand. It waits for no more than `wanted`. They stay valid until the next
 * call other than ctg_stream_consume().
 */
bool ctg_stream_peek(ctg_stream *stream, size_t wanted, ctg_bytes *bytes, ctg_error *error);

/** Takes `count` of the bytes that were last shown. */
void ctg_stream_consume(ctg_stream *stream, size_t count);

/** Takes `wanted` bytes, or fewer at the end, and copies them unless `buffer` is NULL. */
bool ctg_stream_read(ctg_stream *stream, void *buffer, size_t wanted, size_t *count,
                     ctg_error *error);

/** How many bytes have been taken. */
int64_t ctg_stream_position(const ctg_stream *stream);

/** The length in bytes; -1 for a pipe or gzip, which also cannot seek. */
int64_t ctg_stream_size(const ctg_stream *stream);

/** Gives a stream a size, by copying it to a temporary file if need be. Call it at position 0. */
bool ctg_stream_make_seekable(ctg_stream *stream, ctg_error *error);

/** Copies the rest to a new file in $TMPDIR, for a library that needs a path. Unlink it after. */
bool ctg_stream_save(ctg_stream *stream, char path[PATH_MAX], ctg_error *error);

/** Moves within a stream that has a size. */
bool ctg_stream_seek(ctg_stream *stream, int64_t position, ctg_error *error);

/** Returns a nameless file in $TMPDIR, open for reading and writing, or -1. */
int ctg_temporary_file(ctg_error *error);

/** The same through stdio, or NULL. */
FILE *ctg_temporary_stdio(ctg_error *error);

/** Fills `error` from errno, for an action such as "read" or "copy to". Returns false. */
bool ctg_temporary_failed(const char *action, ctg_error *error);

#endif
