#include "formats/text/records.h"

#include <search.h>

#include "core/array.h"
#include "formats/text/results.h"

static bool holds_beats(const ctg_sheet *sheet) {
    bool has_intervals = sheet->at[CTG_USE_RR] >= 0;
    /* Ours, whatever columns have been added. */
    if (has_intervals && sheet->at[CTG_USE_TIME] >= 0 && sheet->at[CTG_USE_LABEL] >= 0)
        return true;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        if ((column->use > CTG_USE_VALUES && column->use <= CTG_USE_LABEL) ||
            column->role == CTG_ROLE_QUALITY)
            continue;
        if (!has_intervals || (column->role != CTG_ROLE_FHR && column->role != CTG_ROLE_NONE))
            return false;
        /* A rate, or pairing by row, says that the intervals are one series among others. */
        if (column->role == CTG_ROLE_NONE && sheet->at[CTG_USE_TIME] < 0 &&
            (sheet->options->by_row || sheet->options->rate_hz > 0))
            return false;
    }
    return has_intervals || sheet->at[CTG_USE_TIME] >= 0;
}

static unsigned find_kind(const ctg_sheet *sheet) {
    const int *at = sheet->at;
    ctg_status status;
    if (at[CTG_USE_START] >= 0 && at[CTG_USE_END] >= 0)
        return CTG_EVENTS;
    /* A monitor's own status column has other words, and is one more channel. */
    if (at[CTG_USE_STATUS] >= 0 && at[CTG_USE_TIME] >= 0 &&
        ctg_sheet_find(sheet, CTG_ROLE_FHR) >= 0 &&
        (!sheet->has_row || at[CTG_USE_RAW] >= 0 ||
         ctg_parse_status(&sheet->cells[at[CTG_USE_STATUS]], &status)))
        return CTG_TRACE;
    return holds_beats(sheet) ? CTG_BEATS : CTG_RECORDING;
}

static bool check_timing(const ctg_sheet *sheet, ctg_error *error) {
    const ctg_read_options *options = sheet->options;
    if (sheet->at[CTG_USE_TIME] >= 0 || options->by_row || (sheet->is_csv && options->rate_hz > 0))
        return true;
    if (!sheet->is_csv)
        return CTG_FAIL(error, "its rows have no times; give a recording, beats, trace or events");
    return CTG_FAIL(error, "has no time column; give the sampling rate with --rate, or name the "
                           "columns, as in --columns time_s,fhr_bpm or --columns rr_ms");
}

/* Results are of use only to pair two of their columns, row by row. */
static bool begin_sheet(ctg_sheet *sheet, ctg_error *error) {
    const ctg_read_options *options = sheet->options;
    const char *results = ctg_results_name(sheet);
    if (results && !options->by_row)
        return CTG_FAIL(error,
                        "is %s, which cannot be analysed or converted; give the recording, beats "
                        "or trace that it was made from",
                        results);
    for (size_t c = 0; results && c < sheet->column_count; c++)
        if (sheet->columns[c].use == CTG_USE_START || sheet->columns[c].use == CTG_USE_END)
            sheet->columns[c].use = CTG_USE_VALUES;
    ctg_sheet_begin(sheet);
    if (options->has_record_column && sheet->at[CTG_USE_RECORD] >= 0)
        *options->has_record_column = true;
    return true;
}

static int compare_names(const void *left, const void *right) {
    return strcmp(left, right);
}

static bool remember_name(ctg_records *records, ctg_error *error) {
    const ctg_sheet *sheet = &records->sheet;
    if (tfind(sheet->name, &records->names, compare_names))
        return CTG_FAIL_AT(error, sheet->line,
                           "record '%s' comes again after another; sort the rows by record",
                           sheet->name);
    char *copy = strdup(sheet->name);
    if (copy && tsearch(copy, &records->names, compare_names))
        return true;
    free(copy);
    return CTG_NO_MEMORY(error);
}

static bool begin_record(ctg_records *records, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    int time = sheet->at[CTG_USE_TIME];
    sheet->is_next = false;
    sheet->clock = (ctg_clock){.column = time < 0 ? NULL : &sheet->columns[time],
                               .options = sheet->options,
                               .record = sheet->record};
    records->progress = (ctg_progress){.lost_rows = records->progress.lost_rows};
    return !sheet->is_named || remember_name(records, error);
}

static bool read_record(ctg_records *records, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    sheet->record->kinds = records->kind;
    if (records->kind == CTG_EVENTS)
        return ctg_read_events(sheet, error);
    if (records->kind == CTG_TRACE)
        return ctg_read_trace(sheet, &records->progress, error);
    if (records->kind == CTG_BEATS)
        return ctg_read_beats(sheet, &records->progress, error);
    return check_timing(sheet, error) && (records->sampled = ctg_sampled_open(sheet, error));
}

ctg_read ctg_records_next(ctg_records *records, ctg_record *record, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    bool is_first = records->kind == 0;
    sheet->record = record;
    if (is_first && !begin_sheet(sheet, error))
        return CTG_READ_FAILED;
    ctg_sampled_close(records->sampled);
    records->sampled = NULL;

    ctg_read result;
    while ((result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK && records->kind == CTG_RECORDING)
        ctg_sheet_take(sheet);
    if (result == CTG_READ_FAILED)
        return result;
    /* What the end of live input has to say goes out with a last piece that has no rows. */
    bool has_news = records->kind != CTG_RECORDING && record->warnings.count > 0;
    if (!is_first && sheet->ended && !has_news)
        return CTG_READ_END;
    if (is_first)
        records->kind = find_kind(sheet);
    if ((is_first || sheet->is_next) && !begin_record(records, error))
        return CTG_READ_FAILED;
    if (sheet->is_named)
        memcpy(record->name, sheet->name, sizeof record->name);
    return read_record(records, error) ? CTG_READ_OK : CTG_READ_FAILED;
}

void ctg_records_clear(ctg_records *records) {
    ctg_sampled_close(records->sampled);
    tdestroy(records->names, free);
    records->sampled = NULL;
    records->names = NULL;
    records->kind = 0;
}
