/* Contractions, and the decelerations that they bring. */
#ifndef CTG_SYNTH_LABOUR_H
#define CTG_SYNTH_LABOUR_H

#include "ctg/synth.h"

/** Returns false if an option is out of range, or the decelerations would overlap. */
bool ctg_labour_check(const ctg_labour_options *labour, ctg_error *error);

/** Adds a "contraction" event for each that is whole within the recording. */
bool ctg_add_contractions(const ctg_physiology_options *options, ctg_events *events,
                          ctg_error *error);

/**
 * Adds the contractions' decelerations to a fetus's events, whose first measure is the amplitude,
 * in place of any that they would overlap. The events stay in order.
 */
bool ctg_add_periodic_decelerations(const ctg_physiology_options *options, ctg_events *events,
                                    ctg_error *error);

/** How much of its amplitude an event has at a time, from 0 to 1. Its type decides the shape. */
double ctg_event_shape(const ctg_event *event, double time_s);

#endif
