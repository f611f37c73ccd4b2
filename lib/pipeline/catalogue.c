#include "pipeline/catalogue.h"

#include <stdio.h>

#include "core/array.h"
#include "core/selection.h"
#include "doppler/acf.h"
#include "doppler/pitch.h"
#include "doppler/track.h"

static bool is_doppler(const ctg_recording *recording, const ctg_channel *channel) {
    return recording->is_audio || strcasestr(channel->label, "doppler");
}

/* A recording with channels of several sources is taken for the first of them. */
static const struct {
    const char *name;
    bool (*recognises)(const ctg_recording *recording, const ctg_channel *channel);
} sources[] = {
    {"doppler", is_doppler},
};

/* A source's first method is its default. */
static const ctg_method *const methods[] = {
    &ctg_doppler_track,
    &ctg_doppler_acf,
    &ctg_doppler_pitch,
};

typedef struct {
    char text[160];
} name_list;

static void add_name(name_list *list, const char *name) {
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", name);
}

static name_list source_names(void) {
    name_list names = {""};
    for (size_t s = 0; s < CTG_COUNT(sources); s++)
        add_name(&names, sources[s].name);
    return names;
}

const ctg_method *ctg_find_method(const char *source, const char *name, ctg_error *error) {
    name_list names = {""};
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

static size_t count_recognised(size_t source, const ctg_recording *recording, const size_t *indices,
                               size_t count) {
    size_t recognised = 0;
    for (size_t i = 0; i < count; i++)
        recognised += sources[source].recognises(recording, &recording->channels[indices[i]]);
    return recognised;
}

static void keep_recognised(size_t source, const ctg_recording *recording, size_t *indices,
                            size_t *count) {
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++)
        if (sources[source].recognises(recording, &recording->channels[indices[i]]))
            indices[kept++] = indices[i];
    *count = kept;
}

const ctg_method *ctg_choose_method(const ctg_recording *recording, const ctg_analysis *analysis,
                                    size_t *indices, size_t *count, ctg_error *error) {
    if (!ctg_find_channels(recording, analysis->channels, indices, count, error))
        return NULL;
    for (size_t s = 0; s < CTG_COUNT(sources); s++) {
        size_t recognised = count_recognised(s, recording, indices, *count);
        bool fits = analysis->channels ? recognised == *count : recognised > 0;
        if (analysis->source ? strcmp(analysis->source, sources[s].name) != 0 : !fits)
            continue;
        if (fits)
            keep_recognised(s, recording, indices, count);
        return ctg_find_method(sources[s].name, analysis->method, error);
    }
    char channels[240];
    ctg_describe_channels(recording, channels, sizeof channels);
    ctg_error_set(error, 0,
                  "the labels (%s) do not say what the signal is; give --source, one of %s",
                  channels, source_names().text);
    return NULL;
}
