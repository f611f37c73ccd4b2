/* For a format that turns its input into a table of text, so that the rules of CSV hold for it. */
#ifndef CTG_FORMATS_TEXT_CONVERTED_H
#define CTG_FORMATS_TEXT_CONVERTED_H

#include "formats/stream/format.h"

/** The mark with which to write numbers, so that --decimal cannot change their values. */
static inline char ctg_converted_decimal(const ctg_read_options *options) {
    return options->decimal == CTG_DECIMAL_COMMA ? ',' : '.';
}

/** Gives the next line with its line feed, valid until the next call. */
typedef ctg_read (*ctg_line_maker)(void *state, ctg_bytes *line, ctg_error *error);

/** A stream of the lines. It closes `state`, at once if it returns NULL. */
ctg_stream *ctg_stream_of_lines(ctg_line_maker make, void (*close)(void *state), void *state,
                                ctg_error *error);

/**
 * Does the work of a format's `open` on `text`, which it takes over and which may be NULL after a
 * failure. `options` is copied, but the strings that it points to must last as long as `text`.
 */
void *ctg_converted_open(ctg_stream *text, const ctg_read_options *options, ctg_record *record,
                         ctg_error *error);
ctg_read ctg_converted_next(void *state, ctg_record *record, ctg_error *error);
void ctg_converted_close(void *state);

#endif
