#ifndef CTG_FORMATS_STREAM_UTF8_H
#define CTG_FORMATS_STREAM_UTF8_H

#include <stddef.h>

/** The length of the valid UTF-8 character in the first `count` bytes of `text`; 0 if none is. */
size_t ctg_utf8_length(const char *text, size_t count);

/**
 * Copies up to `count` bytes of a file's text, less spaces at either end, as valid UTF-8 that fits
 * `size`. It stops at a NUL. Bytes that are not UTF-8 are taken as Latin-1.
 */
void ctg_utf8_copy(char *copy, size_t size, const char *text, size_t count);

#endif
