#include "cmd/common/compare_settings.h"

#include <string.h>
#include <unistd.h>

#include "cmd/common/reading_options.h"
#include "formats/input/reader.h"

#define MEMBER(name) offsetof(cli_compare_settings, name)
#define SIDES(name, type, member, value, help, least, greatest)                                    \
    {"reference-" name,                                                                            \
     type,                                                                                         \
     MEMBER(reference.reading.member),                                                             \
     value,                                                                                        \
     "--" name " for the reference alone",                                                         \
     .min = (least),                                                                               \
     .max = (greatest)},                                                                           \
        {"test-" name,                                                                             \
         type,                                                                                     \
         MEMBER(test.reading.member),                                                              \
         value,                                                                                    \
         "--" name " for the test alone",                                                          \
         .min = (least),                                                                           \
         .max = (greatest)},

static const cli_option side_options[] = {
    {"as", CLI_CHOICE, MEMBER(compared), "auto|values|beats|events",
     .help = "auto takes beats or events if both sides are such, and else values"},
    {"manifest", CLI_TEXT, MEMBER(manifest), "FILE",
     .help = "compare the pairs listed in the columns reference and test", .is_input = true},
    {"manifest-sheet", CLI_TEXT, MEMBER(manifest_sheet), "NAME",
     .help = "--sheet for a manifest that is a workbook"},
    {"reference-column", CLI_TEXT, MEMBER(reference.column), "NAME",
     .help = "a trace's column, such as toco, or any channel [fhr_bpm]"},
    {"test-column", CLI_TEXT, MEMBER(test.column), "NAME",
     .help = "the same; either alone stands for both"},
    {"reference-source", CLI_TEXT, MEMBER(reference.source), "NAME",
     .help = "--source for the reference alone"},
    {"test-source", CLI_TEXT, MEMBER(test.source), "NAME", .help = "--source for the test alone"},
    {"reference-channels", CLI_TEXT, MEMBER(reference.channels), "LIST",
     .help = "--channels for the reference alone"},
    {"test-channels", CLI_TEXT, MEMBER(test.channels), "LIST",
     .help = "--channels for the test alone"},
    {"reference-method", CLI_TEXT, MEMBER(reference.method), "NAME",
     .help = "--fhr-method for the reference alone"},
    {"test-method", CLI_TEXT, MEMBER(test.method), "NAME",
     .help = "--fhr-method for the test alone"},
    {"reference-files", CLI_TEXT, MEMBER(reference.files), "PATTERN",
     .help = "which of a folder's files, such as '*.beats.csv'"},
    {"test-files", CLI_TEXT, MEMBER(test.files), "PATTERN", .help = "the same for the test"},
    {"reference-annotations", CLI_FLAG, MEMBER(reference.annotations),
     .help = "take a recording's own events instead of finding them"},
    {"test-annotations", CLI_FLAG, MEMBER(test.annotations), .help = "the same for the test"},
    {"kinds", CLI_TEXT, MEMBER(kinds), "LIST", .help = "kinds of event to compare [all]"},
    CLI_READING_OPTIONS(SIDES) /* Each entry has its comma. */
    {0},
};

static const cli_option clock_options[] = {
    {"offset", CLI_TIME, MEMBER(clock.offset_s), "TIME",
     "what the test's clock reads when the reference's reads 0", .min = -CTG_MAX_DURATION_S,
     .max = CTG_MAX_DURATION_S},
    {"drift", CLI_NUMBER, MEMBER(clock.drift_ppm), "PPM", "how fast the test's clock gains",
     .min = -CLI_MAX_DRIFT_PPM, .max = CLI_MAX_DRIFT_PPM},
    {"align", CLI_FLAG, MEMBER(align), .help = "estimate offset and drift, and apply them"},
    {"max-offset", CLI_TIME, MEMBER(agreement.max_offset_s), "TIME",
     "how far from --offset to search", .min = 1, .max = 86400},
    {0},
};

static const cli_option statistics_options[] = {
    {"window", CLI_TIME, MEMBER(window_s), "TIME", "give a row for each window of this length",
     .min = 1, .max = CTG_MAX_DURATION_S},
    {"epoch", CLI_TIME, MEMBER(epoch_s), "TIME", "compare medians over epochs of this length",
     .min = 1e-3, .max = CTG_MAX_DURATION_S},
    {"tolerance", CLI_NUMBER, MEMBER(tolerance_ms), "MS",
     "how many milliseconds apart two beats or instants may be", .max = 1e6},
    {"overlap", CLI_TIME, MEMBER(agreement.overlap_s), "TIME",
     "two events match if they share more than this", .max = 86400},
    {"deming-ratio", CLI_NUMBER, MEMBER(agreement.deming_ratio), "RATIO",
     "the test's error variance over the reference's", .min = 1e-6, .max = 1e6},
    {"resamples", CLI_INTEGER, MEMBER(agreement.resamples), "N", "of the bootstrap; 0 for none",
     .max = 1e6},
    {"seed", CLI_INTEGER, MEMBER(agreement.seed), "N", "of the bootstrap", .max = 2e9},
    {"require", CLI_LIST, MEMBER(gates), "GATE",
     .help = "exit 1 unless every row meets it, as in 'ccc>=0.95' or 'pooled:f1>0.9'; repeatable"},
    {0},
};

cli_compare_settings cli_compare_defaults(const cli_settings *shared) {
    ctg_agreement_options agreement = ctg_agreement_defaults();
    return (cli_compare_settings){
        .shared = shared, .agreement = agreement, .tolerance_ms = 1000 * agreement.tolerance_s};
}

cli_group cli_sides_group(cli_compare_settings *settings) {
    return (cli_group){"What is compared", side_options, settings, false};
}

cli_group cli_clock_group(cli_compare_settings *settings) {
    return (cli_group){"Clocks", clock_options, settings, false};
}

cli_group cli_statistics_group(cli_compare_settings *settings) {
    return (cli_group){"Figures and gates", statistics_options, settings, false};
}

static bool names_events(const cli_compare_settings *settings) {
    return settings->kinds || settings->reference.annotations || settings->test.annotations;
}

cli_compared cli_asked_for(const cli_compare_settings *settings) {
    return names_events(settings) ? CLI_EVENTS : settings->compared;
}

ctg_agreement_options cli_agreement_options(const cli_compare_settings *settings) {
    ctg_agreement_options options = settings->agreement;
    options.tolerance_s = settings->tolerance_ms / 1000;
    return options;
}

ctg_analysis cli_side_analysis(const cli_compare_settings *settings, const cli_side_options *side) {
    ctg_analysis analysis = settings->shared->analysis;
    analysis.source = side->source ? side->source : analysis.source;
    analysis.channels = side->channels ? side->channels : analysis.channels;
    analysis.method = side->method ? side->method : analysis.method;
    return analysis;
}

size_t cli_pair_options(const cli_option **options, size_t room) {
    size_t count = 0;
    for (const cli_option *option = side_options; option->name && count < room; option++) {
        bool is_of_side = option->offset >= MEMBER(reference) &&
                          option->offset < MEMBER(test) + sizeof(cli_side_options);
        if (is_of_side && option->type != CLI_FLAG && !strstr(option->name, "-files"))
            options[count++] = option;
    }
    return count;
}

ctg_read_options cli_side_reading(const cli_compare_settings *settings,
                                  const cli_side_options *side) {
    return ctg_override_options(settings->shared->reading, &side->reading);
}

const char *cli_compared_name(cli_compared compared) {
    return compared == CLI_BEATS ? "beats" : compared == CLI_EVENTS ? "events" : "values";
}

static bool differ(const char *a, const char *b) {
    return a && b ? strcmp(a, b) != 0 : a != b;
}

/* A column that is named for one side alone stands for both. */
bool cli_sides_differ(const cli_side_options *a, const cli_side_options *b) {
    return (a->column && b->column && differ(a->column, b->column)) ||
           differ(a->source, b->source) || differ(a->channels, b->channels) ||
           differ(a->method, b->method) || a->annotations != b->annotations ||
           !ctg_read_alike(&a->reading, &b->reading);
}

static bool one_operand_serves(const cli_compare_settings *settings) {
    const cli_side_options *a = &settings->reference, *b = &settings->test;
    return (a->column && b->column) || differ(a->files, b->files) || cli_sides_differ(a, b);
}

static bool check_operands(const cli_compare_settings *settings, ctg_error *error) {
    char *const *operands = settings->shared->operands;
    size_t count = settings->shared->operand_count;
    int piped = (strcmp(operands[0], "-") == 0) + (count > 1 && strcmp(operands[1], "-") == 0);
    if (settings->manifest)
        return (count == 1 && piped) || CTG_FAIL(error, "give --manifest or files, not both");
    if (count > 2)
        return CTG_FAIL(error, "give one reference and one test; for more, use two folders or "
                               "--manifest");
    if (count == 1 && !one_operand_serves(settings))
        return CTG_FAIL(error, "give a reference and a test, or one file with --reference-column "
                               "and --test-column");
    if (piped > 1)
        return CTG_FAIL(error, "standard input can be read only once");
    return !piped || !isatty(STDIN_FILENO) ||
           CTG_FAIL(error, "no input; name a file or pipe one in");
}

bool cli_compare_check(const cli_compare_settings *settings, ctg_error *error) {
    enum { MIN_RESAMPLES = 99 };
    bool has_column = settings->reference.column || settings->test.column;
    bool needs_values =
        has_column || settings->window_s > 0 || settings->epoch_s > 0 || settings->keeps_pairs;
    if (needs_values && settings->compared > CLI_VALUES)
        return CTG_FAIL(error, "columns, windows, epochs and pairs are of values, not of %s",
                        cli_compared_name(settings->compared));
    if (names_events(settings) &&
        (needs_values || (settings->compared != CLI_BY_KIND && settings->compared != CLI_EVENTS)))
        return CTG_FAIL(error, "kinds and annotations are for comparing events");
    /* Every other time is in seconds, and so this one will be typed in seconds too. */
    if (settings->tolerance_ms > 0 && settings->tolerance_ms < 1)
        return CTG_FAIL(error, "--tolerance is in milliseconds, 0 or from 1; for %g s, give %g",
                        settings->tolerance_ms, 1000 * settings->tolerance_ms);
    if (settings->agreement.resamples > 0 && settings->agreement.resamples < MIN_RESAMPLES)
        return CTG_FAIL(error, "--resamples: give 0, or at least %d", MIN_RESAMPLES);
    if (settings->manifest_sheet && !settings->manifest)
        return CTG_FAIL(error, "--manifest-sheet needs --manifest");
    const char *formats[] = {settings->reference.reading.format, settings->test.reading.format};
    for (size_t side = 0; side < 2; side++)
        if (formats[side] && !ctg_check_format(formats[side], error))
            return false;
    ctg_analysis reference = cli_side_analysis(settings, &settings->reference);
    ctg_analysis test = cli_side_analysis(settings, &settings->test);
    return check_operands(settings, error) && ctg_analysis_check(&reference, error) &&
           ctg_analysis_check(&test, error);
}
