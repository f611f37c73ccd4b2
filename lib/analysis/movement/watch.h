/* Follows a chart: learns each level's quiet, cuts out the bursts, and gives them to a tally. */
#ifndef CTG_MOVEMENT_WATCH_H
#define CTG_MOVEMENT_WATCH_H

#include "analysis/movement/leads.h"
#include "analysis/movement/tally.h"

typedef struct {
    const ctg_movement_options *options;
    const ctg_movement_leads *leads;
    const ctg_channel *channels; /**< One a lead. */
    double origin_s;             /**< Of the chart's step 0. */
    bool needs_heart;            /**< Where no fetal heart is heard, the signal is lost. */
    ctg_chart *chart;
    ctg_tally *tally;
    ctg_warnings *warnings;
} ctg_watch_setup;

typedef struct ctg_watch ctg_watch;

/** What the setup points to must outlive it. Returns NULL if memory runs out. Free with free(). */
ctg_watch *ctg_watch_new(const ctg_watch_setup *setup, ctg_error *error);

/**
 * The rows before `end` are complete, and with `is_last` there will be no more. The events do not
 * depend on how the rows are divided among calls. Returns false if memory runs out.
 */
bool ctg_watch_advance(ctg_watch *watch, int64_t end, bool is_last, ctg_error *error);

#endif
