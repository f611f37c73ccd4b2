/* --signal trace: a monitor's rates and toco, as CSV. */
#include "cmd/ctg-synth/signals.h"
#include "formats/tables/samples.h"

static ctg_trace_signal settings;

#define MEMBER(name) offsetof(ctg_trace_signal, name)

static const ctg_option options[] = {
    {"strength", CTG_AS_NUMBER, MEMBER(strength), "UNITS", "height of a contraction on the toco",
     .max = 100},
    {"no-toco", CTG_AS_FLAG, MEMBER(without_toco), .help = "leave the toco out"},
    {"dropouts", CTG_AS_NUMBER, MEMBER(dropouts_per_hour), "N",
     "times an hour that the rate is lost", .max = 360},
    {"felt", CTG_AS_NUMBER, MEMBER(felt_share), "SHARE",
     "share of the movements for which the mother presses the button", .max = 1},
    {0},
};

static void set_defaults(void) {
    settings = ctg_trace_signal_defaults();
}

static bool has_mother(void) {
    return false;
}

static bool write_trace(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings,
                        ctg_error *error) {
    (void)warnings;
    ctg_recording *trace = ctg_synth_trace(physiology, &settings, error);
    ctg_writer table = ctg_writer_on(file, NULL, CTG_CSV);
    const ctg_record unnamed = {0};
    bool done = trace && ctg_write_samples(&table.sink, &unnamed, trace, false, error);
    ctg_sink_end(&table.sink, &unnamed, CTG_NO_FIELDS);
    ctg_writer_clear(&table);
    ctg_synth_free(trace);
    return done;
}

const synth_signal synth_trace = {
    .name = "trace",
    .endings = " csv ",
    .group = {"For --signal trace", options, &settings, false},
    .set_defaults = set_defaults,
    .has_mother = has_mother,
    .write = write_trace,
};
