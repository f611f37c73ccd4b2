#include "formats/study/rows.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DECIMALS = 6, FEW_DECIMALS = 3 };

static void add_fields(ctg_comparison_row *row, ctg_fields fields) {
    assert(row->fields.count + fields.count <= CTG_MAX_COMPARISON_FIELDS);
    memcpy(row->items + row->fields.count, fields.items, fields.count * sizeof *fields.items);
    row->fields.count += fields.count;
}

static void add_field(ctg_comparison_row *row, ctg_field field) {
    add_fields(row, (ctg_fields){&field, 1});
}

int ctg_value_decimals(const ctg_agreement *values) {
    static const double SMALL = 0.1;
    const ctg_pair_tally *tally = &values->tally;
    double size = fabs(tally->reference_mean) + sqrt(tally->reference_variance);
    return size > 0 && size < SMALL ? CTG_EXACT : DECIMALS;
}

static void add_values(ctg_comparison_row *row, const ctg_agreement *a, bool is_pool) {
    int unit = ctg_value_decimals(a);
    ctg_confidence ccc = is_pool ? a->ccc_boot : a->ccc_lin;
    const ctg_field fields[] = {
        ctg_count("n", a->tally.pairs),
        ctg_number("ccc", a->ccc, DECIMALS),
        ctg_number("ccc_low", ccc.low, DECIMALS),
        ctg_number("ccc_high", ccc.high, DECIMALS),
        ctg_number("pearson_r", a->pearson_r, DECIMALS),
        ctg_number("bias", a->bias, unit),
        ctg_number("loa_low", a->loa_low, unit),
        ctg_number("loa_high", a->loa_high, unit),
        ctg_number("accuracy_factor", a->accuracy, DECIMALS),
        ctg_number("scale_shift", a->scale_shift, DECIMALS),
        ctg_number("location_shift", a->location_shift, DECIMALS),
        ctg_number("ccc_boot_low", a->ccc_boot.low, DECIMALS),
        ctg_number("ccc_boot_high", a->ccc_boot.high, DECIMALS),
        ctg_number("bias_low", a->bias_boot.low, unit),
        ctg_number("bias_high", a->bias_boot.high, unit),
        ctg_number("loa_low_low", a->loa_low_boot.low, unit),
        ctg_number("loa_low_high", a->loa_low_boot.high, unit),
        ctg_number("loa_high_low", a->loa_high_boot.low, unit),
        ctg_number("loa_high_high", a->loa_high_boot.high, unit),
        ctg_number("block_n", a->block_pairs, 0),
        ctg_number("sd", a->sd, unit),
        ctg_number("mae", a->mae, unit),
        ctg_number("rmse", a->rmse, unit),
        ctg_number("max_error", a->max_error, unit),
        ctg_number("within_5bpm_pct", a->within_5_pct, FEW_DECIMALS),
        ctg_number("within_10pct_pct", a->within_10_pct, FEW_DECIMALS),
        ctg_number("deming_slope", a->deming_slope, DECIMALS),
        ctg_number("deming_intercept", a->deming_intercept, unit),
        ctg_number("reference_lost_pct", a->reference_lost_pct, FEW_DECIMALS),
        ctg_number("test_lost_pct", a->test_lost_pct, FEW_DECIMALS),
        ctg_number("coverage_pct", a->coverage_pct, FEW_DECIMALS),
        ctg_number("added_pct", a->added_pct, FEW_DECIMALS),
        ctg_number("ppa_pct", a->ppa_pct, FEW_DECIMALS),
        ctg_number("ppa_5bpm_pct", a->ppa_5_pct, FEW_DECIMALS),
        ctg_number("doubled_pct", a->doubled_pct, FEW_DECIMALS),
        ctg_number("halved_pct", a->halved_pct, FEW_DECIMALS),
    };
    add_fields(row, CTG_FIELDS(fields));
}

static void add_matches(ctg_comparison_row *row, const ctg_detection *d) {
    const ctg_match_tally *tally = &d->tally;
    const ctg_field fields[] = {
        ctg_count("n_reference", tally->reference_count),
        ctg_count("n_test", tally->test_count),
        ctg_count("matched", tally->matched),
        ctg_count("missed", tally->reference_count - tally->matched),
        ctg_count("extra", tally->test_count - tally->matched),
        ctg_number("sensitivity", d->sensitivity, DECIMALS),
        ctg_number("ppv", d->ppv, DECIMALS),
        ctg_number("f1", d->f1, DECIMALS),
        ctg_number("sensitivity_low", d->sensitivity_boot.low, DECIMALS),
        ctg_number("sensitivity_high", d->sensitivity_boot.high, DECIMALS),
        ctg_number("ppv_low", d->ppv_boot.low, DECIMALS),
        ctg_number("ppv_high", d->ppv_boot.high, DECIMALS),
        ctg_number("f1_low", d->f1_boot.low, DECIMALS),
        ctg_number("f1_high", d->f1_boot.high, DECIMALS),
    };
    add_fields(row, CTG_FIELDS(fields));
}

/* `names` are of the mean, the mean absolute and the root mean square error. */
static void add_errors(ctg_comparison_row *row, const ctg_time_errors *errors, double per_second,
                       const char *const names[3]) {
    double count = errors->count ? (double)errors->count : NAN;
    add_field(row, ctg_number(names[0], per_second * errors->sum_s / count, FEW_DECIMALS));
    add_field(row, ctg_number(names[1], per_second * errors->absolute_s / count, FEW_DECIMALS));
    add_field(row,
              ctg_number(names[2], per_second * sqrt(errors->squares_s2 / count), FEW_DECIMALS));
}

static void add_beats(ctg_comparison_row *row, const ctg_detection *d) {
    static const char *const timing[] = {"timing_bias_ms", "timing_mae_ms", "timing_rmse_ms"};
    static const char *const length[] = {"interval_bias_ms", "interval_mae_ms", "interval_rmse_ms"};
    add_matches(row, d);
    add_errors(row, &d->tally.timing, 1000, timing);
    add_field(row, ctg_count("n_intervals", d->tally.length.count));
    add_errors(row, &d->tally.length, 1000, length);
}

static void add_events(ctg_comparison_row *row, const char *kind, const ctg_detection *d) {
    static const char *const timing[] = {"start_bias_s", "start_mae_s", "start_rmse_s"};
    static const char *const length[] = {"duration_bias_s", "duration_mae_s", "duration_rmse_s"};
    double matched = d->tally.matched ? (double)d->tally.matched : NAN;
    add_field(row, ctg_text("kind", kind));
    add_matches(row, d);
    add_errors(row, &d->tally.timing, 1, timing);
    add_errors(row, &d->tally.length, 1, length);
    add_field(
        row, ctg_number("same_type_pct", 100 * (double)d->tally.same_type / matched, FEW_DECIMALS));
}

static void add_note(ctg_comparison_row *row, const char *prefix, const char *text) {
    size_t used = strlen(row->note);
    if (text)
        snprintf(row->note + used, sizeof row->note - used, "%s%s%s", used ? ". " : "", prefix,
                 text);
}

void ctg_make_comparison_row(ctg_comparison_row *row, const ctg_compare_settings *settings,
                             const ctg_comparison *comparison, const ctg_figures *figures) {
    bool is_pool = comparison->pooled_count > 0,
         has_values = comparison->compared == CTG_COMPARE_VALUES;
    const ctg_alignment *alignment = &comparison->alignment;
    row->fields = (ctg_fields){row->items, 0};
    row->note[0] = '\0';
    add_field(row, ctg_text("record", comparison->record.name));
    if (settings->window_s > 0 && !settings->shared->summary) {
        add_field(row, ctg_number("start_s", figures->start_s, FEW_DECIMALS));
        add_field(row, ctg_number("end_s", figures->end_s, FEW_DECIMALS));
    }
    if (has_values)
        add_values(row, &figures->values, is_pool);
    else if (comparison->compared == CTG_COMPARE_BEATS)
        add_beats(row, &figures->matches);
    else
        add_events(row, figures->kind, &figures->matches);
    add_note(row, "", has_values ? figures->values.reason : figures->matches.reason);
    add_note(row, "weak alignment: ", alignment->doubt);
    if (is_pool && comparison->record.warnings.count > 0)
        add_note(row, "", comparison->record.warnings.messages[0]);
    const ctg_field last[] = {
        ctg_number("offset_s", alignment->clock.offset_s, 4),
        ctg_number("drift_ppm", alignment->clock.drift_ppm, 1),
        ctg_number("align_r", alignment->correlation, FEW_DECIMALS),
        ctg_number("records", is_pool ? (double)comparison->pooled_count : NAN, 0),
        ctg_text("note", row->note),
    };
    add_fields(row, CTG_FIELDS(last));
}

const ctg_figures *ctg_listed_figures(const ctg_compare_settings *settings,
                                      const ctg_comparison *comparison, size_t *count) {
    bool lists_parts = comparison->part_count > 0 && !settings->shared->summary;
    *count = lists_parts ? comparison->part_count : 1;
    return lists_parts ? comparison->parts : &comparison->whole;
}

const ctg_field *ctg_find_field(const ctg_comparison_row *row, const char *name) {
    for (size_t i = 0; i < row->fields.count; i++)
        if (strcmp(row->items[i].name, name) == 0)
            return &row->items[i];
    return NULL;
}
