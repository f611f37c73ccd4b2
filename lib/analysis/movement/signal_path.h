/* Finds the movements in a recording's signals. It stands between the recording and whoever reads
 * it, so that the heart can be found in the same pass. */
#ifndef CTG_MOVEMENT_SIGNAL_PATH_H
#define CTG_MOVEMENT_SIGNAL_PATH_H

#include "analysis/movement/event_counter.h"
#include "analysis/movement/leads.h"

typedef struct {
    const ctg_movement_options *options;
    const ctg_movement_leads *leads;
    ctg_recording recording;
    double from_s, to_s;
    ctg_movement_counter *counter;
    ctg_warnings *warnings;
    ctg_movement_listener on_progress;
    void *context;
} ctg_signal_path_setup;

typedef struct ctg_signal_path ctg_signal_path;

/** What the setup points to must outlive it. Returns NULL on failure. */
ctg_signal_path *ctg_signal_path_new(const ctg_signal_path_setup *setup, ctg_error *error);
void ctg_signal_path_free(ctg_signal_path *path);

/** The same recording, to be read in its place. Call it once, before the rest below. */
ctg_recording ctg_signal_path_recording(ctg_signal_path *path);

/** Source abdominal needs the separated signals. */
ctg_separation_sink ctg_signal_path_sink(ctg_signal_path *path);

/** Source doppler needs the trace, piece by piece. */
bool ctg_signal_path_add_trace(ctg_signal_path *path, const ctg_trace *piece, ctg_error *error);

/** Reads whatever is left of the chosen time, and gives the last events. */
bool ctg_signal_path_finish(ctg_signal_path *path, ctg_error *error);

#endif
