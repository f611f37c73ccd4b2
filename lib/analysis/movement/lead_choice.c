#include "analysis/movement/lead_choice.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "analysis/movement/inertial_channels.h"
#include "core/array.h"
#include "core/selection.h"
#include "ctg/role.h"
#include "pipeline/catalogue.h"

enum { FEWEST_ELECTRODES = 3 };
static const char *const ELECTRODE_NAMES[] = {"up", "down", "left", "right", "middle"};
static const double HIGHEST_SHARE = 0.4; /* Of the rate, for the band's lower edge. */

typedef struct {
    const char *name;
    double low_hz, high_hz, min_rate_hz, depth;
} source_defaults;

/* Set on simulations, but for the inertial sensors, which were set on real recordings. */
static const source_defaults SOURCES[] = {
    [CTG_MOVEMENT_ARRAY] = {"array", 20, 100, 100, 0.2},
    [CTG_MOVEMENT_ABDOMINAL] = {"abdominal", 25, 150, 200, 0.2},
    [CTG_MOVEMENT_DOPPLER] = {"doppler", 20, 80, 1000, 0.35},
    [CTG_MOVEMENT_ACCEL] = {"accel", 1, 20, 16, 0.25},
    [CTG_MOVEMENT_MARKER] = {"marker", 0, 0, 0, 0},
};
static const source_defaults GYROSCOPES = {"accel", 1.5, 5, 16, 0.55};

const char *ctg_movement_source_name(ctg_movement_source source) {
    return (size_t)source < CTG_COUNT(SOURCES) ? SOURCES[source].name : NULL;
}

/* Whether `word` stands in the label with no letter on either side. */
static bool has_word(const char *label, const char *word) {
    for (const char *at = label; (at = strcasestr(at, word)); at++)
        if ((at == label || !isalpha((unsigned char)at[-1])) &&
            !isalpha((unsigned char)at[strlen(word)]))
            return true;
    return false;
}

/* CTG_ELECTRODES unless the label names exactly one. */
static size_t electrode_of(const ctg_channel *channel) {
    size_t found = CTG_ELECTRODES, count = 0;
    for (size_t e = 0; e < CTG_ELECTRODES; e++) {
        if (has_word(channel->label, ELECTRODE_NAMES[e])) {
            found = e;
            count++;
        }
    }
    return count == 1 && !ctg_is_inertial(channel) ? found : CTG_ELECTRODES;
}

bool ctg_has_marker_channel(const ctg_recording *recording) {
    for (size_t c = 0; c < recording->channel_count; c++) {
        ctg_role role = ctg_channel_role(&recording->channels[c]);
        if (role == CTG_ROLE_MARKER || role == CTG_ROLE_MOVEMENT)
            return true;
    }
    return false;
}

static ctg_movement_source source_by_labels(const ctg_recording *recording,
                                            const ctg_analysis *analysis,
                                            ctg_channel_choice *choice, ctg_error *error) {
    if (!ctg_find_channels(recording, analysis->channels, choice->indices, &choice->count, error))
        return CTG_MOVEMENT_AUTO;
    unsigned electrodes = 0;
    bool has_inertial = false;
    for (size_t i = 0; i < choice->count; i++) {
        const ctg_channel *channel = &recording->channels[choice->indices[i]];
        electrodes |= 1U << electrode_of(channel);
        has_inertial |= ctg_is_inertial(channel);
    }
    if (__builtin_popcount(electrodes & ~(1U << CTG_ELECTRODES)) >= FEWEST_ELECTRODES)
        return CTG_MOVEMENT_ARRAY;
    if (has_inertial)
        return CTG_MOVEMENT_ACCEL;
    const ctg_method *heart = ctg_choose_method(recording, analysis, choice, NULL);
    if (heart && strcmp(heart->source, "abdominal") == 0)
        return CTG_MOVEMENT_ABDOMINAL;
    if (heart && strcmp(heart->source, "doppler") == 0)
        return CTG_MOVEMENT_DOPPLER;
    if (ctg_has_marker_channel(recording))
        return CTG_MOVEMENT_MARKER;
    char labels[240];
    ctg_describe_channels(recording, labels, sizeof labels);
    ctg_error_set(error, 0,
                  "the labels (%s) name nothing that shows movement; give `source`, one of array, "
                  "abdominal, doppler, accel, marker",
                  labels);
    return CTG_MOVEMENT_AUTO;
}

ctg_movement_source ctg_movement_source_of(const ctg_record *record, const ctg_analysis *analysis,
                                           const ctg_movement_options *options, ctg_error *error) {
    ctg_movement_source source = options->source;
    if (record->kinds & CTG_RECORDING) {
        if (source != CTG_MOVEMENT_AUTO)
            return source;
        ctg_channel_choice choice = {
            .indices = ctg_allocate(record->recording.channel_count, sizeof(size_t), error)};
        if (choice.indices)
            source = source_by_labels(&record->recording, analysis, &choice, error);
        free(choice.indices);
        return source;
    }
    bool has_marks = record->trace.marker || record->trace.movement || record->kinds & CTG_EVENTS;
    if (source == CTG_MOVEMENT_MARKER || (source == CTG_MOVEMENT_AUTO && has_marks))
        return CTG_MOVEMENT_MARKER;
    if (source == CTG_MOVEMENT_AUTO)
        ctg_error_set(error, 0,
                      "holds a heart rate, but no marker or movement column; give a raw recording "
                      "or events, or the times with `stimulus`");
    else
        ctg_error_set(error, 0, "source %s needs a raw recording; for a table leave out `source`",
                      SOURCES[source].name);
    return CTG_MOVEMENT_AUTO;
}

/* Sets each electrode's channel, or leaves SIZE_MAX. */
static bool find_electrodes(const ctg_recording *recording, const ctg_channel_choice *choice,
                            bool is_ordered, size_t *channel_of, ctg_error *error) {
    size_t named = 0;
    for (size_t i = 0; i < choice->count; i++) {
        size_t electrode = electrode_of(&recording->channels[choice->indices[i]]);
        if (electrode == CTG_ELECTRODES)
            continue;
        if (channel_of[electrode] != SIZE_MAX && !is_ordered)
            return CTG_FAIL(error, "two channels are labelled '%s'; give the five with `channels`",
                            ELECTRODE_NAMES[electrode]);
        channel_of[electrode] = choice->indices[i];
        named++;
    }
    if (is_ordered)
        memcpy(channel_of, choice->indices, CTG_ELECTRODES * sizeof *channel_of);
    return is_ordered || named >= FEWEST_ELECTRODES ||
           CTG_FAIL(error, "source array needs channels labelled up, down, left, right and middle; "
                           "or give five, in that order, with `channels`");
}

static bool choose_array(ctg_record *record, const ctg_channel_choice *choice, bool is_chosen,
                         const ctg_movement_options *options, ctg_movement_leads *leads,
                         ctg_error *error) {
    size_t channel_of[CTG_ELECTRODES] = {SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX};
    if (!find_electrodes(&record->recording, choice, is_chosen && choice->count == CTG_ELECTRODES,
                         channel_of, error))
        return false;
    for (size_t e = 0; e < CTG_ELECTRODES; e++)
        leads->count += channel_of[e] != SIZE_MAX;
    leads->reference = leads->count;
    for (size_t e = 0, lead = 0; e < CTG_ELECTRODES; e++) {
        if (channel_of[e] == SIZE_MAX) {
            ctg_warn(&record->warnings, "electrode '%s' is missing: no channel has that label",
                     ELECTRODE_NAMES[e]);
            continue;
        }
        leads->indices[lead] = channel_of[e];
        leads->weights[lead] = (float)options->weights[e];
        if (e == options->reference)
            leads->reference = lead;
        else
            leads->weights[leads->count + lead] =
                (float)options->weights[CTG_ELECTRODES + e - (e > options->reference)];
        lead++;
    }
    return leads->reference < leads->count || leads->method != CTG_MOVEMENT_CLASSIC ||
           CTG_FAIL(error,
                    "there is no electrode '%s' to subtract the others from; choose another with "
                    "`reference-electrode`",
                    ELECTRODE_NAMES[options->reference]);
}

static bool choose_as_for_heart(ctg_record *record, ctg_analysis analysis,
                                ctg_channel_choice *choice, ctg_movement_leads *leads,
                                ctg_error *error) {
    analysis.source = SOURCES[leads->source].name;
    if (!ctg_choose_method(&record->recording, &analysis, choice, error))
        return false;
    if (leads->source == CTG_MOVEMENT_DOPPLER && choice->heart_count > 1) {
        ctg_warn(&record->warnings,
                 "movement is taken from the first probe alone; choose another with `channels`");
        choice->heart_count = 1;
    }
    for (size_t i = 0; i < choice->heart_count; i++)
        if (!ctg_add_movement_lead(leads, choice->indices[i], error))
            return false;
    return true;
}

static bool check_timing(const ctg_recording *recording, const ctg_movement_leads *leads,
                         ctg_error *error) {
    const ctg_channel *first = &recording->channels[leads->indices[0]];
    for (size_t i = 1; i < leads->count; i++) {
        const ctg_channel *other = &recording->channels[leads->indices[i]];
        if (other->rate_hz != first->rate_hz || other->start_s != first->start_s)
            return CTG_FAIL(error,
                            "channels %s and %s are not sampled together; choose with `channels`",
                            first->label, other->label);
    }
    if (first->rate_hz < SOURCES[leads->source].min_rate_hz)
        return CTG_FAIL(
            error,
            "channel %s is sampled at %g Hz; source %s needs at least %g Hz, so check `source`",
            first->label, first->rate_hz, SOURCES[leads->source].name,
            SOURCES[leads->source].min_rate_hz);
    double top_hz = HIGHEST_SHARE * fmin(first->rate_hz, CTG_SEPARATION_HZ);
    return (leads->low_hz < leads->high_hz && leads->low_hz <= top_hz) ||
           CTG_FAIL(error, "cannot take a band from %g to %g Hz; it must rise, from %g Hz or less",
                    leads->low_hz, leads->high_hz, top_hz);
}

bool ctg_choose_leads(ctg_record *record, const ctg_analysis *analysis,
                      const ctg_movement_options *options, ctg_movement_source source,
                      ctg_movement_leads *leads, ctg_error *error) {
    const ctg_recording *recording = &record->recording;
    *leads = (ctg_movement_leads){.source = source, .method = options->method};
    size_t *room = ctg_allocate(recording->channel_count, sizeof *room, error);
    ctg_channel_choice choice = {.indices = room};
    bool is_chosen = analysis->channels != NULL;
    bool done =
        room && ctg_find_channels(recording, analysis->channels, room, &choice.count, error);
    if (done && source == CTG_MOVEMENT_ARRAY)
        done = choose_array(record, &choice, is_chosen, options, leads, error);
    else if (done && source == CTG_MOVEMENT_ACCEL)
        done = ctg_choose_inertial(record, room, choice.count, is_chosen,
                                   options->maternal_channels, leads, error);
    else if (done)
        done = choose_as_for_heart(record, *analysis, &choice, leads, error);
    free(room);
    const source_defaults *usual = leads->has_gyroscope ? &GYROSCOPES : &SOURCES[source];
    leads->depth = isnan(options->depth) ? usual->depth : options->depth;
    leads->low_hz = isnan(options->low_hz) ? usual->low_hz : options->low_hz;
    leads->high_hz = isnan(options->high_hz) ? usual->high_hz : options->high_hz;
    return done && check_timing(recording, leads, error);
}
