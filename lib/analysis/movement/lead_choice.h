/* Chooses the channels of a recording that show movement. */
#ifndef CTG_MOVEMENT_LEAD_CHOICE_H
#define CTG_MOVEMENT_LEAD_CHOICE_H

#include "analysis/movement/leads.h"

/** For a recording and any source but the marker. Returns false if its channels do not suit. */
bool ctg_choose_leads(ctg_record *record, const ctg_analysis *analysis,
                      const ctg_movement_options *options, ctg_movement_source source,
                      ctg_movement_leads *leads, ctg_error *error);

/** Whether the recording has a channel of a button or of a monitor's movement flag. */
bool ctg_has_marker_channel(const ctg_recording *recording);

#endif
