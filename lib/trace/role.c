#include "ctg/role.h"

#include <stdio.h>

#include "core/array.h"

/* Labels in lower case, with only their letters and digits, each between spaces. */
static const struct {
    ctg_role role;
    const char *labels;
} known[] = {
    {CTG_ROLE_FHR, " fhr fhr1 fhra hr hr1 us1 heartrate fetalheartrate foetalheartrate fetalhr "},
    {CTG_ROLE_FHR2, " fhr2 fhrb hr2 us2 twin twinfhr fetalheartrate2 "},
    {CTG_ROLE_MHR, " mhr maternalhr maternalheartrate maternalrate maternalpulse "},
    {CTG_ROLE_TOCO, " toco uc ua iup uterineactivity uterinecontractions contractions "},
    {CTG_ROLE_MARKER, " marker mark eventmarker button "},
    {CTG_ROLE_MOVEMENT, " movement fetalmovement fm fmp "},
    {CTG_ROLE_QUALITY, " quality signalquality "},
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
    return in_bpm ? CTG_ROLE_FHR : CTG_ROLE_NONE;
}
