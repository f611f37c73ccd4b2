/* A name as the words that it is made of, whatever its case and punctuation. */
#ifndef CTG_FORMATS_TEXT_WORDS_H
#define CTG_FORMATS_TEXT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

enum { CTG_MAX_WORDS = 16, CTG_WORDS_SIZE = 180 };

/** "PatientID_2" is "patientid2", with words that start at 0, 7 and 9. */
typedef struct {
    char text[CTG_WORDS_SIZE];        /**< The letters, in lower case, and the digits. */
    size_t starts[CTG_MAX_WORDS + 1]; /**< The one past the last is the length of the text. */
    size_t count;
} ctg_words;

ctg_words ctg_words_of(const char *text, size_t length);

/** Whether the words from `first` up to `end`, joined, are in `list`: " time timestamp ". */
bool ctg_words_are(const ctg_words *words, size_t first, size_t end, const char *list);

/** Whether any one word is in `list`. */
bool ctg_words_have(const ctg_words *words, const char *list);

/** The seconds in a unit such as "ms"; 0 for no text, and NaN for what is no unit of time. */
double ctg_unit_seconds(const char *plain);

/** The seconds in a length of time such as "250 msec" or "0,25 s"; NaN if it is none. */
double ctg_span_seconds(const char *text, size_t length);

/** The rate of a step that was printed with few digits: 360 Hz for 0.00277778 s. */
double ctg_rate_of_step(double step_s);

#endif
