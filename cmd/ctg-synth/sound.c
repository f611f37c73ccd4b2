/* --signal sound: heart sounds at one microphone or an array. */
#include <math.h>

#include "cmd/ctg-synth/signals.h"
#include "formats/audio/wav_writer.h"

typedef struct {
    ctg_sound_signal signal;
    int rate_hz; /* WAV takes whole rates alone. */
} sound_settings;

static sound_settings settings;

#define MEMBER(name) offsetof(sound_settings, name)

static const ctg_option options[] = {
    {"rate", CTG_AS_INTEGER, MEMBER(rate_hz), "HZ", "sampling rate", .min = 250, .max = 192000},
    {"microphones", CTG_AS_INTEGER, MEMBER(signal.microphones), "N", "number of microphones",
     .min = 1, .max = 16},
    {"snr", CTG_AS_NUMBER, MEMBER(signal.snr_db), "DB", "the fetal sounds' power over the noise's",
     .min = -40, .max = 120},
    {"mother", CTG_AS_NUMBER, MEMBER(signal.mother_db), "DB",
     "add the mother's heart sounds, this much louder than the fetus's", .min = -60, .max = 40},
    {"dropouts", CTG_AS_NUMBER, MEMBER(signal.dropouts_per_hour), "N",
     "times an hour that the fetal sounds are absent", .max = 360},
    {"systole", CTG_AS_TIME, MEMBER(signal.systole_s), "TIME",
     "hold the fetal systole at this length, whatever the rate", .min = 0.1, .max = 0.5},
    {"similar-sounds", CTG_AS_FLAG, MEMBER(signal.has_similar_sounds),
     .help = "make each fetal beat two sounds that are nearly alike"},
    {0},
};

static void set_defaults(void) {
    ctg_sound_signal signal = ctg_sound_signal_defaults();
    settings = (sound_settings){signal, (int)signal.rate_hz};
}

static bool has_mother(void) {
    return !isnan(settings.signal.mother_db);
}

static bool write_audio(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                        ctg_error *error) {
    settings.signal.rate_hz = settings.rate_hz;
    ctg_recording *audio = ctg_synth_sound(physiology, &settings.signal, error);
    bool done = audio && ctg_write_wav(file, audio, CTG_WAV_PCM16, warnings, error);
    ctg_synth_free(audio);
    return done;
}

const synth_signal synth_sound = {
    .name = "sound",
    .endings = " wav ",
    .group = {"For --signal sound", options, &settings, false},
    .set_defaults = set_defaults,
    .has_mother = has_mother,
    .write = write_audio,
};
