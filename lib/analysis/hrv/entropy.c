/*
 * Sample entropy (Richman and Moorman 2000) and approximate entropy (Pincus 1991).
 *
 * Intervals are replaced by their ranks, so "within r" becomes a range of 16-bit integers. In order
 * of their first interval, the templates that may match one lie side by side, and are compared many
 * at a time. The counts are exact. A long series is cut into segments, which keeps the cost linear.
 */
#include "analysis/hrv/measures.h"

#include <math.h>

#include <gsl/gsl_statistics_double.h>

#include "core/array.h"
#include "dsp/vector.h"

enum { MAX_SEGMENT = 10000, MIN_TEMPLATES = 100 };
enum { NO_RANK = UINT16_MAX }; /* Past a template's run: it is in no range. */

typedef struct {
    double ms;
    uint16_t index;
} ranked;

typedef struct {
    ranked sorted[MAX_SEGMENT];
    uint16_t rank_of[MAX_SEGMENT];
    uint16_t lowest[MAX_SEGMENT], rank_range[MAX_SEGMENT]; /* By rank: the ranks within r of it. */
    uint16_t matches[MAX_SEGMENT];
    uint16_t later_rank[][MAX_SEGMENT]; /* [k][rank]: the rank of the interval k later. */
} workspace;

typedef struct {
    double sample, approximate;
} entropies;

static int by_length(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    return a->ms != b->ms ? (a->ms > b->ms) - (a->ms < b->ms) : a->index - b->index;
}

static void rank_intervals(workspace *work, ctg_nn_series series, double within_ms) {
    for (size_t i = 0; i < series.count; i++)
        work->sorted[i] = (ranked){series.ms[i], (uint16_t)i};
    qsort(work->sorted, series.count, sizeof *work->sorted, by_length);
    for (size_t rank = 0, low = 0, high = 0; rank < series.count; rank++) {
        double ms = work->sorted[rank].ms;
        while (ms - work->sorted[low].ms > within_ms)
            low++;
        while (high + 1 < series.count && work->sorted[high + 1].ms - ms <= within_ms)
            high++;
        work->rank_of[work->sorted[rank].index] = (uint16_t)rank;
        work->lowest[rank] = (uint16_t)low;
        work->rank_range[rank] = (uint16_t)(high - low);
    }
}

static void lay_out_templates(workspace *work, ctg_nn_series series, size_t length) {
    for (size_t rank = 0; rank < series.count; rank++) {
        bool is_unbroken = true;
        for (size_t k = 0, at = work->sorted[rank].index; k <= length; k++, at++) {
            is_unbroken = is_unbroken && (k == 0 || (at < series.count && series.follows[at]));
            work->later_rank[k][rank] = is_unbroken ? work->rank_of[at] : NO_RANK;
        }
    }
}

/* Keeps the matches whose rank is in a range, and counts them. */
CTG_VECTORISED static size_t filter_matches(uint16_t *restrict matches,
                                            const uint16_t *restrict ranks, size_t count,
                                            uint16_t lowest, uint16_t rank_range) {
    uint16_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        matches[i] &= (uint16_t)(ranks[i] - lowest) <= rank_range;
        kept = (uint16_t)(kept + matches[i]);
    }
    return kept;
}

/* Templates that match one, itself among them. */
typedef struct {
    size_t shorter;
    size_t extendable; /* Of those, the ones that have a next interval. */
    size_t longer;     /* And the ones whose next interval matches too. */
} match_counts;

static match_counts count_matches(workspace *work, size_t rank, size_t length) {
    size_t first = work->lowest[rank], count = work->rank_range[rank] + 1U;
    match_counts found = {count, 0, 0};
    for (size_t i = 0; i < count; i++)
        work->matches[i] = 1;
    for (size_t k = 1; k <= length; k++) {
        const uint16_t *ranks = work->later_rank[k] + first;
        uint16_t own = work->later_rank[k][rank];
        if (k < length) {
            found.shorter = filter_matches(work->matches, ranks, count, work->lowest[own],
                                           work->rank_range[own]);
        } else if (own != NO_RANK) {
            found.extendable = filter_matches(work->matches, ranks, count, 0, NO_RANK - 1);
            found.longer = filter_matches(work->matches, ranks, count, work->lowest[own],
                                          work->rank_range[own]);
        }
    }
    return found;
}

static entropies of_segment(workspace *work, ctg_nn_series series, const ctg_hrv_options *options) {
    size_t length = (size_t)options->entropy_length;
    double deviation_ms = gsl_stats_sd(series.ms, 1, series.count);
    if (!(deviation_ms > CTG_RESOLUTION_MS))
        return (entropies){NAN, NAN};
    rank_intervals(work, series, options->entropy_tolerance * deviation_ms);
    lay_out_templates(work, series, length);

    double shorter = 0, longer = 0, shorter_logs = 0, longer_logs = 0;
    size_t shorter_pairs = 0, longer_pairs = 0;
    for (size_t rank = 0; rank < series.count; rank++) {
        if (work->later_rank[length - 1][rank] == NO_RANK)
            continue;
        match_counts found = count_matches(work, rank, length);
        shorter++;
        shorter_logs += log((double)found.shorter);
        if (found.longer == 0)
            continue;
        longer++;
        longer_logs += log((double)found.longer);
        shorter_pairs += found.extendable - 1;
        longer_pairs += found.longer - 1;
    }
    if (longer < MIN_TEMPLATES)
        return (entropies){NAN, NAN};
    return (entropies){
        .sample = longer_pairs ? log((double)shorter_pairs / (double)longer_pairs) : NAN,
        .approximate = shorter_logs / shorter - log(shorter) - (longer_logs / longer - log(longer)),
    };
}

bool ctg_measure_entropy(ctg_nn_series series, const ctg_hrv_options *options,
                         ctg_hrv_result *result, ctg_warnings *warnings, ctg_error *error) {
    size_t rows = (size_t)options->entropy_length + 1;
    workspace *work = ctg_allocate(1, sizeof *work + rows * sizeof work->later_rank[0], error);
    if (!work)
        return false;
    size_t segments = (series.count + MAX_SEGMENT - 1) / MAX_SEGMENT, used = 0;
    entropies sums = {0, 0};
    for (size_t s = 0; s < segments && series.count >= MIN_TEMPLATES; s++) {
        ctg_nn_series part =
            ctg_nn_part(series, s * series.count / segments, (s + 1) * series.count / segments);
        entropies found = of_segment(work, part, options);
        if (isnan(found.approximate))
            continue;
        sums.sample += found.sample;
        sums.approximate += found.approximate;
        used++;
    }
    free(work);
    if (used == 0) {
        ctg_warn(warnings,
                 "no entropy: it needs %d templates of %zu adjacent normal intervals that vary",
                 MIN_TEMPLATES, rows);
        return true;
    }
    if (isnan(sums.sample))
        ctg_warn(warnings, "no sample entropy: no two templates match; raise `entropy-tolerance`");
    if (segments > 1)
        ctg_warn(warnings, "the entropies are means over segments of at most %d intervals",
                 MAX_SEGMENT);
    result->entropy_segments = (double)used;
    result->sample_entropy = sums.sample / (double)used;
    result->approximate_entropy = sums.approximate / (double)used;
    return true;
}
