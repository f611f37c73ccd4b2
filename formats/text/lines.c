#include "formats/text/lines.h"

#include <errno.h>

#include "core/array.h"

enum { CHUNK_BYTES = 1 << 16, MAX_GROWTH = 4, LONGEST_MARK = 4, END_OF_FILE_KEY = 0x1a };

typedef struct {
    const char *name; /* NULL for UTF-8. */
    size_t mark_bytes, width, low_byte;
} encoding;

static bool starts_with(ctg_bytes head, const char *mark, size_t count) {
    return head.count >= count && memcmp(head.data, mark, count) == 0;
}

static encoding find_encoding(ctg_bytes head) {
    if (starts_with(head, "\xef\xbb\xbf", 3))
        return (encoding){NULL, 3, 1, 0};
    if (starts_with(head, "\xff\xfe\0\0", 4))
        return (encoding){"UTF-32LE", 4, 4, 0};
    if (starts_with(head, "\0\0\xfe\xff", 4))
        return (encoding){"UTF-32BE", 4, 4, 3};
    if (starts_with(head, "\xff\xfe", 2))
        return (encoding){"UTF-16LE", 2, 2, 0};
    if (starts_with(head, "\xfe\xff", 2))
        return (encoding){"UTF-16BE", 2, 2, 1};
    const uint8_t *byte = head.data;
    if (head.count >= 4 && byte[0] && !byte[1] && byte[2] && !byte[3])
        return (encoding){"UTF-16LE", 0, 2, 0};
    if (head.count >= 4 && !byte[0] && byte[1] && !byte[2] && byte[3])
        return (encoding){"UTF-16BE", 0, 2, 1};
    return (encoding){NULL, 0, 1, 0};
}

bool ctg_sample_text(ctg_bytes head, char *text, size_t size) {
    encoding found = find_encoding(head);
    size_t length = 0, others = 0;
    for (size_t at = found.mark_bytes; at + found.width <= head.count && length + 1 < size;
         at += found.width) {
        uint8_t byte = head.data[at + found.low_byte];
        if (byte > '~' || (found.width > 1 && head.data[at + (found.low_byte ^ 1)]))
            others += found.width > 1 || byte >= 0xc0 || byte == 0x7f; /* UTF-8 has more bytes. */
        else if (byte >= ' ' || (byte >= '\t' && byte <= '\r') || byte == END_OF_FILE_KEY)
            text[length++] = (char)byte;
        else
            return false;
    }
    text[length] = '\0';
    return length > others;
}

bool ctg_lines_open(ctg_lines *lines, const ctg_input *input, ctg_error *error) {
    *lines = (ctg_lines){.stream = input->stream};
    ctg_bytes head;
    if (!CTG_RESERVE(lines->text, lines->capacity, 1, error) ||
        !ctg_stream_peek(input->stream, LONGEST_MARK, &head, error))
        return false;
    encoding found = find_encoding(head);
    ctg_stream_consume(input->stream, found.mark_bytes);
    const char *name =
        found.mark_bytes || !input->options->encoding ? found.name : input->options->encoding;
    if (!found.mark_bytes ||
        (input->options->encoding && strncasecmp(input->options->encoding, "utf", 3) == 0))
        ctg_note_used(input->options, CTG_OPTION_ENCODING);
    if (!name)
        return true;
    lines->decoder = iconv_open("UTF-8", name);
    lines->decodes = (intptr_t)lines->decoder != -1;
    return lines->decodes || CTG_FAIL(error, "no encoding '%s'; 'iconv -l' lists them", name);
}

void ctg_lines_close(ctg_lines *lines) {
    if (lines->decodes)
        iconv_close(lines->decoder);
    free(lines->text);
}

/* The line on which the text at hand ends. */
static long last_line(const ctg_lines *lines) {
    long number = lines->number + 1;
    for (size_t i = lines->start; i < lines->end; i++)
        number += lines->text[i] == '\n';
    return number;
}

/* Writes the next piece of the stream to `into` as UTF-8; none means the end. */
static bool decode(ctg_lines *lines, char *into, size_t *count, ctg_error *error) {
    ctg_bytes bytes;
    for (size_t wanted = 1;; wanted = bytes.count + 1) {
        if (!ctg_stream_peek(lines->stream, wanted, &bytes, error))
            return false;
        size_t offered = ctg_min_size(bytes.count, CHUNK_BYTES);
        if (!lines->decodes || offered == 0) {
            memcpy(into, bytes.data, offered);
            ctg_stream_consume(lines->stream, *count = offered);
            return true;
        }
        char *from = (char *)bytes.data, *to = into;
        size_t left = offered, room = offered * MAX_GROWTH + LONGEST_MARK;
        bool is_split = iconv(lines->decoder, &from, &left, &to, &room) == (size_t)-1 &&
                        errno == EINVAL && bytes.count >= wanted;
        ctg_stream_consume(lines->stream, offered - left);
        if ((*count = (size_t)(to - into)) > 0)
            return true;
        if (left < offered)
            bytes.count = 0;
        else if (!is_split)
            return CTG_FAIL_AT(error, last_line(lines),
                               "is cut, or not valid in its encoding; check `encoding`");
    }
}

/* CR, CR LF and the CR CR LF of text that was converted twice each end one line. Nothing waits for
 * what follows a first CR. The text may grow by one byte, so `from` lies past `to`. */
static size_t unify_line_ends(ctg_lines *lines, char *to, const char *from, size_t count) {
    size_t length = 0;
    int returns = lines->returns;
    for (size_t i = 0; i < count; i++) {
        char character = from[i];
        if (returns == 2 && character != '\n')
            to[length++] = '\n';
        if (character == '\r' && returns == 0)
            to[length++] = '\n';
        else if (character != '\r' && (character != '\n' || returns == 0))
            to[length++] = character;
        returns = character != '\r' ? 0 : returns == 0 ? 1 : 2;
    }
    lines->returns = returns;
    return length;
}

bool ctg_lines_fill(ctg_lines *lines, ctg_error *error) {
    if (!lines->keeps && lines->start > 0) {
        memmove(lines->text, lines->text + lines->start, lines->end - lines->start);
        lines->end -= lines->start;
        lines->start = 0;
    }
    size_t count = 0, room = CHUNK_BYTES * (lines->decodes ? MAX_GROWTH : 1) + 2 * LONGEST_MARK;
    if (!CTG_RESERVE(lines->text, lines->capacity, lines->end + room, error))
        return false;
    char *to = lines->text + lines->end, *from = to + (lines->returns > 0);
    if (!decode(lines, from, &count, error))
        return false;
    lines->ended = count == 0;
    if (lines->returns > 0 || memchr(from, '\r', count))
        count = unify_line_ends(lines, to, from, count);
    lines->has_quotes = lines->has_quotes || memchr(to, '"', count);
    const char *zero = memchr(to, '\0', count);
    lines->end += zero ? (size_t)(zero - to) : count;
    return !zero ||
           CTG_FAIL_AT(
               error, last_line(lines),
               "holds a zero byte, so is damaged or not text; check `input-format` and `encoding`");
}

/* Whether a quoted cell is open after the bytes of a line from `from` up to `to`. */
static bool ends_in_quotes(const char *text, size_t from, size_t to, bool is_open) {
    if (text[0] == '#')
        return false;
    for (size_t i = from; i < to; i++) {
        if (text[i] != '"')
            continue;
        if (is_open && i + 1 < to && text[i + 1] == '"')
            i++;
        else
            is_open = !is_open && (i == 0 || strchr(",;\t|", text[i - 1]) ||
                                   (text[i - 1] == ' ' && memchr(text + i + 1, '"', to - i - 1)));
    }
    return is_open;
}

ctg_read ctg_lines_next(ctg_lines *lines, ctg_line *line, ctg_error *error) {
    bool in_quotes = false;
    long spanned = 1;
    for (size_t searched = 0, checked = 0;;) {
        char *text = lines->text + lines->start;
        size_t held = lines->end - lines->start;
        const char *feed = memchr(text + searched, '\n', held - searched);
        size_t length = feed ? (size_t)(feed - text) : held;
        if (length > CTG_MAX_LINE_BYTES || (!feed && lines->ended && in_quotes && checked == held))
            break;
        if (!feed && !lines->ended) {
            searched = held;
            if (!ctg_lines_fill(lines, error))
                return CTG_READ_FAILED;
            continue;
        }
        if (!feed && (held == 0 || (held == 1 && text[0] == END_OF_FILE_KEY)))
            return CTG_READ_END;
        in_quotes = lines->has_quotes && ends_in_quotes(text, checked, length, in_quotes);
        if (in_quotes && (feed || spanned > 1)) {
            searched = checked = length + (feed != NULL);
            spanned++;
            continue;
        }
        text[length] = '\n';
        *line = (ctg_line){text, length, lines->number + 1, !feed};
        lines->start += length + (feed != NULL);
        lines->number += spanned;
        return CTG_READ_OK;
    }
    if (in_quotes)
        ctg_error_set(error, lines->number + 1, "a quote is never closed; close or remove it");
    else
        ctg_error_set(error, lines->number + 1,
                      "is longer than %d bytes, the limit of a line; if a signal runs along the "
                      "row, save it as a column",
                      CTG_MAX_LINE_BYTES);
    return CTG_READ_FAILED;
}
