/* The date and time at which a recording starts. It is a wall clock, in no time zone. */
#ifndef CTG_FORMATS_STREAM_WALL_CLOCK_H
#define CTG_FORMATS_STREAM_WALL_CLOCK_H

#include <stdint.h>
#include <time.h>

#include "ctg/error.h"

enum { CTG_US_PER_S = 1000000, CTG_TM_YEAR = 1900 };

typedef struct {
    bool is_known;
    int64_t microseconds; /**< From 1970. */
} ctg_wall_clock;

/** From, and to, a record's start_time. */
ctg_wall_clock ctg_wall_clock_from_iso(const char *text);
void ctg_wall_clock_to_iso(ctg_wall_clock clock, char *text, size_t size);

/** `seconds` is within the limit of duration. */
ctg_wall_clock ctg_wall_clock_plus(ctg_wall_clock clock, double seconds);

/** Fills `parts`, and returns the microseconds past the second. */
int ctg_wall_clock_split(ctg_wall_clock clock, struct tm *parts);

/** Each reads three numbers with anything between them, and returns what follows, or NULL. */
const char *ctg_read_three_numbers(const char *text, int *first, int *second, int *third);
const char *ctg_read_time_of_day(const char *text, int64_t *seconds);

/** The seconds from 1970 to the start of a day; false if there is no such day. */
bool ctg_midnight(int year, int month, int day, int64_t *seconds);

#endif
