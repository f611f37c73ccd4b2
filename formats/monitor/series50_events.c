#include "formats/monitor/series50_events.h"

#include <string.h>

#include "formats/stream/utf8.h"

enum { MAX_EVENTS = 1000000, TEXT_BYTES = 1024 };

static const struct {
    unsigned bit;
    const char *type, *what, *consequence;
} conditions[CTG_SERIES50_CONDITIONS] = {
    {CTG_SERIES50_INSERTED, "inserted_data", "the monitor inserted default data",
     "those seconds count as lost"},
    {CTG_SERIES50_DELETED, "deleted_ticks", "the monitor deleted samples",
     "later times may be early, by 0.25 s for each"},
    {CTG_SERIES50_TWIN_OFFSET, "twin_offset", "the monitor's twin offset is on",
     "FHR is given as it was sent, and may be 20 bpm too high"},
    {CTG_SERIES50_COINCIDENCE, "coincidence", "the monitor saw two channels coincide",
     "they may follow the same heart, which may be the mother's"},
};

static bool add_event(ctg_series50_log *log, const char *kind, const char *type, double start_s,
                      double end_s, ctg_error *error) {
    ctg_events *events = &log->record->events;
    if (events->count >= MAX_EVENTS)
        return CTG_FAIL(error, "passes the limit of %d events; split it", MAX_EVENTS);
    return ctg_events_add(events, kind, type, start_s, end_s, error) != NULL;
}

/* Lengthens the condition's latest event if that reaches `time_s`. The list is the caller's too. */
static bool extend(ctg_series50_log *log, size_t condition, double time_s) {
    const ctg_events *events = &log->record->events;
    size_t latest = log->latest[condition];
    ctg_event *event = latest > 0 && latest <= events->count ? &events->items[latest - 1] : NULL;
    if (!event || event->end_s != time_s || strcmp(event->type, conditions[condition].type) != 0)
        return false;
    event->end_s++;
    return true;
}

bool ctg_series50_log_status(ctg_series50_log *log, unsigned status, double time_s,
                             ctg_error *error) {
    for (size_t c = 0; c < CTG_SERIES50_CONDITIONS; c++) {
        if (!(status & conditions[c].bit) || extend(log, c, time_s))
            continue;
        if (log->latest[c] == 0)
            ctg_warn(&log->record->warnings,
                     "%s, first at %.0f s: %s; ctg-convert `kind=events` lists the times",
                     conditions[c].what, time_s, conditions[c].consequence);
        if (!add_event(log, "monitor_status", conditions[c].type, time_s, time_s + 1, error))
            return false;
        log->latest[c] = log->record->events.count;
    }
    return true;
}

static void copy_text(char text[TEXT_BYTES], ctg_bytes data, size_t from) {
    from = from < data.count ? from : data.count;
    ctg_utf8_copy(text, TEXT_BYTES, (const char *)data.data + from, data.count - from);
    for (; *text; text++)
        if ((uint8_t)*text < ' ' || *text == 0x7f)
            *text = ' ';
}

bool ctg_series50_log_message(ctg_series50_log *log, ctg_bytes data, double time_s,
                              ctg_error *error) {
    char text[TEXT_BYTES];
    if (data.count >= 2 && data.data[0] == 'N') {
        /* If the user's ID would pass the block's end, the length is no length, but text. */
        size_t text_at = 2 + (size_t)data.data[1];
        copy_text(text, data, text_at <= data.count ? text_at : 1);
        return add_event(log, "note", text, time_s, time_s, error);
    }
    if (data.count == 0 || data.data[0] != 'F')
        return true;
    copy_text(text, data, 1);
    if (!log->has_failed)
        ctg_warn(&log->record->warnings,
                 "the monitor reported failure %s at %.0f s, and later times are early if it then "
                 "paused; ctg-convert `kind=events` lists every failure",
                 text, time_s);
    log->has_failed = true;
    return add_event(log, "failure", text, time_s, time_s, error);
}
