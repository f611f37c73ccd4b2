#include "formats/wfdb/start_time.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { FIRST_YEAR = 1000, TM_YEAR_ZERO = 1900, FRACTION_DIGITS = 6 };

static bool parse_date(const char *date, const char *layout, struct tm *when) {
    *when = (struct tm){0};
    const char *end = strptime(date, layout, when);
    if (!end || *end || when->tm_year + TM_YEAR_ZERO < FIRST_YEAR)
        return false;
    /* timegm() carries a day that the month lacks into the next. */
    int day = when->tm_mday;
    timegm(when);
    return when->tm_mday == day;
}

/* Returns the digits of a second's fraction, or NULL. WFDB leaves out hours that are zero. */
static const char *parse_time(const char *time, struct tm *when) {
    const char *end = strptime(time, "%H:%M:%S", when);
    if (!end) {
        when->tm_hour = 0;
        end = strptime(time, "%M:%S", when);
    }
    if (!end || (*end && *end++ != '.') || when->tm_sec > 59)
        return NULL;
    return end[strspn(end, "0123456789")] ? NULL : end;
}

void wfdb_start_time(const char *time, const char *date, char *start_time, size_t size,
                     ctg_warnings *warnings) {
    if (!date[strspn(date, "0/")])
        return;
    struct tm when;
    bool is_standard = parse_date(date, "%d/%m/%Y", &when);
    const char *fraction =
        is_standard || parse_date(date, "%Y-%m-%d", &when) ? parse_time(time, &when) : NULL;
    if (!fraction) {
        ctg_warn(warnings, "the header's start is not hh:mm:ss DD/MM/YYYY; it is left unknown");
        return;
    }
    if (!is_standard)
        ctg_warn(warnings, "the header's date %s is not DD/MM/YYYY; read as year-month-day", date);
    size_t length = strftime(start_time, size, "%Y-%m-%dT%H:%M:%S", &when);
    if (fraction[strspn(fraction, "0")])
        snprintf(start_time + length, size - length, ".%.*s%.*s", FRACTION_DIGITS, fraction,
                 FRACTION_DIGITS - (int)strnlen(fraction, FRACTION_DIGITS), "000000");
}
