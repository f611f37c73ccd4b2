/* --signal abdominal and --signal array: ECG leads on the mother's abdomen. */
#include <string.h>

#include "cmd/ctg-synth/signals.h"
#include "formats/edf/writer.h"

static ctg_abdominal_signal settings, array_settings;

#define MEMBER(name) offsetof(ctg_abdominal_signal, name)

static const ctg_option options[] = {
    {"leads", CTG_AS_INTEGER, MEMBER(leads), "N", "number of leads", .min = 1, .max = 64},
    {"rate", CTG_AS_NUMBER, MEMBER(rate_hz), "HZ", "sampling rate", .min = 100, .max = 16000},
    {"fetal", CTG_AS_NUMBER, MEMBER(fetal_db), "DB", "the fetal R wave over the mother's",
     .min = -60, .max = 20},
    {"snr", CTG_AS_NUMBER, MEMBER(snr_db), "DB", "the fetal R wave over the noise's RMS",
     .min = -40, .max = 120},
    {"mains", CTG_AS_NUMBER, MEMBER(mains_hz), "HZ", "frequency of the hum", .min = 45, .max = 65},
    {"hum", CTG_AS_NUMBER, MEMBER(mains_uv), "UV", "amplitude of the hum", .max = 10000},
    {"wander", CTG_AS_NUMBER, MEMBER(wander_uv), "UV", "RMS of the baseline's wander",
     .max = 10000},
    {"bursts", CTG_AS_NUMBER, MEMBER(bursts_per_hour), "N",
     "bursts of the mother's muscle noise an hour", .max = 900},
    {"rotations", CTG_AS_NUMBER, MEMBER(rotations_per_hour), "N",
     "times an hour that a fetus turns", .max = 600},
    {"dropouts", CTG_AS_NUMBER, MEMBER(dropouts_per_hour), "N",
     "times an hour that the fetal signal fades away", .max = 360},
    {"movement-level", CTG_AS_NUMBER, MEMBER(movement_db), "DB",
     "the RMS of a moving fetus's muscles over its R wave", .min = -60, .max = 20},
    {0},
};

static void set_defaults(void) {
    settings = ctg_abdominal_signal_defaults();
}

static void set_array_defaults(void) {
    array_settings = ctg_abdominal_signal_defaults();
    array_settings.is_array = true;
    array_settings.leads = 5;
    array_settings.rate_hz = 250;
}

static bool has_mother(void) {
    return true;
}

bool synth_write_edf(ctg_recording *recording, FILE *file, ctg_warnings *warnings,
                     ctg_error *error) {
    ctg_record record = {0};
    bool done =
        recording &&
        ctg_write_edf(file, &record, (ctg_edf_content){.recording = recording, .is_computed = true},
                      error);
    for (size_t i = 0; i < record.warnings.count; i++)
        ctg_warn(warnings, "%s", record.warnings.messages[i]);
    ctg_record_clear(&record);
    ctg_synth_free(recording);
    return done;
}

static bool write_leads(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                        ctg_error *error) {
    return synth_write_edf(ctg_synth_abdominal(physiology, &settings, error), file, warnings,
                           error);
}

static bool write_array(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                        ctg_error *error) {
    return synth_write_edf(ctg_synth_abdominal(physiology, &array_settings, error), file, warnings,
                           error);
}

const synth_signal synth_abdominal = {
    .name = "abdominal",
    .endings = " edf ",
    .group = {"For --signal abdominal", options, &settings, false},
    .set_defaults = set_defaults,
    .has_mother = has_mother,
    .write = write_leads,
};

const synth_signal synth_array = {
    .name = "array",
    .endings = " edf ",
    .group = {"For --signal array", options + 1, &array_settings, false}, /* All but --leads. */
    .set_defaults = set_array_defaults,
    .has_mother = has_mother,
    .write = write_array,
};
