/* The time and date on a header's record line. */
#ifndef CTG_FORMATS_WFDB_START_TIME_H
#define CTG_FORMATS_WFDB_START_TIME_H

#include "ctg/error.h"

/** Spells them as ctg_record does. Leaves `start_time` alone if either is absent or unreadable. */
void wfdb_start_time(const char *time, const char *date, char *start_time, size_t size,
                     ctg_warnings *warnings);

#endif
