/* The start date and time in an EDF header. */
#ifndef CTG_FORMATS_EDF_CLOCK_H
#define CTG_FORMATS_EDF_CLOCK_H

#include "formats/stream/wall_clock.h"

/** From the header's date, time and recording fields, with a warning if they are at fault. */
ctg_wall_clock edf_clock_from_fields(const char *date, const char *time, const char *recording,
                                     ctg_warnings *warnings);

/** From a date such as "02-MAR-1980", and the header's time. */
ctg_wall_clock edf_clock_from_note(const char *date, const char *time);

typedef struct {
    char date[40], time[40], startdate[40];
    char other_date[40]; /**< Empty, or a date that the fields cannot hold and so call unknown. */
    double fraction_s;   /**< What `time` leaves out. */
} edf_clock_fields;

edf_clock_fields edf_clock_to_fields(ctg_wall_clock clock);

#endif
