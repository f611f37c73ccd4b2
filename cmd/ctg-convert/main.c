/* ctg-convert: any input in another format, neither analysed nor cleaned. */
#include <string.h>
#include <unistd.h>

#include "cmd/common/tool.h"
#include "formats/convert/convert.h"
#include "formats/stream/format.h"

#define MEMBER(name) offsetof(convert_settings, name)

static const ctg_option output_options[] = {
    {"format", CTG_AS_CHOICE, MEMBER(format), "csv|json|edf|wav|wfdb",
     .help = "what to write [by the ending of -o, else csv]"},
    {"patient-name", CTG_AS_FLAG, MEMBER(patient_name),
     .help = "EDF and --index: keep the patient's name"},
    {"sample-type", CTG_AS_CHOICE, MEMBER(encoding), "pcm16|float",
     .help = "WAV: the type of a sample"},
    {"full-scale", CTG_AS_NUMBER, MEMBER(full_scale), "LEVEL",
     "WAV: the level that is written as 1", .min = 1e-12, .max = 1e15},
    {"clock", CTG_AS_NUMBER, MEMBER(clock_hz), "HZ",
     "WFDB: ticks a second in which beats are timed", .min = 1, .max = CTG_MAX_RATE_HZ},
    {0},
};

static bool choose_format(cli_tool *tool, ctg_error *error) {
    convert_settings *settings = tool->run.options;
    const char *path = settings->shared.output_path ? settings->shared.output_path : "-";
    if (!convert_choose_format(settings, path, error))
        return false;
    tool->settings.format = settings->format == TO_JSON ? CTG_JSON : CTG_CSV;
    tool->settings.out_ending = convert_formats[settings->format].ending;
    if (settings->format <= TO_JSON)
        return true;
    const char *name = convert_formats[settings->format].name;
    if (settings->info || settings->index)
        return CTG_FAIL(error, "--%s writes CSV or JSON, not %s", settings->info ? "info" : "index",
                        name);
    if (settings->shared.out_dir)
        return true;
    if (settings->shared.is_cohort)
        return CTG_FAIL(error, "%s holds one record; use --out-dir for a file each", name);
    if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
        return CTG_FAIL(error, "%s is not text; name a file with -o", name);
    return true;
}

int main(int argc, char **argv) {
    cli_tool tool = {.analysis = "convert",
                     .own_options = {"Output", output_options, NULL, true},
                     .has_own_output = true,
                     .settle = choose_format};
    return cli_run_tool(&tool, argc, argv);
}
