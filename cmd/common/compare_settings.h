/* The options of a comparison, for every tool that makes one. */
#ifndef CTG_CMD_COMPARE_SETTINGS_H
#define CTG_CMD_COMPARE_SETTINGS_H

#include "cmd/common/settings.h"
#include "ctg/agreement.h"

#define CLI_MAX_DRIFT_PPM 1e5

typedef enum { CLI_BY_KIND, CLI_VALUES, CLI_BEATS, CLI_EVENTS } cli_compared;

/** What one side has of its own. NULL leaves each to the shared option. */
typedef struct {
    const char *column, *source, *channels, *method;
    const char *files; /**< A pattern that chooses among a folder's files. */
    bool annotations;  /**< Take a recording's own events instead of finding them. */
    ctg_read_options reading;
} cli_side_options;

typedef struct {
    const cli_settings *shared;
    cli_compared compared;
    cli_side_options reference, test;
    const char *manifest, *manifest_sheet;
    const char *kinds; /**< Of events, with commas between. */
    ctg_test_clock clock;
    bool align;
    double window_s, epoch_s; /**< 0 for none. */
    double tolerance_ms;
    ctg_agreement_options agreement; /**< But for the tolerance: use cli_agreement_options(). */
    cli_list gates;

    /* Set by the tool. Without them a study holds only the figures of each pair. */
    bool keeps_pairs; /**< Compare values, and keep their pairs. */
    bool keeps_sides; /**< Keep both records, and any pairs. */
} cli_compare_settings;

cli_compare_settings cli_compare_defaults(const cli_settings *shared);

cli_group cli_sides_group(cli_compare_settings *settings);      /* What is compared. */
cli_group cli_clock_group(cli_compare_settings *settings);      /* Offset, drift, alignment. */
cli_group cli_statistics_group(cli_compare_settings *settings); /* Figures, and gates on them. */

/** Returns false if the options and operands do not fit together. */
bool cli_compare_check(const cli_compare_settings *settings, ctg_error *error);

/** The options of one side that a manifest may give for each pair. Returns how many there are. */
size_t cli_pair_options(const cli_option **options, size_t room);

/** The shared reading options, with what a side has of its own. */
ctg_read_options cli_side_reading(const cli_compare_settings *settings,
                                  const cli_side_options *side);

/** Whether two sides take different things from one file. */
bool cli_sides_differ(const cli_side_options *a, const cli_side_options *b);

/** What the options say is compared; CLI_BY_KIND leaves it to the files. */
cli_compared cli_asked_for(const cli_compare_settings *settings);

ctg_agreement_options cli_agreement_options(const cli_compare_settings *settings);

/** The shared analysis, with what a side has of its own. */
ctg_analysis cli_side_analysis(const cli_compare_settings *settings, const cli_side_options *side);

/** "values", "beats" or "events". */
const char *cli_compared_name(cli_compared compared);

#endif
