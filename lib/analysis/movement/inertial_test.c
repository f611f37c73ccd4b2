/* Inertial sensors made of white noise and tones, which owe nothing to the simulator. */
#include "ctg/movement.h"

#include <stdio.h>
#include <string.h>

#include "analysis/movement/inertial_channels.h"
#include "core/testing.h"

enum { RATE_HZ = 30, SENSORS = 4, AXES = 6, CHANNELS = SENSORS * AXES, GYRO_X = 3 };

typedef struct {
    ctg_channel channels[CHANNELS];
    double *values[CHANNELS];
    size_t count, next, block_size;
    ctg_analysis analysis;
    ctg_movement *movement;
    ctg_movement_summary summary;
} test_sensors;

static ctg_read read_sensors(void *state, ctg_samples *block, ctg_error *error) {
    test_sensors *sensors = state;
    (void)error;
    size_t count = ctg_min_size(sensors->block_size, sensors->count - sensors->next);
    for (size_t c = 0; c < CHANNELS; c++)
        block[c] = (ctg_samples){sensors->values[c] + sensors->next, count};
    sensors->next += count;
    return count ? CTG_READ_OK : CTG_READ_END;
}

/* Each axis has an offset, as raw counts do, and noise of size 1. */
static test_sensors noise_for(size_t seconds) {
    test_sensors sensors = {
        .count = seconds * RATE_HZ, .block_size = 1000, .analysis = ctg_analysis_defaults()};
    uint64_t seed = 1;
    for (size_t c = 0; c < CHANNELS; c++) {
        ctg_channel *channel = &sensors.channels[c];
        *channel = (ctg_channel){.rate_hz = RATE_HZ, .samples = (int64_t)sensors.count};
        snprintf(channel->label, sizeof channel->label, "%c%c%zu", "ag"[c % AXES / 3], "xyz"[c % 3],
                 c / AXES + 1);
        require((sensors.values[c] = calloc(sensors.count, sizeof(double))));
        for (size_t i = 0; i < sensors.count; i++)
            sensors.values[c][i] = 1000 * (double)c + test_normal(&seed);
    }
    return sensors;
}

static void shake(test_sensors *sensors, size_t channel, double from_s, double length_s,
                  double size) {
    for (size_t i = 0; (double)i < length_s * RATE_HZ; i++)
        sensors->values[channel][(size_t)(from_s * RATE_HZ) + i] +=
            size * sin(2 * M_PI * 3 * (double)i / RATE_HZ);
}

static const ctg_events *analyse(test_sensors *sensors) {
    ctg_movement_options options = ctg_movement_defaults();
    ctg_record record = {.kinds = CTG_RECORDING,
                         .recording = {sensors->channels, CHANNELS, false, read_sensors, sensors}};
    sensors->next = 0;
    ctg_movement_free(sensors->movement);
    sensors->movement = ctg_movement_new(&options, NULL, NULL, NULL);
    require(sensors->movement &&
            ctg_movement_read(sensors->movement, &record, &sensors->analysis, false, NULL) &&
            ctg_movement_finish(sensors->movement, &sensors->summary, NULL, NULL));
    ctg_record_clear(&record);
    return ctg_movement_events(sensors->movement);
}

static void clear(test_sensors *sensors) {
    for (size_t c = 0; c < CHANNELS; c++)
        free(sensors->values[c]);
    ctg_movement_free(sensors->movement);
}

/* Kicks at 4 and 100 s. The mother at 40 s, unevenly at 70 s, and with a jolt at 120 s. */
static test_sensors kicks_and_mother(void) {
    test_sensors sensors = noise_for(150);
    shake(&sensors, GYRO_X, 4, 0.4, 15);
    for (size_t s = 0; s < SENSORS; s++) {
        shake(&sensors, s * AXES + GYRO_X, 40, 4, 10);
        shake(&sensors, s * AXES + GYRO_X, 70, 16, s == 2 ? 300 : 10);
        shake(&sensors, s * AXES + GYRO_X + 1, 100, 0.4, s == 1 ? 40 : 12);
        shake(&sensors, s * AXES + GYRO_X, 120, 0.7, 40);
    }
    return sensors;
}

TEST(a_kick_is_brief_and_local) {
    const double starts_s[] = {4, 40, 70, 100, 120};
    test_sensors sensors = kicks_and_mother();
    const ctg_events *events = analyse(&sensors);
    require(events->count == CTG_COUNT(starts_s) + 1);
    for (size_t i = 0; i < CTG_COUNT(starts_s); i++) {
        assert_string_equal(events->items[i].kind, i % 3 == 0 ? "movement" : "maternal_motion");
        assert_near(events->items[i].start_s, starts_s[i], 0.5);
    }
    assert_near(sensors.summary.signal_s, 150 - 4 - 16 - 1, 4);
    clear(&sensors);
}

TEST(the_block_size_changes_nothing) {
    test_sensors sensors = kicks_and_mother();
    for (size_t c = 0; c < CHANNELS; c++)
        for (size_t i = 0; i < RATE_HZ; i++)
            sensors.values[c][(size_t)104 * RATE_HZ + i] = sensors.values[0][i] = NAN;
    ctg_event whole[7];
    sensors.block_size = sensors.count;
    require(analyse(&sensors)->count == CTG_COUNT(whole));
    memcpy(whole, ctg_movement_events(sensors.movement)->items, sizeof whole);
    for (sensors.block_size = 1; sensors.block_size < 1000; sensors.block_size *= 13) {
        const ctg_events *events = analyse(&sensors);
        require(events->count == CTG_COUNT(whole));
        for (size_t i = 0; i < CTG_COUNT(whole); i++) {
            assert_near(events->items[i].start_s, whole[i].start_s, 0);
            assert_near(events->items[i].end_s, whole[i].end_s, 0);
            assert_memory_equal(events->items[i].measures, whole[i].measures,
                                sizeof whole[i].measures);
        }
    }
    clear(&sensors);
}

TEST(an_hour_of_white_noise_gives_at_most_one_movement) {
    const char *const choices[] = {NULL, "ax1,ay1,az1,ax2,ay2,az2", "ax1,ax2,ax3,ax4", "gx1"};
    test_sensors sensors = noise_for(3600);
    for (size_t i = 0; i < CTG_COUNT(choices); i++) {
        sensors.analysis.channels = choices[i];
        analyse(&sensors);
        assert_true(sensors.summary.movements <= 1);
        assert_near(sensors.summary.signal_s, 3600, 0);
    }
    clear(&sensors);
}

TEST(flat_gyroscopes_are_lost_time) {
    test_sensors sensors = noise_for(60);
    for (size_t c = 0; c < CHANNELS; c++)
        if (c % AXES >= GYRO_X)
            memset(sensors.values[c], 0, sensors.count * sizeof(double));
    assert_string_equal(analyse(&sensors)->items[0].type, "flat");
    assert_true(isnan(sensors.summary.movements_per_hour));
    clear(&sensors);
}

TEST(axes_are_grouped_by_their_labels) {
    /* The sensor of each, or -1 if it is none. */
    const struct {
        const char *label, *unit;
        int sensor;
        bool is_gyroscope;
    } cases[] = {
        {"ax1", "", 0, false},      {"AZ1", "", 0, false},          {"gz1", "", 1, true},
        {"ax12", "", 2, false},     {"acc_x", "", 3, false},        {"AccY", "", 3, false},
        {"gyro_y", "", 4, true},    {"z", "deg/s", 4, true},        {"left.gyr.x", "", 5, true},
        {"LeftGyroY", "", 5, true}, {"accel_7", "g", 6, false},     {"accel_8", "", 7, false},
        {"label", "", -1, false},   {"accel_label", "", -1, false}, {"marker", "g", -1, false},
        {"mx1", "", -1, false},     {"accuracy", "", -1, false},    {"day", "", -1, false}};
    ctg_channel channels[CTG_COUNT(cases)] = {0};
    size_t indices[CTG_COUNT(cases)], used = 0;
    for (size_t c = 0; c < CTG_COUNT(cases); c++) {
        snprintf(channels[c].label, sizeof channels[c].label, "%s", cases[c].label);
        snprintf(channels[c].unit, sizeof channels[c].unit, "%s", cases[c].unit);
        indices[c] = c;
        used += cases[c].sensor >= 0;
    }
    ctg_record record = {.recording = {.channels = channels, .channel_count = CTG_COUNT(cases)}};
    ctg_movement_leads leads = {.source = CTG_MOVEMENT_ACCEL};
    require(ctg_choose_inertial(&record, indices, CTG_COUNT(cases), false, NULL, &leads, NULL));
    assert_int_equal(leads.count, used);
    for (size_t c = 0; c < used; c++) {
        assert_int_equal(leads.sensor_of[c], cases[c].sensor);
        assert_int_equal(leads.sensors[leads.sensor_of[c]].is_gyroscope, cases[c].is_gyroscope);
    }
}

RUN_TESTS(cmocka_unit_test(a_kick_is_brief_and_local),
          cmocka_unit_test(the_block_size_changes_nothing),
          cmocka_unit_test(an_hour_of_white_noise_gives_at_most_one_movement),
          cmocka_unit_test(flat_gyroscopes_are_lost_time),
          cmocka_unit_test(axes_are_grouped_by_their_labels))
