/* The options and columns of heart-rate variability, for every tool that shows it. */
#ifndef CTG_HRV_COLUMNS_H
#define CTG_HRV_COLUMNS_H

#include "core/options.h"
#include "ctg/hrv.h"

typedef struct {
    const char *measures, *bands;
    ctg_switch labels;
    ctg_hrv_options options; /**< Whole once ctg_hrv_settle() has run. */
} ctg_hrv_settings;

ctg_hrv_settings ctg_hrv_default_settings(void);

/* Each sets members of a ctg_hrv_settings. --clean is the tool's: it sets the analysis. */
ctg_option_group ctg_hrv_cleaning_group(ctg_hrv_settings *settings);
ctg_option_group ctg_hrv_measures_group(ctg_hrv_settings *settings);

/**
 * After parsing, completes the options, with the subject, range and cleaning of `analysis`. Returns
 * false for a mistake on the command line.
 */
bool ctg_hrv_settle(ctg_hrv_settings *settings, const ctg_analysis *analysis, ctg_error *error);

/** Derives the record's beats or, if it has none to give, its trace; and cleans them. */
ctg_hrv *ctg_hrv_open(ctg_record *record, const ctg_analysis *analysis,
                      const ctg_hrv_options *options, ctg_error *error);

#define CTG_HRV_MAX_FIELDS 48

/** The columns of ctg-hrv for the groups in `measures`. They borrow `name`, and lie in `room`. */
ctg_fields ctg_hrv_fields(const char *name, const ctg_hrv_result *result, unsigned measures,
                          ctg_field room[CTG_HRV_MAX_FIELDS]);

#endif
