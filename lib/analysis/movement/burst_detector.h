/* Finds the bursts in a level buffer, and gives them to a counter. */
#ifndef CTG_MOVEMENT_BURST_DETECTOR_H
#define CTG_MOVEMENT_BURST_DETECTOR_H

#include "analysis/movement/event_counter.h"
#include "analysis/movement/leads.h"

typedef struct {
    const ctg_movement_options *options;
    const ctg_movement_leads *leads;
    const ctg_channel *channels; /**< One a lead. */
    double origin_s;             /**< Of the buffer's step 0. */
    bool needs_heart;            /**< Where no fetal heart is found, the signal is lost. */
    ctg_level_buffer *buffer;
    ctg_movement_counter *counter;
    ctg_warnings *warnings;
} ctg_burst_detector_setup;

typedef struct ctg_burst_detector ctg_burst_detector;

/** What the setup points to must outlive it. Returns NULL if memory runs out. */
ctg_burst_detector *ctg_burst_detector_new(const ctg_burst_detector_setup *setup, ctg_error *error);
void ctg_burst_detector_free(ctg_burst_detector *detector);

/**
 * The rows before `end` are complete, and with `is_last` there will be no more. The events do not
 * depend on how the rows are divided among calls. Returns false if memory runs out.
 */
bool ctg_burst_detector_advance(ctg_burst_detector *detector, int64_t end, bool is_last,
                                ctg_error *error);

#endif
