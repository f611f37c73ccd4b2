/* What the tools that read a trace's morphology share: their options and their summary row. */
#ifndef CTG_MORPHOLOGY_COLUMNS_H
#define CTG_MORPHOLOGY_COLUMNS_H

#include "core/settings.h"
#include "ctg/morphology.h"

/** Has --method, so a tool with a --method of its own lists its own group first. */
ctg_option_group ctg_morphology_group(ctg_morphology_options *options);

/**
 * Call after cli_start(). It fills in what ctg_episode_group() left open, if that group was given
 * the options' `episodes`, and turns --source ehg, which is no source of a rate, into an option.
 */
void ctg_morphology_settle(ctg_settings *settings, ctg_morphology_options *options);

typedef struct {
    ctg_field fields[49];
} ctg_assessment_row;

/** The row of `ctg-events --summary` for `fetus`, from 0. It borrows the record's name, and text
 * from `assessment`, which must therefore outlive it. */
ctg_assessment_row ctg_assessment_fields(const ctg_record *record, size_t fetus,
                                         const ctg_assessment *assessment);

#endif
