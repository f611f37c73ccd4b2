#include "formats/edf/identification.h"

#include <stdio.h>

#include "core/array.h"
#include "formats/edf/fields.h"

/* Four words, and what follows them. Returns false if there are fewer. */
static bool split_words(char *text, char *words[EDF_SUBFIELDS]) {
    for (size_t i = 0; i < EDF_REMAINDER; i++) {
        words[i] = text += strspn(text, " ");
        text += strcspn(text, " ");
        if (*text)
            *text++ = '\0';
    }
    words[EDF_REMAINDER] = text + strspn(text, " ");
    return words[EDF_REMAINDER - 1][0] != '\0';
}

/* EDF+ writes X for what is unknown, and "_" for a space. */
static const char *decoded(char *subfield) {
    for (char *at = subfield; (at = strchr(at, '_'));)
        *at = ' ';
    return strcmp(subfield, "X") == 0 ? "" : subfield;
}

void edf_split_patient(char *text, const char *parts[EDF_SUBFIELDS]) {
    char trial[EDF_TEXT_SIZE], *words[EDF_SUBFIELDS];
    snprintf(trial, sizeof trial, "%s", text);
    bool is_plus = split_words(trial, words) && !words[EDF_SEX][1] &&
                   strchr("FMX", words[EDF_SEX][0]) &&
                   (strcmp(words[EDF_BIRTHDATE], "X") == 0 || strchr(words[EDF_BIRTHDATE], '-'));
    if (is_plus)
        split_words(text, words);
    for (size_t i = 0; i < EDF_SUBFIELDS; i++)
        parts[i] = is_plus ? decoded(words[i]) : i == EDF_NAME ? decoded(text) : "";
}

/* EDF+ has "Startdate date code technician equipment". Any other text is all remainder. */
enum { STUDY_CODE = 1, TECHNICIAN, EQUIPMENT };
static void split_recording(char *text, const char *parts[EDF_SUBFIELDS]) {
    static const char opening[] = "Startdate ";
    char *words[EDF_SUBFIELDS];
    bool is_plus = strncmp(text, opening, strlen(opening)) == 0;
    if (is_plus)
        split_words(text + strlen(opening), words);
    for (size_t i = 0; i < EDF_SUBFIELDS; i++)
        parts[i] = is_plus ? decoded(words[i]) : i == EDF_REMAINDER ? text : "";
}

bool edf_read_identification(const char *patient, const char *recording, ctg_metadata *metadata,
                             ctg_error *error) {
    char copies[2][EDF_TEXT_SIZE];
    const char *of_patient[EDF_SUBFIELDS], *of_recording[EDF_SUBFIELDS];
    snprintf(copies[0], sizeof copies[0], "%s", patient);
    snprintf(copies[1], sizeof copies[1], "%s", recording);
    edf_split_patient(copies[0], of_patient);
    split_recording(copies[1], of_recording);
    const struct {
        const char *key, *value;
        unsigned flags;
    } facts[] = {
        {"patient_id", of_patient[EDF_CODE], 0},
        {"patient_sex", of_patient[EDF_SEX], 0},
        {"study_id", of_recording[STUDY_CODE], 0},
        {"equipment", of_recording[EQUIPMENT], 0},
        {"patient_name", of_patient[EDF_NAME], CTG_META_IS_PERSONAL},
        {"patient_birthdate", of_patient[EDF_BIRTHDATE], CTG_META_IS_PERSONAL},
        {"patient_note", of_patient[EDF_REMAINDER], CTG_META_IS_PERSONAL},
        {"technician", of_recording[TECHNICIAN], CTG_META_IS_PERSONAL},
        {"recording_note", of_recording[EDF_REMAINDER], CTG_META_IS_PERSONAL},
    };
    for (size_t f = 0; f < CTG_COUNT(facts); f++)
        if (!ctg_metadata_add(metadata, facts[f].key, facts[f].value,
                              facts[f].flags | CTG_META_IS_TEXT, error))
            return false;
    return true;
}
