/* Finds the movements in a recording's signals. It stands between the recording and whoever reads
 * it, so that the heart can be found in the same pass. */
#ifndef CTG_MOVEMENT_SENSOR_H
#define CTG_MOVEMENT_SENSOR_H

#include "analysis/movement/leads.h"
#include "analysis/movement/tally.h"

typedef struct {
    const ctg_movement_options *options;
    const ctg_movement_leads *leads;
    ctg_recording recording;
    double from_s, to_s;
    ctg_tally *tally;
    ctg_warnings *warnings;
    ctg_movement_listener on_progress;
    void *context;
} ctg_sensor_setup;

typedef struct ctg_sensor ctg_sensor;

/** What the setup points to must outlive it. Returns NULL on failure. */
ctg_sensor *ctg_sensor_new(const ctg_sensor_setup *setup, ctg_error *error);
void ctg_sensor_free(ctg_sensor *sensor);

/** The same recording, to be read in its place. Call it once, before the rest below. */
ctg_recording ctg_sensor_recording(ctg_sensor *sensor);

/** Source abdominal needs the separated signals. */
ctg_separation_sink ctg_sensor_sink(ctg_sensor *sensor);

/** Source doppler needs the trace, piece by piece. */
bool ctg_sensor_hear(ctg_sensor *sensor, const ctg_trace *piece, ctg_error *error);

/** Reads whatever is left of the chosen time, and gives the last events. */
bool ctg_sensor_finish(ctg_sensor *sensor, ctg_error *error);

#endif
