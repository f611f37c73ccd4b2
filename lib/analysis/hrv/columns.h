/* The options and columns of heart-rate variability, for every tool that shows it. */
#ifndef CTG_HRV_COLUMNS_H
#define CTG_HRV_COLUMNS_H

#include "core/options.h"
#include "ctg/hrv.h"

typedef struct {
    const char *measures, *bands;
    ctg_switch labels;
    ctg_hrv_options options; /**< Whole once ctg_hrv_settle() has run. */
    bool measures_trace; /**< `measures` has the group "trace", which is none of the options'. */
    int trace_anchor_rows, trace_scale_rows;
} ctg_hrv_settings;

ctg_hrv_settings ctg_hrv_default_settings(void);

/* Each sets members of a ctg_hrv_settings. --clean is the tool's: it sets the analysis. */
ctg_option_group ctg_hrv_cleaning_group(ctg_hrv_settings *settings);
ctg_option_group ctg_hrv_measures_group(ctg_hrv_settings *settings);
ctg_option_group ctg_hrv_trace_group(ctg_hrv_settings *settings);

/**
 * After parsing, completes the options, with the subject, range and cleaning of `analysis`. Returns
 * false for a mistake on the command line.
 */
bool ctg_hrv_settle(ctg_hrv_settings *settings, const ctg_analysis *analysis, ctg_error *error);

/**
 * As ctg_hrv_new(), with the record's warnings. Settings that measure the trace get no warning of
 * what every trace lacks, which in a cohort would bury the others.
 */
ctg_hrv *ctg_hrv_new_for_rows(ctg_record *record, const ctg_hrv_settings *settings,
                              ctg_error *error);

#define CTG_HRV_MAX_FIELDS 48

/** The measures of a span, and the row of ctg-hrv, which borrows the record's name. */
typedef struct {
    ctg_hrv_result result;
    ctg_field fields[CTG_HRV_MAX_FIELDS];
    size_t count;
} ctg_hrv_row;

/**
 * As ctg_hrv_measure(). `hrv` was made of `record`, which holds a trace too if the settings measure
 * that.
 */
bool ctg_hrv_measure_row(ctg_hrv *hrv, ctg_record *record, const ctg_hrv_settings *settings,
                         double start_s, double end_s, ctg_hrv_row *row, ctg_error *error);

/** Warns if a record's last window is too short to compare with the others. */
void ctg_warn_of_short_window(ctg_warnings *warnings, double length_s, double window_s);

#endif
