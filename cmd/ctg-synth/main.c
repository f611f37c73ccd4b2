/* ctg-synth: seeded test recordings with their truth. */
#include <sys/stat.h>
#include <unistd.h>

#include "cmd/common/session.h"
#include "cmd/ctg-synth/signals.h"
#include "cmd/ctg-synth/truth.h"
#include "core/array.h"
#include "formats/stream/names.h"

static const synth_signal *const SIGNALS[] = {&synth_doppler, &synth_abdominal, &synth_sound,
                                              &synth_trace,   &synth_array,     &synth_accel};
#define SIGNAL_NAMES                                                                               \
    "doppler|abdominal|sound|trace|array|accel" /* In the same order, with | between. */

typedef struct {
    ctg_settings run;
    cli_settings shared;
    int signal;
    ctg_physiology_options physiology;
    const char *truth_prefix;
} synth_settings;

#define MEMBER(name) offsetof(synth_settings, name)

static const ctg_option recording_options[] = {
    {"signal", CTG_AS_CHOICE, MEMBER(signal), SIGNAL_NAMES, .help = "what to make"},
    {"seed", CTG_AS_INTEGER, MEMBER(physiology.seed), "N", "the same seed gives the same bytes",
     .max = INT32_MAX},
    {"duration", CTG_AS_TIME, MEMBER(physiology.duration_s), "TIME", "seconds or h:mm:ss",
     .min = 0.1, .max = CTG_MAX_SYNTH_S},
    {"truth", CTG_AS_TEXT, MEMBER(truth_prefix), "PREFIX",
     .help =
         "write PREFIX.beats.csv and PREFIX.events.csv [the output's name without its extension]"},
    {0},
};

static const ctg_option heart_options[] = {
    {"fetuses", CTG_AS_INTEGER, MEMBER(physiology.fetuses), "N", "0 for no heart, 2 for twins",
     .max = CTG_MAX_FETUSES},
    {"baseline", CTG_AS_NUMBER, MEMBER(physiology.baseline_bpm[0]), "BPM",
     "the fetus's resting rate", .min = 30, .max = 300},
    {"twin-baseline", CTG_AS_NUMBER, MEMBER(physiology.baseline_bpm[1]), "BPM",
     "the second twin's resting rate", .min = 30, .max = 300},
    {"variability", CTG_AS_NUMBER, MEMBER(physiology.variability_bpm), "BPM",
     "standard deviation about the baseline", .max = 25},
    {"accelerations", CTG_AS_NUMBER, MEMBER(physiology.accelerations_per_hour), "N",
     "accelerations an hour, on average", .max = 75},
    {"decelerations", CTG_AS_NUMBER, MEMBER(physiology.decelerations_per_hour), "N",
     "decelerations an hour, on average", .max = 49},
    {"ectopics", CTG_AS_NUMBER, MEMBER(physiology.ectopics_per_hour), "N",
     "premature beats an hour, on average", .max = 3000},
    {"ventricular", CTG_AS_NUMBER, MEMBER(physiology.ventricular_share), "SHARE",
     "share of the premature beats that are ventricular; the rest are atrial", .max = 1},
    {"mother-bpm", CTG_AS_NUMBER, MEMBER(physiology.mother_bpm), "BPM", "the mother's rate",
     .min = 30, .max = 200},
    {"sinusoid", CTG_AS_NUMBER, MEMBER(physiology.sinusoid_bpm), "BPM",
     "add a sine wave to the rate, this high from trough to peak", .max = 60},
    {"sinusoid-cycles", CTG_AS_NUMBER, MEMBER(physiology.sinusoid_per_minute), "N",
     "cycles of the sine wave a minute", .min = 0.5, .max = 20},
    {0},
};

static const ctg_option labour_options[] = {
    {"contractions", CTG_AS_NUMBER, MEMBER(physiology.labour.contractions_per_hour), "N",
     "contractions an hour", .max = 60},
    {"dip-share", CTG_AS_NUMBER, MEMBER(physiology.labour.share), "SHARE",
     "share of the contractions that cause a deceleration", .max = 1},
    {"dip-type", CTG_AS_CHOICE, MEMBER(physiology.labour.type), "variable|early|late",
     .help = "type of those decelerations"},
    {"dip-depth", CTG_AS_NUMBER, MEMBER(physiology.labour.depth_bpm), "BPM", "their depth",
     .min = 1, .max = 150},
    {"dip-length", CTG_AS_TIME, MEMBER(physiology.labour.length_s), "TIME", "their duration",
     .min = 4, .max = 1800},
    {"dip-lag", CTG_AS_TIME, MEMBER(physiology.labour.lag_s), "TIME",
     "from a contraction's peak to a late nadir", .max = 90},
    {0},
};

static const ctg_option motion_options[] = {
    {"movements", CTG_AS_NUMBER, MEMBER(physiology.motion.movements_per_hour), "N",
     "fetal movements an hour, on average", .max = 300},
    {"answered", CTG_AS_NUMBER, MEMBER(physiology.motion.response_share), "SHARE",
     "share of the movements that cause an acceleration, if none is under way", .max = 1},
    {"maternal-motions", CTG_AS_NUMBER, MEMBER(physiology.motion.maternal_per_hour), "N",
     "the mother's coughs, shifts and walks an hour", .max = 200},
    {0},
};

/* Offers the options of `count` signals from `first` on. Otherwise as cli_start(). */
static bool parse(synth_settings *settings, size_t first, size_t count, int argc, char **argv,
                  int *status) {
    *settings =
        (synth_settings){.run = ctg_default_settings(), .physiology = ctg_physiology_defaults()};
    settings->shared.run = &settings->run;
    ctg_option_group groups[CTG_COUNT(SIGNALS) + 6] = {
        {"Recording", recording_options, settings, false},
        {"Hearts", heart_options, settings, false},
        {"Labour", labour_options, settings, false},
        {"Movement", motion_options, settings, false},
    };
    size_t group_count = 4;
    for (size_t s = first; s < first + count; s++) {
        SIGNALS[s]->set_defaults();
        groups[group_count++] = SIGNALS[s]->group;
    }
    group_count = cli_add_running_options(&settings->shared, groups, group_count);
    const cli_command command = {"ctg-synth",
                                 "-o FILE",
                                 "Simulates a recording, and writes its true beats and events "
                                 "beside it.",
                                 {groups, group_count}};
    /* Offered together, the signals share these names. */
    settings->shared.redefined = count > 1
                                     ? " bursts dropouts fetal hum mains mother movement-level "
                                       "rate rotations similar-sounds snr systole wander "
                                     : NULL;
    return cli_start(&command, &settings->shared, argc, argv, status);
}

/* The signal that the arguments name in full, or the number of signals if they name none. */
static size_t named_signal(int argc, char **argv) {
    static const char JOINED[] = "--signal=";
    size_t named = CTG_COUNT(SIGNALS);
    for (int i = 1; i < argc; i++) {
        const char *name = strcmp(argv[i - 1], "--signal") == 0 ? argv[i] : "";
        if (strncmp(argv[i], JOINED, strlen(JOINED)) == 0)
            name = argv[i] + strlen(JOINED);
        for (size_t s = 0; s < CTG_COUNT(SIGNALS); s++)
            if (strcmp(name, SIGNALS[s]->name) == 0)
                named = s;
    }
    return named;
}

/* Standard output, a pipe or a device has no place beside it, and needs no ending. */
static bool names_a_file(const char *path) {
    struct stat found;
    return path && strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0 &&
           (stat(path, &found) != 0 || S_ISREG(found.st_mode));
}

static bool check(synth_settings *settings, ctg_error *error) {
    const cli_settings *shared = &settings->shared;
    const synth_signal *signal = SIGNALS[settings->signal];
    const char *path = shared->run->output_path;
    if (shared->run->operand_count > 1 || strcmp(shared->run->operands[0], "-") != 0)
        return CTG_FAIL(error, "there is no input to name; give the output with -o");
    if (!path && isatty(STDOUT_FILENO))
        return CTG_FAIL(error, "a recording is not for a terminal; give a file with -o");
    if (names_a_file(path) &&
        (!ctg_has_ending(path, signal->endings) || strcasecmp(strrchr(path, '.'), ".gz") == 0))
        return CTG_FAIL(error, "the file of --signal %s must have the ending:%.*s", signal->name,
                        (int)strlen(signal->endings) - 1, signal->endings);
    return true;
}

/* Returns where the truth goes, or NULL for nowhere. */
static const char *truth_prefix(synth_settings *settings, char buffer[PATH_MAX]) {
    const char *path = settings->shared.run->output_path;
    if (settings->truth_prefix || !names_a_file(path))
        return settings->truth_prefix;
    snprintf(buffer, PATH_MAX, "%.*s", (int)(strrchr(path, '.') - path), path);
    return buffer;
}

/* No file takes its name until all are written, so a failure leaves an old set as it was. */
static int write_all(synth_settings *settings, ctg_physiology *physiology) {
    const synth_signal *signal = SIGNALS[settings->signal];
    cli_messages *messages = &settings->shared.messages;
    const char *place = cli_output_name(&settings->shared);
    char buffer[PATH_MAX];
    const char *prefix = truth_prefix(settings, buffer);
    ctg_output output;
    synth_truth truth = {0};
    ctg_warnings warnings = {0};
    ctg_error error;
    int status = CLI_TROUBLE;

    if (!ctg_output_open(&output, settings->shared.run->output_path, false, &error) ||
        !signal->write(physiology, output.file, &warnings, &error)) {
        cli_error(messages, place, &error);
        goto done;
    }
    ctg_report_warnings(&messages->observer, place, &warnings, NULL);
    if (prefix && !synth_truth_write(&truth, prefix, physiology, signal->has_mother(), messages))
        goto done;
    if (!ctg_output_commit(&output, &error))
        cli_error(messages, place, &error);
    else if (synth_truth_commit(&truth, messages))
        status = CLI_DONE;
done:
    ctg_output_abandon(&output);
    synth_truth_abandon(&truth);
    ctg_warnings_clear(&warnings);
    return status;
}

int main(int argc, char **argv) {
    synth_settings settings;
    int status;
    /* Signals may share an option's name, so the first pass only learns which one is meant. */
    size_t named = named_signal(argc, argv), all = CTG_COUNT(SIGNALS);
    if (!parse(&settings, named < all ? named : 0, named < all ? 1 : all, argc, argv, &status) ||
        !parse(&settings, (size_t)settings.signal, 1, argc, argv, &status))
        return status;

    ctg_error error;
    ctg_physiology physiology;
    if (!check(&settings, &error) || !ctg_simulate(&settings.physiology, &physiology, &error))
        return cli_usage_error(&settings.shared.messages, &error);
    status = write_all(&settings, &physiology);
    ctg_physiology_clear(&physiology);
    return status;
}
