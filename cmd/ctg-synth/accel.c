/* --signal accel: accelerometers on the mother's abdomen and back. */
#include "cmd/ctg-synth/signals.h"

static ctg_accel_signal settings;

#define MEMBER(name) offsetof(ctg_accel_signal, name)

static const ctg_option options[] = {
    {"rate", CTG_AS_NUMBER, MEMBER(rate_hz), "HZ", "sampling rate", .min = 20, .max = 2000},
    {"sensors", CTG_AS_INTEGER, MEMBER(sensors), "N", "how many on the abdomen", .min = 1,
     .max = 16},
    {"no-reference", CTG_AS_FLAG, MEMBER(without_reference),
     .help = "leave out the sensor on the mother's back"},
    {"snr", CTG_AS_NUMBER, MEMBER(snr_db), "DB",
     "a typical movement, right under a sensor, over noise", .min = -40, .max = 120},
    {0},
};

static void set_defaults(void) {
    settings = ctg_accel_signal_defaults();
}

static bool has_mother(void) {
    return true;
}

static bool write_sensors(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                          ctg_error *error) {
    return synth_write_edf(ctg_synth_accel(physiology, &settings, error), file, warnings, error);
}

const synth_signal synth_accel = {
    .name = "accel",
    .endings = " edf ",
    .group = {"For --signal accel", options, &settings, false},
    .set_defaults = set_defaults,
    .has_mother = has_mother,
    .write = write_sensors,
};
