#include "formats/text/columns.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/utf8.h"

enum { NAME_SIZE = sizeof(((ctg_column *)0)->name) };

/* Names in lower case, with only their letters and digits, each between spaces. */
static const struct {
    ctg_use use;
    bool is_timed; /* A unit of time may follow the name. */
    const char *names;
} uses[] = {
    {CTG_USE_TIME, true,
     " time t ts timestamp elapsed elapsedtime timeelapsed reltime relativetime datetime "
     "dateandtime timeanddate clock clocktime timeofday unixtime utc beattime beattimes rpeak "
     "rpeaks rtime peaktime zeit uhrzeit temps heure tiempo tempo hora tijd tid "},
    {CTG_USE_RR, true,
     " rr rri rrinterval rrintervals nn nni nninterval ibi interval intervals beatinterval "},
    {CTG_USE_START, true, " start starttime onset begin "},
    {CTG_USE_END, true, " end endtime stop "},
    {CTG_USE_DATE, false, " date datum fecha "},
    {CTG_USE_INDEX, false,
     " index idx n no nr row rownumber unnamed0 sample samples samplenumber sampleno sampleindex "
     "beat beatnumber "},
    {CTG_USE_RECORD, false, " record "},
    {CTG_USE_LABEL, false, " label symbol "},
    {CTG_USE_STATUS, false, " status "},
    {CTG_USE_RAW, false, " rawbpm "},
    {CTG_USE_KIND, false, " kind "},
    {CTG_USE_TYPE, false, " type "},
};

static const struct {
    double seconds;
    const char *names;
} units[] = {
    {1, " s sec secs second seconds sek mmss mmssmmm "},
    {1e-3, " ms msec msecs millis millisecond milliseconds "},
    {1e-6, " us usec micros microseconds "},
    {1e-9, " ns nanoseconds "},
    {60, " min mins minute minutes hhmm "},
    {3600, " h hour hours "},
    {86400, " day days "},
};

static void simplify(const char *text, char plain[NAME_SIZE]) {
    size_t length = 0;
    for (; *text && length + 1 < NAME_SIZE; text++) {
        if (strncmp(text, "\xc2\xb5", 2) == 0 || strncmp(text, "\xce\xbc", 2) == 0)
            plain[length++] = 'u';
        else if (*text >= 'A' && *text <= 'Z')
            plain[length++] = (char)(*text - 'A' + 'a');
        else if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9'))
            plain[length++] = *text;
    }
    plain[length] = '\0';
}

static bool is_among(const char *text, size_t length, const char *names) {
    return ctg_cell_is(&(ctg_cell){.text = text, .length = length}, names);
}

static double unit_seconds(const char *plain) {
    for (size_t u = 0; u < CTG_COUNT(units); u++)
        if (is_among(plain, strlen(plain), units[u].names))
            return units[u].seconds;
    return plain[0] ? NAN : 0;
}

/* Returns where the brackets that end `text` open, or NULL. */
static const char *last_brackets(const char *text) {
    size_t length = strlen(text);
    if (length == 0 || !strchr(")]", text[length - 1]))
        return NULL;
    for (int depth = 0; length-- > 0;) {
        depth += (strchr(")]", text[length]) != NULL) - (strchr("([", text[length]) != NULL);
        if (depth == 0)
            return text + length;
    }
    return NULL;
}

static void split_name(ctg_channel *channel, const char *name, const char *unit) {
    const char *open = last_brackets(name);
    if (unit && unit[0] && strcmp(unit, "-") != 0) {
        size_t brackets = last_brackets(unit) == unit;
        ctg_utf8_copy(channel->unit, sizeof channel->unit, unit + brackets,
                      strlen(unit) - 2 * brackets);
        open = NULL;
    } else if (open && open > name) {
        ctg_utf8_copy(channel->unit, sizeof channel->unit, open + 1, strlen(open) - 2);
    }
    ctg_utf8_copy(channel->label, sizeof channel->label, name,
                  open && open > name ? (size_t)(open - name) : strlen(name));
}

/* Finds a use whose name is all of `label`, or all but a unit, as in time_s and "time in ms". */
static void find_use(ctg_column *column, const char *label) {
    size_t length = strlen(label);
    for (size_t stem = length; stem > 0; stem--) {
        const char *rest = label + stem + (strncmp(label + stem, "in", 2) == 0 ? 2 : 0);
        double unit_s = stem == length ? column->unit_s : unit_seconds(rest);
        for (size_t u = 0; u < CTG_COUNT(uses) && (stem == length || unit_s > 0); u++) {
            /* A lone t takes no one-letter unit: "th" and "ts" mean other things. */
            if ((stem == length || (uses[u].is_timed && length > 2)) &&
                is_among(label, stem, uses[u].names)) {
                column->use = uses[u].use;
                column->unit_s = column->unit_s > 0 ? column->unit_s : unit_s;
                return;
            }
        }
    }
    if (is_among(label, length, " sec secs seconds ms msec milliseconds minutes ")) {
        column->use = CTG_USE_TIME;
        column->unit_s = unit_seconds(label);
    }
}

void ctg_column_describe(ctg_column *column, const char *name, const char *unit) {
    *column = (ctg_column){0};
    snprintf(column->name, sizeof column->name, "%s", name);
    split_name(&column->channel, column->name, unit);
    char label[NAME_SIZE], plain_unit[NAME_SIZE];
    simplify(column->channel.label, label);
    simplify(column->channel.unit, plain_unit);
    column->unit_s = strchr(column->channel.unit, '/') ? NAN : unit_seconds(plain_unit);
    find_use(column, label);
    column->says_date = column->use == CTG_USE_DATE || strstr(label, "date");
    if (strcasecmp(column->name, "t_s") == 0) {
        column->use = CTG_USE_TIME;
        column->unit_s = 1;
    }
    /* With a unit that is not of time, RR is a rate of breathing and T a temperature. */
    if (isnan(column->unit_s) && (column->use != CTG_USE_TIME || strcmp(label, "t") == 0) &&
        column->use != CTG_USE_DATE)
        column->use = CTG_USE_VALUES;
    if (column->use == CTG_USE_VALUES)
        column->role = ctg_channel_role(&column->channel);
}
