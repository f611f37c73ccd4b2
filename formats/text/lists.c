#include "formats/text/lists.h"

#include <float.h>
#include <math.h>

#include "core/array.h"

static const double MAX_LOST_ROWS = 7 * 86400 * CTG_TRACE_HZ;

void ctg_warn_of_unused(const ctg_sheet *sheet, const int *used, size_t count, const char *kind) {
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_used = column->use > CTG_USE_VALUES && column->use <= CTG_USE_DATE &&
                       !(column->use == CTG_USE_INDEX && column->holds_times);
        for (size_t u = 0; u < count; u++)
            is_used |= used[u] == (int)c;
        if (!is_used && column->holds_times)
            ctg_warn(&sheet->record->warnings,
                     "the times in column '%s' are not used; to go by them, name it alone 'time' "
                     "with `columns`",
                     column->name);
        else if (!is_used && sheet->options->warns_of_unused)
            ctg_warn(&sheet->record->warnings, "column '%s' is no part of %s, and is left out",
                     column->name, kind);
    }
}

bool ctg_read_quality(const ctg_sheet *sheet, int column, double *quality, ctg_error *error) {
    if (!ctg_sheet_number(sheet, column, quality, error))
        return false;
    if (column >= 0 && strcmp(sheet->columns[column].channel.unit, "%") == 0)
        *quality /= 100;
    return !(*quality < 0 || *quality > 1) ||
           CTG_FAIL_AT(error, sheet->line,
                       "a quality of %g is not from 0 to 1; scale it, or rename the column",
                       *quality);
}

bool ctg_parse_status(const ctg_cell *cell, ctg_status *status) {
    for (int s = CTG_STATUS_OK; s <= CTG_STATUS_MATERNAL; s++) {
        const char *name = ctg_status_name(*status = (ctg_status)s);
        if (cell->length == strlen(name) && strncasecmp(cell->text, name, cell->length) == 0)
            return true;
    }
    return false;
}

/* A rate that `fill` has interpolated is no rejected one. */
static bool is_filled(const ctg_sheet *sheet) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (strcmp(sheet->columns[c].name, "filled") == 0)
            return sheet->cells[c].number == 1;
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
    if (row->status != CTG_STATUS_OK && isnan(row->raw_bpm) && !isnan(row->fhr_bpm) &&
        !is_filled(sheet))
        row->raw_bpm = row->fhr_bpm;
    return ctg_read_quality(sheet, by_role[CTG_ROLE_QUALITY], &row->quality, error);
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
    ctg_warn_of_unused(sheet, by_role, COUNT, "a trace");
    if (progress->count > 0)
        sheet->record->trace.start_s = progress->last_s + 1 / CTG_TRACE_HZ;
    ctg_read result = CTG_READ_OK;
    while (!ctg_sheet_would_wait(sheet) && (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK) {
        ctg_trace_row row;
        if (!read_trace_row(sheet, by_role, &row, error) || !reach_row(sheet, progress, error) ||
            !ctg_trace_append(&sheet->record->trace, &row, error))
            return false;
        ctg_tally_rate(&progress->rates, row.status == CTG_STATUS_OK ? row.fhr_bpm : NAN);
        ctg_sheet_take(sheet);
    }
    if (result == CTG_READ_END)
        ctg_warn_of_scale(sheet, by_role[CTG_ROLE_FHR], &progress->rates);
    return result != CTG_READ_FAILED;
}
