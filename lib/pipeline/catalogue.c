/* The table of sources, with the labels that show each, and the table of methods. */
#include "pipeline/catalogue.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

#include "core/array.h"
#include "core/selection.h"
#include "ctg/role.h"
#include "sources/abdominal/abdominal.h"
#include "sources/doppler/acf.h"
#include "sources/doppler/pitch.h"
#include "sources/doppler/track.h"
#include "sources/ecg/lead.h"
#include "sources/ecg/lead_label.h"
#include "sources/ecg/peak.h"
#include "sources/monitor/monitor.h"
#include "sources/pulse/acf.h"
#include "sources/pulse/upstroke.h"
#include "sources/sound/track.h"

static const double SLOWEST_WAVE_HZ = 16; /* Slower channels hold a monitor's readings. */

static bool is_doppler(const ctg_recording *recording, const ctg_channel *channel) {
    return recording->is_audio ||
           (strcasestr(channel->label, "doppler") && ctg_channel_role(channel) == CTG_ROLE_NONE);
}

static bool is_sound(const ctg_recording *recording, const ctg_channel *channel) {
    static const char *const words[] = {"pcg", "phono", "heart sound", "stethoscope"};
    (void)recording;
    for (size_t i = 0; i < CTG_COUNT(words); i++)
        if (strcasestr(channel->label, words[i]))
            return channel->rate_hz >= SLOWEST_WAVE_HZ;
    return false;
}

static bool is_abdominal(const ctg_recording *recording, const ctg_channel *channel) {
    (void)recording;
    return ctg_is_abdominal_lead(channel);
}

static bool has_fetal_rate(const ctg_recording *recording) {
    for (size_t c = 0; c < recording->channel_count; c++)
        if (ctg_channel_role(&recording->channels[c]) == CTG_ROLE_FHR)
            return true;
    return false;
}

/* Beside a monitor's fetal rate, an ECG that is not from the scalp is likely the mother's. */
static bool is_lead(const ctg_recording *recording, const ctg_channel *channel) {
    ctg_lead_kind kind = ctg_lead_kind_of(channel->label);
    return channel->rate_hz >= SLOWEST_WAVE_HZ &&
           (kind == CTG_SCALP_LEAD || (kind != CTG_NO_LEAD && !has_fetal_rate(recording)));
}

static bool is_trace(const ctg_recording *recording, const ctg_channel *channel) {
    (void)recording;
    ctg_role role = ctg_channel_role(channel);
    return role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2 || role == CTG_ROLE_MHR ||
           role == CTG_ROLE_TOCO;
}

static bool is_pulse(const ctg_recording *recording, const ctg_channel *channel) {
    static const char *const starts[] = {"pleth", "ppg", "bvp", "abp", "art", "pap", "pulse"};
    (void)recording;
    for (size_t i = 0; i < CTG_COUNT(starts); i++) {
        size_t length = strlen(starts[i]);
        if (strncasecmp(channel->label, starts[i], length) == 0 &&
            !isalpha((unsigned char)channel->label[length]))
            return channel->rate_hz >= SLOWEST_WAVE_HZ;
    }
    return strcasestr(channel->label, "plethysmo") != NULL;
}

/* A recording with channels of several sources is taken for the first of them. So every raw signal
 * of the fetal heart stands before "trace", which toco alone would satisfy. */
static const struct {
    const char *name;
    bool (*recognises)(const ctg_recording *recording, const ctg_channel *channel);
} sources[] = {
    {"doppler", is_doppler}, {"abdominal", is_abdominal}, {"sound", is_sound},
    {"ecg", is_lead},        {"trace", is_trace},         {"pulse", is_pulse},
};

/* A source's first method is its default. */
static const ctg_method *const methods[] = {
    &ctg_doppler_track,  &ctg_doppler_acf,   &ctg_doppler_pitch, &ctg_trace_monitor,
    &ctg_pulse_upstroke, &ctg_pulse_acf,     &ctg_sound_track,   &ctg_ecg_lead,
    &ctg_ecg_peak,       &ctg_ecg_abdominal,
};

typedef struct {
    char text[160];
} choice_names;

static void add_name(choice_names *list, const char *name) {
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", name);
}

static choice_names source_names(void) {
    choice_names names = {""};
    for (size_t s = 0; s < CTG_COUNT(sources); s++)
        add_name(&names, sources[s].name);
    return names;
}

const ctg_method *ctg_find_method(const char *source, const char *name, ctg_error *error) {
    choice_names names = {""};
    for (size_t m = 0; m < CTG_COUNT(methods); m++) {
        if (source && strcmp(methods[m]->source, source) != 0)
            continue;
        if (!name || strcmp(methods[m]->name, name) == 0)
            return methods[m];
        if (!strstr(names.text, methods[m]->name))
            add_name(&names, methods[m]->name);
    }
    if (!names.text[0])
        ctg_error_set(error, 0, "no source '%s'; choose from %s", source, source_names().text);
    else
        ctg_error_set(error, 0, "no method '%s'%s%s; choose from %s", name,
                      source ? " for source " : "", source ? source : "", names.text);
    return NULL;
}

/* What a channel is to a source. */
typedef enum { HEART, UNKNOWN, SIDE, UNUSED, USES } channel_use;

static channel_use use_of(size_t source, const ctg_recording *recording, size_t index) {
    const ctg_channel *channel = &recording->channels[index];
    if (sources[source].recognises(recording, channel))
        return HEART;
    switch (ctg_channel_role(channel)) {
    case CTG_ROLE_NONE:
        return UNKNOWN;
    case CTG_ROLE_FHR:
    case CTG_ROLE_FHR2:
        return UNUSED; /* Another device's answer must not pass for ours. */
    case CTG_ROLE_QUALITY:
        return sources[source].recognises == is_trace ? SIDE : UNUSED;
    default:
        return SIDE;
    }
}

/* Keeps the channels that hold the heart, then the side channels, each in the order given. */
static bool arrange(size_t source, const ctg_recording *recording, bool keeps_unknown,
                    ctg_channel_choice *choice, ctg_error *error) {
    size_t *sides = ctg_allocate(choice->count, sizeof *sides, error);
    if (!sides)
        return false;
    size_t hearts = 0, side_count = 0;
    for (size_t i = 0; i < choice->count; i++) {
        size_t index = choice->indices[i];
        channel_use use = use_of(source, recording, index);
        if (use == HEART || (use == UNKNOWN && keeps_unknown))
            choice->indices[hearts++] = index;
        else if (use == SIDE)
            sides[side_count++] = index;
    }
    /* With nothing else to go on, the user's word for the source outranks the labels. */
    if (hearts > 0) {
        memcpy(choice->indices + hearts, sides, side_count * sizeof *sides);
        choice->count = hearts + side_count;
    }
    choice->heart_count = hearts > 0 ? hearts : choice->count;
    free(sides);
    return true;
}

const ctg_method *ctg_choose_method(const ctg_recording *recording, const ctg_analysis *analysis,
                                    ctg_channel_choice *choice, ctg_error *error) {
    if (!ctg_find_channels(recording, analysis->channels, choice->indices, &choice->count, error))
        return NULL;
    for (size_t s = 0; s < CTG_COUNT(sources); s++) {
        size_t uses[USES] = {0};
        for (size_t i = 0; i < choice->count; i++)
            uses[use_of(s, recording, choice->indices[i])]++;
        bool fits = uses[HEART] > 0 && (!analysis->channels || uses[UNKNOWN] == 0);
        if (analysis->source ? strcmp(analysis->source, sources[s].name) != 0 : !fits)
            continue;
        bool lacks_rate = sources[s].recognises == is_trace && !has_fetal_rate(recording);
        bool keeps_unknown = analysis->source && (!fits || lacks_rate);
        if (!arrange(s, recording, keeps_unknown, choice, error))
            return NULL;
        return ctg_find_method(sources[s].name, analysis->method, error);
    }
    char channels[240];
    ctg_describe_channels(recording, channels, sizeof channels);
    ctg_error_set(error, 0,
                  "the labels (%s) do not say what the signal is; give `source`, one of %s",
                  channels, source_names().text);
    return NULL;
}
