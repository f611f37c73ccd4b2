/* --signal doppler: audio from a Doppler probe, or from one for each twin. */
#include <math.h>

#include "cmd/ctg-synth/signals.h"
#include "formats/audio/wav_writer.h"

typedef struct {
    ctg_doppler_signal signal;
    int rate_hz; /* WAV takes whole rates alone. */
    ctg_wav_encoding encoding;
} doppler_settings;

static doppler_settings settings;

#define MEMBER(name) offsetof(doppler_settings, name)

static const ctg_option options[] = {
    {"rate", CTG_AS_INTEGER, MEMBER(rate_hz), "HZ", "sampling rate", .min = 1000, .max = 192000},
    {"sample-type", CTG_AS_CHOICE, MEMBER(encoding), "pcm16|float",
     .help = "type of the samples in the WAV file"},
    {"snr", CTG_AS_NUMBER, MEMBER(signal.snr_db), "DB", "the fetal heart's power over the noise's",
     .min = -40, .max = 120},
    {"mother", CTG_AS_NUMBER, MEMBER(signal.mother_db), "DB",
     "add the mother's pulse, this much louder than the fetal heart", .min = -60, .max = 40},
    {"dropouts", CTG_AS_NUMBER, MEMBER(signal.dropouts_per_hour), "N",
     "times an hour that the heart leaves the beam", .max = 360},
    {"knocks", CTG_AS_NUMBER, MEMBER(signal.knocks_per_hour), "N", "knocks on the probe an hour",
     .max = 20000},
    {"movement-level", CTG_AS_NUMBER, MEMBER(signal.movement_db), "DB",
     "a movement's echo over the fetal heart's", .min = -60, .max = 20},
    {"systole", CTG_AS_TIME, MEMBER(signal.systole_s), "TIME",
     "hold the fetal systole at this length, whatever the rate", .min = 0.1, .max = 0.5},
    {"similar-sounds", CTG_AS_FLAG, MEMBER(signal.has_similar_sounds),
     .help = "make each fetal beat two sounds that are nearly alike"},
    {0},
};

static void set_defaults(void) {
    ctg_doppler_signal signal = ctg_doppler_signal_defaults();
    settings = (doppler_settings){signal, (int)signal.rate_hz, CTG_WAV_PCM16};
}

static bool has_mother(void) {
    return !isnan(settings.signal.mother_db);
}

static bool write_audio(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                        ctg_error *error) {
    settings.signal.rate_hz = settings.rate_hz;
    ctg_recording *audio = ctg_synth_doppler(physiology, &settings.signal, error);
    bool done = audio && ctg_write_wav(file, audio, settings.encoding, warnings, error);
    ctg_synth_free(audio);
    return done;
}

const synth_signal synth_doppler = {
    .name = "doppler",
    .endings = " wav ",
    .group = {"For --signal doppler", options, &settings, false},
    .set_defaults = set_defaults,
    .has_mother = has_mother,
    .write = write_audio,
};
