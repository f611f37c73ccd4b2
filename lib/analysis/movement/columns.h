/* The options and columns of fetal movement, for every tool that shows it. */
#ifndef CTG_MOVEMENT_COLUMNS_H
#define CTG_MOVEMENT_COLUMNS_H

#include "core/settings.h"
#include "ctg/movement.h"

typedef struct {
    const char *band, *weights;
    ctg_movement_options options; /**< Whole once ctg_movement_settle() has run. */
    ctg_response_options response;
} ctg_movement_settings;

ctg_movement_settings ctg_movement_default_settings(void);

/** Sets members of a ctg_movement_settings. Has --method. */
ctg_option_group ctg_movement_group(ctg_movement_settings *settings);

/**
 * After parsing, completes the options, and takes a source of movement out of `analysis`. Returns
 * false for a mistake on the command line.
 */
bool ctg_movement_settle(ctg_movement_settings *settings, ctg_analysis *analysis, ctg_error *error);

typedef struct {
    ctg_field fields[17];
} ctg_response_row;

/** A row of `ctg-movement --response`. It borrows `name` and `kind`. */
ctg_response_row ctg_response_fields(const char *name, const char *kind,
                                     const ctg_response *response);

typedef struct {
    ctg_field fields[23];
} ctg_movement_row;

/** The row of `ctg-movement --summary`. It borrows `name`. Either of the others may be NULL. */
ctg_movement_row ctg_movement_fields(const char *name, const ctg_movement_summary *summary,
                                     const ctg_responses *responses);

#endif
