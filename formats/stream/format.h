/* The interface of an input format. */
#ifndef CTG_FORMATS_STREAM_FORMAT_H
#define CTG_FORMATS_STREAM_FORMAT_H

#include "core/limits.h"
#include "core/read_options.h"
#include "ctg/record.h"
#include "formats/stream/pairing.h"
#include "formats/stream/stream.h"

/** What a format reads from. It stays valid until the format is closed. */
typedef struct {
    const char *path; /**< NULL for standard input. */
    ctg_stream *stream;
    const ctg_read_options *options;
} ctg_input;

typedef enum { CTG_UNLIKE, CTG_POSSIBLE, CTG_CERTAIN } ctg_likeness;

typedef struct {
    const char *name;           /**< For --input-format. */
    const char *endings;        /**< In lower case, each between spaces: " wav flac ". */
    const char *implied_ending; /**< Tried after a name that is no file; may be NULL. */

    /**
     * Judges the first 4096 bytes, or all of a shorter input. A live input is offered as it grows
     * until a format is certain. `path` is NULL for standard input.
     */
    ctg_likeness (*probe)(ctg_bytes head, const char *path);

    /**
     * Fills in the first record and returns the reader's state, or NULL. The record comes empty but
     * for its name, and stays in place, so that reading samples can add warnings and events.
     */
    void *(*open)(const ctg_input *input, ctg_record *record, ctg_error *error);

    /** Likewise for each further record; NULL in a format that holds one. */
    ctg_read (*next)(void *state, ctg_record *record, ctg_error *error);

    void (*close)(void *state);
} ctg_format;

#endif
