#include "formats/text/records.h"

#include "core/array.h"
#include "formats/text/paired.h"
#include "formats/text/results.h"
#include "formats/text/spelling.h"

static bool holds_beats(const ctg_sheet *sheet) {
    bool has_intervals = sheet->at[CTG_USE_RR] >= 0;
    /* Ours, whatever columns have been added. */
    if (has_intervals && sheet->at[CTG_USE_TIME] >= 0 && sheet->at[CTG_USE_LABEL] >= 0)
        return true;
    if (sheet->rows_are_samples)
        return false;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        if ((column->use > CTG_USE_VALUES && column->use <= CTG_USE_LABEL) ||
            column->role == CTG_ROLE_QUALITY)
            continue;
        /* Beside peaks may stand their heights, and beside any beats notes. */
        bool is_beside_peaks =
            sheet->at[CTG_USE_TIME] >= 0 && sheet->columns[sheet->at[CTG_USE_TIME]].names_beats;
        if (column->role == CTG_ROLE_NONE &&
            (is_beside_peaks ||
             (has_intervals && sheet->has_row && sheet->cells[c].type == CTG_CELL_TEXT)))
            continue;
        if (!has_intervals || (column->role != CTG_ROLE_FHR && column->role != CTG_ROLE_NONE))
            return false;
        /* A rate says that the intervals are one series among others. */
        if (column->role == CTG_ROLE_NONE && sheet->at[CTG_USE_TIME] < 0 &&
            sheet->options->rate_hz > 0)
            return false;
    }
    return has_intervals || sheet->at[CTG_USE_TIME] >= 0;
}

static unsigned find_kind(const ctg_sheet *sheet) {
    const int *at = sheet->at;
    ctg_status status;
    if (sheet->holds_events || (at[CTG_USE_START] >= 0 && at[CTG_USE_END] >= 0))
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
    if (sheet->at[CTG_USE_TIME] >= 0 || (sheet->is_csv && sheet->rate_hz > 0))
        return true;
    if (!sheet->is_csv)
        return CTG_FAIL(error, "its rows have no times; give a recording, beats, trace or events");
    if (sheet->column_count == 1)
        return CTG_FAIL(error,
                        "has no time column; give the sampling rate with `rate`; or for intervals, "
                        "`columns=rr`; or for the times of beats, `columns=time`");
    return CTG_FAIL(error, "has no time column; give the sampling rate with `rate`, or name every "
                           "column, as in `columns=time_s,fhr_bpm`");
}

/* Our own tables have no rows where nothing was found. A signal that has none has no rate. */
static bool check_rows(const ctg_records *records, ctg_error *error) {
    const ctg_sheet *sheet = &records->sheet;
    if (sheet->has_row || !sheet->is_csv || records->kind == CTG_EVENTS)
        return true;
    bool can_be_timed = sheet->at[CTG_USE_TIME] >= 0 || sheet->rate_hz > 0;
    if (records->kind == CTG_RECORDING && sheet->paired[0] < 0 &&
        !(sheet->options->takes_no_rows && can_be_timed))
        return CTG_FAIL(error, "has a header and no rows");
    if (strcmp(sheet->columns[0].name, "record") != 0 || records->kind == CTG_RECORDING)
        ctg_warn(&sheet->record->warnings, "has a header and no rows");
    return true;
}

/* A name that is no column's may be one of a trace that is yet to be derived. */
static bool choose_kind(ctg_records *records, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    records->kind = find_kind(sheet);
    const ctg_pairing *pairing = sheet->options->pairing;
    bool is_timed = sheet->at[CTG_USE_TIME] >= 0 || sheet->rate_hz > 0;
    if (!pairing || records->kind == CTG_TRACE || (!sheet->options->by_row && is_timed))
        return true;
    if (ctg_find_pair(sheet, error)) {
        records->kind = CTG_RECORDING;
        return true;
    }
    return records->kind != CTG_RECORDING || is_timed;
}

/* A channel's numbers may come in runs too, but the names of subjects stand before the channels. */
static void follow_runs(ctg_records *records) {
    ctg_sheet *sheet = &records->sheet;
    bool is_past_names = false,
         has_channels = records->kind == CTG_RECORDING && sheet->paired[0] < 0;
    if (!sheet->has_row || !sheet->has_header || ctg_sheet_is_ours(sheet) ||
        sheet->options->record_column || sheet->column_count < 2 || records->kind == CTG_EVENTS)
        return;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_text = sheet->cells[c].type == CTG_CELL_TEXT;
        if (column->use == CTG_USE_VALUES && !column->role && !column->holds_times &&
            (int)c != sheet->paired[0] && (int)c != sheet->paired[1] &&
            (is_text || !has_channels || !is_past_names || column->guess == CTG_USE_RECORD))
            ctg_runs_follow(&sheet->runs, c, &sheet->cells[c]);
        is_past_names |= !is_text && column->use != CTG_USE_RECORD && column->use != CTG_USE_INDEX;
    }
}

/* Results are of use only to pair two of their columns, row by row. */
static bool begin_sheet(ctg_sheet *sheet, ctg_error *error) {
    const ctg_read_options *options = sheet->options;
    const char *results = ctg_results_name(sheet);
    if (results && !options->pairing)
        return CTG_FAIL(error,
                        "is %s, which cannot be analysed or converted; give the recording, beats "
                        "or trace that it was made from",
                        results);
    for (size_t c = 0; results && c < sheet->column_count; c++)
        if (sheet->columns[c].use == CTG_USE_START || sheet->columns[c].use == CTG_USE_END)
            sheet->columns[c].use = CTG_USE_VALUES;
    if (!sheet->is_csv && !ctg_sheet_choose_records(sheet, error))
        return false;
    ctg_sheet_begin(sheet);
    if (!ctg_set_scales(sheet, error))
        return false;
    if (options->has_record_column && sheet->at[CTG_USE_RECORD] >= 0)
        *options->has_record_column = true;
    return true;
}

static bool remember_name(ctg_records *records, ctg_error *error) {
    const ctg_sheet *sheet = &records->sheet;
    /* A first character keeps the names apart from their plain spellings. */
    char name[CTG_NAME_SIZE + 1] = "=", plain[CTG_NAME_SIZE + 1] = "~";
    memcpy(name + 1, sheet->name, sizeof sheet->name);
    ctg_plain_spelling(sheet->name, plain + 1);
    if (ctg_text_set_has(&records->names, name))
        return CTG_FAIL_AT(error, sheet->line,
                           "record '%s' comes again after another; sort the rows by record, or "
                           "give `record-column=none`",
                           sheet->name);
    bool is_alike = ctg_text_set_has(&records->names, plain);
    if (is_alike && !ctg_sheet_is_ours(sheet))
        ctg_warn(&sheet->record->warnings,
                 "record '%s' is spelt nearly as an earlier one, and is kept apart from it",
                 sheet->name);
    return ctg_text_set_add(&records->names, name, error) &&
           ctg_text_set_add(&records->names, plain, error);
}

static bool begin_record(ctg_records *records, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    int time = sheet->at[CTG_USE_TIME];
    sheet->is_next = false;
    sheet->clock = (ctg_clock){.column = time < 0 ? NULL : &sheet->columns[time],
                               .options = sheet->options,
                               .rate_hz = sheet->rate_hz,
                               .record = sheet->record};
    records->progress = (ctg_progress){.lost_rows = records->progress.lost_rows};
    follow_runs(records);
    return !sheet->is_named || remember_name(records, error);
}

static bool read_record(ctg_records *records, ctg_error *error) {
    ctg_sheet *sheet = &records->sheet;
    sheet->record->kinds = records->kind;
    if (sheet->paired[0] >= 0) {
        sheet->record->kinds = 0;
        return ctg_read_pairs(sheet, error);
    }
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
    if (is_first && !(choose_kind(records, error) && check_rows(records, error)))
        return CTG_READ_FAILED;
    if ((is_first || sheet->is_next) && !begin_record(records, error))
        return CTG_READ_FAILED;
    if (sheet->is_named)
        memcpy(record->name, sheet->name, sizeof record->name);
    return read_record(records, error) ? CTG_READ_OK : CTG_READ_FAILED;
}

void ctg_records_clear(ctg_records *records) {
    ctg_sampled_close(records->sampled);
    ctg_text_set_clear(&records->names);
    records->sampled = NULL;
    records->kind = 0;
}
