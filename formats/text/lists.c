#include "formats/text/lists.h"

#include <float.h>
#include <math.h>

#include "core/array.h"

/* No heart's interval is above the first in seconds, or below the second in milliseconds. */
static const double MAX_PLAIN_RR_S = 10, MIN_PLAIN_RR_MS = 100;
static const double MAX_RR_OVER_STEP = 1.25;
static const double MAX_LOST_ROWS = 7 * 86400 * CTG_TRACE_HZ;
enum { TEXT_SIZE = 4096 };

/* `used` lists the columns that are read, beside those that say where and when a row is. */
static void warn_of_unused(const ctg_sheet *sheet, const int *used, size_t count,
                           const char *kind) {
    for (size_t c = 0; sheet->options->warns_of_unused && c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_used = column->use > CTG_USE_VALUES && column->use <= CTG_USE_DATE;
        for (size_t u = 0; u < count; u++)
            is_used |= used[u] == (int)c;
        if (!is_used)
            ctg_warn(&sheet->record->warnings, "column '%s' is no part of %s, and is left out",
                     column->name, kind);
    }
}

static bool read_quality(const ctg_sheet *sheet, int column, double *quality, ctg_error *error) {
    if (!ctg_sheet_number(sheet, column, quality, error))
        return false;
    if (column >= 0 && strcmp(sheet->columns[column].channel.unit, "%") == 0)
        *quality /= 100;
    return !(*quality < 0 || *quality > 1) ||
           CTG_FAIL_AT(error, sheet->line,
                       "a quality of %g is not from 0 to 1; scale it, or rename the column",
                       *quality);
}

static bool read_interval(const ctg_sheet *sheet, ctg_progress *progress, double *rr_ms,
                          ctg_error *error) {
    int column = sheet->at[CTG_USE_RR];
    double value;
    *rr_ms = NAN;
    if (!ctg_sheet_number(sheet, column, &value, error))
        return false;
    if (isnan(value) || value == 0)
        return true;
    bool is_alone = sheet->at[CTG_USE_TIME] < 0;
    double given_ms = is_alone ? ctg_given_unit_s(sheet->options) * 1000 : 0;
    double stated_ms = given_ms > 0 ? given_ms : sheet->columns[column].unit_s * 1000;
    double plain_ms = value < MAX_PLAIN_RR_S ? 1000 : value >= MIN_PLAIN_RR_MS ? 1 : 0;
    bool is_first = progress->rr_unit_ms == 0;
    if (is_first)
        progress->rr_unit_ms = stated_ms > 0 ? stated_ms : plain_ms;
    bool disagrees = plain_ms > 0 && plain_ms != progress->rr_unit_ms;
    if (value > 0 && given_ms == 0 &&
        (progress->rr_unit_ms == 0 || (disagrees && (is_first || stated_ms == 0))))
        return CTG_FAIL_AT(error, sheet->line,
                           "the unit of the interval %g in column '%s' is unclear; %s", value,
                           sheet->columns[column].name,
                           is_alone ? "give it with --time-unit"
                                    : "name the column rr_ms or rr_s, as --columns can");
    *rr_ms = progress->rr_unit_ms == 1 ? value : round(value * progress->rr_unit_ms * 1e6) / 1e6;
    return (*rr_ms > 0 && *rr_ms < CTG_MAX_DURATION_S * 1000) ||
           CTG_FAIL_AT(error, sheet->line,
                       "%g cannot be an interval; correct it, or leave it empty", value);
}

static bool add_beat(ctg_sheet *sheet, ctg_progress *progress, ctg_beat beat, ctg_error *error) {
    if (progress->count > 0 && beat.time_s <= progress->last_s)
        return CTG_FAIL_AT(error, sheet->line,
                           "the beat at %.15g s is not after the one before, at %.15g s; sort the "
                           "rows and remove repeats",
                           beat.time_s, progress->last_s);
    if (beat.time_s > CTG_MAX_DURATION_S)
        return CTG_FAIL_AT(error, sheet->line, "the intervals add up to over 100 days, the limit");
    progress->count++;
    progress->last_s = beat.time_s;
    progress->last_rr_ms = isnan(beat.rr_ms) ? progress->last_rr_ms : beat.rr_ms;
    return ctg_beats_append(&sheet->record->beats, beat, error);
}

/* With intervals alone, the first beat is at 0 s and each row ends in the next. */
static bool add_interval(ctg_sheet *sheet, ctg_progress *progress, ctg_beat beat,
                         ctg_error *error) {
    if (progress->count == 0 &&
        !add_beat(sheet, progress, isnan(beat.rr_ms) ? beat : (ctg_beat){0, NAN, NAN, 0}, error))
        return false;
    if (isnan(beat.rr_ms) && progress->last_rr_ms == 0)
        return true;
    if (isnan(beat.rr_ms))
        ctg_warn(&sheet->record->warnings, "an interval is missing, and there are no times; later "
                                           "beats are placed as if it equalled the one before");
    double step_ms = isnan(beat.rr_ms) ? progress->last_rr_ms : beat.rr_ms;
    beat.time_s = round(progress->last_s * 1e9 + step_ms * 1e6) / 1e9;
    return add_beat(sheet, progress, beat, error);
}

static bool read_beat(ctg_sheet *sheet, ctg_progress *progress, int quality, ctg_error *error) {
    ctg_beat beat = {0};
    char label[8];
    ctg_sheet_text(sheet, sheet->at[CTG_USE_LABEL], label, sizeof label);
    if (label[0] && label[1])
        ctg_warn(&sheet->record->warnings, "labels that are not one WFDB symbol are left out");
    else
        beat.label = label[0];
    if (!read_interval(sheet, progress, &beat.rr_ms, error) ||
        !read_quality(sheet, quality, &beat.quality, error))
        return false;
    if (sheet->at[CTG_USE_TIME] < 0) {
        for (; sheet->blanks > 0; sheet->blanks--)
            if (!add_interval(sheet, progress, (ctg_beat){0, NAN, NAN, 0}, error))
                return false;
        return add_interval(sheet, progress, beat, error);
    }
    if (!ctg_sheet_time(sheet, &beat.time_s, error))
        return false;
    double step_s = beat.time_s - progress->last_s;
    if (progress->count == 1 && sheet->clock.is_assumed && step_s > 0 &&
        (step_s > MAX_PLAIN_RR_S || step_s < MIN_PLAIN_RR_MS / 1000))
        return CTG_FAIL_AT(error, sheet->line, "beats %g apart may not be in seconds; %s", step_s,
                           ctg_clock_advice(&sheet->clock));
    if (progress->count > 0 && step_s > 0 && beat.rr_ms > MAX_RR_OVER_STEP * 1000 * step_s)
        ctg_warn(&sheet->record->warnings,
                 "some intervals are far longer than the time since the row before; "
                 "if rows are samples and not beats, rename the intervals with --columns");
    if (sheet->at[CTG_USE_RR] < 0 && progress->count > 0)
        beat.rr_ms = fmax(round(step_s * 1e9), 1) / 1e6;
    return add_beat(sheet, progress, beat, error);
}

bool ctg_read_beats(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error) {
    int quality = ctg_sheet_find(sheet, CTG_ROLE_QUALITY);
    /* The rate is given back by the intervals. */
    const int used[] = {sheet->at[CTG_USE_RR], sheet->at[CTG_USE_LABEL], quality,
                        ctg_sheet_find(sheet, CTG_ROLE_FHR)};
    warn_of_unused(sheet, used, CTG_COUNT(used), "beats");
    ctg_read result = CTG_READ_OK;
    while (!ctg_sheet_would_wait(sheet) && (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK) {
        if (!read_beat(sheet, progress, quality, error))
            return false;
        ctg_sheet_take(sheet);
    }
    return result != CTG_READ_FAILED;
}

bool ctg_parse_status(const ctg_cell *cell, ctg_status *status) {
    for (int s = CTG_STATUS_OK; s <= CTG_STATUS_MATERNAL; s++) {
        const char *name = ctg_status_name(*status = (ctg_status)s);
        if (cell->length == strlen(name) && strncasecmp(cell->text, name, cell->length) == 0)
            return true;
    }
    return false;
}

static bool read_trace_row(const ctg_sheet *sheet, const int *by_role, ctg_trace_row *row,
                           ctg_error *error) {
    const struct {
        int column;
        double *value;
        bool is_rate;
    } parts[] = {
        {by_role[CTG_ROLE_FHR], &row->fhr_bpm, true},
        {sheet->at[CTG_USE_RAW], &row->raw_bpm, true},
        {by_role[CTG_ROLE_FHR2], &row->fhr2_bpm, true},
        {by_role[CTG_ROLE_MHR], &row->mhr_bpm, true},
        {by_role[CTG_ROLE_TOCO], &row->toco, false},
        {by_role[CTG_ROLE_MARKER], &row->marker, false},
        {by_role[CTG_ROLE_MOVEMENT], &row->movement, false},
    };
    for (size_t p = 0; p < CTG_COUNT(parts); p++) {
        if (!ctg_sheet_number(sheet, parts[p].column, parts[p].value, error))
            return false;
        if (fabs(*parts[p].value) > FLT_MAX)
            return CTG_FAIL_AT(error, sheet->line, "%g is too large for a trace; correct it",
                               *parts[p].value);
        if (parts[p].is_rate && *parts[p].value <= 0)
            *parts[p].value = NAN;
    }
    const ctg_cell *status = &sheet->cells[sheet->at[CTG_USE_STATUS]];
    if (!ctg_parse_status(status, &row->status))
        return CTG_FAIL_AT(error, sheet->line,
                           "'%.*s' is not a status; use ok, lost, artefact or maternal",
                           CTG_QUOTE(status));
    if (row->status == CTG_STATUS_OK && isnan(row->fhr_bpm)) {
        ctg_warn(&sheet->record->warnings, "rows with status ok and no rate are taken as lost");
        row->status = CTG_STATUS_LOST;
    }
    if (row->status != CTG_STATUS_OK && isnan(row->raw_bpm))
        row->raw_bpm = row->fhr_bpm;
    return read_quality(sheet, by_role[CTG_ROLE_QUALITY], &row->quality, error);
}

/* Brings the trace up to the row's time, with lost rows for any that are left out. */
static bool reach_row(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error) {
    ctg_trace *trace = &sheet->record->trace;
    double time_s;
    if (!ctg_sheet_time(sheet, &time_s, error))
        return false;
    double row = round(time_s * CTG_TRACE_HZ);
    double expected = progress->count > 0 ? progress->last_s * CTG_TRACE_HZ + 1 : row;
    if (fabs(time_s * CTG_TRACE_HZ - row) > 0.01 || row < expected)
        return CTG_FAIL_AT(error, sheet->line,
                           "a trace's times rise in steps of 0.25 s, and %.15g does not; sort the "
                           "rows, or remove the status column to have them resampled",
                           time_s);
    if ((progress->lost_rows += row - expected) > MAX_LOST_ROWS)
        return CTG_FAIL_AT(error, sheet->line,
                           "the trace skips over 7 days, the limit; correct the time, or split it");
    if (trace->count == 0)
        trace->start_s = expected / CTG_TRACE_HZ;
    if (row > expected)
        ctg_warn(&sheet->record->warnings, "times that the trace skips are taken as lost");
    const ctg_trace_row lost = ctg_trace_lost_row();
    for (size_t skipped = (size_t)(row - expected); skipped > 0; skipped--)
        if (!ctg_trace_append(trace, &lost, error))
            return false;
    progress->count++;
    progress->last_s = row / CTG_TRACE_HZ;
    return true;
}

bool ctg_read_trace(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error) {
    enum { RAW = CTG_ROLE_QUALITY + 1, STATUS, COUNT };
    int by_role[COUNT] = {
        [CTG_ROLE_NONE] = -1, [RAW] = sheet->at[CTG_USE_RAW], [STATUS] = sheet->at[CTG_USE_STATUS]};
    for (int role = CTG_ROLE_NONE + 1; role <= CTG_ROLE_QUALITY; role++)
        by_role[role] = ctg_sheet_find(sheet, (ctg_role)role);
    /* Any column in bpm has the role of a rate, baseline_bpm too. */
    for (size_t c = 0; c < sheet->column_count; c++)
        if (strcasecmp(sheet->columns[c].name, "fhr_bpm") == 0)
            by_role[CTG_ROLE_FHR] = (int)c;
    warn_of_unused(sheet, by_role, COUNT, "a trace");
    if (progress->count > 0)
        sheet->record->trace.start_s = progress->last_s + 1 / CTG_TRACE_HZ;
    ctg_read result = CTG_READ_OK;
    while (!ctg_sheet_would_wait(sheet) && (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK) {
        ctg_trace_row row;
        if (!read_trace_row(sheet, by_role, &row, error) || !reach_row(sheet, progress, error) ||
            !ctg_trace_append(&sheet->record->trace, &row, error))
            return false;
        ctg_sheet_take(sheet);
    }
    return result != CTG_READ_FAILED;
}

static bool read_bound(const ctg_sheet *sheet, ctg_use use, double *time_s, ctg_error *error) {
    double unit_s = ctg_given_unit_s(sheet->options);
    unit_s = unit_s > 0 ? unit_s : sheet->columns[sheet->at[use]].unit_s;
    if (!ctg_sheet_number(sheet, sheet->at[use], time_s, error))
        return false;
    *time_s /= unit_s > 0 ? 1 / unit_s : 1;
    return fabs(*time_s) <= CTG_MAX_DURATION_S ||
           CTG_FAIL_AT(error, sheet->line,
                       "'%s' is empty or over 100 days; give seconds from the recording's start",
                       sheet->columns[sheet->at[use]].name);
}

static bool read_event(const ctg_sheet *sheet, const int *measures, ctg_error *error) {
    char kind[TEXT_SIZE], type[TEXT_SIZE];
    double start_s, end_s;
    ctg_sheet_text(sheet, sheet->at[CTG_USE_KIND], kind, sizeof kind);
    ctg_sheet_text(sheet, sheet->at[CTG_USE_TYPE], type, sizeof type);
    if (!read_bound(sheet, CTG_USE_START, &start_s, error) ||
        !read_bound(sheet, CTG_USE_END, &end_s, error))
        return false;
    if (end_s < start_s)
        return CTG_FAIL_AT(error, sheet->line,
                           "the event ends before it starts; correct its times");
    ctg_event *event =
        ctg_events_add(&sheet->record->events, sheet->at[CTG_USE_KIND] < 0 ? "span" : kind, type,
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

bool ctg_read_events(ctg_sheet *sheet, ctg_error *error) {
    ctg_events *events = &sheet->record->events;
    int measures[CTG_MAX_COLUMNS] = {0};
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_measure = column->use == CTG_USE_VALUES || column->use == CTG_USE_RR ||
                          column->use == CTG_USE_RAW || column->use == CTG_USE_TIME;
        measures[c] = -1;
        if (is_measure && events->measure_count == CTG_MAX_MEASURES)
            ctg_warn(&sheet->record->warnings, "columns past %d measures are left out",
                     CTG_MAX_MEASURES);
        else if (is_measure && (measures[c] = ctg_events_measure(events, column->name, error)) < 0)
            return false;
    }
    ctg_read result;
    for (; (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK; ctg_sheet_take(sheet))
        if (!read_event(sheet, measures, error))
            return false;
    return result != CTG_READ_FAILED;
}
