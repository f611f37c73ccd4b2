#include "formats/text/event_kinds.h"

#include "core/array.h"
#include "formats/text/words.h"

enum { SHORTEST_ABBREVIATION = 5 };

static const char *const kinds[] = {"acceleration",
                                    "deceleration",
                                    "contraction",
                                    "tachysystole",
                                    "tachycardia",
                                    "bradycardia",
                                    "reduced_variability",
                                    "increased_variability",
                                    "sinusoidal",
                                    "signal_loss",
                                    "movement",
                                    "maternal_motion",
                                    "premature_beat",
                                    "reduced_movement"};
static const char *const deceleration_types[] = {"variable", "early", "late", "prolonged"};

/* Whether the words are the name, its plural, or its start if no other name starts so. */
static const char *match_kind(const ctg_words *words, size_t first, size_t end) {
    const char *text = words->text + words->starts[first], *found = NULL;
    size_t length = words->starts[end] - words->starts[first], matches = 0;
    size_t singular = length - (length > 0 && text[length - 1] == 's');
    for (size_t k = 0; k < CTG_COUNT(kinds); k++) {
        ctg_words kind = ctg_words_of(kinds[k], strlen(kinds[k]));
        size_t whole = strlen(kind.text);
        if (whole == length && strncmp(kind.text, text, length) == 0)
            return kinds[k];
        if (singular >= (kind.count == 1 ? SHORTEST_ABBREVIATION : whole) &&
            strncmp(kind.text, text, singular) == 0) {
            found = kinds[k];
            matches++;
        }
    }
    return matches == 1 ? found : NULL;
}

const char *ctg_known_type(const char *text, size_t length) {
    for (size_t t = 0; t < CTG_COUNT(deceleration_types); t++)
        if (strlen(deceleration_types[t]) == length &&
            strncasecmp(deceleration_types[t], text, length) == 0)
            return deceleration_types[t];
    return NULL;
}

ctg_kind_name ctg_known_kind(const char *text, size_t length) {
    ctg_words words = ctg_words_of(text, length);
    ctg_kind_name name = {match_kind(&words, 0, words.count), NULL};
    for (size_t w = 0; !name.kind && words.count == 2 && w < 2; w++) {
        const char *kind = match_kind(&words, 1 - w, 2 - w);
        if (kind && strcmp(kind, "deceleration") == 0 &&
            (name.type = ctg_known_type(words.text + words.starts[w],
                                        words.starts[w + 1] - words.starts[w])))
            name.kind = kind;
    }
    return name;
}
