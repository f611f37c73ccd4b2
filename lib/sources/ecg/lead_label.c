#include "sources/ecg/lead_label.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

/* Each list has a space on both sides of every word. */
static const char SCALP_WORDS[] = " direct fse scalp decg ";
static const char PLAIN_WORDS[] = " ecg ekg fecg ";
static const char ADULT_WORDS[] = " mli mlii mliii mcl avr avl avf mecg ";
/* These name a lead only alone or beside a word for ECG: not in "chest belt" or "toco II". */
static const char PLACE_WORDS[] = " i ii iii v chest thorax thoracic maternal ";
static const char IDLE_WORDS[] = " lead ";
static const char OTHER_WORDS[] = " abd abdomen abdominal hr fhr mhr rate bpm quality doppler ";

static bool is_among(const char *word, size_t length, const char *list) {
    for (const char *space = list; space[1]; space = strchr(space + 1, ' '))
        if (strncasecmp(space + 1, word, length) == 0 && space[length + 1] == ' ')
            return true;
    return false;
}

ctg_lead_kind ctg_lead_kind_of(const char *label) {
    bool scalp = false, plain = false, adult = false, place = false, unknown = false;
    for (const char *word = label; *word;) {
        size_t length = 0;
        while (isalpha((unsigned char)word[length]))
            length++;
        if (length == 0)
            length = 1;
        else if (is_among(word, length, OTHER_WORDS))
            return CTG_NO_LEAD;
        else if (is_among(word, length, SCALP_WORDS))
            scalp = true;
        else if (is_among(word, length, PLAIN_WORDS))
            plain = true;
        else if (is_among(word, length, ADULT_WORDS))
            adult = true;
        else if (is_among(word, length, PLACE_WORDS))
            place = true;
        else if (!is_among(word, length, IDLE_WORDS))
            unknown = true;
        word += length;
    }
    if (scalp)
        return CTG_SCALP_LEAD;
    if (adult || (place && (plain || !unknown)))
        return CTG_ADULT_LEAD;
    return plain ? CTG_PLAIN_LEAD : CTG_NO_LEAD;
}
