/* A trace as 4 Hz channels, and back, for formats that hold nothing but samples. */
#ifndef CTG_FORMATS_TABLES_TRACE_CHANNELS_H
#define CTG_FORMATS_TABLES_TRACE_CHANNELS_H

#include "ctg/recording.h"
#include "ctg/trace.h"

enum { CTG_TRACE_CHANNELS = 9, CTG_TRACE_BLOCK_ROWS = 256 };

typedef struct {
    ctg_recording recording;
    const ctg_trace *trace;
    size_t next_row;
    size_t columns[CTG_TRACE_CHANNELS];
    ctg_channel channels[CTG_TRACE_CHANNELS];
    double values[CTG_TRACE_CHANNELS][CTG_TRACE_BLOCK_ROWS];
} ctg_trace_channels;

/** Makes `view->recording` read the columns that `trace` has. Neither may move meanwhile. */
void ctg_trace_as_channels(ctg_trace_channels *view, const ctg_trace *trace);

/** Whether a recording has the channels that ctg_trace_as_channels() gives, and no others. */
bool ctg_channels_are_trace(const ctg_recording *recording);

/** Reads such a recording to its end, into an empty trace. Fails on a status that is none. */
bool ctg_trace_from_channels(const ctg_recording *recording, ctg_trace *trace, ctg_error *error);

#endif
