#include "formats/text/spelling.h"

#include <stdint.h>
#include <string.h>

/* The letters under U+00C0 to U+00DF, and likewise under the small ones that follow. */
static const char BASE_LETTERS[] = "aaaaaaaceeeeiiiidnooooo*ouuuuyts";

void ctg_plain_spelling(const char *name, char *plain) {
    char *to = plain;
    for (const uint8_t *at = (const uint8_t *)name; *at; at++) {
        unsigned character = *at;
        if (at[0] == 0xc3 && at[1]) {
            character = (unsigned)BASE_LETTERS[*++at & 0x1f];
        } else if (at[0] == 0xcc && at[1]) { /* An accent that follows its letter. */
            at++;
            continue;
        } else if (at[0] == 0xef && (at[1] == 0xbc || at[1] == 0xbd) && at[2]) { /* Full width. */
            character = ' ' + (at[1] - 0xbcU) * 0x40 + (at[2] & 0x3fU);
            at += 2;
        }
        if (character != ' ')
            *to++ = (char)(character >= 'A' && character <= 'Z' ? character + 32 : character);
    }
    while (to > plain && strchr(".,;:", to[-1]))
        to--;
    *to = '\0';
}
