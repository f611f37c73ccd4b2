#include "formats/run/collector.h"

#include <math.h>

#include "formats/tables/memory_table.h"

enum { PIECE_ROWS = 4096 };

static ctg_collector *collector_of(ctg_observer *observer) {
    return (ctg_collector *)((char *)observer - offsetof(ctg_collector, observer));
}

static void add_to_part(ctg_collector *collector, ctg_table_part part, ctg_fields row) {
    if (!ctg_table_add_row(ctg_table_edit_part(collector->table, part), row, NULL))
        collector->is_incomplete = true;
}

static void add_warning(ctg_observer *observer, const char *place, const char *message) {
    const ctg_field row[] = {ctg_text("place", place), ctg_text("message", message)};
    add_to_part(collector_of(observer), CTG_PART_WARNINGS, CTG_FIELDS(row));
}

static void keep_first(ctg_collector *collector, const char *place, const ctg_error *error) {
    if (collector->has_error)
        return;
    collector->has_error = true;
    ctg_error *first = &collector->first_error;
    *first = *error;
    if (place && error->line > 0)
        ctg_error_set(first, error->line, "%s:%ld: %s", place, error->line, error->message);
    else if (place)
        ctg_error_set(first, 0, "%s: %s", place, error->message);
    first->code = error->code;
}

static void add_error(ctg_observer *observer, const char *place, const ctg_error *error) {
    const ctg_field row[] = {ctg_text("place", place), ctg_text("message", error->message),
                             ctg_number("line", error->line > 0 ? (double)error->line : NAN, 0),
                             ctg_number("code", error->code, 0)};
    keep_first(collector_of(observer), place, error);
    add_to_part(collector_of(observer), CTG_PART_ERRORS, CTG_FIELDS(row));
}

bool ctg_collector_deliver(ctg_collector *collector, ctg_error *error) {
    ctg_table *table = collector->table;
    size_t news = ctg_table_rows(table);
    for (ctg_table_part part = CTG_PART_WARNINGS; part <= CTG_PART_GATES; part++)
        news += ctg_table_rows(ctg_table_get_part(table, part));
    if (collector->listener && news > 0 && !collector->watch->cancelled) {
        if (!collector->listener(collector->context, table))
            collector->watch->cancelled = true;
        ctg_table_empty(table);
        for (ctg_table_part part = CTG_PART_WARNINGS; part <= CTG_PART_GATES; part++)
            ctg_table_empty(ctg_table_edit_part(table, part));
    }
    return ctg_may_go_on(collector->watch, error);
}

static bool begin_record(ctg_sink *sink, const ctg_record *record, ctg_fields columns,
                         ctg_error *error) {
    (void)record;
    return ctg_table_declare(((ctg_collector *)sink)->table, columns, error);
}

static bool add_row(ctg_sink *sink, ctg_fields row, ctg_error *error) {
    ctg_collector *collector = (ctg_collector *)sink;
    return ctg_table_add_row(collector->table, row, error) &&
           (ctg_table_rows(collector->table) < PIECE_ROWS
                ? ctg_may_go_on(collector->watch, error)
                : ctg_collector_deliver(collector, error));
}

/* A summary is asked for as rows of its own, and the warnings reach the observer. */
static void end_record(ctg_sink *sink, const ctg_record *record, ctg_fields summary) {
    (void)sink;
    (void)record;
    (void)summary;
}

static bool flush(ctg_sink *sink, ctg_error *error) {
    return ctg_collector_deliver((ctg_collector *)sink, error);
}

static bool has_failed(const ctg_sink *sink) {
    return ((const ctg_collector *)sink)->watch->cancelled;
}

bool ctg_collector_open(ctg_collector *collector, ctg_stream_watch *watch, ctg_error *error) {
    static const ctg_sink_methods methods = {begin_record, add_row, end_record, flush, has_failed};
    const ctg_field errors[] = {ctg_text("place", NULL), ctg_text("message", NULL),
                                ctg_count("line", 0), ctg_count("code", 0)};
    const ctg_field gates[] = {ctg_text("record", NULL), ctg_text("gate", NULL),
                               ctg_boolean("passed", false), ctg_text("message", NULL)};
    ctg_table *table = ctg_table_new(true, error);
    *collector = (ctg_collector){.sink = {.methods = &methods},
                                 .observer = {.warn = add_warning, .fail = add_error},
                                 .table = table,
                                 .watch = watch};
    return table &&
           ctg_table_declare(ctg_table_edit_part(table, CTG_PART_WARNINGS), (ctg_fields){errors, 2},
                             error) &&
           ctg_table_declare(ctg_table_edit_part(table, CTG_PART_ERRORS), CTG_FIELDS(errors),
                             error) &&
           ctg_table_declare(ctg_table_edit_part(table, CTG_PART_GATES), CTG_FIELDS(gates), error);
}

bool ctg_collector_join(ctg_collector *collector, const ctg_collector *part, const char *path) {
    collector->is_incomplete |= part->is_incomplete;
    for (ctg_table_part p = CTG_PART_WARNINGS; p <= CTG_PART_ERRORS; p++)
        collector->is_incomplete |= !ctg_table_append(ctg_table_edit_part(collector->table, p),
                                                      ctg_table_get_part(part->table, p), NULL);
    if (part->has_error)
        keep_first(collector, NULL, &part->first_error);
    ctg_error error;
    return ctg_table_append(collector->table, part->table, &error) ||
           ctg_report_error(&collector->observer, path, &error);
}
