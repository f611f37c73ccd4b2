#include "analysis/movement/inertial_channels.h"

#include <ctype.h>
#include <stdio.h>

#include "core/array.h"
#include "core/selection.h"
#include "ctg/role.h"

/* Each list is in lower case, with every word between spaces. */
static const char ACCEL_UNITS[] = " g mg m/s2 m/s^2 m/s² m/s/s m/sec2 m/sec^2 ";
static const char GYRO_UNITS[] = " deg/s deg/sec °/s dps mdps rad/s rad/sec ";
static const char MATERNAL_PLACES[] = " maternal mother ref reference back thigh chest ";
static const char BOOKKEEPING[] = " label labels class target truth annotation event events marker "
                                  "mark button press pressed kick kicks felt flag trigger status "
                                  "state index counter packet timestamp temp temperature battery ";

typedef enum { UNNAMED, ACCELEROMETER, GYROSCOPE } instrument;

/* Longer names come first. One letter is a name only with an axis, as in "gz". */
static const struct {
    const char *name;
    instrument is;
} NAMES[] = {{"accelerometer", ACCELEROMETER},
             {"acceleration", ACCELEROMETER},
             {"accel", ACCELEROMETER},
             {"acc", ACCELEROMETER},
             {"a", ACCELEROMETER},
             {"gyroscope", GYROSCOPE},
             {"gyro", GYROSCOPE},
             {"gyr", GYROSCOPE},
             {"g", GYROSCOPE}};

enum { TEXT_SIZE = sizeof(ctg_channel), UNMISTAKABLE_LETTERS = 4 };

typedef struct {
    instrument is;
    bool has_axis, is_maternal, is_bookkeeping;
    char place[TEXT_SIZE]; /* What is left of the label without the instrument and the axis. */
} parsed_label;

static bool is_in(const char *list, const char *word) {
    char spaced[TEXT_SIZE + 2];
    snprintf(spaced, sizeof spaced, " %s ", word);
    for (char *at = spaced; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return strstr(list, spaced) != NULL;
}

static bool is_axis(const char *word) {
    return is_in(" x y z ", word);
}

/* Takes an instrument's name out of a word, such as "accx", "xgyro" or "leftaccel". */
static void take_name(char *word, parsed_label *parsed) {
    for (size_t n = 0; n < CTG_COUNT(NAMES); n++) {
        const char *at = strstr(word, NAMES[n].name);
        if (!at)
            continue;
        size_t length = strlen(NAMES[n].name);
        char rest[TEXT_SIZE];
        snprintf(rest, sizeof rest, "%.*s%s", (int)(at - word), word, at + length);
        if (length >= UNMISTAKABLE_LETTERS ||
            (length > 1 ? !rest[0] || is_axis(rest) : at == word && is_axis(rest))) {
            parsed->is = NAMES[n].is;
            if (is_axis(at + length)) {
                parsed->has_axis = true;
                rest[at - word] = '\0';
            }
            memcpy(word, rest, strlen(rest) + 1);
            return;
        }
    }
}

static parsed_label parse_label(const ctg_channel *channel) {
    parsed_label parsed = {.is_bookkeeping = ctg_channel_role(channel) != CTG_ROLE_NONE};
    size_t used = 0;
    for (const char *at = channel->label; *at;) {
        if (!isalpha((unsigned char)*at)) {
            if (!strchr(" _-.", *at))
                parsed.place[used++] = *at;
            at++;
            continue;
        }
        char word[TEXT_SIZE] = "";
        for (size_t i = 0; isalpha((unsigned char)*at); at++)
            word[i++] = (char)tolower((unsigned char)*at);
        take_name(word, &parsed);
        parsed.is_maternal |= is_in(MATERNAL_PLACES, word);
        parsed.is_bookkeeping |= is_in(BOOKKEEPING, word);
        parsed.has_axis |= is_axis(word);
        for (size_t i = 0; word[i] && !is_axis(word); i++)
            parsed.place[used++] = word[i];
    }
    if (is_in(ACCEL_UNITS, channel->unit))
        parsed.is = ACCELEROMETER;
    else if (is_in(GYRO_UNITS, channel->unit))
        parsed.is = GYROSCOPE;
    parsed.is_bookkeeping &= !(parsed.is != UNNAMED && parsed.has_axis);
    return parsed;
}

bool ctg_is_inertial(const ctg_channel *channel) {
    parsed_label parsed = parse_label(channel);
    return parsed.is != UNNAMED && !parsed.is_bookkeeping;
}

/* A channel whose label names no axis is a sensor by itself. */
static size_t find_sensor(const ctg_movement_leads *leads, const ctg_channel *channels,
                          const parsed_label *parsed, bool is_maternal) {
    for (size_t lead = 0; parsed->has_axis && lead < leads->count; lead++) {
        parsed_label other = parse_label(&channels[leads->indices[lead]]);
        if (other.has_axis && other.is == parsed->is && strcmp(other.place, parsed->place) == 0 &&
            leads->sensors[leads->sensor_of[lead]].is_maternal == is_maternal)
            return leads->sensor_of[lead];
    }
    return leads->sensor_count;
}

static bool add_axis(ctg_movement_leads *leads, const ctg_channel *channels, size_t index,
                     bool is_maternal, ctg_error *error) {
    parsed_label parsed = parse_label(&channels[index]);
    size_t sensor = find_sensor(leads, channels, &parsed, is_maternal), lead = leads->count;
    if (!ctg_add_movement_lead(leads, index, error))
        return false;
    leads->sensor_count += sensor == leads->sensor_count;
    leads->sensor_of[lead] = sensor;
    leads->sensors[sensor].axes++;
    leads->sensors[sensor].is_maternal = is_maternal;
    leads->sensors[sensor].is_gyroscope = parsed.is == GYROSCOPE;
    leads->has_gyroscope |= parsed.is == GYROSCOPE && !is_maternal;
    return true;
}

static bool is_among(size_t index, const size_t *indices, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (indices[i] == index)
            return true;
    return false;
}

static bool weigh_sensors(ctg_movement_leads *leads, ctg_warnings *warnings, ctg_error *error) {
    size_t main_sensors = 0, maternal_sensors = 0;
    for (size_t s = 0; s < leads->sensor_count; s++) {
        main_sensors += ctg_is_main_sensor(leads, s);
        maternal_sensors += leads->sensors[s].is_maternal;
    }
    for (size_t lead = 0; lead < leads->count; lead++)
        leads->weights[lead] = ctg_is_main_sensor(leads, leads->sensor_of[lead]);
    if (main_sensors == 1 && maternal_sensors == 0)
        ctg_warn(warnings, "with one sensor, the mother's brief motions count as movement; see "
                           "`maternal-channels`");
    return main_sensors > 0 ||
           CTG_FAIL(error, "there is no accelerometer on the abdomen; choose with `channels`");
}

bool ctg_choose_inertial(ctg_record *record, const size_t *indices, size_t count, bool is_chosen,
                         const char *maternal_channels, ctg_movement_leads *leads,
                         ctg_error *error) {
    const ctg_channel *channels = record->recording.channels;
    size_t *maternal = ctg_allocate(record->recording.channel_count, sizeof *maternal, error);
    size_t maternal_count = 0;
    bool done =
        maternal && (!maternal_channels || ctg_find_channels(&record->recording, maternal_channels,
                                                             maternal, &maternal_count, error));
    bool needs_name = false;
    for (size_t i = 0; i < count && !is_chosen; i++)
        needs_name |= ctg_is_inertial(&channels[indices[i]]);
    for (size_t i = 0; done && i < count; i++) {
        parsed_label parsed = parse_label(&channels[indices[i]]);
        if (parsed.is_bookkeeping && is_chosen)
            ctg_warn(&record->warnings, "channel '%s' is left out, as its label is no sensor's",
                     channels[indices[i]].label);
        if (!parsed.is_bookkeeping && (parsed.is != UNNAMED || !needs_name) &&
            !is_among(indices[i], maternal, maternal_count))
            done = add_axis(leads, channels, indices[i], !maternal_channels && parsed.is_maternal,
                            error);
    }
    for (size_t i = 0; done && i < maternal_count; i++)
        done = add_axis(leads, channels, maternal[i], true, error);
    free(maternal);
    return done && weigh_sensors(leads, &record->warnings, error);
}
