#include "formats/edf/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { FIRST_YEAR = 1985, LAST_YEAR = 2084 };

static const char months[12][4] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                   "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};

/* "02-MAR-2021" */
static bool read_startdate(const char *text, int *year, int64_t *seconds) {
    if (strlen(text) < sizeof "02-MAR-2021" - 1 || strspn(text, "0123456789") != 2 ||
        strspn(text + 7, "0123456789") != 4)
        return false;
    *year = (int)strtol(text + 7, NULL, 10);
    for (int month = 1; month <= 12; month++)
        if (strncasecmp(text + 3, months[month - 1], 3) == 0)
            return ctg_midnight(*year, month, (int)strtol(text, NULL, 10), seconds);
    return false;
}

ctg_wall_clock edf_clock_from_fields(const char *date, const char *time, const char *recording,
                                     ctg_warnings *warnings) {
    static const char prefix[] = "Startdate ";
    const char *startdate =
        strncasecmp(recording, prefix, strlen(prefix)) == 0 ? recording + strlen(prefix) : "";
    if (startdate[0] == 'X')
        return (ctg_wall_clock){0};
    int day = 0, month = 0, year = 0, full_year = 0;
    int64_t short_s = 0, full_s = 0, time_s = 0;
    bool has_full = read_startdate(startdate, &full_year, &full_s);
    bool has_short = ctg_read_three_numbers(date, &day, &month, &year) != NULL;
    if (has_full && full_year % 100 == year)
        year = full_year;
    else if (year < 100)
        year += year >= FIRST_YEAR % 100 ? 1900 : 2000;
    has_short = has_short && ctg_midnight(year, month, day, &short_s);
    if (!(has_full || has_short) || !ctg_read_time_of_day(time, &time_s)) {
        ctg_warn(warnings, "the start time is unknown: the header has date '%s' and time '%s'",
                 date, time);
        return (ctg_wall_clock){0};
    }
    if (has_full && has_short && full_s != short_s)
        ctg_warn(warnings, "the header has two dates, %s and %.11s; the second is taken", date,
                 startdate);
    return (ctg_wall_clock){true, ((has_full ? full_s : short_s) + time_s) * CTG_US_PER_S};
}

ctg_wall_clock edf_clock_from_note(const char *date, const char *time) {
    int year = 0;
    int64_t day_s = 0, time_s = 0;
    if (!read_startdate(date, &year, &day_s) || !ctg_read_time_of_day(time, &time_s))
        return (ctg_wall_clock){0};
    return (ctg_wall_clock){true, (day_s + time_s) * CTG_US_PER_S};
}

edf_clock_fields edf_clock_to_fields(ctg_wall_clock clock) {
    edf_clock_fields fields = {"01.01.85", "00.00.00", "X", "", 0};
    if (!clock.is_known)
        return fields;
    struct tm parts;
    fields.fraction_s = (double)ctg_wall_clock_split(clock, &parts) / CTG_US_PER_S;
    int year = parts.tm_year + CTG_TM_YEAR;
    bool fits = year >= FIRST_YEAR && year <= LAST_YEAR;
    if (fits)
        snprintf(fields.date, sizeof fields.date, "%02d.%02d.%02d", parts.tm_mday, parts.tm_mon + 1,
                 year % 100);
    strftime(fields.time, sizeof fields.time, "%H.%M.%S", &parts);
    snprintf(fits ? fields.startdate : fields.other_date, sizeof fields.startdate, "%02d-%s-%04d",
             parts.tm_mday, months[parts.tm_mon], year);
    return fields;
}
