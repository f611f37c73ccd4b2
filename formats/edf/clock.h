/* The date and time at which a recording starts. It is a wall clock, in no time zone. */
#ifndef CTG_FORMATS_EDF_CLOCK_H
#define CTG_FORMATS_EDF_CLOCK_H

#include <stdint.h>

#include "ctg/error.h"

typedef struct {
    bool is_known;
    int64_t microseconds; /**< From 1970. */
} edf_clock;

/** From the header's date, time and recording fields, with a warning if they are at fault. */
edf_clock edf_clock_from_fields(const char *date, const char *time, const char *recording,
                                ctg_warnings *warnings);

/** From a date such as "02-MAR-1980", and the header's time. */
edf_clock edf_clock_from_note(const char *date, const char *time);

/** From, and to, a record's start_time. */
edf_clock edf_clock_from_iso(const char *text);
void edf_clock_to_iso(edf_clock clock, char *text, size_t size);

/** `seconds` is within the limit of duration. */
edf_clock edf_clock_plus(edf_clock clock, double seconds);

typedef struct {
    char date[40], time[40], startdate[40];
    char other_date[40]; /**< Empty, or a date that the fields cannot hold and so call unknown. */
    double fraction_s;   /**< What `time` leaves out. */
} edf_clock_fields;

edf_clock_fields edf_clock_to_fields(edf_clock clock);

#endif
