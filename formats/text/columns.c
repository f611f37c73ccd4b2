#include "formats/text/columns.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/text/words.h"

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
     " rr rri rrinterval rrintervals nn nni nninterval ibi interval intervals beatinterval "
     "interbeatinterval "},
    {CTG_USE_START, true, " start starttime onset begin "},
    {CTG_USE_END, true, " end endtime stop "},
    {CTG_USE_DATE, false, " date datum fecha "},
    {CTG_USE_INDEX, false,
     " index idx n no nr row rownumber unnamed0 unnamed01 sample samples samplenumber sampleno "
     "sampleindex "
     "beat beatnumber "},
    {CTG_USE_RECORD, false, " record "},
    {CTG_USE_LABEL, false, " label symbol "},
    {CTG_USE_STATUS, false, " status "},
    {CTG_USE_RAW, false, " rawbpm "},
    {CTG_USE_KIND, false, " kind "},
    {CTG_USE_TYPE, false, " type "},
};

/* Words that suggest a use, wherever they stand in a name. Of two, the earlier counts. */
static const char BEAT_WORDS[] = " peak peaks rpeak rpeaks qrs fqrs mqrs beat beats locs rwave ";
static const struct {
    ctg_use use;
    const char *words;
} hints[] = {
    {CTG_USE_START, " start starts onset begin beginning from beginn anfang von inicio "},
    {CTG_USE_END, " end ends stop offset finish to until ende bis fin "},
    {CTG_USE_DURATION, " duration dur length dauer "},
    {CTG_USE_RR, " rr rri rrs nn nni ibi ibis "},
    {CTG_USE_TIME, " time times timestamp timestamps datetime elapsed clock "},
    {CTG_USE_TIME, BEAT_WORDS},
    {CTG_USE_KIND, " label event description annotation name class category "},
};

static const char SAMPLE_WORDS[] = " sample samples index indices idx ";
static const char SUBJECT_WORDS[] = " subject subj sub participant patient volunteer person "
                                    "individual animal proband record recording ";
static const char LIKELY_WORDS[] = " id pid sid patid case name file filename ";
static const char NUMBER_WORDS[] = " s id no nr num number code name ";

static bool is_among(const char *text, size_t length, const char *names) {
    return ctg_cell_is(&(ctg_cell){.text = text, .length = length}, names);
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

/* Finds a use whose name is all of the label, or all but a unit, as in time_s and "time in ms". */
static void find_use(ctg_column *column, const ctg_words *words) {
    const char *label = words->text;
    size_t length = strlen(label);
    for (size_t stem = length; stem > 0; stem--) {
        const char *rest = label + stem + (strncmp(label + stem, "in", 2) == 0 ? 2 : 0);
        double unit_s = stem == length ? column->unit_s : ctg_unit_seconds(rest);
        /* An s that is no word of its own makes a plural. */
        bool is_plural = strcmp(label + stem, "s") == 0 && words->starts[words->count - 1] < stem;
        for (size_t u = 0; u < CTG_COUNT(uses) && (stem == length || unit_s > 0); u++) {
            /* A lone t takes no one-letter unit: "th" and "ts" mean other things. */
            if ((stem == length || (uses[u].is_timed && length > 2)) &&
                is_among(label, stem, uses[u].names)) {
                column->use = uses[u].use;
                column->unit_s = column->unit_s > 0 || is_plural ? column->unit_s : unit_s;
                return;
            }
        }
    }
    if (is_among(label, length, " sec secs seconds ms msec millisec milliseconds minutes ")) {
        column->use = CTG_USE_TIME;
        column->unit_s = ctg_unit_seconds(label);
    }
}

/* Whether the label is one of `stems`, perhaps with a word such as "id" after it. */
static bool names_one_of(const char *label, const char *stems) {
    size_t length = strlen(label);
    for (size_t stem = length; stem > 0; stem--)
        if (is_among(label, stem, stems) &&
            (stem == length || is_among(label + stem, length - stem, NUMBER_WORDS)))
            return true;
    return false;
}

static void guess_use(ctg_column *column, const ctg_words *words) {
    size_t last = words->count - 1;
    column->guess = CTG_USE_RECORD;
    column->certainty = names_one_of(words->text, SUBJECT_WORDS)  ? CTG_SURE
                        : names_one_of(words->text, LIKELY_WORDS) ? CTG_LIKELY
                                                                  : CTG_DOUBTFUL;
    if (column->certainty != CTG_DOUBTFUL || ctg_words_are(words, last, last + 1, " id "))
        return;
    column->guess = CTG_USE_VALUES;
    for (size_t h = 0; h < CTG_COUNT(hints) && !column->guess; h++)
        if (ctg_words_have(words, hints[h].words))
            column->guess = hints[h].use;
    double unit_s = ctg_unit_seconds(words->text + words->starts[last]);
    if (column->guess && column->unit_s == 0 && unit_s > 0)
        column->unit_s = unit_s;
    /* An offset in volts is no end. */
    if (isnan(column->unit_s) && !column->counts_samples && column->guess != CTG_USE_TIME)
        column->guess = CTG_USE_VALUES;
}

void ctg_column_describe(ctg_column *column, const char *name, const char *unit) {
    *column = (ctg_column){0};
    snprintf(column->name, sizeof column->name, "%s", name);
    split_name(&column->channel, column->name, unit);
    const ctg_channel *channel = &column->channel;
    ctg_words label = ctg_words_of(channel->label, strlen(channel->label));
    ctg_words plain_unit = ctg_words_of(channel->unit, strlen(channel->unit));
    column->unit_s = strchr(channel->unit, '/') ? NAN : ctg_unit_seconds(plain_unit.text);
    find_use(column, &label);
    column->says_date = column->use == CTG_USE_DATE || strstr(label.text, "date");
    column->names_beats = ctg_words_have(&label, BEAT_WORDS);
    column->counts_samples =
        ctg_words_are(&plain_unit, 0, plain_unit.count, SAMPLE_WORDS) ||
        (label.count > 1 && ctg_words_are(&label, label.count - 1, label.count, SAMPLE_WORDS) &&
         column->use == CTG_USE_VALUES);
    if (strcasecmp(column->name, "t_s") == 0) {
        column->use = CTG_USE_TIME;
        column->unit_s = 1;
    }
    /* Samples that are counted in a unit such as "0.25 sec" are times. */
    double step_s = ctg_span_seconds(channel->unit, strlen(channel->unit));
    if (step_s > 0 && (column->use == CTG_USE_TIME || column->use == CTG_USE_INDEX ||
                       ctg_words_have(&label, SAMPLE_WORDS))) {
        column->use = CTG_USE_TIME;
        column->unit_s = 1 / ctg_rate_of_step(step_s);
    }
    /* With a unit that is not of time, RR is a rate of breathing and T a temperature. */
    if (isnan(column->unit_s) && !column->counts_samples && column->use != CTG_USE_DATE &&
        (column->use != CTG_USE_TIME || strcmp(label.text, "t") == 0))
        column->use = CTG_USE_VALUES;
    if (column->use == CTG_USE_VALUES)
        column->role = ctg_channel_role(channel);
    if (column->use == CTG_USE_VALUES && !column->role && label.count > 0)
        guess_use(column, &label);
}

bool ctg_column_is(const ctg_column *column, const char *name, size_t length) {
    const char *label = column->channel.label;
    return (strlen(column->name) == length && strncasecmp(column->name, name, length) == 0) ||
           (strlen(label) == length && strncasecmp(label, name, length) == 0);
}
