/* Gathers a run's rows, warnings and errors in a ctg_table, or passes them on in pieces. */
#ifndef CTG_FORMATS_RUN_COLLECTOR_H
#define CTG_FORMATS_RUN_COLLECTOR_H

#include "core/observer.h"
#include "core/sink.h"
#include "ctg/analyser.h"
#include "formats/stream/stream.h"

typedef struct {
    ctg_sink sink;
    ctg_observer observer;
    ctg_table *table;
    ctg_stream_watch *watch;
    ctg_table_listener listener; /**< NULL keeps everything. */
    void *context;

    bool has_error;
    ctg_error first_error; /**< With its place at the start of the message. */
    bool is_incomplete;    /**< Memory ran out for something that could not say so. */
} ctg_collector;

/** Free its table afterwards, even if this fails. */
bool ctg_collector_open(ctg_collector *collector, ctg_stream_watch *watch, ctg_error *error);

/** Adds what `part` has gathered from the input at `path`. False if its rows do not fit. */
bool ctg_collector_join(ctg_collector *collector, const ctg_collector *part, const char *path);

/** Gives the listener, if there is one, what is new. False if the run is to end. */
bool ctg_collector_deliver(ctg_collector *collector, ctg_error *error);

#endif
