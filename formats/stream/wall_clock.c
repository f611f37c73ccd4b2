#include "formats/stream/wall_clock.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *ctg_read_three_numbers(const char *text, int *first, int *second, int *third) {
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

bool ctg_midnight(int year, int month, int day, int64_t *seconds) {
    struct tm date = {.tm_year = year - CTG_TM_YEAR, .tm_mon = month - 1, .tm_mday = day};
    *seconds = timegm(&date);
    return year >= 1000 && date.tm_mon == month - 1 && date.tm_mday == day;
}

/* Devices that round their clock up write 60 seconds, which is the next minute. */
const char *ctg_read_time_of_day(const char *text, int64_t *seconds) {
    int hour = 0, minute = 0, second = 0;
    const char *rest = ctg_read_three_numbers(text, &hour, &minute, &second);
    *seconds = hour * 3600 + minute * 60 + second;
    return hour < 24 && minute < 60 && second <= 60 ? rest : NULL;
}

ctg_wall_clock ctg_wall_clock_from_iso(const char *text) {
    int year = 0, month = 0, day = 0;
    int64_t day_s = 0, time_s = 0;
    text = ctg_read_three_numbers(text, &year, &month, &day);
    if (!text || !ctg_midnight(year, month, day, &day_s) ||
        !(text = ctg_read_time_of_day(text, &time_s)))
        return (ctg_wall_clock){0};
    ctg_wall_clock clock = {true, (day_s + time_s) * CTG_US_PER_S};
    if (*text == '.')
        for (int place = CTG_US_PER_S / 10; isdigit((unsigned char)*++text); place /= 10)
            clock.microseconds += (*text - '0') * place;
    return clock;
}

ctg_wall_clock ctg_wall_clock_plus(ctg_wall_clock clock, double seconds) {
    clock.microseconds += llround(seconds * CTG_US_PER_S);
    return clock;
}

int ctg_wall_clock_split(ctg_wall_clock clock, struct tm *parts) {
    int fraction = (int)((clock.microseconds % CTG_US_PER_S + CTG_US_PER_S) % CTG_US_PER_S);
    time_t seconds = (clock.microseconds - fraction) / CTG_US_PER_S;
    gmtime_r(&seconds, parts);
    return fraction;
}

void ctg_wall_clock_to_iso(ctg_wall_clock clock, char *text, size_t size) {
    struct tm parts;
    int fraction = ctg_wall_clock_split(clock, &parts);
    size_t length = clock.is_known ? strftime(text, size, "%Y-%m-%dT%H:%M:%S", &parts) : 0;
    text[length] = '\0';
    if (length > 0 && fraction > 0)
        snprintf(text + length, size - length, ".%06d", fraction);
}
