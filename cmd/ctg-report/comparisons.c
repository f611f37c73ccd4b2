#include "cmd/ctg-report/comparisons.h"

#include <math.h>

#include "cmd/ctg-report/agreement.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"
#include "formats/study/rows.h"

static const ctg_listing_column value_columns[] = {
    {"Pairs", "n", false},
    {"Coverage, %", "coverage_pct", false},
    {"Concordance", "ccc", false},
    {"Bias", "bias", false},
    {"Lower limit", "loa_low", false},
    {"Upper limit", "loa_high", false},
    {"Within ±5, %", "within_5bpm_pct", false},
    {0},
};

static const ctg_listing_column match_columns[] = {
    {"Reference", "n_reference", false},
    {"Test", "n_test", false},
    {"Missed", "missed", false},
    {"Extra", "extra", false},
    {"Sensitivity", "sensitivity", false},
    {"Predictive value", "ppv", false},
    {"F1", "f1", false},
    {0},
};

static const report_entry match_entries[] = {
    {"f1", "F1", NULL, false},
    {"f1_low", "F1, lower 95% limit", NULL, true},
    {"f1_high", "F1, upper 95% limit", NULL, true},
    {"sensitivity", "Sensitivity", NULL, false},
    {"ppv", "Predictive value", NULL, false},
    {"n_reference", "In the reference", NULL, false},
    {"n_test", "In the test", NULL, false},
    {"missed", "Missed", NULL, false},
    {"extra", "Extra", NULL, false},
    {"timing_bias_ms", "Timing bias", "ms", false},
    {"timing_mae_ms", "Mean timing error", "ms", false},
    {"interval_mae_ms", "Mean interval error", "ms", false},
    {"start_mae_s", "Mean error of start", "s", false},
    {"same_type_pct", "Of the same type", "%", false},
    {0},
};

static const report_entry clock_entries[] = {
    {"offset_s", "Test's offset", "s", true},
    {"drift_ppm", "Test's drift", "ppm", true},
    {"align_r", "Correlation after alignment", NULL, true},
    {"records", "Records", NULL, true},
    {0},
};

static const char *unit_of(const report_study *run, const ctg_comparison *pair) {
    const ctg_comparison *first = run->study.items;
    return pair->pooled_count > 0 ? report_compared_unit(first, (size_t)(pair - first))
                                  : report_compared_unit(pair, 1);
}

static void add_value_facts(ctg_document *document, ctg_fields row, const char *unit) {
    const report_entry entries[] = {
        {"ccc", "Concordance (Lin)", NULL, false},
        {"ccc_boot_low", "Lower 95% limit (bootstrap)", NULL, true},
        {"ccc_boot_high", "Upper 95% limit (bootstrap)", NULL, true},
        {"pearson_r", "Pearson's r", NULL, false},
        {"bias", "Bias", unit, false},
        {"loa_low", "Lower limit of agreement", unit, false},
        {"loa_high", "Upper limit of agreement", unit, false},
        {"mae", "Mean absolute error", unit, false},
        {"rmse", "RMS error", unit, false},
        {"deming_slope", "Deming slope", NULL, false},
        {"within_5bpm_pct", unit ? "Within 5 bpm" : "Within 5 units", "%", false},
        {"within_10pct_pct", "Within 10%", "%", false},
        {"doubled_pct", "Doubled", "%", true},
        {"halved_pct", "Halved", "%", true},
        {"n", "Pairs", NULL, false},
        {"coverage_pct", "Coverage of the reference", "%", false},
        {"ppa_pct", "Positive percent agreement", "%", false},
        {"reference_lost_pct", "Reference lost", "%", false},
        {"test_lost_pct", "Test lost", "%", false},
        {0},
    };
    report_add_entries(document, row, entries);
}

static void add_figures(ctg_document *document, const report_study *run,
                        const ctg_comparison *pair) {
    const ctg_compare_settings *settings = &run->settings->compare;
    ctg_comparison_row row;
    ctg_make_comparison_row(&row, settings, pair, &pair->whole);
    report_add_heading(document, pair->pooled_count > 0 ? "Pooled agreement" : "Agreement",
                       "ctg-compare");
    if (pair->compared == CTG_COMPARE_VALUES)
        add_value_facts(document, row.fields, unit_of(run, pair));
    else
        report_add_entries(document, row.fields, match_entries);
    report_add_entries(document, row.fields, clock_entries);
    report_add_remark(document, row.note, CTG_CAUTION);
}

/* A verdict's subject is a record's name, and then perhaps a window or a kind. */
static bool is_about(const ctg_junit_case *verdict, const ctg_comparison *pair) {
    if (!pair)
        return true;
    size_t length = strlen(pair->record.name);
    if (strncmp(verdict->subject, pair->record.name, length) != 0)
        return false;
    const char *rest = verdict->subject + length;
    for (size_t k = 0; rest[0] == ' ' && k < pair->part_count; k++)
        if (pair->parts[k].kind ? strcmp(rest + 1, pair->parts[k].kind) == 0
                                : strncmp(rest, " from ", 6) == 0)
            return true;
    return rest[0] == '\0';
}

/* The worst verdict on `pair`, or with NULL on the whole study. A dash if there is no gate on it.
 */
static ctg_report_cell outcome_of(const report_study *run, const ctg_comparison *pair) {
    static const ctg_report_cell cells[] = {[CTG_PASSED] = {"passed", .tone = CTG_GOOD},
                                            [CTG_FAILED] = {"failed", .tone = CTG_BAD},
                                            [CTG_NOT_RUN] = {"not run", .tone = CTG_BAD}};
    ctg_report_cell worst = {.text = "–"};
    bool has_gates = run->settings->compare.gates.count > 0;
    for (size_t i = 0; i < run->verdicts.count && worst.tone != CTG_BAD; i++) {
        const ctg_junit_case *verdict = &run->verdicts.items[i];
        if (is_about(verdict, pair) && (has_gates || verdict->outcome != CTG_PASSED))
            worst = cells[verdict->outcome];
    }
    return worst;
}

static ctg_listing *add_listing(ctg_document *document, const char *title,
                                const ctg_listing_column *first, const ctg_listing_column *rest) {
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_LISTING, title);
    if (!block)
        return NULL;
    ctg_listing *listing = &block->listing;
    listing->columns[listing->column_count++] = *first;
    for (; rest->title; rest++)
        listing->columns[listing->column_count++] = *rest;
    return listing;
}

static void add_gates(ctg_document *document, const report_study *run, const ctg_comparison *pair) {
    static const ctg_listing_column columns[] = {{"Of", NULL, true},
                                                 {"Gate", NULL, true},
                                                 {"Verdict", NULL, true},
                                                 {"Found", NULL, true},
                                                 {0}};
    ctg_report_cell outcome = outcome_of(run, pair);
    if (outcome.tone == CTG_PLAIN)
        return;
    report_add_heading(document, "Gates", "ctg-compare");
    ctg_add_fact(document,
                 (ctg_fact){CTG_FACT_VERDICT, "Verdict", outcome.text, .tone = outcome.tone});
    ctg_listing *listing = add_listing(document, "Gates", columns, columns + 1);
    for (size_t i = 0; listing && i < run->verdicts.count; i++) {
        const ctg_junit_case *verdict = &run->verdicts.items[i];
        bool has_passed = verdict->outcome == CTG_PASSED;
        if (!is_about(verdict, pair) || (has_passed && run->settings->compare.gates.count == 0))
            continue;
        const ctg_report_cell cells[] = {
            {.text = ctg_document_text(document, "%s", verdict->subject)},
            {.text = ctg_document_text(document, "%s", verdict->check)},
            {has_passed                       ? "passed"
             : verdict->outcome == CTG_FAILED ? "failed"
                                              : "not run",
             .tone = has_passed ? CTG_GOOD : CTG_BAD},
            {.text = report_message(document, verdict->message)}};
        for (size_t c = 0; c < CTG_COUNT(cells); c++)
            ctg_add_cell(document, listing, cells[c]);
    }
}

static ctg_listing *add_figure_listing(ctg_document *document, const char *title,
                                       const ctg_listing_column *first, const report_study *run,
                                       const ctg_comparison *like) {
    bool has_values = like->compared == CTG_COMPARE_VALUES;
    ctg_listing *listing =
        add_listing(document, title, first, has_values ? value_columns : match_columns);
    const char *unit = unit_of(run, like);
    if (listing && has_values)
        document->last->caption =
            ctg_document_text(document, "differences are test minus reference, in %s",
                              unit ? unit : "the input's unit");
    return listing;
}

static void add_row(ctg_document *document, ctg_listing *listing, ctg_report_cell first,
                    ctg_fields row) {
    ctg_add_cell(document, listing, first);
    for (size_t c = 1; c < listing->column_count && listing->columns[c].name; c++)
        ctg_add_cell(
            document, listing,
            (ctg_report_cell){report_spell(document, report_field(row, listing->columns[c].name)),
                              .is_bold = first.is_bold});
}

static void add_parts(ctg_document *document, const report_study *run, const ctg_comparison *pair) {
    bool are_kinds = pair->compared == CTG_COMPARE_EVENTS;
    const ctg_listing_column first = {are_kinds ? "Kind" : "From", NULL, true};
    ctg_listing *listing =
        pair->part_count > 0
            ? add_figure_listing(document, are_kinds ? "By kind" : "By window", &first, run, pair)
            : NULL;
    for (size_t i = 0; listing && i < pair->part_count; i++) {
        const ctg_figures *part = &pair->parts[i];
        ctg_comparison_row row;
        ctg_make_comparison_row(&row, &run->settings->compare, pair, part);
        const char *name = are_kinds ? ctg_document_text(document, "%s", part->kind)
                                     : report_clock(document, part->start_s);
        add_row(document, listing, (ctg_report_cell){.text = name}, row.fields);
    }
}

static const char *name_of_side(ctg_document *document, const ctg_side *side) {
    const char *slash = strrchr(side->path, '/'), *column = side->options.column;
    const char *name = strcmp(side->path, "-") == 0 ? "standard input"
                       : slash                      ? slash + 1
                                                    : side->path;
    return ctg_document_text(document, "%s%s%s", name, column ? ", " : "", column ? column : "");
}

void report_describe_pair(ctg_document *document, const report_study *run,
                          const ctg_comparison *pair) {
    const ctg_timeline *overlay = report_add_overlay(document, run->settings, pair);
    report_name(document, run->settings, &pair->reference.record, overlay ? overlay->start_s : 0,
                overlay ? overlay->end_s : 0);
    document->title = ctg_document_text(document, "%s", pair->record.name);
    document->subtitle = ctg_document_text(document, "Reference: %s · Test: %s · %s",
                                           name_of_side(document, &pair->reference),
                                           name_of_side(document, &pair->test), document->subtitle);
    if (pair->compared == CTG_COMPARE_VALUES)
        report_add_agreement_plots(document, pair, 1, &pair->whole.values);
    add_gates(document, run, pair);
    add_parts(document, run, pair);
    add_figures(document, run, pair);
    report_close(document, run->settings, &pair->record, &pair->record.warnings);
}

static void list_pairs(ctg_document *document, const report_study *run,
                       const ctg_comparison *like) {
    static const ctg_listing_column first = {"Record", "record", true};
    ctg_listing *listing = add_figure_listing(document, "Records", &first, run, like);
    if (!listing)
        return;
    bool has_verdicts = outcome_of(run, NULL).tone != CTG_PLAIN;
    if (has_verdicts)
        listing->columns[listing->column_count++] = (ctg_listing_column){"Gates", NULL, true};
    for (size_t i = 0; i < run->study.count; i++) {
        const ctg_comparison *pair = &run->study.items[i];
        ctg_report_cell name = {ctg_document_text(document, "%s", pair->record.name),
                                run->file_names[i], .is_bold = pair->pooled_count > 0};
        ctg_comparison_row row = {0};
        if (!ctg_comparison_failed(pair))
            ctg_make_comparison_row(&row, &run->settings->compare, pair, &pair->whole);
        add_row(document, listing, name, row.fields);
        if (has_verdicts)
            ctg_add_cell(document, listing, outcome_of(run, pair));
    }
}

/* In one file the pairs have no page of their own, so their warnings go on the study's. */
static void gather_warnings(ctg_study *study) {
    for (const ctg_comparison *pair = study->items; pair < study->items + study->count; pair++)
        for (size_t i = 0; i < pair->record.warnings.count; i++)
            ctg_warn(&study->warnings, "%s: %s", pair->record.name,
                     pair->record.warnings.messages[i]);
}

/* The last comparison is the pool, or else the only pair. */
void report_describe_study(ctg_document *document, report_study *run) {
    ctg_study *study = &run->study;
    const ctg_comparison *last = &study->items[study->count - 1];
    size_t pairs = study->count - (last->pooled_count > 0);
    document->title = "Agreement of test and reference";
    document->subtitle =
        ctg_document_text(document, "%zu of %zu pairs compared, by their %s",
                          pairs - study->failed_count, pairs, ctg_compared_name(last->compared));
    if (last->compared == CTG_COMPARE_VALUES)
        report_add_agreement_plots(document, study->items, pairs, &last->whole.values);
    list_pairs(document, run, last);
    add_parts(document, run, last);
    add_gates(document, run, NULL);
    add_figures(document, run, last);
    gather_warnings(study);
    report_close(document, run->settings, NULL, &study->warnings);
}
