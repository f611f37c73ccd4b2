#include "formats/stream/utf8.h"

#include <stdint.h>
#include <string.h>

size_t ctg_utf8_length(const char *text, size_t count) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = count ? (uint8_t)text[0] : 0xff;
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0;
    if (length == 0 || length > count)
        return 0;
    uint32_t code = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | ((uint8_t)text[i] & 0x3f);
    }
    return code < smallest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)
               ? 0
               : length;
}

void ctg_utf8_copy(char *copy, size_t size, const char *text, size_t count) {
    const char *end = text + strnlen(text, count);
    while (text < end && *text == ' ')
        text++;
    while (text < end && end[-1] == ' ')
        end--;
    size_t used = 0;
    while (text < end) {
        size_t length = ctg_utf8_length(text, (size_t)(end - text));
        if (used + (length ? length : 2) >= size)
            break;
        if (length) {
            memcpy(copy + used, text, length);
            used += length;
            text += length;
        } else {
            copy[used++] = (char)(0xc0 | (uint8_t)*text >> 6);
            copy[used++] = (char)(0x80 | (*text++ & 0x3f));
        }
    }
    copy[used] = '\0';
}
