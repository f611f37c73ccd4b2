/* A stream as UTF-8 text in which every line ends in a line feed. */
#ifndef CTG_FORMATS_TEXT_LINES_H
#define CTG_FORMATS_TEXT_LINES_H

#include <iconv.h>

#include "formats/stream/format.h"

#define CTG_MAX_LINE_BYTES (1 << 20)

typedef struct {
    const char *text; /**< A line feed follows the last character. */
    size_t length;
    long number;
    bool is_unended; /**< The input stopped before the line's end. */
} ctg_line;

typedef struct {
    ctg_stream *stream;
    iconv_t decoder;
    bool decodes, ended, has_quotes;
    int returns; /**< Carriage returns that were last seen. */
    bool keeps;  /**< While set, what has been taken stays in `text`, so `start` can go back. */
    char *text;
    size_t capacity, start, end; /**< What lies from `start` to `end` is yet to be taken. */
    long number;                 /**< Lines taken. */
} ctg_lines;

/** Copies the ASCII of `head`, whatever its encoding. False if it cannot be the start of text. */
bool ctg_sample_text(ctg_bytes head, char *text, size_t size);

/** Close it even if this fails. */
bool ctg_lines_open(ctg_lines *lines, const ctg_input *input, ctg_error *error);
void ctg_lines_close(ctg_lines *lines);

/** Adds to `text`, which may move, or sets `ended`. Waits for no more than one character. */
bool ctg_lines_fill(ctg_lines *lines, ctg_error *error);

/** Takes a line, or the several that a quoted cell spans. It is valid until the next call. */
ctg_read ctg_lines_next(ctg_lines *lines, ctg_line *line, ctg_error *error);

#endif
