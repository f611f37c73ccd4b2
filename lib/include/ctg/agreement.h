/* How well a test agrees with a reference. A difference is always test minus reference. */
#ifndef CTG_AGREEMENT_H
#define CTG_AGREEMENT_H

#include "ctg/beats.h"
#include "ctg/events.h"

/** Evenly spaced values, NaN where missing. Value i is at start_s + i / rate_hz. */
typedef struct {
    const double *values;
    size_t count;
    double start_s, rate_hz;
} ctg_series;

/** When the reference's clock reads t, the test's reads t + offset_s + t * drift_ppm / 1e6. */
typedef struct {
    double offset_s, drift_ppm;
} ctg_test_clock;

/** Start from ctg_agreement_defaults(): later versions add members. */
typedef struct {
    int resamples; /**< Of the bootstrap; 0 gives no bootstrap intervals. */
    int seed;
    double deming_ratio; /**< The test's error variance over the reference's. */
    double tolerance_s;  /**< How far apart two beats or instants may be, and match. */
    double overlap_s;    /**< Two spans match if they share more than this. */
    double max_offset_s; /**< How far from its first guess an alignment searches. */
} ctg_agreement_options;

CTG_API ctg_agreement_options ctg_agreement_defaults(void);

/** An estimate of the test's clock, and how far to trust it. */
typedef struct {
    ctg_test_clock clock;
    double correlation; /**< Of the two sides' changes, once aligned; NaN with no estimate. */
    const char *doubt;  /**< Why the estimate is weak or absent, in static text; NULL if sound. */
} ctg_alignment;

/**
 * Each estimates the test's clock, searching around `guess`, which stands if there is no estimate.
 * A drift is changed only if the data show it clearly. Returns false if memory runs out.
 */
CTG_API bool ctg_align_series(const ctg_series *reference, const ctg_series *test,
                              ctg_test_clock guess, const ctg_agreement_options *options,
                              ctg_alignment *alignment, ctg_error *error);
CTG_API bool ctg_align_beats(const ctg_beats *reference, const ctg_beats *test,
                             ctg_test_clock guess, const ctg_agreement_options *options,
                             ctg_alignment *alignment, ctg_error *error);

/** Both sides on one grid, on the reference's clock. All zeros is empty. */
typedef struct {
    double *reference, *test; /**< NaN where that side is missing. */
    size_t count;
    double start_s, rate_hz;
} ctg_pairs;

/**
 * Fills `pairs` over the whole of the reference, at the slower of the two rates. Each value is its
 * side's nearest sample, so no gap is bridged. Returns false if memory runs out.
 */
CTG_API bool ctg_pair(const ctg_series *reference, const ctg_series *test, ctg_test_clock clock,
                      ctg_pairs *pairs, ctg_error *error);

/**
 * Replaces the rows by each side's medians over epochs counted from 0 s. Returns false if an epoch
 * is shorter than a row.
 */
CTG_API bool ctg_pairs_to_epochs(ctg_pairs *pairs, double epoch_s, ctg_error *error);

/** The rows from `from_s` up to `to_s`. They stay those of `pairs`: do not clear the result. */
CTG_API ctg_pairs ctg_pairs_between(const ctg_pairs *pairs, double from_s, double to_s);

/** Frees the rows and leaves `pairs` empty. */
CTG_API void ctg_pairs_clear(ctg_pairs *pairs);

/** A 95% interval; both ends are NaN if there is none. */
typedef struct {
    double low, high;
} ctg_confidence;

/** What the figures of ctg_agreement are made from. Moments are divided by the number of pairs. */
typedef struct {
    size_t rows, reference_rows, test_rows, pairs;   /**< All; with that side; with both. */
    size_t within_5, within_10_pct, doubled, halved; /**< Counts of pairs. */
    double reference_mean, test_mean;
    double reference_variance, test_variance, difference_variance, covariance;
    double mean_error, max_error; /**< Absolute. */
} ctg_pair_tally;

/** Defined in ctg-agreement(7). A figure that is undefined is NaN, and `reason` says why. */
typedef struct {
    ctg_pair_tally tally;
    double ccc, pearson_r, accuracy, scale_shift, location_shift;
    double bias, sd, loa_low, loa_high, mae, rmse, max_error;
    double deming_slope, deming_intercept;
    double within_5_pct, within_10_pct, doubled_pct, halved_pct; /**< Of the pairs. */
    double coverage_pct, ppa_5_pct, ppa_pct; /**< Of the rows that have a reference. */
    double added_pct; /**< Rows with no reference, of those that have a test. */
    double reference_lost_pct, test_lost_pct;
    ctg_confidence ccc_lin; /**< Assumes independent samples. */
    ctg_confidence ccc_boot, bias_boot, loa_low_boot, loa_high_boot;
    double block_pairs; /**< The length of the bootstrap's blocks. */
    const char *reason; /**< Static text; NULL if nothing asked for is undefined. */
} ctg_agreement;

/** Intervals resample blocks of neighbouring pairs. Returns false if memory runs out. */
CTG_API bool ctg_agree(const ctg_pairs *pairs, const ctg_agreement_options *options,
                       ctg_agreement *agreement, ctg_error *error);

/**
 * The agreement of several records together. The limits allow for repeated measures, intervals
 * resample whole records, and there is no `ccc_lin`. Returns false if memory runs out.
 */
CTG_API bool ctg_agree_pooled(const ctg_pair_tally *records, size_t count,
                              const ctg_agreement_options *options, ctg_agreement *agreement,
                              ctg_error *error);

/** Sums over differences of time. */
typedef struct {
    size_t count;
    double sum_s, absolute_s, squares_s2;
} ctg_time_errors;

/** Beats or events, matched one to one. */
typedef struct {
    size_t reference_count, test_count, matched;
    size_t same_type;       /**< Matched events whose types are equal too. */
    ctg_time_errors timing; /**< Of beats, or of events' starts. */
    ctg_time_errors length; /**< Of intervals between beats, or of events' durations. */
} ctg_match_tally;

/** Matches as many beats as can be, from `from_s` up to `to_s` on the reference's clock. */
CTG_API ctg_match_tally ctg_match_beats(const ctg_beats *reference, const ctg_beats *test,
                                        ctg_test_clock clock, double from_s, double to_s,
                                        const ctg_agreement_options *options);

/** Matches as many events of one kind as can be. Returns false if memory runs out. */
CTG_API bool ctg_match_events(const ctg_events *reference, const ctg_events *test, const char *kind,
                              ctg_test_clock clock, const ctg_agreement_options *options,
                              ctg_match_tally *tally, ctg_error *error);

/** A figure that is undefined is NaN, and `reason` says why. */
typedef struct {
    ctg_match_tally tally;
    double sensitivity, ppv, f1;
    ctg_confidence sensitivity_boot, ppv_boot, f1_boot; /**< Need three records or more. */
    const char *reason;                                 /**< Static text, or NULL. */
} ctg_detection;

/** The figures of one record, or of several together. Returns false if memory runs out. */
CTG_API bool ctg_score_matches(const ctg_match_tally *records, size_t count,
                               const ctg_agreement_options *options, ctg_detection *detection,
                               ctg_error *error);

#endif
