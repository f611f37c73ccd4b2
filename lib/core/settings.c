#include "core/settings.h"

#include "core/reading_options.h"

#define MEMBER(name) offsetof(ctg_settings, name)
#define READING(name, type, member, value, help, least, greatest)                                  \
    {name, type, MEMBER(reading.member), value, help, .min = (least), .max = (greatest)},

static const ctg_option input_options[] = {
    CTG_READING_OPTIONS(READING) /* Each entry has its comma. */
    {"channels", CTG_AS_TEXT, MEMBER(analysis.channels), "LIST",
     .help = "channels to use, by number from 1 or by label, with commas between"},
    {"from", CTG_AS_TIME, MEMBER(analysis.from_s), "TIME", "start here: seconds or h:mm:ss",
     .max = CTG_MAX_DURATION_S},
    {"to", CTG_AS_TIME, MEMBER(analysis.to_s), "TIME", "stop here", .max = CTG_MAX_DURATION_S},
    {0},
};

static const ctg_option range_options[] = {
    {"last", CTG_AS_TIME, MEMBER(last_s), "TIME",
     "use this length of each record, ending at its last fetal rate", .min = 1,
     .max = CTG_MAX_DURATION_S},
    {"spans", CTG_AS_TEXT, MEMBER(spans_path), "FILE",
     .help = "use the part of each record that this table of record,start_s,end_s gives",
     .is_input = true},
    {0},
};

static const ctg_option heart_options[] = {
    {"source", CTG_AS_TEXT, MEMBER(source), "NAME",
     .help = "what the signal is: doppler, sound, abdominal, ecg, pulse or trace. Without it audio "
             "is Doppler, and labels decide the rest"},
    {"subject", CTG_AS_CHOICE, MEMBER(analysis.subject), "fetal|adult",
     .help = "use the ranges of a fetus or of an adult"},
    {"fhr-method", CTG_AS_TEXT, MEMBER(analysis.method), "NAME",
     .help = "how beats and rate are found, as `method` of ctg-fhr"},
    {"clean", CTG_AS_SWITCH, MEMBER(analysis.clean),
     .help = "reject rates that cannot be the heart's, and a monitor's false signal [on]"},
    {"min-bpm", CTG_AS_NUMBER, MEMBER(analysis.min_bpm), "BPM", "slowest rate searched [30]",
     .min = 5, .max = 360},
    {"max-bpm", CTG_AS_NUMBER, MEMBER(analysis.max_bpm), "BPM",
     "fastest rate searched [240; 220 for an adult]", .min = 5, .max = 360},
    {"gate", CTG_AS_SWITCH, MEMBER(analysis.gate),
     .help = "reject sudden changes of interval [on for the classic methods]"},
    {"gate-tolerance", CTG_AS_NUMBER, MEMBER(analysis.gate_options.tolerance), "SHARE",
     "change that the gate accepts", .min = 0.01, .max = 10},
    {"gate-relock", CTG_AS_INTEGER, MEMBER(analysis.gate_options.relock_beats), "BEATS",
     "rejections in a row before the gate accepts a new rate", .min = 1, .max = 1000},
    {"epsilon", CTG_AS_NUMBER, MEMBER(analysis.acf_epsilon), "SHARE",
     "method acf: how far below r(1) a peak may lie [0.25]", .min = 0.001, .max = 0.999},
    {0},
};

ctg_settings ctg_default_settings(void) {
    return (ctg_settings){.analysis = ctg_analysis_defaults(), .jobs = 1};
}

ctg_option_group ctg_input_group(ctg_settings *settings) {
    return (ctg_option_group){"Input", input_options, settings, false};
}

ctg_option_group ctg_range_group(ctg_settings *settings) {
    return (ctg_option_group){"Input", range_options, settings, false};
}

ctg_option_group ctg_heart_group(ctg_settings *settings) {
    return (ctg_option_group){"Finding the heart", heart_options, settings, false};
}
