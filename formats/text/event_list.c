/* Reads a sheet as events, as the tools write them or as people type them. */
#include <math.h>

#include "core/array.h"
#include "formats/text/event_kinds.h"
#include "formats/text/lists.h"
#include "formats/text/words.h"

enum { TEXT_SIZE = 4096 };
/* A first event that is written h:mm:ss, and later than this, may be at a time of day. */
static const double LATE_START_S = 6 * 3600;

static bool read_time(const ctg_sheet *sheet, ctg_use use, double *time_s, ctg_error *error) {
    const ctg_column *column = &sheet->columns[sheet->at[use]];
    const ctg_cell *cell = &sheet->cells[sheet->at[use]];
    double unit_s = ctg_given_unit_s(sheet->options);
    if (unit_s == 0 && column->counts_samples) {
        ctg_note_used(sheet->options, CTG_OPTION_RATE);
        if (sheet->rate_hz == 0)
            return CTG_FAIL(error, "'%s' counts samples; give their rate with `rate`",
                            column->name);
        unit_s = 1 / sheet->rate_hz;
    }
    unit_s = unit_s > 0 ? unit_s : column->unit_s;
    if (cell->type != CTG_CELL_TEXT) {
        if (!ctg_sheet_number(sheet, sheet->at[use], time_s, error))
            return false;
        *time_s /= unit_s > 0 ? 1 / unit_s : 1;
    } else if (isnan(*time_s = ctg_span_seconds(cell->text, cell->length)) &&
               isnan(*time_s = ctg_elapsed_seconds(cell, unit_s))) {
        return CTG_FAIL_AT(error, sheet->line,
                           "'%.*s' in column '%s' is no time from the recording's start; give "
                           "seconds, m:ss or h:mm:ss",
                           CTG_QUOTE(cell), column->name);
    } else if (use == CTG_USE_START && sheet->record->events.count == 0 && *time_s > LATE_START_S) {
        ctg_warn(
            &sheet->record->warnings,
            "'%.*s' is taken as the time since the recording's start, and not as a time of day",
            CTG_QUOTE(cell));
    }
    return fabs(*time_s) <= CTG_MAX_DURATION_S ||
           CTG_FAIL_AT(error, sheet->line,
                       "'%s' is empty or over 100 days; give seconds from the recording's start",
                       column->name);
}

static bool read_span(const ctg_sheet *sheet, double *start_s, double *end_s, ctg_error *error) {
    if (!read_time(sheet, CTG_USE_START, start_s, error))
        return false;
    *end_s = *start_s;
    const ctg_cell *duration = ctg_sheet_cell(sheet, CTG_USE_DURATION);
    if (sheet->at[CTG_USE_END] >= 0 && !read_time(sheet, CTG_USE_END, end_s, error))
        return false;
    if (duration && duration->type != CTG_CELL_MISSING) {
        if (!read_time(sheet, CTG_USE_DURATION, end_s, error))
            return false;
        *end_s = round((*start_s + *end_s) * 1e9) / 1e9;
    }
    return *end_s >= *start_s ||
           CTG_FAIL_AT(error, sheet->line, "the event ends before it starts; correct its times");
}

static bool read_event(const ctg_sheet *sheet, const int *measures, ctg_error *error) {
    char kind[TEXT_SIZE], type[TEXT_SIZE];
    double start_s, end_s;
    ctg_sheet_text(sheet, sheet->at[CTG_USE_KIND], kind, sizeof kind);
    ctg_sheet_text(sheet, sheet->at[CTG_USE_TYPE], type, sizeof type);
    if (!read_span(sheet, &start_s, &end_s, error))
        return false;
    ctg_kind_name name = ctg_known_kind(kind, strlen(kind));
    const char *typed = name.kind ? ctg_known_type(type, strlen(type)) : NULL;
    ctg_event *event = ctg_events_add(&sheet->record->events,
                                      name.kind                     ? name.kind
                                      : sheet->at[CTG_USE_KIND] < 0 ? "span"
                                                                    : kind,
                                      typed     ? typed
                                      : type[0] ? type
                                                : name.type,
                                      start_s, end_s, error);
    for (size_t c = 0; event && c < sheet->column_count; c++) {
        if (measures[c] < 0)
            continue;
        if (sheet->cells[c].type == CTG_CELL_TEXT)
            ctg_warn(&sheet->record->warnings, "text in column '%s' is left out",
                     sheet->columns[c].name);
        else if (!ctg_sheet_number(sheet, (int)c, &event->measures[measures[c]], error))
            return false;
    }
    return event != NULL;
}

/* A row without a start, whose kind no event has, is a note or a total if no event follows it. */
static bool may_be_footer(const ctg_sheet *sheet, bool follows_footer) {
    const ctg_cell *start = ctg_sheet_cell(sheet, CTG_USE_START);
    for (size_t i = 0; i < start->length; i++)
        if (start->text[i] >= '0' && start->text[i] <= '9')
            return false;
    if (follows_footer)
        return true;
    char kind[TEXT_SIZE];
    ctg_sheet_text(sheet, sheet->at[CTG_USE_KIND], kind, sizeof kind);
    const ctg_events *events = &sheet->record->events;
    for (size_t i = 0; i < events->count; i++)
        if (strcasecmp(events->items[i].kind, kind) == 0)
            return false;
    return events->count > 0 && !ctg_known_kind(kind, strlen(kind)).kind;
}

static bool find_measures(ctg_sheet *sheet, int *measures, ctg_error *error) {
    ctg_events *events = &sheet->record->events;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_measure = column->use == CTG_USE_VALUES || column->use == CTG_USE_RR ||
                          column->use == CTG_USE_RAW || column->use == CTG_USE_TIME;
        measures[c] = -1;
        if (column->use == CTG_USE_LABEL)
            ctg_warn(&sheet->record->warnings, "text in column '%s' is left out", column->name);
        if (is_measure && events->measure_count == CTG_MAX_MEASURES)
            ctg_warn(&sheet->record->warnings, "columns past %d measures are left out",
                     CTG_MAX_MEASURES);
        else if (is_measure && (measures[c] = ctg_events_measure(events, column->name, error)) < 0)
            return false;
    }
    return true;
}

bool ctg_read_events(ctg_sheet *sheet, ctg_error *error) {
    int measures[CTG_MAX_COLUMNS] = {0};
    if (!find_measures(sheet, measures, error))
        return false;
    long footer = 0;
    ctg_read result;
    for (; (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK; ctg_sheet_take(sheet)) {
        if (may_be_footer(sheet, footer > 0))
            footer = footer ? footer : sheet->line;
        else if (footer)
            return CTG_FAIL_AT(error, footer, "the event has no start; give it one, or remove it");
        else if (!read_event(sheet, measures, error))
            return false;
    }
    if (footer)
        ctg_warn(&sheet->record->warnings, "rows from line %ld on have no start, and are left out",
                 footer);
    return result != CTG_READ_FAILED;
}
