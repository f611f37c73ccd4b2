#include "formats/text/paired.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/text/scale.h"

static const double MAX_PLAIN_STEP_S = 10.1; /* Bare times further apart may not be seconds. */

static bool is_channel(const ctg_sheet *sheet, size_t c) {
    return ctg_is_channel(sheet->columns[c].use) &&
           !(sheet->has_row && sheet->cells[c].type == CTG_CELL_TEXT);
}

static ctg_role role_of_trace_column(const char *name) {
    static const char *const names[] = {[CTG_ROLE_FHR] = "fhr_bpm",
                                        [CTG_ROLE_FHR2] = "fhr2_bpm",
                                        [CTG_ROLE_MHR] = "mhr_bpm",
                                        [CTG_ROLE_TOCO] = "toco"};
    for (int role = CTG_ROLE_FHR; role <= CTG_ROLE_TOCO; role++)
        if (strcasecmp(name, names[role]) == 0)
            return (ctg_role)role;
    return CTG_ROLE_NONE;
}

/* Returns the only column that `name` means, or -1. */
static int find_column(const ctg_sheet *sheet, const char *name) {
    enum { BY_NUMBER, BY_NAME, BY_LABEL, BY_ROLE, WAYS };
    size_t wanted = name[strspn(name, "0123456789")] ? 0 : strtoul(name, NULL, 10);
    ctg_role role = role_of_trace_column(name);
    for (int way = BY_NUMBER; way < WAYS; way++) {
        int found = -1, matches = 0;
        for (size_t c = 0, number = 0; c < sheet->column_count; c++) {
            const ctg_column *column = &sheet->columns[c];
            const bool is_match[WAYS] = {is_channel(sheet, c) && ++number == wanted,
                                         strcasecmp(column->name, name) == 0,
                                         ctg_column_is(column, name, strlen(name)),
                                         role != CTG_ROLE_NONE && column->role == role};
            if (is_match[way] && column->use != CTG_USE_NONE) {
                found = (int)c;
                matches++;
            }
        }
        if (matches > 0)
            return matches == 1 ? found : -1;
    }
    return -1;
}

bool ctg_find_pair(ctg_sheet *sheet, ctg_error *error) {
    const char *const *names = sheet->options->pairing->names;
    const int found[] = {find_column(sheet, names[0]), find_column(sheet, names[1])};
    if (found[0] >= 0 && found[1] >= 0) {
        memcpy(sheet->paired, found, sizeof found);
        return true;
    }
    char known[320] = "";
    for (size_t c = 0, number = 0, used = 0; c < sheet->column_count && used < sizeof known; c++)
        if (is_channel(sheet, c))
            used += (size_t)snprintf(known + used, sizeof known - used, "%s%zu %s",
                                     used ? ", " : "", ++number, sheet->columns[c].channel.label);
    return CTG_FAIL(error, "no channel '%s', or more than one; choose from %s",
                    names[found[0] >= 0], known);
}

static bool has_times(const ctg_sheet *sheet) {
    int time = sheet->at[CTG_USE_TIME];
    return time >= 0 && time != sheet->paired[0] && time != sheet->paired[1];
}

static bool add_row(ctg_sheet *sheet, ctg_rate_tally *tallies, ctg_error *error) {
    ctg_pairing *pairing = sheet->options->pairing;
    ctg_paired_row row = {.number = pairing->count};
    if (has_times(sheet) && !pairing->has_bad_times)
        pairing->has_bad_times = !ctg_sheet_time(sheet, &row.time_s, &pairing->time_error);
    for (size_t side = 0; side < 2; side++) {
        const ctg_column *column = &sheet->columns[sheet->paired[side]];
        double *value = &row.values[side];
        if (!ctg_sheet_number(sheet, sheet->paired[side], value, error))
            return false;
        if (!ctg_is_rate(column->role))
            continue;
        ctg_tally_rate(&tallies[side], *value);
        if (*value <= 0 && (has_times(sheet) || sheet->rate_hz > 0))
            *value = NAN;
        if (*value == 0)
            ctg_warn(&sheet->record->warnings,
                     "in a table without times, a 0 in %s counts as a value; if it means loss, "
                     "give `rate`",
                     column->channel.label);
    }
    if (!CTG_RESERVE(pairing->rows, pairing->capacity, pairing->count + 1, error))
        return false;
    pairing->rows[pairing->count++] = row;
    return true;
}

/* At a given rate a blank line is a missing sample, so that later rows keep their times. */
static bool add_blanks(ctg_sheet *sheet, ctg_error *error) {
    ctg_pairing *pairing = sheet->options->pairing;
    for (; sheet->blanks > 0 && !has_times(sheet) && sheet->rate_hz > 0; sheet->blanks--) {
        if (!CTG_RESERVE(pairing->rows, pairing->capacity, pairing->count + 1, error))
            return false;
        pairing->rows[pairing->count] = (ctg_paired_row){0, {NAN, NAN}, pairing->count};
        pairing->count++;
    }
    return true;
}

static int by_time(const void *left, const void *right) {
    const ctg_paired_row *a = left, *b = right;
    int order = ctg_compare_doubles(&a->time_s, &b->time_s);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static void order_rows(const ctg_sheet *sheet, ctg_pairing *pairing) {
    ctg_paired_row *rows = pairing->rows;
    size_t count = pairing->count;
    if (!has_times(sheet) || pairing->has_bad_times) {
        if (!has_times(sheet))
            ctg_note_used(sheet->options, CTG_OPTION_RATE);
        for (size_t r = 0; r < count; r++)
            rows[r].time_s = (double)r / (sheet->rate_hz > 0 ? sheet->rate_hz : 1);
        return;
    }
    if (count < 2)
        return;
    qsort(rows, count, sizeof *rows, by_time);
    /* Times of day count from the first row, which need not be the earliest. */
    double origin_s = sheet->clock.is_numeric && sheet->clock.origin == 0 ? 0 : rows[0].time_s;
    size_t long_steps = 0;
    for (size_t r = 0; r < count; r++) {
        rows[r].time_s -= origin_s;
        long_steps += r > 0 && rows[r].time_s - rows[r - 1].time_s > MAX_PLAIN_STEP_S;
    }
    pairing->has_bad_times = sheet->clock.is_assumed && 2 * long_steps >= count;
    if (pairing->has_bad_times)
        ctg_error_set(&pairing->time_error, 0, "times so far apart may not be in seconds; %s",
                      ctg_clock_advice(&sheet->clock));
}

bool ctg_read_pairs(ctg_sheet *sheet, ctg_error *error) {
    ctg_pairing *pairing = sheet->options->pairing;
    ctg_rate_tally tallies[2] = {0};
    pairing->is_paired = true;
    pairing->has_bad_times = false;
    pairing->count = 0;
    ctg_read result;
    for (; (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK; ctg_sheet_take(sheet))
        if (!add_blanks(sheet, error) || !add_row(sheet, tallies, error))
            return false;
    for (size_t side = 0; side < 2; side++)
        ctg_warn_of_scale(sheet, sheet->paired[side], &tallies[side]);
    order_rows(sheet, pairing);
    return result == CTG_READ_END;
}
