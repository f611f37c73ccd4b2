/* Turns what was found into events. */
#ifndef CTG_MORPHOLOGY_LISTING_H
#define CTG_MORPHOLOGY_LISTING_H

#include "analysis/morphology/fhr_morphology.h"

/** Fills the events of a morphology whose other members are set. False if memory runs out. */
bool ctg_list_events(ctg_morphology *morphology, const ctg_trace *trace, double min_loss_s,
                     ctg_error *error);

#endif
