/* Means, variances and covariance of pairs, in one record or pooled over many. */
#include "compare/moments.h"

#include <float.h>
#include <math.h>

/* X is the reference, Y the test and D their difference. The last three are sums over records. */
enum { N, X, Y, XX, YY, DD, RECORDS, SIZES_SQUARED, BETWEEN };

static const double CLOSE_BPM = 5, CLOSE_SHARE = 0.1;
static const double ROUNDING = 1 + 1e-12; /* So that 128.3 is within 5 of 123.3. */

static bool is_pair(const ctg_pairs *pairs, size_t row) {
    return !isnan(pairs->reference[row]) && !isnan(pairs->test[row]);
}

static bool is_close(double value, double target) {
    return fabs(value - target) <= CLOSE_SHARE * fabs(target) * ROUNDING;
}

static void count_pair(ctg_pair_tally *tally, double x, double y) {
    double error = fabs(y - x);
    tally->pairs++;
    tally->within_5 += error <= CLOSE_BPM * ROUNDING;
    tally->within_10_pct += is_close(y, x);
    tally->doubled += x != 0 && is_close(y, 2 * x);
    tally->halved += x != 0 && is_close(y, x / 2);
    tally->mean_error += error;
    tally->max_error = error > tally->max_error ? error : tally->max_error;
}

static void add_moments(ctg_pair_tally *tally, double x, double y, double weight) {
    tally->reference_variance += weight * x * x;
    tally->test_variance += weight * y * y;
    tally->covariance += weight * x * y;
    tally->difference_variance += weight * (y - x) * (y - x);
}

ctg_pair_tally ctg_tally_pairs(const ctg_pairs *pairs) {
    ctg_pair_tally tally = {.rows = pairs->count};
    /* Means are summed about the first pair, so that a constant side has no variance at all. */
    double x_sum = 0, y_sum = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        double x = pairs->reference[i], y = pairs->test[i];
        tally.reference_rows += isnan(x) ? 0 : 1;
        tally.test_rows += isnan(y) ? 0 : 1;
        if (!is_pair(pairs, i))
            continue;
        if (tally.pairs == 0) {
            tally.reference_mean = x;
            tally.test_mean = y;
        }
        x_sum += x - tally.reference_mean;
        y_sum += y - tally.test_mean;
        count_pair(&tally, x, y);
    }
    if (tally.pairs == 0)
        return tally;
    double n = (double)tally.pairs;
    tally.reference_mean += x_sum / n;
    tally.test_mean += y_sum / n;
    tally.mean_error /= n;
    for (size_t i = 0; i < pairs->count; i++)
        if (is_pair(pairs, i))
            add_moments(&tally, pairs->reference[i] - tally.reference_mean,
                        pairs->test[i] - tally.test_mean, 1 / n);
    return tally;
}

static void add_counts_and_means(ctg_pair_tally *whole, const ctg_pair_tally *record) {
    whole->rows += record->rows;
    whole->reference_rows += record->reference_rows;
    whole->test_rows += record->test_rows;
    if (record->pairs == 0)
        return;
    whole->pairs += record->pairs;
    whole->within_5 += record->within_5;
    whole->within_10_pct += record->within_10_pct;
    whole->doubled += record->doubled;
    whole->halved += record->halved;
    whole->max_error = fmax(whole->max_error, record->max_error);
    double share = (double)record->pairs / (double)whole->pairs;
    whole->reference_mean += share * (record->reference_mean - whole->reference_mean);
    whole->test_mean += share * (record->test_mean - whole->test_mean);
    whole->mean_error += share * (record->mean_error - whole->mean_error);
}

ctg_pair_tally ctg_tally_records(const ctg_pair_tally *records, size_t count) {
    ctg_pair_tally whole = {0};
    for (size_t r = 0; r < count; r++)
        add_counts_and_means(&whole, &records[r]);
    for (size_t r = 0; r < count && whole.pairs > 0; r++) {
        const ctg_pair_tally *record = &records[r];
        double share = (double)record->pairs / (double)whole.pairs;
        whole.reference_variance += share * record->reference_variance;
        whole.test_variance += share * record->test_variance;
        whole.covariance += share * record->covariance;
        whole.difference_variance += share * record->difference_variance;
        add_moments(&whole, record->reference_mean - whole.reference_mean,
                    record->test_mean - whole.test_mean, share);
    }
    return whole;
}

static ctg_sums sums_of_pair(double x, double y) {
    return (ctg_sums){
        {[N] = 1, [X] = x, [Y] = y, [XX] = x * x, [YY] = y * y, [DD] = (y - x) * (y - x)}};
}

void ctg_sums_of_pairs(const ctg_pairs *pairs, const ctg_pair_tally *whole, ctg_sums *cells,
                       size_t count) {
    for (size_t i = 0, taken = 0; i < pairs->count; i++) {
        if (!is_pair(pairs, i))
            continue;
        ctg_sums pair = sums_of_pair(pairs->reference[i] - whole->reference_mean,
                                     pairs->test[i] - whole->test_mean);
        ctg_sums *cell = &cells[taken++ * count / whole->pairs];
        *cell = ctg_sums_plus(*cell, &pair, 1);
    }
}

ctg_sums ctg_sums_of_record(const ctg_pair_tally *record, const ctg_pair_tally *whole) {
    double n = (double)record->pairs;
    ctg_sums means = sums_of_pair(record->reference_mean - whole->reference_mean,
                                  record->test_mean - whole->test_mean);
    ctg_sums within = {{[XX] = n * record->reference_variance,
                        [YY] = n * record->test_variance,
                        [DD] = n * record->difference_variance,
                        [RECORDS] = 1,
                        [SIZES_SQUARED] = n * n,
                        [BETWEEN] = n * means.of[DD]}};
    return ctg_sums_plus(within, &means, n);
}

/* A one-way analysis of variance (Bland and Altman 2007, where the true value varies). */
double ctg_sums_sd(const ctg_sums *sums) {
    const double *of = sums->of;
    double n = of[N], records = of[RECORDS], of_mean = (of[Y] - of[X]) * (of[Y] - of[X]) / n;
    if (records < 2 || n <= records)
        return sqrt(fmax(of[DD] - of_mean, 0) / (n - 1));
    double within = fmax(of[DD] - of[BETWEEN], 0) / (n - records);
    double between = (of[BETWEEN] - of_mean) / (records - 1);
    double typical_size = (n * n - of[SIZES_SQUARED]) / ((records - 1) * n);
    return sqrt(within + fmax((between - within) / typical_size, 0));
}

void ctg_sums_estimate(const ctg_sums *sums, const void *whole, double figures[CTG_ESTIMATES]) {
    const ctg_pair_tally *centre = whole;
    const double *of = sums->of;
    double x = of[X] / of[N], y = of[Y] / of[N];
    double bias = centre->test_mean - centre->reference_mean + (y - x);
    /* The mean squared difference, as found and as it would be without correlation. */
    double msd = of[DD] / of[N] - (y - x) * (y - x) + bias * bias;
    double chance_msd = (of[XX] + of[YY]) / of[N] - x * x - y * y + bias * bias;
    double one_less_ccc = fmin(fmax(msd / chance_msd, DBL_EPSILON), 2 - DBL_EPSILON);
    double half_width = CTG_LIMIT_SDS * ctg_sums_sd(sums);
    figures[CTG_ATANH_CCC] = chance_msd > 0 ? log((2 - one_less_ccc) / one_less_ccc) / 2 : NAN;
    figures[CTG_BIAS] = bias;
    figures[CTG_LOA_LOW] = bias - half_width;
    figures[CTG_LOA_HIGH] = bias + half_width;
}
