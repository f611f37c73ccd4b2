#include "formats/edf/annotations.h"

#include <ctype.h>
#include <math.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/tables/field.h"

enum {
    END_OF_TEXT = 0x14,
    BEFORE_DURATION = 0x15,
    MAX_EVENTS = 1000000,
    MAX_TEXT_BYTES = 64 << 20
};
static const double MAX_TIME_S = 1e10, TICKS_PER_S = 1e7;

/* "ctg:kind|type|measure=1.5", with %XX for a byte that would be mistaken. */
static const char OUR_EVENT[] = "ctg:";
/* For other programs, which do not know our code for a missing sample. */
static const char OUR_MISSING[] = "ctg-missing:";
static const char PLAIN_KIND[] = "annotation";

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Takes the number at the start of `bytes`; NaN if there is none. */
static double take_seconds(ctg_bytes *bytes) {
    char text[64], *end = NULL;
    size_t length = 0;
    for (; length < bytes->count && length + 1 < sizeof text; length++) {
        uint8_t byte = bytes->data[length];
        if (!byte || !strchr("0123456789+-.,eE ", byte))
            break;
        text[length] = (char)(byte == ',' ? '.' : byte);
    }
    text[length] = '\0';
    *bytes = (ctg_bytes){bytes->data + length, bytes->count - length};
    double seconds = strtod(text, &end);
    return end > text && !end[strspn(end, " ")] && fabs(seconds) <= MAX_TIME_S ? seconds : NAN;
}

static bool take_byte(ctg_bytes *bytes, uint8_t byte) {
    if (bytes->count == 0 || bytes->data[0] != byte)
        return false;
    *bytes = (ctg_bytes){bytes->data + 1, bytes->count - 1};
    return true;
}

/* Takes the bytes up to the next `end` and that too, or all if there is none. */
static ctg_bytes take_until(ctg_bytes *bytes, uint8_t end) {
    const uint8_t *found = memchr(bytes->data, end, bytes->count);
    ctg_bytes taken = {bytes->data, found ? (size_t)(found - bytes->data) : bytes->count};
    *bytes = (ctg_bytes){bytes->data + taken.count, bytes->count - taken.count};
    take_byte(bytes, end);
    return taken;
}

static bool take_times(ctg_bytes *list, double *onset_s, double *duration_s) {
    *onset_s = take_seconds(list);
    *duration_s = 0;
    if (take_byte(list, BEFORE_DURATION) && list->count > 0 && list->data[0] != END_OF_TEXT)
        *duration_s = take_seconds(list);
    return !isnan(*onset_s) && *duration_s >= 0 && take_byte(list, END_OF_TEXT);
}

double edf_record_onset(ctg_bytes bytes) {
    double onset_s, duration_s;
    bool has_times = take_times(&bytes, &onset_s, &duration_s);
    /* A list that starts with a text is an event, whose time need not be the record's. */
    bool keeps_time = bytes.count == 0 || bytes.data[0] == END_OF_TEXT || bytes.data[0] == 0;
    return has_times && keeps_time ? onset_s : NAN;
}

static char *unescape(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++, to++) {
        *to = *from;
        if (from[0] != '%' || from[1] < '0' || from[1] > '7' || !isxdigit((uint8_t)from[2]))
            continue;
        *to = (char)strtol((const char[]){from[1], from[2], '\0'}, NULL, 16);
        from += 2;
    }
    *to = '\0';
    return text;
}

static bool add_our_event(edf_annotation_reader *reader, char *text, double start_s, double end_s,
                          ctg_error *error) {
    const char *kind = unescape(strsep(&text, "|"));
    const char *type = text ? unescape(strsep(&text, "|")) : "";
    ctg_event *event = ctg_events_add(reader->events, kind, type, start_s, end_s, error);
    while (event && text) {
        char *value = strsep(&text, "|"), *end = NULL;
        const char *name = unescape(strsep(&value, "="));
        int index = value && name[0] ? ctg_events_measure(reader->events, name, NULL) : -1;
        double number = index < 0 ? NAN : strtod(value, &end);
        if (index < 0)
            reader->damaged++;
        else if (end > value && isfinite(number))
            event->measures[index] = number;
    }
    return event != NULL;
}

static bool add_event(edf_annotation_reader *reader, ctg_bytes bytes, double start_s, double end_s,
                      ctg_error *error) {
    reader->text_bytes += bytes.count;
    if (reader->events->count >= MAX_EVENTS || reader->text_bytes > MAX_TEXT_BYTES)
        return CTG_FAIL(error, "its annotations pass the limit of %d, or of %d MiB of text",
                        MAX_EVENTS, MAX_TEXT_BYTES >> 20);
    size_t size = 2 * bytes.count + 1; /* Latin-1 takes two bytes in UTF-8. */
    char *text = ctg_allocate(size, 1, error);
    if (!text)
        return false;
    ctg_utf8_copy(text, size, (const char *)bytes.data, bytes.count);
    bool done = true;
    if (starts_with(text, OUR_EVENT))
        done = add_our_event(reader, text + strlen(OUR_EVENT), start_s, end_s, error);
    else if (!starts_with(text, OUR_MISSING))
        done = ctg_events_add(reader->events, PLAIN_KIND, text, start_s, end_s, error) != NULL;
    free(text);
    return done;
}

bool edf_read_annotations(edf_annotation_reader *reader, ctg_bytes bytes, ctg_error *error) {
    while (bytes.count > 0) {
        if (take_byte(&bytes, 0) || take_byte(&bytes, ' '))
            continue;
        ctg_bytes list = take_until(&bytes, 0);
        double onset_s, duration_s;
        if (!take_times(&list, &onset_s, &duration_s)) {
            reader->damaged++;
            continue;
        }
        double start_s = onset_s + reader->shift_s;
        while (list.count > 0) {
            ctg_bytes text = take_until(&list, END_OF_TEXT);
            if (text.count > 0 && !add_event(reader, text, start_s, start_s + duration_s, error))
                return false;
        }
    }
    return true;
}

static size_t format_seconds(double seconds, char text[CTG_NUMBER_SIZE]) {
    return ctg_format_number(round(fabs(seconds) * TICKS_PER_S) / TICKS_PER_S, CTG_EXACT, text);
}

size_t edf_format_onset(double onset_s, char text[EDF_ONSET_SIZE]) {
    static const char ending[] = {END_OF_TEXT, END_OF_TEXT, 0};
    text[0] = '+';
    size_t length = 1 + format_seconds(onset_s, text + 1);
    memcpy(text + length, ending, sizeof ending);
    return length + sizeof ending;
}

static void put_times(FILE *file, double onset_s, double duration_s) {
    char number[CTG_NUMBER_SIZE];
    format_seconds(onset_s, number);
    fprintf(file, "%c%s", onset_s < 0 ? '-' : '+', number);
    format_seconds(duration_s, number);
    if (duration_s > 0)
        fprintf(file, "%c%s", BEFORE_DURATION, number);
    putc(END_OF_TEXT, file);
}

static void end_list(FILE *file) {
    putc(END_OF_TEXT, file);
    putc(0, file);
}

static void put_escaped(FILE *file, const char *text) {
    for (; *text; text++) {
        if ((uint8_t)*text < ' ' || strchr("%|=", *text) || (*text == ' ' && !text[1]))
            fprintf(file, "%%%02X", (unsigned)*text);
        else
            putc(*text, file);
    }
}

/* Whether the event reads back the same from its type alone. */
static bool is_plain(const ctg_events *events, const ctg_event *event) {
    const char *type = event->type;
    for (size_t m = 0; m < events->measure_count; m++)
        if (!isnan(event->measures[m]))
            return false;
    for (const char *at = type; *at; at++)
        if ((uint8_t)*at < ' ' && !strchr("\t\n\r", *at))
            return false;
    return strcmp(event->kind, PLAIN_KIND) == 0 && type[0] && type[0] != ' ' &&
           type[strlen(type) - 1] != ' ' && !starts_with(type, OUR_EVENT) &&
           !starts_with(type, OUR_MISSING);
}

static void put_our_event(FILE *file, const ctg_events *events, const ctg_event *event) {
    fputs(OUR_EVENT, file);
    put_escaped(file, event->kind);
    putc('|', file);
    put_escaped(file, event->type);
    for (size_t m = 0; m < events->measure_count; m++) {
        char number[CTG_NUMBER_SIZE] = "";
        if (isfinite(event->measures[m]))
            ctg_format_number(event->measures[m], CTG_EXACT, number);
        putc('|', file);
        put_escaped(file, events->measure_names[m]);
        fprintf(file, "=%s", number);
    }
}

void edf_put_event(FILE *file, const ctg_events *events, size_t index, double shift_s) {
    const ctg_event *event = &events->items[index];
    put_times(file, event->start_s + shift_s, event->end_s - event->start_s);
    if (is_plain(events, event))
        fputs(event->type, file);
    else
        put_our_event(file, events, event);
    end_list(file);
}

void edf_put_missing(FILE *file, const char *label, double onset_s, double duration_s) {
    put_times(file, onset_s, duration_s);
    fputs(OUR_MISSING, file);
    put_escaped(file, label);
    end_list(file);
}
