#include "ctg/role.h"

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

static void simplify(const char *text, char *plain) {
    for (; *text && *text != '(' && *text != '['; text++) {
        if (*text >= 'A' && *text <= 'Z')
            *plain++ = (char)(*text - 'A' + 'a');
        else if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9'))
            *plain++ = *text;
    }
    *plain = '\0';
}

ctg_role ctg_channel_role(const ctg_channel *channel) {
    char label[sizeof channel->label], unit[sizeof channel->unit], spaced[sizeof label + 2];
    simplify(channel->label, label);
    simplify(channel->unit, unit);
    size_t length = strlen(label);
    bool in_bpm = strcmp(unit, "bpm") == 0;
    if (length >= 3 && strcmp(label + length - 3, "bpm") == 0) {
        label[length - 3] = '\0';
        in_bpm = true;
    }
    snprintf(spaced, sizeof spaced, " %s ", label);
    for (size_t i = 0; i < CTG_COUNT(known); i++)
        if (strstr(known[i].labels, spaced))
            return known[i].role;
    /* In another unit, these may be waveforms. */
    if (in_bpm && strstr(" maternal mother pulse pr ", spaced))
        return CTG_ROLE_MHR;
    return in_bpm ? CTG_ROLE_FHR : CTG_ROLE_NONE;
}
