/* The options of a comparison, for every tool that makes one. */
#ifndef CTG_FORMATS_STUDY_SETTINGS_H
#define CTG_FORMATS_STUDY_SETTINGS_H

#include "core/settings.h"
#include "ctg/agreement.h"

#define CTG_MAX_DRIFT_PPM 1e5

typedef enum {
    CTG_COMPARE_BY_KIND,
    CTG_COMPARE_VALUES,
    CTG_COMPARE_BEATS,
    CTG_COMPARE_EVENTS,
    CTG_COMPARE_MOVEMENTS /**< Only as an option: they are compared as events. */
} ctg_compared;

/** What one side has of its own. NULL leaves each to the shared option. */
typedef struct {
    const char *column, *source, *channels, *method;
    const char *files; /**< A pattern that chooses among a folder's files. */
    bool annotations;  /**< Take a recording's own events instead of finding them. */
    ctg_read_options reading;
} ctg_side_options;

typedef struct {
    const ctg_settings *shared;
    ctg_compared compared;
    ctg_side_options reference, test;
    const char *manifest, *manifest_sheet;
    const char *kinds; /**< Of events, with commas between. */
    ctg_test_clock clock;
    bool align;
    double window_s, epoch_s; /**< 0 for none. */
    double tolerance_ms, press_delay_s, press_gap_s;
    ctg_agreement_options
        agreement; /**< But for the tolerance: use ctg_study_agreement_options(). */
    ctg_text_list gates;

    /* Set by the tool. Without them a study holds only the figures of each pair. */
    bool keeps_pairs; /**< Compare values, and keep their pairs. */
    bool keeps_sides; /**< Keep both records, and any pairs. */
} ctg_compare_settings;

ctg_compare_settings ctg_compare_defaults(const ctg_settings *shared);

ctg_option_group ctg_sides_group(ctg_compare_settings *settings); /* What is compared. */
ctg_option_group ctg_clock_group(ctg_compare_settings *settings); /* Offset, drift, alignment. */
ctg_option_group ctg_press_group(ctg_compare_settings *settings); /* A mother's presses. */
ctg_option_group
ctg_statistics_group(ctg_compare_settings *settings); /* Figures, and gates on them. */

/** Moves the shared `source` to the sides if it is one of movement, as a heart's analysis knows
 * none. */
void ctg_give_sides_the_source(ctg_compare_settings *settings, const char **source);

/** Returns false if the options and operands do not fit together. */
bool ctg_compare_check(const ctg_compare_settings *settings, ctg_error *error);

/** The options of one side that a manifest may give for each pair. Returns how many there are. */
size_t ctg_pair_options(const ctg_option **options, size_t room);

/** The shared reading options, with what a side has of its own. */
ctg_read_options ctg_side_reading(const ctg_compare_settings *settings,
                                  const ctg_side_options *side);

/** Whether two sides take different things from one file. */
bool ctg_sides_differ(const ctg_side_options *a, const ctg_side_options *b);

/** What the options say is compared; CTG_COMPARE_BY_KIND leaves it to the files. */
ctg_compared ctg_asked_to_compare(const ctg_compare_settings *settings);

/** Whether an option is given that only values can have. */
bool ctg_needs_values(const ctg_compare_settings *settings);

/** Whether `kind` is in a list with commas between, which may be NULL. */
bool ctg_lists_kind(const char *list, const char *kind);

ctg_agreement_options ctg_study_agreement_options(const ctg_compare_settings *settings);

/** The shared analysis, with what a side has of its own. */
ctg_analysis ctg_side_analysis(const ctg_compare_settings *settings, const ctg_side_options *side);

/** "values", "beats" or "events". */
const char *ctg_compared_name(ctg_compared compared);

#endif
