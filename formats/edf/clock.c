#include "formats/edf/clock.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { US_PER_S = 1000000, FIRST_YEAR = 1985, LAST_YEAR = 2084, TM_YEAR = 1900 };

static const char months[12][4] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                   "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};

/* Three numbers with anything between them. Returns what follows, or NULL. */
static const char *read_three(const char *text, int *first, int *second, int *third) {
    int *numbers[] = {first, second, third};
    for (int i = 0; i < 3; i++) {
        text += strcspn(text, "0123456789");
        size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 4)
            return NULL;
        *numbers[i] = (int)strtol(text, NULL, 10);
        text += digits;
    }
    return text;
}

/* The seconds from 1970 to the start of a day; false if there is no such day. */
static bool midnight(int year, int month, int day, int64_t *seconds) {
    struct tm date = {.tm_year = year - TM_YEAR, .tm_mon = month - 1, .tm_mday = day};
    *seconds = timegm(&date);
    return year >= 1000 && date.tm_mon == month - 1 && date.tm_mday == day;
}

/* Devices that round their clock up write 60 seconds, which is the next minute. */
static const char *read_time(const char *text, int64_t *seconds) {
    int hour = 0, minute = 0, second = 0;
    const char *rest = read_three(text, &hour, &minute, &second);
    *seconds = hour * 3600 + minute * 60 + second;
    return hour < 24 && minute < 60 && second <= 60 ? rest : NULL;
}

/* "02-MAR-2021" */
static bool read_startdate(const char *text, int *year, int64_t *seconds) {
    if (strlen(text) < sizeof "02-MAR-2021" - 1 || strspn(text, "0123456789") != 2 ||
        strspn(text + 7, "0123456789") != 4)
        return false;
    *year = (int)strtol(text + 7, NULL, 10);
    for (int month = 1; month <= 12; month++)
        if (strncasecmp(text + 3, months[month - 1], 3) == 0)
            return midnight(*year, month, (int)strtol(text, NULL, 10), seconds);
    return false;
}

edf_clock edf_clock_from_fields(const char *date, const char *time, const char *recording,
                                ctg_warnings *warnings) {
    static const char prefix[] = "Startdate ";
    const char *startdate =
        strncasecmp(recording, prefix, strlen(prefix)) == 0 ? recording + strlen(prefix) : "";
    if (startdate[0] == 'X')
        return (edf_clock){0};
    int day = 0, month = 0, year = 0, full_year = 0;
    int64_t short_s = 0, full_s = 0, time_s = 0;
    bool has_full = read_startdate(startdate, &full_year, &full_s);
    bool has_short = read_three(date, &day, &month, &year) != NULL;
    if (has_full && full_year % 100 == year)
        year = full_year;
    else if (year < 100)
        year += year >= FIRST_YEAR % 100 ? 1900 : 2000;
    has_short = has_short && midnight(year, month, day, &short_s);
    if (!(has_full || has_short) || !read_time(time, &time_s)) {
        ctg_warn(warnings, "the start time is unknown: the header has date '%s' and time '%s'",
                 date, time);
        return (edf_clock){0};
    }
    if (has_full && has_short && full_s != short_s)
        ctg_warn(warnings, "the header has two dates, %s and %.11s; the second is taken", date,
                 startdate);
    return (edf_clock){true, ((has_full ? full_s : short_s) + time_s) * US_PER_S};
}

edf_clock edf_clock_from_note(const char *date, const char *time) {
    int year = 0;
    int64_t day_s = 0, time_s = 0;
    if (!read_startdate(date, &year, &day_s) || !read_time(time, &time_s))
        return (edf_clock){0};
    return (edf_clock){true, (day_s + time_s) * US_PER_S};
}

edf_clock edf_clock_from_iso(const char *text) {
    int year = 0, month = 0, day = 0;
    int64_t day_s = 0, time_s = 0;
    text = read_three(text, &year, &month, &day);
    if (!text || !midnight(year, month, day, &day_s) || !(text = read_time(text, &time_s)))
        return (edf_clock){0};
    edf_clock clock = {true, (day_s + time_s) * US_PER_S};
    if (*text == '.')
        for (int place = US_PER_S / 10; isdigit((unsigned char)*++text); place /= 10)
            clock.microseconds += (*text - '0') * place;
    return clock;
}

edf_clock edf_clock_plus(edf_clock clock, double seconds) {
    clock.microseconds += llround(seconds * US_PER_S);
    return clock;
}

/* Returns the microseconds past the second. */
static int split(edf_clock clock, struct tm *parts) {
    int fraction = (int)((clock.microseconds % US_PER_S + US_PER_S) % US_PER_S);
    time_t seconds = (clock.microseconds - fraction) / US_PER_S;
    gmtime_r(&seconds, parts);
    return fraction;
}

void edf_clock_to_iso(edf_clock clock, char *text, size_t size) {
    struct tm parts;
    int fraction = split(clock, &parts);
    size_t length = clock.is_known ? strftime(text, size, "%Y-%m-%dT%H:%M:%S", &parts) : 0;
    text[length] = '\0';
    if (length > 0 && fraction > 0)
        snprintf(text + length, size - length, ".%06d", fraction);
}

edf_clock_fields edf_clock_to_fields(edf_clock clock) {
    edf_clock_fields fields = {"01.01.85", "00.00.00", "X", "", 0};
    if (!clock.is_known)
        return fields;
    struct tm parts;
    fields.fraction_s = (double)split(clock, &parts) / US_PER_S;
    int year = parts.tm_year + TM_YEAR;
    bool fits = year >= FIRST_YEAR && year <= LAST_YEAR;
    if (fits)
        snprintf(fields.date, sizeof fields.date, "%02d.%02d.%02d", parts.tm_mday, parts.tm_mon + 1,
                 year % 100);
    strftime(fields.time, sizeof fields.time, "%H.%M.%S", &parts);
    snprintf(fits ? fields.startdate : fields.other_date, sizeof fields.startdate, "%02d-%s-%04d",
             parts.tm_mday, months[parts.tm_mon], year);
    return fields;
}
