/* The options and columns of fetal movement, for every tool that shows it. */
#ifndef CTG_CMD_MOVEMENT_H
#define CTG_CMD_MOVEMENT_H

#include "cmd/common/settings.h"
#include "ctg/movement.h"

typedef struct {
    const char *band, *weights;
    ctg_movement_options options; /**< Whole once cli_movement_settle() has run. */
    ctg_response_options response;
} cli_movement_settings;

cli_movement_settings cli_movement_default_settings(void);

/** Sets members of a cli_movement_settings. Has --method. */
cli_group cli_movement_group(cli_movement_settings *settings);

/**
 * After parsing, completes the options, and takes a source of movement out of `analysis`. Returns
 * false for a mistake on the command line.
 */
bool cli_movement_settle(cli_movement_settings *settings, ctg_analysis *analysis, ctg_error *error);

typedef struct {
    ctg_field fields[17];
} cli_response_row;

/** A row of `ctg-movement --response`. It borrows `name` and `kind`. */
cli_response_row cli_response_fields(const char *name, const char *kind,
                                     const ctg_response *response);

typedef struct {
    ctg_field fields[23];
} cli_movement_row;

/** The row of `ctg-movement --summary`. It borrows `name`. Either of the others may be NULL. */
cli_movement_row cli_movement_fields(const char *name, const ctg_movement_summary *summary,
                                     const ctg_responses *responses);

#endif
