#include "core/role.h"

#include <stdio.h>

#include "core/array.h"

/* Labels in lower case, with only their letters and digits, each between spaces. */
static const struct {
    ctg_role role;
    const char *labels;
} known[] = {
    {CTG_ROLE_FHR,
     " fhr fhr1 fhra hr hr1 us1 heartrate heartrate1 fetalheartrate foetalheartrate "
     "fetalheartrate1 fetalhr foetalhr fetalhr1 fetalrate twina fhf fhf1 rcf rcf1 fcf fcf1 "},
    {CTG_ROLE_FHR2, " fhr2 fhrb hr2 us2 heartrate2 twin twinb twinfhr fhrtwin fetalheartrate2 "
                    "foetalheartrate2 fetalhr2 fhf2 rcf2 fcf2 "},
    {CTG_ROLE_MHR, " mhr hrm mathr maternalhr maternalheartrate maternalrate maternalpulse "
                   "motherhr motherheartrate pulserate mhf rcm fcm "},
    {CTG_ROLE_TOCO,
     " toco toko toco1 tocogram tocography uc ua iup uterineactivity uterinecontraction "
     "uterinecontractions uterinepressure intrauterinepressure contraction contractions "},
    {CTG_ROLE_MARKER, " marker mark eventmark eventmarker button eventbutton "},
    {CTG_ROLE_MOVEMENT,
     " movement movements fetalmovement fetalmovements foetalmovement fm afm fmp "},
    {CTG_ROLE_QUALITY, " quality signalquality fhrquality sqi "},
};

/* Words that say whose a rate is, wherever they stand in its label. */
static const char *const FETAL_WORDS[] = {"fetal", "foetal", "fetus", "foetus", "fhr", "fhf",
                                          "rcf",   "fcf",    "twin",  "us1",    "us2"};
static const char *const MATERNAL_WORDS[] = {"matern", "mother", "mhr", "mecg",
                                             "pulse",  "spo2",   "oxim"};
static const char *const BREATH_WORDS[] = {"resp", "breath"}; /* Their unit may be bpm too. */

/* A table's reader takes what stands in brackets for the unit, so that is searched too. */
static bool mentions(const ctg_channel *channel, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasestr(channel->label, words[i]) || strcasestr(channel->unit, words[i]))
            return true;
    return false;
}

bool ctg_names_fetus(const ctg_channel *channel) {
    return mentions(channel, FETAL_WORDS, CTG_COUNT(FETAL_WORDS));
}

/* Writes the letters and digits up to any of `stops`, and returns the end of what it wrote. */
static char *simplify(const char *text, const char *stops, char *plain) {
    for (; !strchr(stops, *text); text++) {
        if (*text >= 'A' && *text <= 'Z')
            *plain++ = (char)(*text - 'A' + 'a');
        else if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9'))
            *plain++ = *text;
    }
    *plain = '\0';
    return plain;
}

/* Takes "bpm" off the end, and returns whether it was there. */
static bool strip_bpm(char *plain) {
    size_t length = strlen(plain);
    bool has_bpm = length >= 3 && strcmp(plain + length - 3, "bpm") == 0;
    if (has_bpm)
        plain[length - 3] = '\0';
    return has_bpm;
}

enum { PLAIN_SIZE = sizeof(ctg_channel) }; /* Holds a label and a unit. */

static ctg_role look_up(const char *plain) {
    char spaced[PLAIN_SIZE + 2];
    snprintf(spaced, sizeof spaced, " %s ", plain);
    for (size_t i = 0; i < CTG_COUNT(known); i++)
        if (strstr(known[i].labels, spaced))
            return known[i].role;
    return CTG_ROLE_NONE;
}

static ctg_role whose_rate(const ctg_channel *channel, const char *plain, ctg_role presumed) {
    if (mentions(channel, BREATH_WORDS, CTG_COUNT(BREATH_WORDS)))
        return CTG_ROLE_NONE;
    bool is_hers =
        mentions(channel, MATERNAL_WORDS, CTG_COUNT(MATERNAL_WORDS)) || strcmp(plain, "pr") == 0;
    return is_hers && !ctg_names_fetus(channel) ? CTG_ROLE_MHR : presumed;
}

ctg_role ctg_channel_role(const ctg_channel *channel) {
    /* What is in brackets may be part of the name, as in "FHR (2)", or a unit. */
    char whole[PLAIN_SIZE], stem[PLAIN_SIZE];
    simplify(channel->unit, "", simplify(channel->label, "", whole));
    simplify(channel->label, "([", stem);
    bool in_bpm = strip_bpm(whole);
    in_bpm |= strip_bpm(stem);
    ctg_role role = stem[0] ? look_up(whole) : CTG_ROLE_NONE;
    if (role == CTG_ROLE_NONE)
        role = look_up(stem);
    if (role == CTG_ROLE_NONE && in_bpm)
        role = CTG_ROLE_FHR;
    return role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2 ? whose_rate(channel, stem, role) : role;
}
