#include "formats/text/clock.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "core/array.h"

enum { HOUR_S = 3600, DAY_S = 86400, LONGEST_MOMENT = 64 };
/* Unix time passed this in 1973. It tells seconds from finer units until the year 5138. */
static const double MIN_UNIX_S = 1e8, MAX_UNIX_S = 1e11;
/* A spreadsheet's date, or serial, counts days. These are 1970 and 2100. */
static const double UNIX_SERIAL = 25569, MAX_SERIAL = 73051;

typedef struct {
    bool has_date, has_time;
    bool is_short; /* Two parts, as 12:30, which may be h:mm or m:ss. */
    bool lacks_hours, says_half_day;
    ctg_date date;
    double seconds, zone_s;
} moment;

/* Returns how many digits it took. */
static int take_digits(const char **at, double *value) {
    int count = 0;
    for (*value = 0; **at >= '0' && **at <= '9'; (*at)++, count++)
        *value = *value * 10 + (**at - '0');
    return count;
}

static bool take(const char **at, const char *word) {
    size_t length = strlen(word);
    bool found = strncasecmp(*at, word, length) == 0;
    *at += found ? length : 0;
    return found;
}

static double days_from_1970(double year, double month, double day) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1)
        return NAN;
    int y = (int)year, m = (int)month;
    bool is_leap = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0);
    if (day > before[m] - before[m - 1] + (is_leap && m == 2))
        return NAN;
    int leap_days = (y - 1) / 4 - (y - 1) / 100 + (y - 1) / 400 - 477 + (is_leap && m > 2);
    return (y - 1970) * 365 + leap_days + before[m - 1] + day - 1;
}

static bool take_month_name(const char **at, double *month) {
    static const char *const names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                        "jul", "aug", "sep", "oct", "nov", "dec"};
    for (size_t m = 0; m < CTG_COUNT(names); m++)
        if (take(at, names[m])) {
            *month = (double)m + 1;
            return true;
        }
    return false;
}

static bool take_date(const char **text, ctg_date *date) {
    const char *at = *text;
    double first, second, third;
    int digits = take_digits(&at, &first);
    char mark = *at++;
    if (digits == 0 || !mark || !strchr("-/. ", mark))
        return false;
    bool is_named = take_month_name(&at, &second);
    if ((!is_named && (mark == ' ' || !take_digits(&at, &second))) || *at++ != mark ||
        !take_digits(&at, &third))
        return false;
    double year = third < 100 ? third + (third < 70 ? 2000 : 1900) : third;
    date->day_first =
        digits == 4 ? days_from_1970(first, second, third) : days_from_1970(year, second, first);
    date->month_first = digits == 4 || is_named || mark == '.'
                            ? date->day_first
                            : days_from_1970(year, first, second);
    *text = at;
    return !isnan(date->day_first) || !isnan(date->month_first);
}

static bool take_time(const char **text, moment *found) {
    const char *at = *text;
    double hours, minutes, seconds = 0, fraction = 0;
    if (!take_digits(&at, &hours) || !take(&at, ":") || take_digits(&at, &minutes) != 2)
        return false;
    bool is_long = take(&at, ":");
    if ((is_long && take_digits(&at, &seconds) != 2) || minutes >= 60 || seconds > 60)
        return false;
    bool has_fraction = (at[0] == '.' || at[0] == ',') && at[1] >= '0' && at[1] <= '9';
    if (has_fraction) {
        at++;
        int digits = take_digits(&at, &fraction);
        fraction /= pow(10, digits);
    }
    take(&at, " ");
    bool is_pm = take(&at, "pm"), is_half_day = is_pm || take(&at, "am");
    if (is_half_day)
        hours = fmod(hours, 12) + (is_pm ? 12 : 0);
    found->is_short = !is_long && !has_fraction && !is_half_day;
    found->lacks_hours = !is_long && has_fraction;
    found->says_half_day = is_half_day;
    found->seconds = !is_long && has_fraction ? hours * 60 + minutes + fraction
                                              : hours * 3600 + minutes * 60 + seconds + fraction;
    *text = at;
    return true;
}

static void take_zone(const char **at, moment *found) {
    if (take(at, "z") || take(at, "utc") || take(at, "gmt") || (**at != '+' && **at != '-'))
        return;
    double sign = *(*at)++ == '-' ? -1 : 1, hours, minutes = 0;
    if (take_digits(at, &hours) == 4) {
        minutes = fmod(hours, 100);
        hours = floor(hours / 100);
    } else if (take(at, ":")) {
        take_digits(at, &minutes);
    }
    found->zone_s = sign * (hours * 3600 + minutes * 60);
}

static bool parse_moment(const ctg_cell *cell, moment *found) {
    char text[LONGEST_MOMENT + 2] = "";
    *found = (moment){0};
    if (cell->length > LONGEST_MOMENT)
        return false;
    memcpy(text, cell->text, cell->length);
    const char *at = text + strspn(text, "[ ");
    found->has_date = take_date(&at, &found->date);
    at += found->has_date ? strspn(at, "T ,_") : 0;
    found->has_time = take_time(&at, found);
    if (found->has_time)
        take_zone(&at, found);
    if (!found->has_date)
        found->has_date = take_date(&at, &found->date);
    return (found->has_date || found->has_time) && !at[strspn(at, "] ")];
}

bool ctg_is_moment(const ctg_cell *cell) {
    moment found;
    return cell->type == CTG_CELL_TEXT && parse_moment(cell, &found);
}

double ctg_moment_seconds(const ctg_cell *cell) {
    moment found;
    if (cell->type != CTG_CELL_TEXT || !parse_moment(cell, &found))
        return NAN;
    double days = isnan(found.date.day_first) ? found.date.month_first : found.date.day_first;
    return (found.has_date ? days * DAY_S : 0) + found.seconds - found.zone_s;
}

double ctg_elapsed_seconds(const ctg_cell *cell, double unit_s) {
    moment found;
    if (!parse_moment(cell, &found) || found.says_half_day ||
        (found.has_date && found.date.day_first != 0))
        return NAN;
    return found.is_short && !found.has_date && unit_s != 60 ? found.seconds / 60 : found.seconds;
}

double ctg_given_unit_s(const ctg_read_options *options) {
    static const double seconds[] = {0, 1, 1e-3, 1e-6, 60, 3600};
    ctg_note_used(options, CTG_OPTION_TIME_UNIT);
    return seconds[options->time_unit];
}

static void set_start_time(ctg_record *record, double days, double seconds) {
    long long microseconds = llround(seconds * 1e6);
    time_t whole = (time_t)days * DAY_S + microseconds / 1000000;
    struct tm parts;
    size_t size = sizeof record->start_time;
    size_t length = gmtime_r(&whole, &parts)
                        ? strftime(record->start_time, size, "%Y-%m-%dT%H:%M:%S", &parts)
                        : 0;
    if (length > 0 && microseconds % 1000000 > 0)
        snprintf(record->start_time + length, size - length, ".%06lld", microseconds % 1000000);
}

static bool is_serial(double number) {
    return number >= UNIX_SERIAL && number < MAX_SERIAL;
}

/* Spreadsheets keep times to the millisecond. */
static double serial_ms(double serial) {
    return round((serial - UNIX_SERIAL) * DAY_S * 1000);
}

/* Saved as a spreadsheet shows them, serials lose digits, and rows would seem to come unevenly. */
static bool read_serial(ctg_clock *clock, const ctg_cell *cell, double *time_s, ctg_error *error) {
    enum { JUDGED_ROWS = 4 };
    static const double short_steps = 1e7; /* A day in seven decimals: 9 ms a step. */
    double serial = cell->number, ms = serial_ms(serial);
    *time_s = (ms - serial_ms(clock->origin)) / 1000;
    if (round(serial * short_steps) / short_steps != serial)
        clock->short_serials = -1;
    else if (clock->short_serials >= 0 && fmod(ms, 1000) != 0 && *time_s != clock->last_s)
        clock->short_serials++;
    clock->last_s = *time_s;
    return clock->short_serials < JUDGED_ROWS ||
           CTG_FAIL(error,
                    "the date '%.*s' has too few decimals to time the rows; in the spreadsheet, "
                    "format it as yyyy-mm-dd hh:mm:ss.000 and save again",
                    CTG_QUOTE(cell));
}

const char *ctg_clock_advice(const ctg_clock *clock) {
    return clock->may_be_dates
               ? "if they are a spreadsheet's dates, name the column 'date', as `columns` can; "
                 "else give the unit with `time-unit`"
               : "give the unit with `time-unit`, or in the column's name, as in 'time (days)'";
}

static bool begin_numbers(ctg_clock *clock, double first, ctg_error *error) {
    const ctg_column *column = clock->column;
    double unit_s = ctg_given_unit_s(clock->options);
    unit_s = unit_s > 0 ? unit_s : column->unit_s;
    if (column->counts_samples && !clock->options->time_unit) {
        ctg_note_used(clock->options, CTG_OPTION_RATE);
        if (clock->rate_hz <= 0)
            return CTG_FAIL(error, "'%s' counts samples; give their rate with `rate`",
                            column->name);
        unit_s = 1 / clock->rate_hz;
    }
    if (isnan(unit_s))
        return CTG_FAIL(error, "the unit of '%s' is unknown; give it with `time-unit`",
                        column->name);
    clock->may_be_dates = is_serial(first);
    clock->is_serial = is_serial(first) && (unit_s == DAY_S || (unit_s == 0 && column->says_date));
    if (clock->is_serial) {
        clock->origin = first;
        set_start_time(clock->record, 0, serial_ms(first) / 1000);
        return true;
    }
    clock->is_assumed = unit_s == 0 && first < MAX_UNIX_S;
    clock->per_second = unit_s > 0 ? 1 / unit_s : 1;
    for (int step = 0; step < 3 && unit_s == 0 && first / clock->per_second >= MAX_UNIX_S; step++)
        clock->per_second *= 1000;
    double first_s = first / clock->per_second;
    if (first_s >= 0 && first_s < CTG_MAX_DURATION_S)
        return true;
    clock->origin = first;
    if (first_s >= MIN_UNIX_S && first_s < MAX_UNIX_S)
        set_start_time(clock->record, 0, first_s);
    else
        ctg_warn(&clock->record->warnings, "times count from the first row, which is at %.15g s",
                 first_s);
    return true;
}

/* Sets the days since the first row. A date that reads two ways is settled by the next day's. */
static bool count_days(ctg_clock *clock, ctg_date date, ctg_error *error) {
    double by_day = date.day_first - clock->first_date.day_first;
    double by_month = date.month_first - clock->first_date.month_first;
    if (isnan(by_day) || by_day == by_month ||
        (by_month == clock->days + 1 && by_day != clock->days))
        clock->days = isnan(by_month) ? NAN : by_month;
    else if (isnan(by_month) || by_day == clock->days + 1 || by_day == clock->days)
        clock->days = by_day;
    else if (by_month != clock->days)
        clock->days = NAN;
    return !isnan(clock->days) ||
           CTG_FAIL(error, "the date may be day first or month first; say which with `date-order`");
}

static void begin_moments(ctg_clock *clock, const moment *first) {
    clock->origin = clock->last_s = first->seconds - first->zone_s;
    clock->first_date = first->has_date ? first->date : (ctg_date){NAN, NAN};
    ctg_date date = clock->first_date;
    if (!first->has_date || first->seconds > DAY_S)
        return;
    if (isnan(date.day_first) || isnan(date.month_first) || date.day_first == date.month_first)
        set_start_time(clock->record, fmax(date.day_first, date.month_first), first->seconds);
    else
        ctg_warn(&clock->record->warnings, "the date may be day first or month first, so the start "
                                           "time is unknown; say which with `date-order`");
}

/* A clock that falls back by most of its range has passed the hour, one o'clock or midnight. */
static double carry_s(const moment *now, double last_s, double seconds) {
    if (now->lacks_hours)
        return last_s < HOUR_S && last_s - seconds > HOUR_S / 2.0 ? HOUR_S : 0;
    if (!now->says_half_day && floor(last_s / HOUR_S) == 12 && floor(seconds / HOUR_S) == 1)
        return DAY_S / 2.0;
    return last_s - seconds > DAY_S / 2.0 ? DAY_S : 0;
}

static bool read_moment(ctg_clock *clock, const ctg_cell *cell, const ctg_cell *date,
                        double *time_s, ctg_error *error) {
    moment now, day;
    if (!parse_moment(cell, &now))
        return CTG_FAIL(error, "'%.*s' in column '%s' is not a time; correct or remove the row",
                        CTG_QUOTE(cell), clock->column->name);
    if (date && !now.has_date && parse_moment(date, &day) && day.has_date) {
        now.has_date = true;
        now.date = day.date;
    } else if (date && !now.has_date && is_serial(date->number)) {
        double days = floor(date->number) - UNIX_SERIAL;
        now.has_date = true;
        now.date = (ctg_date){days, days};
    }
    if (now.is_short && !now.has_date) {
        double unit_s = ctg_given_unit_s(clock->options);
        unit_s = unit_s > 0 ? unit_s : clock->column->unit_s;
        if (unit_s != 1 && unit_s != 60)
            return CTG_FAIL(error, "'%.*s' may be m:ss or h:mm; say `time-unit=s` or min",
                            CTG_QUOTE(cell));
        now.seconds *= unit_s / 60;
        now.lacks_hours = unit_s == 1;
    }
    if (now.has_date)
        ctg_note_used(clock->options, CTG_OPTION_DATE_ORDER);
    if (clock->options->date_order == CTG_DAY_FIRST)
        now.date.month_first = now.date.day_first;
    if (clock->options->date_order == CTG_MONTH_FIRST)
        now.date.day_first = now.date.month_first;
    if (!clock->has_begun)
        begin_moments(clock, &now);
    double seconds = now.seconds - now.zone_s;
    if (now.has_date && !count_days(clock, now.date, error))
        return false;
    if (!now.has_date)
        clock->carried_s += carry_s(&now, clock->last_s, seconds);
    clock->last_s = seconds;
    *time_s =
        round((clock->days * DAY_S + clock->carried_s + (seconds - clock->origin)) * 1e9) / 1e9;
    return true;
}

bool ctg_clock_read(ctg_clock *clock, const ctg_cell *cell, const ctg_cell *date, double *time_s,
                    ctg_error *error) {
    if (cell->type == CTG_CELL_MISSING)
        return CTG_FAIL(error, "the row has no time; give it one, or remove it");
    if (!clock->has_begun) {
        clock->is_numeric = cell->type == CTG_CELL_NUMBER;
        if (clock->is_numeric && !begin_numbers(clock, cell->number, error))
            return false;
    }
    if (!clock->is_numeric) {
        if (!read_moment(clock, cell, date, time_s, error))
            return false;
    } else if (cell->type != CTG_CELL_NUMBER) {
        return CTG_FAIL(error, "'%.*s' in column '%s' is not a number; correct or remove the row",
                        CTG_QUOTE(cell), clock->column->name);
    } else if (clock->is_serial) {
        if (!read_serial(clock, cell, time_s, error))
            return false;
    } else {
        *time_s = (cell->number - clock->origin) / clock->per_second;
        /* A double holds a Unix time to a fraction of a microsecond, and no better. */
        if (clock->origin != 0)
            *time_s = round(*time_s * 1e6) / 1e6;
    }
    clock->has_begun = true;
    return fabs(*time_s) <= CTG_MAX_DURATION_S ||
           CTG_FAIL(error,
                    "the time '%.*s' is over %.0f days from the start, the limit; correct it, or "
                    "check `time-unit`",
                    CTG_QUOTE(cell), CTG_MAX_DURATION_S / DAY_S);
}
