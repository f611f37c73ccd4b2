/* A studentised bootstrap of figures that follow from sums, so that a block costs one subtraction.
 */
#ifndef CTG_COMPARE_BOOTSTRAP_H
#define CTG_COMPARE_BOOTSTRAP_H

#include "ctg/agreement.h"

enum { CTG_SUMS = 10, CTG_ESTIMATES = 4, CTG_MAX_CELLS = 1024, CTG_MIN_RECORDS = 3 };

typedef struct {
    double of[CTG_SUMS];
} ctg_sums;

/** The data, as the sums of each record or of each short run of pairs, and what is wanted of them.
 */
typedef struct {
    const ctg_sums *cells;
    size_t count;
    /** Gives NaN for a figure that is undefined or unused. The sums may be weighted. */
    void (*estimate)(const ctg_sums *sums, const void *context, double figures[CTG_ESTIMATES]);
    const void *context;
} ctg_sample;

typedef struct {
    size_t count;     /**< How many blocks the cells make; 0 if they are too few or dependent. */
    double inflation; /**< Makes up for the dependence that is cut at the blocks' ends. */
} ctg_blocks;

/** Chooses blocks for up to CTG_MAX_CELLS cells in order of time, from their autocorrelation. */
ctg_blocks ctg_choose_blocks(const ctg_sample *sample);

/** Draws blocks from the cells, laid in a circle. Returns false if memory runs out. */
bool ctg_bootstrap(const ctg_sample *sample, ctg_blocks blocks,
                   const ctg_agreement_options *options, ctg_confidence intervals[CTG_ESTIMATES],
                   ctg_error *error);

static inline ctg_sums ctg_sums_plus(ctg_sums sums, const ctg_sums *other, double weight) {
    for (size_t s = 0; s < CTG_SUMS; s++)
        sums.of[s] += weight * other->of[s];
    return sums;
}

static inline ctg_sums ctg_sums_total(const ctg_sums *parts, size_t count) {
    ctg_sums total = {0};
    for (size_t i = 0; i < count; i++)
        total = ctg_sums_plus(total, &parts[i], 1);
    return total;
}

#endif
