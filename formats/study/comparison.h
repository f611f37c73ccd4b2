/* A study, and the comparisons that it holds. */
#ifndef CTG_FORMATS_STUDY_COMPARISON_H
#define CTG_FORMATS_STUDY_COMPARISON_H

#include "formats/input/manifest.h"
#include "formats/study/side_list.h"

/** The figures of a whole pair, of a window of it, or of one kind of event. */
typedef struct {
    char *kind;            /**< NULL unless of one kind. */
    double start_s, end_s; /**< NaN unless of a window. */
    ctg_agreement values;
    ctg_detection matches; /**< In place of `values`, for beats and events. */
} ctg_figures;

/** One pair of records, or the pool of them all, which has no sides. */
typedef struct {
    ctg_record record;   /**< Its name, and the warnings of both sides and of the comparison. */
    size_t own_warnings; /**< Where the last of these begin. */
    ctg_side reference, test;
    ctg_compared compared;
    ctg_alignment alignment; /**< The clock that was used, whether given or estimated. */
    ctg_pairs pairs;         /**< Of values, if the settings keep them. */
    double *times_s;         /**< Of those pairs, if they are uneven; else NULL. */
    ctg_figures whole;
    ctg_figures samples; /**< With --epoch, the whole before it: one sample makes an epoch. */
    ctg_figures *parts;
    size_t part_count, part_capacity;
    size_t pooled_count; /**< How many pairs are in the pool; 0 for a pair. */
} ctg_comparison;

typedef struct {
    const ctg_compare_settings *settings;
    ctg_comparison *items; /**< In order of input, and last any pool. */
    size_t count, capacity;
    bool is_study; /**< A manifest, a folder or a table of several records was given. */
    size_t failed_count;
    ctg_warnings warnings; /**< About the study as a whole. */

    const char *place; /**< The file at fault, if the run failed. */
    ctg_manifest manifest;
} ctg_study;

/** Each returns NULL if memory runs out. A part's `kind` may be NULL, and is copied. */
ctg_comparison *ctg_add_comparison(ctg_study *study, const char *name, ctg_error *error);
ctg_figures *ctg_add_part(ctg_comparison *comparison, const char *kind, ctg_error *error);

/** Returns the part of this kind, or NULL. */
const ctg_figures *ctg_find_part(const ctg_comparison *comparison, const char *kind);
void ctg_sort_parts(ctg_comparison *comparison);

static inline double ctg_pair_time(const ctg_comparison *pair, size_t row) {
    return pair->times_s ? pair->times_s[row]
                         : pair->pairs.start_s + (double)row / pair->pairs.rate_hz;
}

static inline double ctg_on_reference_clock(ctg_test_clock clock, double test_s) {
    return (test_s - clock.offset_s) / (1 + clock.drift_ppm / 1e6);
}

/** A comparison that failed has no figures. The side at fault has the error. */
static inline bool ctg_comparison_failed(const ctg_comparison *comparison) {
    return comparison->reference.has_failed || comparison->test.has_failed;
}

#endif
