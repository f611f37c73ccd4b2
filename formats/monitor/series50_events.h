/* Turns what a Series 50 monitor says beside its samples into events and warnings: the status of
 * each second, notes and failures, as the maker's programmer's guide defines them. */
#ifndef CTG_FORMATS_MONITOR_SERIES50_EVENTS_H
#define CTG_FORMATS_MONITOR_SERIES50_EVENTS_H

#include "formats/stream/format.h"

/** Bits of a C block's status word. */
enum {
    CTG_SERIES50_DETECTS_MOVEMENT = 0x0001,
    CTG_SERIES50_TWIN_OFFSET = 0x0002,
    CTG_SERIES50_COINCIDENCE = 0x0100,
    CTG_SERIES50_DELETED = 0x2000,
    CTG_SERIES50_INSERTED = 0x4000,
};
enum { CTG_SERIES50_CONDITIONS = 4 };

/** Set `record`, and leave the rest zero. */
typedef struct {
    ctg_record *record;
    /** Where each condition's latest event is in the record's list, from 1; 0 if it has none. */
    size_t latest[CTG_SERIES50_CONDITIONS];
    bool has_failed;
} ctg_series50_log;

/** Takes the status of the second that starts at `time_s`. Each fails past the limit of events. */
bool ctg_series50_log_status(ctg_series50_log *log, unsigned status, double time_s,
                             ctg_error *error);

/** Takes the data of any other block, and passes over all but notes and failures. */
bool ctg_series50_log_message(ctg_series50_log *log, ctg_bytes data, double time_s,
                              ctg_error *error);

#endif
