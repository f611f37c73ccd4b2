/* Which of a recording's channels show movement, and what each of them is. */
#ifndef CTG_MOVEMENT_LEADS_H
#define CTG_MOVEMENT_LEADS_H

#include "analysis/movement/level_buffer.h"
#include "ctg/movement.h"

typedef struct {
    ctg_movement_source source;
    ctg_movement_method method;
    size_t count;
    size_t indices[CTG_MAX_MOVEMENT_LEADS]; /**< In the recording. They share a rate and a start. */
    double low_hz, high_hz, depth;
    /** In the intensity, of the buffer's levels and differences. */
    float weights[2 * CTG_MAX_MOVEMENT_LEADS];

    size_t reference;      /**< An array's, among these leads; `count` if there is none. */
    size_t maternal_count; /**< The last leads are accelerometers on the mother. */
    float unit_g;          /**< An accelerometer's unit; 0 if it is unknown. */
} ctg_movement_leads;

/** For a recording and any source but the marker. Returns false if its channels do not suit. */
bool ctg_choose_leads(ctg_record *record, const ctg_analysis *analysis,
                      const ctg_movement_options *options, ctg_movement_source source,
                      ctg_movement_leads *leads, ctg_error *error);

/** Whether the recording has a channel of a button or of a monitor's movement flag. */
bool ctg_has_marker_channel(const ctg_recording *recording);

#endif
