/* The vocabulary of MIT annotation files. Each 16-bit word is a code above ten bits of value. */
#ifndef CTG_FORMATS_WFDB_CODES_H
#define CTG_FORMATS_WFDB_CODES_H

#include <stdbool.h>
#include <string.h>

enum { WFDB_VALUE_BITS = 10, WFDB_MAX_VALUE = (1 << WFDB_VALUE_BITS) - 1 };

enum {
    WFDB_NOTHING = 0,
    WFDB_NORMAL = 1,
    WFDB_UNCLASSIFIED = 13,
    WFDB_NOISE = 14,
    WFDB_NOTE = 22,
    WFDB_RHYTHM = 28,
    WFDB_FLUTTER_WAVE = 31,
    WFDB_FLUTTER_START = 32,
    WFDB_LAST_TYPE = 49,
    /* These are no annotations. A skip moves the clock; the rest amend the annotation before. */
    WFDB_SKIP = 59,
    WFDB_NUMBER = 60,
    WFDB_SUBTYPE = 61,
    WFDB_CHANNEL = 62,
    WFDB_TEXT = 63
};

#define WFDB_CLOCK_NOTE "## time resolution: "
/** Indexed by code; a space where none is assigned. */
#define WFDB_SYMBOLS " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r        "

static inline bool wfdb_is_beat(char symbol) {
    return symbol && strchr("NLRBAaJSVrFejnE/fQ?", symbol);
}

#endif
