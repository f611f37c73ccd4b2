#include "formats/study/settings.h"

#include <string.h>
#include <unistd.h>

#include "core/reading_options.h"
#include "formats/input/reader.h"
#include "formats/study/movement_search.h"

#define MEMBER(name) offsetof(ctg_compare_settings, name)
#define SIDES(name, type, member, value, help, least, greatest)                                    \
    {"reference-" name,                                                                            \
     type,                                                                                         \
     MEMBER(reference.reading.member),                                                             \
     value,                                                                                        \
     "`" name "` for the reference alone",                                                         \
     .min = (least),                                                                               \
     .max = (greatest)},                                                                           \
        {"test-" name,                                                                             \
         type,                                                                                     \
         MEMBER(test.reading.member),                                                              \
         value,                                                                                    \
         "`" name "` for the test alone",                                                          \
         .min = (least),                                                                           \
         .max = (greatest)},

static const ctg_option side_options[] = {
    {"as", CTG_AS_CHOICE, MEMBER(compared), "auto|values|beats|events|movements",
     .help = "auto compares beats or events if both sides hold them, movements if the reference "
             "holds button presses, and otherwise values"},
    {"manifest", CTG_AS_TEXT, MEMBER(manifest), "FILE",
     .help = "compare the pairs listed in the columns reference and test", .is_input = true},
    {"manifest-sheet", CTG_AS_TEXT, MEMBER(manifest_sheet), "NAME",
     .help = "`sheet` for a manifest that is a workbook"},
    {"reference-column", CTG_AS_TEXT, MEMBER(reference.column), "NAME",
     .help = "a trace's column, such as toco, or any channel [fhr_bpm]"},
    {"test-column", CTG_AS_TEXT, MEMBER(test.column), "NAME",
     .help = "the same for the test; if only one is given, it applies to both"},
    {"reference-source", CTG_AS_TEXT, MEMBER(reference.source), "NAME",
     .help = "`source` for the reference alone"},
    {"test-source", CTG_AS_TEXT, MEMBER(test.source), "NAME",
     .help = "`source` for the test alone"},
    {"reference-channels", CTG_AS_TEXT, MEMBER(reference.channels), "LIST",
     .help = "`channels` for the reference alone"},
    {"test-channels", CTG_AS_TEXT, MEMBER(test.channels), "LIST",
     .help = "`channels` for the test alone"},
    {"reference-method", CTG_AS_TEXT, MEMBER(reference.method), "NAME",
     .help = "`fhr-method` for the reference alone"},
    {"test-method", CTG_AS_TEXT, MEMBER(test.method), "NAME",
     .help = "`fhr-method` for the test alone"},
    {"reference-files", CTG_AS_TEXT, MEMBER(reference.files), "PATTERN",
     .help = "which of a folder's files, such as '*.beats.csv'"},
    {"test-files", CTG_AS_TEXT, MEMBER(test.files), "PATTERN", .help = "the same for the test"},
    {"reference-annotations", CTG_AS_FLAG, MEMBER(reference.annotations),
     .help = "take a recording's own events instead of finding them"},
    {"test-annotations", CTG_AS_FLAG, MEMBER(test.annotations), .help = "the same for the test"},
    {"kinds", CTG_AS_TEXT, MEMBER(kinds), "LIST", .help = "kinds of event to compare [all]"},
    CTG_READING_OPTIONS(SIDES) /* Each entry has its comma. */
    {0},
};

static const ctg_option clock_options[] = {
    {"offset", CTG_AS_TIME, MEMBER(clock.offset_s), "TIME",
     "what the test's clock reads when the reference's reads 0", .min = -CTG_MAX_DURATION_S,
     .max = CTG_MAX_DURATION_S},
    {"drift", CTG_AS_NUMBER, MEMBER(clock.drift_ppm), "PPM", "how fast the test's clock gains",
     .min = -CTG_MAX_DRIFT_PPM, .max = CTG_MAX_DRIFT_PPM},
    {"align", CTG_AS_FLAG, MEMBER(align), .help = "estimate offset and drift, and apply them"},
    {"max-offset", CTG_AS_TIME, MEMBER(agreement.max_offset_s), "TIME",
     "how far from `offset` to search", .min = 1, .max = 86400},
    {0},
};

static const ctg_option statistics_options[] = {
    {"window", CTG_AS_TIME, MEMBER(window_s), "TIME", "give a row for each window of this length",
     .min = 1, .max = CTG_MAX_DURATION_S},
    {"epoch", CTG_AS_TIME, MEMBER(epoch_s), "TIME", "compare medians over epochs of this length",
     .min = 1e-3, .max = CTG_MAX_DURATION_S},
    {"tolerance", CTG_AS_NUMBER, MEMBER(tolerance_ms), "MS",
     "how many milliseconds apart two beats or instants may be", .max = 1e6},
    {"overlap", CTG_AS_TIME, MEMBER(agreement.overlap_s), "TIME",
     "two events match if they share more than this", .max = 86400},
    {"deming-ratio", CTG_AS_NUMBER, MEMBER(agreement.deming_ratio), "RATIO",
     "the test's error variance over the reference's", .min = 1e-6, .max = 1e6},
    {"resamples", CTG_AS_INTEGER, MEMBER(agreement.resamples), "N",
     "number of bootstrap resamples; 0 for none", .max = 1e6},
    {"seed", CTG_AS_INTEGER, MEMBER(agreement.seed), "N", "seed of the bootstrap", .max = 2e9},
    {"require", CTG_AS_LIST, MEMBER(gates), "GATE",
     .help = "exit 1 unless every row meets it, as in 'ccc>=0.95' or 'pooled:f1>0.9'; repeatable"},
    {0},
};

static const ctg_option press_options[] = {
    {"press-delay", CTG_AS_TIME, MEMBER(press_delay_s), "TIME",
     "longest delay from the end of a movement to the mother's button press", .max = 60},
    {"press-gap", CTG_AS_TIME, MEMBER(press_gap_s), "TIME",
     "a press this soon after the last is for the same movement", .max = 60},
    {0},
};

ctg_compare_settings ctg_compare_defaults(const ctg_settings *shared) {
    ctg_agreement_options agreement = ctg_agreement_defaults();
    return (ctg_compare_settings){.shared = shared,
                                  .agreement = agreement,
                                  .tolerance_ms = 1000 * agreement.tolerance_s,
                                  .press_delay_s = 4,
                                  .press_gap_s = 3};
}

ctg_option_group ctg_sides_group(ctg_compare_settings *settings) {
    return (ctg_option_group){"What is compared", side_options, settings, false};
}

ctg_option_group ctg_clock_group(ctg_compare_settings *settings) {
    return (ctg_option_group){"Clocks", clock_options, settings, false};
}

ctg_option_group ctg_statistics_group(ctg_compare_settings *settings) {
    return (ctg_option_group){"Figures and gates", statistics_options, settings, false};
}

ctg_option_group ctg_press_group(ctg_compare_settings *settings) {
    return (ctg_option_group){"Presses", press_options, settings, false};
}

void ctg_give_sides_the_source(ctg_compare_settings *settings, const char **source) {
    if (!ctg_is_movement_only_source(*source))
        return;
    ctg_side_options *reference = &settings->reference, *test = &settings->test;
    reference->source = reference->source ? reference->source : *source;
    test->source = test->source ? test->source : *source;
    *source = NULL;
}

static bool names_events(const ctg_compare_settings *settings) {
    return settings->kinds || settings->reference.annotations || settings->test.annotations;
}

ctg_compared ctg_asked_to_compare(const ctg_compare_settings *settings) {
    bool is_events = names_events(settings) || settings->compared == CTG_COMPARE_MOVEMENTS;
    return is_events ? CTG_COMPARE_EVENTS : settings->compared;
}

bool ctg_needs_values(const ctg_compare_settings *settings) {
    return settings->reference.column || settings->test.column || settings->window_s > 0 ||
           settings->epoch_s > 0 || settings->keeps_pairs;
}

bool ctg_lists_kind(const char *list, const char *kind) {
    for (size_t length; list; list = list[length] ? list + length + 1 : NULL) {
        length = strcspn(list, ",");
        if (strlen(kind) == length && strncmp(kind, list, length) == 0)
            return true;
    }
    return false;
}

ctg_agreement_options ctg_study_agreement_options(const ctg_compare_settings *settings) {
    ctg_agreement_options options = settings->agreement;
    options.tolerance_s = settings->tolerance_ms / 1000;
    return options;
}

ctg_analysis ctg_side_analysis(const ctg_compare_settings *settings, const ctg_side_options *side) {
    ctg_analysis analysis = settings->shared->analysis;
    analysis.source = side->source ? side->source : analysis.source;
    analysis.channels = side->channels ? side->channels : analysis.channels;
    analysis.method = side->method ? side->method : analysis.method;
    return analysis;
}

size_t ctg_pair_options(const ctg_option **options, size_t room) {
    size_t count = 0;
    for (const ctg_option *option = side_options; option->name && count < room; option++) {
        bool is_of_side = option->offset >= MEMBER(reference) &&
                          option->offset < MEMBER(test) + sizeof(ctg_side_options);
        if (is_of_side && option->type != CTG_AS_FLAG && !strstr(option->name, "-files"))
            options[count++] = option;
    }
    return count;
}

ctg_read_options ctg_side_reading(const ctg_compare_settings *settings,
                                  const ctg_side_options *side) {
    return ctg_override_options(settings->shared->reading, &side->reading);
}

const char *ctg_compared_name(ctg_compared compared) {
    return compared == CTG_COMPARE_BEATS    ? "beats"
           : compared >= CTG_COMPARE_EVENTS ? "events"
                                            : "values";
}

static bool differ(const char *a, const char *b) {
    return a && b ? strcmp(a, b) != 0 : a != b;
}

/* A column that is named for one side alone stands for both. */
bool ctg_sides_differ(const ctg_side_options *a, const ctg_side_options *b) {
    return (a->column && b->column && differ(a->column, b->column)) ||
           differ(a->source, b->source) || differ(a->channels, b->channels) ||
           differ(a->method, b->method) || a->annotations != b->annotations ||
           !ctg_read_alike(&a->reading, &b->reading);
}

static bool one_operand_serves(const ctg_compare_settings *settings) {
    const ctg_side_options *a = &settings->reference, *b = &settings->test;
    return (a->column && b->column) || differ(a->files, b->files) || ctg_sides_differ(a, b);
}

static bool check_operands(const ctg_compare_settings *settings, ctg_error *error) {
    char *const *operands = settings->shared->operands;
    size_t count = settings->shared->operand_count;
    int piped = (strcmp(operands[0], "-") == 0) + (count > 1 && strcmp(operands[1], "-") == 0);
    if (settings->manifest)
        return (count == 1 && piped) || CTG_FAIL(error, "give `manifest` or files, not both");
    if (count > 2)
        return CTG_FAIL(error,
                        "give one reference and one test; for more, use two folders or `manifest`");
    if (count == 1 && !one_operand_serves(settings))
        return CTG_FAIL(
            error,
            "give a reference and a test, or one file with `reference-column` and `test-column`");
    if (piped > 1)
        return CTG_FAIL(error, "standard input can be read only once");
    return !piped || !isatty(STDIN_FILENO) ||
           CTG_FAIL(error, "no input; name a file or pipe one in");
}

bool ctg_compare_check(const ctg_compare_settings *settings, ctg_error *error) {
    enum { MIN_RESAMPLES = 99 };
    bool needs_values = ctg_needs_values(settings);
    if (needs_values && settings->compared > CTG_COMPARE_VALUES)
        return CTG_FAIL(error, "columns, windows, epochs and pairs are of values, not of %s",
                        ctg_compared_name(settings->compared));
    if (names_events(settings) && (needs_values || (settings->compared != CTG_COMPARE_BY_KIND &&
                                                    settings->compared < CTG_COMPARE_EVENTS)))
        return CTG_FAIL(error, "kinds and annotations are for comparing events");
    /* Every other time is in seconds, and so this one will be typed in seconds too. */
    if (settings->tolerance_ms > 0 && settings->tolerance_ms < 1)
        return CTG_FAIL(error, "`tolerance` is in milliseconds, 0 or from 1; for %g s, give %g",
                        settings->tolerance_ms, 1000 * settings->tolerance_ms);
    if (settings->agreement.resamples > 0 && settings->agreement.resamples < MIN_RESAMPLES)
        return CTG_FAIL(error, "`resamples`: give 0, or at least %d", MIN_RESAMPLES);
    if (settings->manifest_sheet && !settings->manifest)
        return CTG_FAIL(error, "`manifest-sheet` needs `manifest`");
    const char *formats[] = {settings->reference.reading.format, settings->test.reading.format};
    for (size_t side = 0; side < 2; side++)
        if (formats[side] && !ctg_check_format(formats[side], error))
            return false;
    ctg_analysis reference = ctg_side_analysis(settings, &settings->reference);
    ctg_analysis test = ctg_side_analysis(settings, &settings->test);
    ctg_analysis *analyses[] = {&reference, &test};
    for (size_t side = 0; side < 2; side++) {
        if (!ctg_is_movement_only_source(analyses[side]->source))
            continue;
        if (needs_values || settings->compared == CTG_COMPARE_VALUES ||
            settings->compared == CTG_COMPARE_BEATS)
            return CTG_FAIL(error, "source %s gives movements, and no values or beats",
                            analyses[side]->source);
        analyses[side]->source = NULL;
    }
    return check_operands(settings, error) && ctg_analysis_check(&reference, error) &&
           ctg_analysis_check(&test, error);
}
