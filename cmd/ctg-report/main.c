/* ctg-report: draws a recording, a table or a comparison as HTML, PDF, PNG or SVG. */
#include <math.h>

#include "cmd/ctg-report/destination.h"
#include "cmd/ctg-report/findings.h"
#include "core/job.h"
#include "core/option_list.h"
#include "formats/input/span_table.h"
#include "formats/stream/format.h"

#define MEMBER(name) offsetof(report_settings, name)

static const ctg_option drawing_options[] = {
    {"speed", CTG_AS_NUMBER, MEMBER(cm_per_min), "CM",
     "paper speed in cm a minute, usually 1 or 3 [1; faster for under 6 min]", .min = 0.01,
     .max = 600},
    {"patient-name", CTG_AS_FLAG, MEMBER(shows_patient),
     .help = "show the patient's name and code"},
    {0},
};

static const ctg_option record_options[] = {
    {"events", CTG_AS_TEXT, MEMBER(events_path), "FILE",
     .help = "also mark the events of this table", .is_input = true},
    {"movements", CTG_AS_FLAG, MEMBER(finds_movements),
     .help = "find and count fetal movements, as ctg-movement does"},
    {"trust-beats", CTG_AS_FLAG, MEMBER(trusts_beats),
     .help = "no beat is missed or false, as in verified annotations"},
    {"signal-from", CTG_AS_TIME, MEMBER(signal_from_s), "TIME",
     "where the stretch of raw signal starts [--from]", .max = CTG_MAX_DURATION_S},
    {"signal-length", CTG_AS_TIME, MEMBER(signal_length_s), "TIME",
     "length of the stretch of raw signal", .min = 0.5, .max = 120},
    {"signal-channels", CTG_AS_TEXT, MEMBER(signal_channels), "LIST",
     .help = "which channels it shows, up to six [--channels, or the first]"},
    {0},
};

static const ctg_option compare_options[] = {
    {"compare", CTG_AS_FLAG, MEMBER(compares),
     .help = "draw how a test agrees with its reference, or a study of many"},
    {0},
};

static const ctg_option format_options[] = {
    {"format", CTG_AS_CHOICE, MEMBER(format), "html|pdf|png|svg",
     .help = "for --out-dir or standard output [html]; a file's ending decides"},
    {0},
};

/* The groups, in the order of --help. */
enum { FIRST_OF_RECORDS = 1, FIRST_OF_COMPARISONS = 6, FIRST_SHARED = 11, FIRST_RUNNING = 15 };

/* As it would be typed; empty if it has no value. */
static report_option spell_option(const ctg_option_entry *entry) {
    char buffer[200], number[CTG_NUMBER_SIZE] = "";
    ctg_field value = ctg_option_value(entry, buffer, sizeof buffer);
    report_option option = {""};
    if (value.type == CTG_FIELD_NUMBER && isfinite(value.number))
        ctg_format_number(value.number, CTG_EXACT, number);
    const char *text = value.text ? value.text : number;
    if (value.type == CTG_FIELD_BOOLEAN)
        snprintf(option.text, sizeof option.text, "--%s%s", value.number > 0 ? "" : "no-",
                 value.name);
    else if (text[0])
        snprintf(option.text, sizeof option.text, "--%s %s", value.name, text);
    return option;
}

/* An option of the other kind of report is refused: a gate that is not applied must not seem to
 * have passed. */
static bool note_changes(report_settings *settings, const cli_command *command,
                         const report_option *defaults, ctg_error *error) {
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count = ctg_list_options(command->groups, entries);
    for (size_t i = 0; i < count; i++) {
        report_option option = spell_option(&entries[i]);
        if (entries[i].group->is_plumbing || strcmp(option.text, defaults[i].text) == 0)
            continue;
        ptrdiff_t group = entries[i].group - command->groups.items;
        if (settings->compares && group >= FIRST_OF_RECORDS && group < FIRST_OF_COMPARISONS)
            return CTG_FAIL(error, "--%s does not go with --compare", entries[i].option->name);
        if (!settings->compares && group >= FIRST_OF_COMPARISONS && group < FIRST_SHARED)
            return CTG_FAIL(error, "--%s needs --compare", entries[i].option->name);
        settings->changed[settings->changed_count++] = option;
    }
    return true;
}

static bool reads_pipe(const cli_settings *shared) {
    for (size_t i = 0; i < shared->run->operand_count; i++)
        if (strcmp(shared->run->operands[i], "-") == 0)
            return true;
    return shared->run->files_from && strcmp(shared->run->files_from, "-") == 0;
}

static bool settle(report_settings *settings, ctg_error *error) {
    cli_settings *shared = &settings->shared;
    if (settings->signal_from_s < shared->run->analysis.from_s ||
        settings->signal_from_s >= shared->run->analysis.to_s)
        return CTG_FAIL(error, "put --signal-from between --from and --to");
    if (settings->events_path && strcmp(settings->events_path, "-") == 0 && reads_pipe(shared))
        return CTG_FAIL(error, "standard input can be read only once");
    if (settings->compares)
        ctg_give_sides_the_source(&settings->compare, &shared->run->analysis.source);
    else
        ctg_morphology_settle(shared->run, &settings->analyses->morphology);
    if (settings->finds_movements &&
        !ctg_movement_settle(&settings->analyses->movement, &shared->run->analysis, error))
        return false;
    settings->compare.keeps_sides = true;
    return ctg_analysis_check(&shared->run->analysis, error) &&
           (settings->compares || ctg_morphology_check(&settings->analyses->morphology, error)) &&
           ctg_hrv_settle(&settings->analyses->hrv, &shared->run->analysis, error) &&
           report_choose_format(settings, error);
}

int main(int argc, char **argv) {
    struct report_analyses analyses = {ctg_morphology_defaults(), ctg_hrv_default_settings(),
                                       ctg_movement_default_settings()};
    analyses.hrv.measures = "time,stv,spectrum,poincare";
    ctg_settings run = ctg_default_settings();
    report_settings settings = {.shared = {.run = &run},
                                .format = -1,
                                .cm_per_min = NAN,
                                .signal_from_s = NAN,
                                .signal_length_s = 10,
                                .analyses = &analyses};
    cli_settings *shared = &settings.shared;
    settings.compare = ctg_compare_defaults(&run);
    ctg_option_group groups[2 * CTG_MAX_GROUPS] = {
        {"Drawing", drawing_options, &settings, false},
        [FIRST_OF_RECORDS] = {"Drawing", record_options, &settings, false},
        ctg_morphology_group(&analyses.morphology),
        ctg_hrv_measures_group(&analyses.hrv),
        ctg_hrv_trace_group(&analyses.hrv),
        ctg_hrv_cleaning_group(&analyses.hrv),
        [FIRST_OF_COMPARISONS] = {"What is compared", compare_options, &settings, false},
        ctg_sides_group(&settings.compare),
        ctg_clock_group(&settings.compare),
        ctg_statistics_group(&settings.compare),
        ctg_press_group(&settings.compare),
        [FIRST_SHARED] = ctg_heart_group(&run),
        ctg_input_group(&run),
        ctg_range_group(&run),
        [FIRST_RUNNING - 1] = {"Output", format_options, &settings, true},
    };
    size_t group_count = cli_add_running_options(shared, groups, FIRST_RUNNING);
    group_count = cli_add_cohort_options(shared, groups, group_count);
    const cli_command command = {
        "ctg-report",
        "[FILE...]",
        "Draws a recording, trace, beats or events, or with --compare a "
        "REFERENCE and a TEST. -o names a .html, .pdf, .png or .svg file, "
        "and --out-dir a folder for several records and their index. With no FILE, or "
        "with -, reads standard input.",
        {groups, group_count}};
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    report_option defaults[CTG_MAX_OPTIONS];
    for (size_t i = ctg_list_options(command.groups, entries); i-- > 0;)
        defaults[i] = spell_option(&entries[i]);
    int status;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    ctg_error error;
    if (!note_changes(&settings, &command, defaults, &error) || !settle(&settings, &error))
        return cli_usage_error(&shared->messages, &error);
    status = !ctg_load_spans(&run) ? CLI_TROUBLE
             : settings.compares   ? report_comparisons(&command, &settings)
                                   : report_records(&command, &settings);
    ctg_unload_spans(&run);
    ctg_release_fonts();
    return status;
}
