#include "core/rows.h"

#include <math.h>

#include "core/array.h"

enum { TRACE_COLUMNS = 11, EVENT_COLUMNS = 5 };

/* Row `index` of a table; with `index` past the end, only the names matter. */
typedef size_t (*row_maker)(const void *context, size_t index, ctg_field *fields);

static bool write_rows(ctg_sink *table, const ctg_record *record, size_t count, row_maker make,
                       const void *context, ctg_error *error) {
    ctg_field fields[TRACE_COLUMNS + CTG_MAX_EXTRA_COLUMNS + EVENT_COLUMNS + CTG_MAX_MEASURES];
    fields[0] = ctg_text("record", record->name);
    if (!table->in_record &&
        !ctg_sink_begin(table, record, (ctg_fields){fields, 1 + make(context, count, fields + 1)},
                        error))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!ctg_sink_row(table, (ctg_fields){fields, 1 + make(context, i, fields + 1)}, error))
            return false;
    return true;
}

/* A derived value has `decimals`. One that was read with more keeps them. */
static ctg_field at_least(const char *name, double value, int decimals, double steps_per_unit) {
    bool fits = isnan(value) || round(value * steps_per_unit) / steps_per_unit == value;
    return ctg_number(name, value, fits ? decimals : CTG_EXACT);
}

typedef struct {
    const ctg_trace *trace;
    const ctg_extra_column *extras;
    size_t extra_count;
    int extra_decimals;
} trace_table;

static size_t make_trace_row(const void *context, size_t index, ctg_field *fields) {
    const trace_table *source = context;
    bool exists = index < source->trace->count;
    ctg_trace_row row = exists ? ctg_trace_get(source->trace, index) : ctg_trace_lost_row();
    size_t count = 0;
    fields[count++] =
        ctg_number("time_s", source->trace->start_s + (double)index / CTG_TRACE_HZ, 2);
    fields[count++] = at_least("fhr_bpm", row.fhr_bpm, 2, 100);
    fields[count++] = ctg_number("quality", row.quality, 2);
    fields[count++] = ctg_text("status", ctg_status_name(row.status));
    fields[count++] = ctg_number("raw_bpm", row.raw_bpm, 2);
    fields[count++] = at_least("fhr2_bpm", row.fhr2_bpm, 2, 100);
    fields[count++] = at_least("mhr_bpm", row.mhr_bpm, 2, 100);
    fields[count++] = at_least("toco", row.toco, 2, 100);
    fields[count++] = ctg_number("marker", row.marker, 0);
    fields[count++] = ctg_number("movement", row.movement, 0);
    for (size_t e = 0; e < source->extra_count; e++) {
        const ctg_extra_column *extra = &source->extras[e];
        fields[count++] =
            ctg_number(extra->name, exists && extra->values ? extra->values[index] : NAN,
                       source->extra_decimals);
    }
    return count;
}

bool ctg_write_trace(ctg_sink *table, const ctg_record *record, const ctg_extra_column *extras,
                     size_t extra_count, ctg_error *error) {
    trace_table source = {&record->trace, extras, ctg_min_size(extra_count, CTG_MAX_EXTRA_COLUMNS),
                          2};
    return write_rows(table, record, record->trace.count, make_trace_row, &source, error);
}

bool ctg_write_filled_trace(ctg_sink *table, const ctg_record *record, const double *filled,
                            ctg_error *error) {
    trace_table source = {&record->trace, &(ctg_extra_column){"filled", filled}, 1, 0};
    return write_rows(table, record, record->trace.count, make_trace_row, &source, error);
}

typedef struct {
    const ctg_beats *beats;
    char *label; /* Room for the current row's label as a string. */
} beat_table;

static size_t make_beat_row(const void *context, size_t index, ctg_field *fields) {
    const beat_table *source = context;
    const ctg_beats *beats = source->beats;
    ctg_beat beat = index < beats->count ? beats->items[index] : (ctg_beat){0, NAN, NAN, 0};
    source->label[0] = beat.label;
    size_t count = 0;
    fields[count++] = at_least("time_s", beat.time_s, 6, 1e6);
    fields[count++] = at_least("rr_ms", beat.rr_ms, 3, 1e3);
    fields[count++] = ctg_number("fhr_bpm", 60000 / beat.rr_ms, 2);
    fields[count++] = at_least("quality", beat.quality, 2, 100);
    fields[count++] = ctg_text("label", source->label);
    return count;
}

bool ctg_write_beats(ctg_sink *table, const ctg_record *record, ctg_error *error) {
    char label[2] = "";
    beat_table source = {&record->beats, label};
    return write_rows(table, record, record->beats.count, make_beat_row, &source, error);
}

static double to_millionths(double value) {
    return fabs(value) < 1e9 ? round(value * 1e6) / 1e6 : value;
}

static size_t make_event_row(const void *context, size_t index, ctg_field *fields) {
    const ctg_events *events = context;
    ctg_event event = index < events->count ? events->items[index] : (ctg_event){0};
    size_t count = 0;
    fields[count++] = ctg_text("kind", event.kind);
    fields[count++] = at_least("start_s", to_millionths(event.start_s), 2, 100);
    fields[count++] = at_least("end_s", to_millionths(event.end_s), 2, 100);
    fields[count++] = ctg_text("type", event.type);
    for (size_t m = 0; m < events->measure_count; m++)
        fields[count++] =
            ctg_number(events->measure_names[m], to_millionths(event.measures[m]), CTG_EXACT);
    return count;
}

bool ctg_write_events(ctg_sink *table, const ctg_record *record, const ctg_events *events,
                      ctg_error *error) {
    return write_rows(table, record, events->count, make_event_row, events, error);
}
