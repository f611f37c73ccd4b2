#include "cmd/common/settings.h"

#include <signal.h>
#include <string.h>

#include "cmd/common/heap.h"
#include "cmd/common/option_check.h"
#include "core/array.h"
#include "formats/input/file_set.h"
#include "formats/run/run.h"
#include "formats/stream/output.h"

/* A table sets members of one struct, so tables of the two kinds take turns. */
#define OWN(name) offsetof(cli_settings, name)
#define SHARED(name) offsetof(ctg_settings, name)

static const ctg_option format_option[] = {
    {"format", CTG_AS_CHOICE, OWN(format), "csv|json",
     .help = "JSON has one object for each record"},
    {0},
};

static const ctg_option summary_option[] = {
    {"summary", CTG_AS_FLAG, SHARED(summary), .help = "print one row for each record"},
    {0},
};

static const ctg_option running_options[] = {
    {"output", CTG_AS_TEXT, SHARED(output_path), "FILE",
     "write to this file, which appears only when it is complete", .letter = 'o'},
    {"jobs", CTG_AS_INTEGER, SHARED(jobs), "N", "threads to use; the output is the same", .min = 1,
     .max = 1024, .letter = 'j'},
    {0},
};

static const ctg_option quiet_option[] = {
    {"quiet", CTG_AS_FLAG, OWN(messages.quiet), .help = "print no warnings", .letter = 'q'},
    {0},
};

static const ctg_option out_dir_option[] = {
    {"out-dir", CTG_AS_TEXT, SHARED(out_dir), "FOLDER",
     .help = "write a file for each record here"},
    {0},
};

static const ctg_option part_options[] = {
    {"resume", CTG_AS_FLAG, OWN(resume),
     .help = "with --out-dir: skip inputs that are done, unchanged, with the same options"},
    {"shard", CTG_AS_TEXT, OWN(shard), "I/N",
     .help = "work on the I-th of N equal shares of the inputs"},
    {0},
};

static const ctg_option list_option[] = {
    {"files-from", CTG_AS_TEXT, SHARED(files_from), "LIST",
     .help = "take inputs from this file, one path a line; - is standard input"},
    {0},
};

size_t cli_add_table_options(cli_settings *settings, ctg_option_group *groups, size_t count) {
    groups[count++] = (ctg_option_group){"Output", format_option, settings, true};
    groups[count++] = (ctg_option_group){"Output", summary_option, settings->run, true};
    return count;
}

size_t cli_add_running_options(cli_settings *settings, ctg_option_group *groups, size_t count) {
    groups[count++] = (ctg_option_group){"Output", running_options, settings->run, true};
    groups[count++] = (ctg_option_group){"Output", quiet_option, settings, true};
    return count;
}

size_t cli_add_cohort_options(cli_settings *settings, ctg_option_group *groups, size_t count) {
    groups[count++] = (ctg_option_group){"Cohorts", out_dir_option, settings->run, true};
    groups[count++] = (ctg_option_group){"Cohorts", part_options, settings, true};
    groups[count++] = (ctg_option_group){"Cohorts", list_option, settings->run, true};
    return count;
}

bool cli_is_running_option(const ctg_option *option) {
    const ctg_option *const tables[] = {running_options, quiet_option, out_dir_option, part_options,
                                        list_option};
    for (size_t t = 0; t < CTG_COUNT(tables); t++)
        for (const ctg_option *other = tables[t]; other->name; other++)
            if (other == option)
                return true;
    return false;
}

static bool spares_side_inputs(const cli_command *command, const char *output, ctg_error *error) {
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count = ctg_list_options(command->groups, entries);
    for (size_t i = 0; i < count; i++)
        if (ctg_are_one_file(ctg_option_input_path(&entries[i]), output))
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
    cli_tune_heap();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    ctg_settings *run = settings->run;
    settings->messages =
        cli_messages_on(settings->messages.file ? settings->messages.file : stderr, command->name);
    run->observer = &settings->messages.observer;

    ctg_error error;
    if (!cli_check_options(command, settings->redefined, &error)) {
        *status = cli_error(&settings->messages, NULL, &error);
        return false;
    }
    int first = argc;
    cli_parsed parsed = cli_parse(command, argc, argv, &first, &error);
    if (parsed == CLI_PROCEED && !spares_side_inputs(command, run->output_path, &error))
        parsed = CLI_MISUSED;
    *status = CLI_DONE;
    if (parsed == CLI_MISUSED)
        *status = cli_usage_error(&settings->messages, &error);
    if (parsed == CLI_ANSWERED && (fflush(stdout) != 0 || ferror(stdout)) &&
        !ctg_write_failed(&error))
        *status = cli_error(&settings->messages, "standard output", &error);
    run->operands = first < argc ? argv + first : standard_input;
    run->operand_count = first < argc ? (size_t)(argc - first) : !run->files_from;
    run->needs_summary = settings->format == CTG_JSON;
    ctg_complete_settings(run);
    return parsed == CLI_PROCEED;
}
