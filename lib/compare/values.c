/*
 * The agreement of paired values: limits of agreement (Bland and Altman 1986), the concordance
 * correlation coefficient (Lin 1989) and Deming regression.
 */
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "compare/moments.h"
#include "core/array.h"

enum { MIN_PAIRS = 3 };

ctg_agreement_options ctg_agreement_defaults(void) {
    return (ctg_agreement_options){
        .resamples = 999, .seed = 1, .deming_ratio = 1, .tolerance_s = 0.05, .max_offset_s = 600};
}

static double percent(size_t part, size_t whole) {
    return whole ? 100 * (double)part / (double)whole : NAN;
}

/* The figures that need no pairs. The rest are undefined. */
static ctg_agreement of_counts(const ctg_pair_tally *tally) {
    ctg_agreement a = {
        .tally = *tally,
        .coverage_pct = percent(tally->pairs, tally->reference_rows),
        .ppa_5_pct = percent(tally->within_5, tally->reference_rows),
        .ppa_pct = percent(tally->within_10_pct, tally->reference_rows),
        .added_pct = percent(tally->test_rows - tally->pairs, tally->test_rows),
        .reference_lost_pct = percent(tally->rows - tally->reference_rows, tally->rows),
        .test_lost_pct = percent(tally->rows - tally->test_rows, tally->rows),
    };
    a.ccc = a.pearson_r = a.accuracy = a.scale_shift = a.location_shift = NAN;
    a.bias = a.sd = a.loa_low = a.loa_high = a.mae = a.rmse = a.max_error = NAN;
    a.deming_slope = a.deming_intercept = a.block_pairs = NAN;
    a.within_5_pct = a.within_10_pct = a.doubled_pct = a.halved_pct = NAN;
    a.ccc_lin = a.ccc_boot = a.bias_boot = a.loa_low_boot = a.loa_high_boot =
        (ctg_confidence){NAN, NAN};
    return a;
}

static const char *why_no_figures(const ctg_pair_tally *tally) {
    if (tally->reference_rows == 0)
        return "the reference has no values";
    if (tally->pairs == 0)
        return "no overlap: the test has no value where the reference has one";
    if (tally->pairs < MIN_PAIRS)
        return "under 3 pairs";
    double spread =
        tally->reference_variance + tally->test_variance + tally->max_error * tally->max_error;
    return isfinite(spread * spread) ? NULL : "the values are too large to compute with";
}

static void set_sd(ctg_agreement *a, double sd) {
    a->sd = sd;
    a->loa_low = a->bias - CTG_LIMIT_SDS * sd;
    a->loa_high = a->bias + CTG_LIMIT_SDS * sd;
}

static void add_differences(ctg_agreement *a) {
    const ctg_pair_tally *tally = &a->tally;
    double n = (double)tally->pairs;
    a->bias = tally->test_mean - tally->reference_mean;
    set_sd(a, sqrt(tally->difference_variance * n / (n - 1)));
    a->mae = tally->mean_error;
    a->rmse = sqrt(tally->difference_variance + a->bias * a->bias);
    a->max_error = tally->max_error;
    a->within_5_pct = percent(tally->within_5, tally->pairs);
    a->within_10_pct = percent(tally->within_10_pct, tally->pairs);
    a->doubled_pct = percent(tally->doubled, tally->pairs);
    a->halved_pct = percent(tally->halved, tally->pairs);
}

static void add_deming(ctg_agreement *a, double ratio) {
    const ctg_pair_tally *tally = &a->tally;
    if (tally->covariance == 0) {
        a->reason = "the sides are uncorrelated, so there is no Deming line";
        return;
    }
    double excess = tally->test_variance - ratio * tally->reference_variance;
    double root = hypot(excess, 2 * sqrt(ratio) * tally->covariance);
    /* Two forms of one root, each free of cancellation where it is used. */
    a->deming_slope = excess >= 0 ? (excess + root) / (2 * tally->covariance)
                                  : 2 * ratio * tally->covariance / (root - excess);
    a->deming_intercept = tally->test_mean - a->deming_slope * tally->reference_mean;
}

static double within_one(double value) {
    return fmin(fmax(value, -1), 1);
}

static void add_concordance(ctg_agreement *a, const ctg_agreement_options *options) {
    double xx = a->tally.reference_variance, yy = a->tally.test_variance;
    if (xx == 0 && yy == 0) {
        a->reason = "both sides are constant";
        return;
    }
    double chance_msd = xx + yy + a->bias * a->bias;
    a->ccc = within_one(2 * a->tally.covariance / chance_msd);
    if (xx == 0 || yy == 0) {
        a->reason = xx == 0 ? "the reference is constant" : "the test is constant";
        return;
    }
    double sd_product = xx * sqrt(yy / xx);
    a->pearson_r = within_one(a->tally.covariance / sd_product);
    a->accuracy = within_one(2 * sd_product / chance_msd);
    a->scale_shift = sqrt(yy / xx);
    a->location_shift = a->bias / sqrt(sd_product);
    add_deming(a, options->deming_ratio);
}

/* Returns whether the tally has enough pairs for figures. */
static bool describe(const ctg_pair_tally *tally, const ctg_agreement_options *options,
                     ctg_agreement *a) {
    *a = of_counts(tally);
    if ((a->reason = why_no_figures(tally)))
        return false;
    add_differences(a);
    add_concordance(a, options);
    return true;
}

/* Lin's variance, with ccc / r written as the accuracy factor so that r may be 0. */
static ctg_confidence lin_interval(const ctg_agreement *a) {
    double ccc = a->ccc, r = a->pearson_r, accuracy = a->accuracy;
    if (isnan(r))
        return (ctg_confidence){NAN, NAN};
    if (fabs(ccc) == 1)
        return (ctg_confidence){ccc, ccc};
    double shift = a->location_shift * a->location_shift, room = 1 - ccc * ccc;
    double variance = (1 - r * r) * accuracy * accuracy * room +
                      2 * ccc * ccc * accuracy * (1 - ccc) * shift -
                      pow(ccc * accuracy * shift, 2) / 2;
    double se = sqrt(fmax(variance, 0) / ((double)a->tally.pairs - 2));
    double half_width = gsl_cdf_ugaussian_Pinv(0.975) * se / room;
    return (ctg_confidence){tanh(atanh(ccc) - half_width), tanh(atanh(ccc) + half_width)};
}

static bool add_intervals(ctg_agreement *a, const ctg_sample *sample, ctg_blocks blocks,
                          const ctg_agreement_options *options, ctg_error *error) {
    ctg_confidence found[CTG_ESTIMATES];
    if (!ctg_bootstrap(sample, blocks, options, found, error))
        return false;
    if (!isnan(a->pearson_r))
        a->ccc_boot =
            (ctg_confidence){tanh(found[CTG_ATANH_CCC].low), tanh(found[CTG_ATANH_CCC].high)};
    a->bias_boot = found[CTG_BIAS];
    a->loa_low_boot = found[CTG_LOA_LOW];
    a->loa_high_boot = found[CTG_LOA_HIGH];
    return true;
}

bool ctg_agree(const ctg_pairs *pairs, const ctg_agreement_options *options,
               ctg_agreement *agreement, ctg_error *error) {
    ctg_pair_tally tally = ctg_tally_pairs(pairs);
    if (!describe(&tally, options, agreement))
        return true;
    agreement->ccc_lin = lin_interval(agreement);
    if (options->resamples <= 0)
        return true;
    size_t count = ctg_min_size(tally.pairs, CTG_MAX_CELLS);
    ctg_sums *cells = ctg_allocate(count, sizeof *cells, error);
    if (!cells)
        return false;
    ctg_sums_of_pairs(pairs, &tally, cells, count);
    ctg_sample sample = {cells, count, ctg_sums_estimate, &tally};
    ctg_blocks blocks = ctg_choose_blocks(&sample);
    bool done = blocks.count == 0 || add_intervals(agreement, &sample, blocks, options, error);
    if (blocks.count > 0)
        agreement->block_pairs = (double)tally.pairs / (double)blocks.count;
    else if (!agreement->reason)
        agreement->reason = "too few independent stretches for bootstrap intervals";
    free(cells);
    return done;
}

bool ctg_agree_pooled(const ctg_pair_tally *records, size_t count,
                      const ctg_agreement_options *options, ctg_agreement *agreement,
                      ctg_error *error) {
    ctg_pair_tally tally = ctg_tally_records(records, count);
    if (!describe(&tally, options, agreement))
        return true;
    ctg_sums *cells = ctg_allocate(count, sizeof *cells, error);
    if (!cells)
        return false;
    ctg_sample sample = {cells, 0, ctg_sums_estimate, &tally};
    for (size_t r = 0; r < count; r++)
        if (records[r].pairs > 0)
            cells[sample.count++] = ctg_sums_of_record(&records[r], &tally);
    ctg_sums total = ctg_sums_total(cells, sample.count);
    set_sd(agreement, ctg_sums_sd(&total));
    bool done = true;
    if (options->resamples > 0 && sample.count >= CTG_MIN_RECORDS)
        done = add_intervals(agreement, &sample, (ctg_blocks){sample.count, 1}, options, error);
    else if (options->resamples > 0 && !agreement->reason)
        agreement->reason = "under 3 records, so no intervals";
    free(cells);
    return done;
}
