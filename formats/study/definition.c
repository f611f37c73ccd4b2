#include "formats/study/definition.h"

#include <math.h>

#include "formats/study/gates.h"
#include "formats/study/rows.h"
#include "formats/study/times.h"

static const ctg_option output_options[] = {
    {"pairs", CTG_AS_FLAG, offsetof(ctg_compare_options, compare.keeps_pairs),
     .help = "print the aligned samples instead of figures"},
    {0},
};

static bool write_pairs(ctg_sink *table, const ctg_comparison *comparison, ctg_error *error) {
    const ctg_pairs *pairs = &comparison->pairs;
    int decimals = ctg_value_decimals(&comparison->whole.values);
    ctg_field row[] = {ctg_text("record", comparison->record.name), ctg_number("time_s", 0, 6),
                       ctg_number("reference", 0, decimals), ctg_number("test", 0, decimals),
                       ctg_number("difference", 0, decimals)};
    if (!ctg_sink_begin(table, &comparison->record, CTG_FIELDS(row), error))
        return false;
    for (size_t i = 0; i < pairs->count; i++) {
        row[1].number = ctg_pair_time(comparison, i);
        row[2].number = pairs->reference[i];
        row[3].number = pairs->test[i];
        row[4].number = pairs->test[i] - pairs->reference[i];
        if (!isnan(row[4].number) && !ctg_sink_row(table, CTG_FIELDS(row), error))
            return false;
    }
    return true;
}

static bool write_figures(ctg_sink *table, const ctg_compare_settings *settings,
                          const ctg_comparison *comparison, ctg_error *error) {
    size_t count;
    const ctg_figures *figures = ctg_listed_figures(settings, comparison, &count);
    for (size_t i = 0; i < count; i++) {
        ctg_comparison_row row;
        ctg_make_comparison_row(&row, settings, comparison, &figures[i]);
        if (!ctg_sink_begin(table, &comparison->record, row.fields, error) ||
            !ctg_sink_row(table, row.fields, error))
            return false;
    }
    return true;
}

bool ctg_write_study(ctg_sink *table, const ctg_study *study, ctg_error *error) {
    const ctg_compare_settings *settings = study->settings;
    for (size_t i = 0; i < study->count; i++) {
        const ctg_comparison *comparison = &study->items[i];
        if (ctg_comparison_failed(comparison))
            continue;
        if (!(settings->keeps_pairs ? write_pairs(table, comparison, error)
                                    : write_figures(table, settings, comparison, error)))
            return false;
        ctg_comparison_row summary;
        ctg_make_comparison_row(&summary, settings, comparison, &comparison->whole);
        ctg_sink_end(table, &comparison->record, summary.fields);
    }
    return table->methods->flush(table, error);
}

static bool settle(void *opaque, ctg_error *error) {
    ctg_compare_options *settings = opaque;
    ctg_give_sides_the_source(&settings->compare, &settings->shared.analysis.source);
    if (settings->compare.keeps_pairs &&
        (settings->compare.window_s > 0 || settings->shared.summary))
        return CTG_FAIL(error, "`pairs` goes with neither `window` nor `summary`");
    return ctg_compare_check(&settings->compare, error) &&
           ctg_gates_check(&settings->compare, error);
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    ctg_compare_options *settings = opaque;
    settings->compare = ctg_compare_defaults(&settings->shared);
    groups[0] = ctg_sides_group(&settings->compare);
    groups[1] = ctg_clock_group(&settings->compare);
    groups[2] = ctg_press_group(&settings->compare);
    groups[3] = ctg_statistics_group(&settings->compare);
    groups[4] = (ctg_option_group){"Figures and gates", output_options, settings, true};
    return 5;
}

const ctg_definition ctg_compare_definition = {
    .name = "compare",
    .purpose = "Measures how well a test agrees with a reference. Each is a trace, beats, events, "
               "a recording, or a folder of them. One file may hold both.",
    .options_size = sizeof(ctg_compare_options),
    .describe = describe,
    .settle = settle,
};
