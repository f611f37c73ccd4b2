/* Pairs as sums, and the figures that the bootstrap gives intervals for. */
#ifndef CTG_COMPARE_MOMENTS_H
#define CTG_COMPARE_MOMENTS_H

#include "compare/bootstrap.h"

#define CTG_LIMIT_SDS 1.96

enum { CTG_ATANH_CCC, CTG_BIAS, CTG_LOA_LOW, CTG_LOA_HIGH };

ctg_pair_tally ctg_tally_pairs(const ctg_pairs *pairs);
ctg_pair_tally ctg_tally_records(const ctg_pair_tally *records, size_t count);

/* Sums are taken about the means of the `whole`, so that a large mean costs no precision. */

/** Shares the pairs out evenly, in order, over `count` zeroed cells. */
void ctg_sums_of_pairs(const ctg_pairs *pairs, const ctg_pair_tally *whole, ctg_sums *cells,
                       size_t count);

/** The record has at least one pair. */
ctg_sums ctg_sums_of_record(const ctg_pair_tally *record, const ctg_pair_tally *whole);

/** Of one difference; if the sums are of records, between and within them. */
double ctg_sums_sd(const ctg_sums *sums);

/** For a ctg_sample whose context is the whole's tally. */
void ctg_sums_estimate(const ctg_sums *sums, const void *whole, double figures[CTG_ESTIMATES]);

#endif
