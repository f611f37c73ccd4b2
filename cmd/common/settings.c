#include "cmd/common/settings.h"

#include <signal.h>
#include <string.h>

#include <gsl/gsl_errno.h>
#include <sys/stat.h>

#include "cmd/common/file_set.h"
#include "cmd/common/heap.h"
#include "cmd/common/option_check.h"
#include "cmd/common/option_list.h"
#include "cmd/common/reading_options.h"
#include "formats/stream/output.h"

#define MEMBER(name) offsetof(cli_settings, name)
#define READING(name, type, member, value, help, least, greatest)                                  \
    {name, type, MEMBER(reading.member), value, help, .min = (least), .max = (greatest)},

static const cli_option input_options[] = {
    CLI_READING_OPTIONS(READING) /* Each entry has its comma. */
    {"channels", CLI_TEXT, MEMBER(analysis.channels), "LIST",
     .help = "channels to use, by number from 1 or by label, with commas between"},
    {"from", CLI_TIME, MEMBER(analysis.from_s), "TIME", "start here: seconds or h:mm:ss",
     .max = CTG_MAX_DURATION_S},
    {"to", CLI_TIME, MEMBER(analysis.to_s), "TIME", "stop here", .max = CTG_MAX_DURATION_S},
    {0},
};

static const cli_option heart_options[] = {
    {"source", CLI_TEXT, MEMBER(source), "NAME",
     .help = "what the signal is: doppler, sound, abdominal, ecg, pulse or trace. Without it audio "
             "is Doppler, and labels decide the rest"},
    {"subject", CLI_CHOICE, MEMBER(analysis.subject), "fetal|adult", .help = "whose heart it is"},
    {"fhr-method", CLI_TEXT, MEMBER(analysis.method), "NAME",
     .help = "how beats and rate are found, as --method of ctg-fhr"},
    {"clean", CLI_SWITCH, MEMBER(analysis.clean),
     .help = "reject rates that cannot be the heart's, and a monitor's false signal [on]"},
    {"min-bpm", CLI_NUMBER, MEMBER(analysis.min_bpm), "BPM", "slowest rate searched [30]", .min = 5,
     .max = 360},
    {"max-bpm", CLI_NUMBER, MEMBER(analysis.max_bpm), "BPM",
     "fastest rate searched [240; 220 for an adult]", .min = 5, .max = 360},
    {"gate", CLI_SWITCH, MEMBER(analysis.gate),
     .help = "reject sudden changes of interval [on for the classic methods]"},
    {"gate-tolerance", CLI_NUMBER, MEMBER(analysis.gate_options.tolerance), "SHARE",
     "change that the gate accepts", .min = 0.01, .max = 10},
    {"gate-relock", CLI_INTEGER, MEMBER(analysis.gate_options.relock_beats), "BEATS",
     "rejections in a row before the gate believes a new rate", .min = 1, .max = 1000},
    {"epsilon", CLI_NUMBER, MEMBER(analysis.acf_epsilon), "SHARE",
     "method acf: how far below r(1) a peak may lie [0.25]", .min = 0.001, .max = 0.999},
    {0},
};

static const cli_option output_options[] = {
    {"format", CLI_CHOICE, MEMBER(format), "csv|json", .help = "JSON is one object a record"},
    {"summary", CLI_FLAG, MEMBER(summary), .help = "print one row a record"},
    {0},
};

static const cli_option running_options[] = {
    {"output", CLI_TEXT, MEMBER(output_path), "FILE", "write here, whole or not at all",
     .letter = 'o'},
    {"jobs", CLI_INTEGER, MEMBER(jobs), "N", "threads to use; the output is the same", .min = 1,
     .max = 1024, .letter = 'j'},
    {"quiet", CLI_FLAG, MEMBER(messages.quiet), .help = "print no warnings", .letter = 'q'},
    {0},
};

static const cli_option cohort_options[] = {
    {"out-dir", CLI_TEXT, MEMBER(out_dir), "FOLDER", .help = "write a file for each record here"},
    {"resume", CLI_FLAG, MEMBER(resume),
     .help = "with --out-dir: skip inputs that are done, unchanged, with the same options"},
    {"shard", CLI_TEXT, MEMBER(shard), "I/N",
     .help = "work on the I-th of N equal shares of the inputs"},
    {"files-from", CLI_TEXT, MEMBER(files_from), "LIST",
     .help = "take inputs from this file, one path a line; - is standard input"},
    {0},
};

cli_settings cli_default_settings(void) {
    return (cli_settings){.analysis = ctg_analysis_defaults(), .jobs = 1, .messages.file = stderr};
}

cli_group cli_input_group(cli_settings *settings) {
    return (cli_group){"Input", input_options, settings, false};
}

cli_group cli_heart_group(cli_settings *settings) {
    return (cli_group){"Finding the heart", heart_options, settings, false};
}

cli_group cli_output_group(cli_settings *settings) {
    return (cli_group){"Output", output_options, settings, true};
}

cli_group cli_running_group(cli_settings *settings) {
    return (cli_group){"Output", running_options, settings, true};
}

cli_group cli_cohort_group(cli_settings *settings) {
    return (cli_group){"Cohorts", cohort_options, settings, true};
}

static bool is_among(const cli_option *option, const cli_option *table) {
    while (table->name && table != option)
        table++;
    return table == option;
}

bool cli_is_running_option(const cli_option *option) {
    return is_among(option, running_options) || is_among(option, cohort_options);
}

bool cli_names_folder(const char *operand) {
    struct stat status;
    return strcmp(operand, "-") != 0 && stat(operand, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool spares_side_inputs(const cli_command *command, const char *output, ctg_error *error) {
    cli_entry entries[CLI_MAX_OPTIONS];
    size_t count = cli_list_options(command, entries);
    for (size_t i = 0; i < count; i++)
        if (cli_are_one_file(cli_input_path(&entries[i]), output))
            return CTG_FAIL(error, "%s is an input, of --%s; write to another file", output,
                            entries[i].option->name);
    return true;
}

bool cli_start(const cli_command *command, cli_settings *settings, int argc, char **argv,
               int *status) {
    static char *const standard_input[] = {"-"};
    /* Both then show as a write that fails, which is reported like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    gsl_set_error_handler_off(); /* It would abort; the library checks what GSL returns. */
    cli_tune_heap();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    settings->messages.tool = command->name;

    ctg_error error;
    if (!cli_check_options(command, settings->redefined, &error)) {
        *status = cli_error(&settings->messages, NULL, &error);
        return false;
    }
    int first = argc;
    cli_parsed parsed = cli_parse(command, argc, argv, &first, &error);
    if (parsed == CLI_PROCEED && !spares_side_inputs(command, settings->output_path, &error))
        parsed = CLI_MISUSED;
    *status = CLI_DONE;
    if (parsed == CLI_MISUSED)
        *status = cli_usage_error(&settings->messages, &error);
    if (parsed == CLI_ANSWERED && (fflush(stdout) != 0 || ferror(stdout)) &&
        !ctg_write_failed(&error))
        *status = cli_error(&settings->messages, "standard output", &error);
    settings->analysis.source = settings->source;
    settings->operands = first < argc ? argv + first : standard_input;
    settings->operand_count = first < argc ? (size_t)(argc - first) : !settings->files_from;
    settings->is_cohort = settings->files_from || settings->operand_count > 1 ||
                          cli_names_folder(settings->operands[0]);
    return parsed == CLI_PROCEED;
}
