/* Tells accelerometers and gyroscopes by their labels, and groups their axes into sensors. */
#ifndef CTG_MOVEMENT_INERTIAL_CHANNELS_H
#define CTG_MOVEMENT_INERTIAL_CHANNELS_H

#include "analysis/movement/leads.h"

/** Whether its label or unit is that of an accelerometer or a gyroscope. */
bool ctg_is_inertial(const ctg_channel *channel);

/**
 * Fills the leads and sensors of `leads` from the `count` channels in `indices`. With `is_chosen`
 * the user has named them, so they need no known label. `maternal_channels` may be NULL. Returns
 * false if no sensor is on the abdomen, or there are too many channels.
 */
bool ctg_choose_inertial(ctg_record *record, const size_t *indices, size_t count, bool is_chosen,
                         const char *maternal_channels, ctg_movement_leads *leads,
                         ctg_error *error);

#endif
