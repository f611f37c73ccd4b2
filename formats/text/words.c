#include "formats/text/words.h"

#include <math.h>

#include "core/array.h"
#include "formats/text/cell.h"

static const struct {
    double seconds;
    const char *names;
} units[] = {
    {1, " s sec secs second seconds sek mmss mmssmmm hmmss hhmmss minsec "},
    {1e-3, " ms msec msecs millis millisec millisecond milliseconds "},
    {1e-6, " us usec micros microsec microseconds "},
    {1e-9, " ns nanoseconds "},
    {60, " min mins minute minutes hhmm "},
    {3600, " h hr hrs hour hours "},
    {86400, " day days "},
};

typedef enum { OTHER, LOWER, UPPER, DIGIT } character_class;

static character_class class_of(char character) {
    if (character >= 'a' && character <= 'z')
        return LOWER;
    if (character >= 'A' && character <= 'Z')
        return UPPER;
    return character >= '0' && character <= '9' ? DIGIT : OTHER;
}

static bool starts_with_micro(const char *text, size_t length) {
    return length > 1 && (memcmp(text, "\xc2\xb5", 2) == 0 || memcmp(text, "\xce\xbc", 2) == 0);
}

ctg_words ctg_words_of(const char *text, size_t length) {
    ctg_words words = {0};
    size_t used = 0;
    character_class before = OTHER;
    for (size_t i = 0; i < length && used + 1 < sizeof words.text; i++) {
        char character = text[i];
        if (starts_with_micro(text + i, length - i)) {
            character = 'u';
            i++;
        }
        character_class now = class_of(character);
        bool goes_on = now == before || (before == UPPER && now == LOWER);
        before = now;
        if (now == OTHER)
            continue;
        if (!goes_on && words.count < CTG_MAX_WORDS)
            words.starts[words.count++] = used;
        words.text[used++] = (char)(now == UPPER ? character - 'A' + 'a' : character);
    }
    words.starts[words.count] = used;
    return words;
}

bool ctg_words_are(const ctg_words *words, size_t first, size_t end, const char *list) {
    return first < end && end <= words->count &&
           ctg_cell_is(&(ctg_cell){.text = words->text + words->starts[first],
                                   .length = words->starts[end] - words->starts[first]},
                       list);
}

bool ctg_words_have(const ctg_words *words, const char *list) {
    for (size_t w = 0; w < words->count; w++)
        if (ctg_words_are(words, w, w + 1, list))
            return true;
    return false;
}

double ctg_unit_seconds(const char *plain) {
    const ctg_cell name = {.text = plain, .length = strlen(plain)};
    for (size_t u = 0; plain[0] && u < CTG_COUNT(units); u++)
        if (ctg_cell_is(&name, units[u].names))
            return units[u].seconds;
    return plain[0] ? NAN : 0;
}

double ctg_span_seconds(const char *text, size_t length) {
    size_t digits = length;
    while (digits > 0 && class_of(text[digits - 1]) != DIGIT)
        digits--;
    ctg_words unit = ctg_words_of(text + digits, length - digits);
    ctg_cell number = ctg_cell_of(text, digits, &(ctg_dialect){.delimiter = ';'});
    return unit.count == 1 ? number.number * ctg_unit_seconds(unit.text) : NAN;
}

double ctg_rate_of_step(double step_s) {
    static const double PRINTED_PRECISION = 1e-5;
    double rate_hz = 1 / step_s;
    return fabs(round(rate_hz) - rate_hz) <= PRINTED_PRECISION * rate_hz ? round(rate_hz) : rate_hz;
}
