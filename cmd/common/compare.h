/* Compares tests with their references, so that every tool shows the same pairs and figures. */
#ifndef CTG_CMD_COMPARE_H
#define CTG_CMD_COMPARE_H

#include "cmd/common/compare_side.h"
#include "formats/input/manifest.h"

/** The figures of a whole pair, of a window of it, or of one kind of event. */
typedef struct {
    char *kind;            /**< NULL unless of one kind. */
    double start_s, end_s; /**< NaN unless of a window. */
    ctg_agreement values;
    ctg_detection matches; /**< In place of `values`, for beats and events. */
} cli_figures;

/** One pair of records, or the pool of them all, which has no sides. */
typedef struct {
    ctg_record record;   /**< Its name, and the warnings of both sides and of the comparison. */
    size_t own_warnings; /**< Where the last of these begin. */
    cli_side reference, test;
    cli_compared compared;
    ctg_alignment alignment; /**< The clock that was used, whether given or estimated. */
    ctg_pairs pairs;         /**< Of values, if the settings keep them. */
    double *times_s;         /**< Of those pairs, if they are uneven; else NULL. */
    cli_figures whole;
    cli_figures samples; /**< With --epoch, the whole before it: one sample makes an epoch. */
    cli_figures *parts;
    size_t part_count, part_capacity;
    size_t pooled_count; /**< How many pairs are in the pool; 0 for a pair. */
} cli_comparison;

typedef struct {
    const cli_compare_settings *settings;
    cli_comparison *items; /**< In order of input, and last any pool. */
    size_t count, capacity;
    bool is_study; /**< A manifest, a folder or a table of several records was given. */
    size_t failed_count;
    ctg_warnings warnings; /**< About the study as a whole. */

    const char *place; /**< The file at fault, if the run failed. */
    ctg_manifest manifest;
} cli_study;

/**
 * Finds the pairs, compares them and pools them. A pair that fails is kept as such, and the others
 * are done. Returns false if the study itself cannot be read. Clear it either way.
 */
bool cli_study_run(cli_study *study, const cli_compare_settings *settings, ctg_error *error);

/** Prints every warning and failure, in order of input. */
void cli_study_print_messages(const cli_study *study, const cli_messages *messages);

/** Returns false if writing to `path` would overwrite a file of the study. */
bool cli_study_check_output(const cli_study *study, const char *path, ctg_error *error);

void cli_study_clear(cli_study *study);

static inline double cli_pair_time(const cli_comparison *pair, size_t row) {
    return pair->times_s ? pair->times_s[row]
                         : pair->pairs.start_s + (double)row / pair->pairs.rate_hz;
}

static inline double cli_reference_time(ctg_test_clock clock, double test_s) {
    return (test_s - clock.offset_s) / (1 + clock.drift_ppm / 1e6);
}

/** A comparison that failed has no figures. The side at fault has the error. */
static inline bool cli_has_failed(const cli_comparison *comparison) {
    return comparison->reference.has_failed || comparison->test.has_failed;
}

#endif
