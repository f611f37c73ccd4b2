/* One record: what an input held, and what has been derived from it. */
#ifndef CTG_RECORD_H
#define CTG_RECORD_H

#include "ctg/beats.h"
#include "ctg/events.h"
#include "ctg/recording.h"
#include "ctg/trace.h"

/** The four kinds of data, as bits. */
enum { CTG_RECORDING = 1, CTG_BEATS = 2, CTG_TRACE = 4, CTG_EVENTS = 8 };

/** All zeros is empty. Text is UTF-8, and empty where unknown. */
typedef struct {
    char name[512];
    char start_time[32]; /**< The recording's own clock at 0 s: YYYY-MM-DDThh:mm:ss[.ffffff]. */
    char patient_id[96];
    char patient_name[168];

    unsigned kinds;          /**< Which of the four members below hold data. */
    ctg_recording recording; /**< Borrowed from whoever reads it. */
    ctg_beats beats;
    ctg_trace trace;
    ctg_events events; /**< A recording's annotations are complete once it has been read. */

    const char *source; /**< What ctg_derive() took the recording for; NULL before. */
    const char *method; /**< The method that it ran. */
    ctg_warnings warnings;
} ctg_record;

/** Frees what the record owns and leaves it empty. */
CTG_API void ctg_record_clear(ctg_record *record);

#endif
