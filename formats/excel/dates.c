#include "formats/excel/dates.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { DAY_S = 86400, DAY_MS = 1000 * DAY_S, MINUTE_MS = 60000, HOUR_MS = 60 * MINUTE_MS };
/* In the 1900 system, which counts a 29 February 1900 that never was. */
enum { FALSE_LEAP_DAY = 60, FIRST_OF_1904 = 1462, FIRST_OF_1970 = 25569, FIRST_OF_10000 = 2958466 };
/* Below this a time is a duration, or a time of day that has passed midnight. */
enum { LONGEST_DURATION_DAYS = 366 };

xlsx_display xlsx_builtin_display(long format_id) {
    /* Those from 27 to 36 and from 50 on are East Asian and Thai. */
    static const struct {
        long first, last;
        xlsx_display display;
    } ranges[] = {
        {14, 17, XLSX_SHOWS_DATE}, {20, 20, XLSX_SHOWS_SHORT_TIME}, {18, 22, XLSX_SHOWS_TIME},
        {32, 35, XLSX_SHOWS_TIME}, {27, 36, XLSX_SHOWS_DATE},       {45, 47, XLSX_SHOWS_TIME},
        {55, 56, XLSX_SHOWS_TIME}, {50, 58, XLSX_SHOWS_DATE},       {75, 80, XLSX_SHOWS_TIME},
        {71, 81, XLSX_SHOWS_DATE},
    };
    for (size_t r = 0; r < sizeof ranges / sizeof *ranges; r++)
        if (format_id >= ranges[r].first && format_id <= ranges[r].last)
            return ranges[r].display;
    return XLSX_SHOWS_NUMBER;
}

/* Returns the last character of the literal text, colour, condition or locale at `at`. */
static const char *end_of_literal(const char *at) {
    if (strchr("\\_*", *at))
        return at[1] ? at + 1 : at;
    const char *end = strchr(at + 1, *at == '"' ? '"' : ']');
    return end ? end : at + strlen(at) - 1;
}

xlsx_display xlsx_display_of(const char *format_code) {
    bool has_day = false, has_m = false, has_hours = false, has_seconds = false;
    bool is_half_day = false, is_elapsed = false;
    for (const char *at = format_code; *at && *at != ';'; at++) {
        bool opens_elapsed = *at == '[' && at[1 + strspn(at + 1, "hHmMsS")] == ']';
        is_elapsed |= opens_elapsed;
        is_half_day |= strncasecmp(at, "am/pm", 5) == 0 || strncasecmp(at, "a/p", 3) == 0;
        if (!opens_elapsed && strchr("\\_*\"[", *at))
            at = end_of_literal(at);
        /* Some writers leave a unit unquoted, as in 0.0 ms. Digits show a plain number. */
        else if ((strchr("0#?", *at) && !has_seconds) || strncasecmp(at, "general", 7) == 0)
            return XLSX_SHOWS_NUMBER;
        else {
            has_day |= strchr("dDyY", *at) != NULL;
            has_m |= strchr("mM", *at) != NULL;
            has_hours |= strchr("hH", *at) != NULL;
            has_seconds |= strchr("sS", *at) != NULL;
        }
    }
    if (has_hours && has_m && !has_seconds && !has_day && !is_half_day)
        return XLSX_SHOWS_SHORT_TIME;
    if (has_hours || has_seconds || is_elapsed)
        return XLSX_SHOWS_TIME;
    return has_day || has_m ? XLSX_SHOWS_DATE : XLSX_SHOWS_NUMBER;
}

bool xlsx_is_whole_minutes(double days) {
    return days < LONGEST_DURATION_DAYS && fmod(round(days * DAY_MS), MINUTE_MS) == 0;
}

static int spell_time(long long ms, bool is_short, char *text, size_t size) {
    int length = snprintf(text, size, "%02lld:%02lld:%02lld.%03lld", ms / HOUR_MS,
                          ms / MINUTE_MS % 60, ms / 1000 % 60, ms % 1000);
    return length - (int)strlen(is_short ? ":00.000" : ms % 1000 == 0 ? ".000" : "");
}

size_t xlsx_spell_moment(double days, xlsx_display display, bool is_from_1904,
                         char text[XLSX_MOMENT_SIZE]) {
    if (!(fabs(days) < FIRST_OF_10000))
        return 0;
    long long ms = llround(fabs(days) * DAY_MS);
    if (days < (display == XLSX_SHOWS_DATE ? 1 : LONGEST_DURATION_DAYS)) {
        /* With its sign it is refused as a time, and does not pass for a number of seconds. */
        size_t sign = days < 0 && ms > 0;
        text[0] = '-';
        return sign + (size_t)spell_time(ms, display == XLSX_SHOWS_SHORT_TIME, text + sign,
                                         XLSX_MOMENT_SIZE - sign);
    }
    long long day = ms / DAY_MS;
    day += is_from_1904 ? FIRST_OF_1904 : day < FALSE_LEAP_DAY;
    time_t midnight = (time_t)((day - FIRST_OF_1970) * DAY_S);
    struct tm date;
    size_t length =
        gmtime_r(&midnight, &date) ? strftime(text, XLSX_MOMENT_SIZE, "%Y-%m-%dT", &date) : 0;
    if (length == 0)
        return 0;
    if (display == XLSX_SHOWS_DATE && ms % DAY_MS == 0)
        return length - 1;
    return length +
           (size_t)spell_time(ms % DAY_MS, false, text + length, XLSX_MOMENT_SIZE - length);
}
