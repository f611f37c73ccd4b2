/* Reads a sheet as beats: their times, their intervals, or both. */
#include <math.h>

#include "core/array.h"
#include "formats/text/beat_times.h"
#include "formats/text/lists.h"

/* No heart's interval is above the first in seconds, or below the second in milliseconds. */
static const double MAX_PLAIN_RR_S = 10, MIN_PLAIN_RR_MS = 100;
static const double MAX_RR_OVER_STEP = 1.25;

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
    if (sheet->columns[column].counts_samples) {
        ctg_note_used(sheet->options, CTG_OPTION_RATE);
        if (sheet->rate_hz == 0)
            return CTG_FAIL(error, "'%s' counts samples; give their rate with `rate`",
                            sheet->columns[column].name);
        given_ms = stated_ms = 1000 / sheet->rate_hz;
    }
    bool is_first = progress->rr_unit_ms == 0;
    if (is_first)
        progress->rr_unit_ms = stated_ms > 0 ? stated_ms : plain_ms;
    bool disagrees = plain_ms > 0 && plain_ms != progress->rr_unit_ms;
    if (value > 0 && given_ms == 0 &&
        (progress->rr_unit_ms == 0 || (disagrees && (is_first || stated_ms == 0))))
        return CTG_FAIL_AT(error, sheet->line,
                           "the unit of the interval %g in column '%s' is unclear; %s", value,
                           sheet->columns[column].name,
                           is_alone ? "give it with `time-unit`"
                                    : "name the column rr_ms or rr_s, as `columns` can");
    *rr_ms = progress->rr_unit_ms == 1 ? value : round(value * progress->rr_unit_ms * 1e6) / 1e6;
    return (*rr_ms > 0 && *rr_ms < CTG_MAX_DURATION_S * 1000) ||
           CTG_FAIL_AT(error, sheet->line,
                       "%g cannot be an interval; correct it, or leave it empty", value);
}

static bool add_beat(ctg_sheet *sheet, ctg_progress *progress, ctg_beat beat, ctg_error *error) {
    if (progress->count > 0 && beat.time_s <= progress->last_s) {
        /* With intervals, a time that repeats may be that of a slow clock. */
        bool may_stand = beat.time_s == progress->last_s && sheet->at[CTG_USE_RR] >= 0 &&
                         sheet->at[CTG_USE_TIME] >= 0 && !sheet->options->live;
        if (!may_stand || progress->first_tie.line == 0)
            ctg_error_set(
                may_stand ? &progress->first_tie : error, sheet->line,
                "the beat at %.15g s is not after the one before, at %.15g s; %s", beat.time_s,
                progress->last_s,
                beat.time_s < progress->last_s
                    ? "sort the rows or, if another record starts here, give `record-column`"
                : sheet->at[CTG_USE_RR] < 0 ? "remove repeats, or give the times more digits"
                                            : "remove repeats or, if each row is a beat, leave the "
                                              "times out with `columns`");
        if (!may_stand)
            return false;
    }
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

/* Each row is a sample, which is 1 at a beat. Gives NaN for the others. */
static bool read_mark(const ctg_sheet *sheet, ctg_progress *progress, double *time_s,
                      ctg_error *error) {
    const ctg_cell *cell = ctg_sheet_cell(sheet, CTG_USE_TIME);
    ctg_note_used(sheet->options, CTG_OPTION_RATE);
    if (sheet->rate_hz == 0)
        return CTG_FAIL(error, "marks its beats among samples; give their rate with `rate`");
    progress->samples += sheet->blanks + 1;
    *time_s = cell->number == 1 ? (double)(progress->samples - 1) / sheet->rate_hz : NAN;
    return cell->number == 0 || cell->number == 1 || cell->type == CTG_CELL_MISSING ||
           CTG_FAIL_AT(error, sheet->line, "'%.*s' is among marks of 0 and 1; correct it",
                       CTG_QUOTE(cell));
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
        !ctg_read_quality(sheet, quality, &beat.quality, error))
        return false;
    if (sheet->at[CTG_USE_TIME] < 0) {
        /* Beside names, a missing interval would have left its name on the line. */
        for (; sheet->blanks > 0 && !sheet->is_named; sheet->blanks--)
            if (!add_interval(sheet, progress, (ctg_beat){0, NAN, NAN, 0}, error))
                return false;
        return add_interval(sheet, progress, beat, error);
    }
    if (!(sheet->marks_beats ? read_mark(sheet, progress, &beat.time_s, error)
                             : ctg_sheet_time(sheet, &beat.time_s, error)))
        return false;
    if (isnan(beat.time_s))
        return true;
    double step_s = beat.time_s - progress->last_s;
    bool is_stamp = sheet->at[CTG_USE_RR] >= 0 && !sheet->clock.may_be_dates;
    bool is_first_step = progress->count > 0 && step_s > 0 && !progress->has_stepped;
    progress->has_stepped |= is_first_step;
    if (is_first_step && sheet->clock.is_assumed &&
        (step_s > MAX_PLAIN_RR_S || (step_s < MIN_PLAIN_RR_MS / 1000 && !is_stamp)))
        return CTG_FAIL_AT(
            error, sheet->line, "beats %g apart may not be in seconds; %s%s", step_s,
            step_s == floor(step_s) ? "if they are sample numbers, give `rate`; else " : "",
            ctg_clock_advice(&sheet->clock));
    if (sheet->at[CTG_USE_RR] < 0 && progress->count > 0)
        beat.rr_ms = fmax(round(step_s * 1e9), 1) / 1e6;
    return add_beat(sheet, progress, beat, error);
}

static void warn_of_overlap(ctg_record *record) {
    const ctg_beat *items = record->beats.items;
    for (size_t i = 1; i < record->beats.count; i++)
        if (items[i].rr_ms > MAX_RR_OVER_STEP * 1000 * (items[i].time_s - items[i - 1].time_s)) {
            ctg_warn(&record->warnings,
                     "some intervals are far longer than the time since the row before; if rows "
                     "are samples and not beats, rename the intervals with `columns`");
            return;
        }
}

/* Settles which of the times and the intervals place the beats, once a record has all of both. */
static bool reconcile(ctg_sheet *sheet, const ctg_progress *progress, ctg_error *error) {
    ctg_beats *beats = &sheet->record->beats;
    double *scratch = ctg_allocate(beats->count, sizeof *scratch, error);
    if (!scratch)
        return false;
    bool trusts_times = sheet->options->live || ctg_sheet_is_ours(sheet);
    ctg_retiming result = trusts_times ? CTG_TIMES_KEPT : ctg_retime_beats(beats, scratch);
    free(scratch);
    if (result == CTG_TIMES_REPLACED) {
        ctg_warn(&sheet->record->warnings,
                 "the times are too coarse to be those of the beats, so "
                 "they only show gaps, and the intervals place the beats");
        return true;
    }
    if (result == CTG_TIMES_OVERSAMPLED)
        return CTG_FAIL(error, "its rows come evenly, and faster than its intervals, so they are "
                               "samples and not beats; give the beats that they came from");
    if (result == CTG_TIMES_UNDERSAMPLED)
        ctg_warn(&sheet->record->warnings,
                 "its rows come evenly, and more slowly than its intervals; if they are samples "
                 "and not beats, give the beats that they came from");
    if (progress->first_tie.line > 0 && result == CTG_TIMES_TOO_SHORT)
        return CTG_FAIL(error, "its intervals add up to more than its times span; if each row is a "
                               "beat, leave the times out with `columns`");
    if (progress->first_tie.line > 0)
        return CTG_FAIL_AT(error, progress->first_tie.line, "%s", progress->first_tie.message);
    warn_of_overlap(sheet->record);
    return true;
}

/* Intervals that were resampled are no beats: their sum is not the time that passed. */
static bool check_rate(const ctg_sheet *sheet, ctg_error *error) {
    int column = sheet->at[CTG_USE_RR];
    if (sheet->at[CTG_USE_TIME] >= 0 || sheet->columns[column].counts_samples ||
        sheet->options->rate_hz == 0 || sheet->options->shares_rate)
        return true;
    return CTG_FAIL(error,
                    "the intervals in '%s' have no rate; if each row is a beat, leave out `rate`. "
                    "If they count samples, name them 'rr (samples)' with `columns`. If they were "
                    "resampled, give the beats that they came from",
                    sheet->columns[column].name);
}

bool ctg_read_beats(ctg_sheet *sheet, ctg_progress *progress, ctg_error *error) {
    int quality = ctg_sheet_find(sheet, CTG_ROLE_QUALITY);
    /* The rate is given back by the intervals. */
    const int used[] = {sheet->at[CTG_USE_RR], sheet->at[CTG_USE_LABEL], quality,
                        ctg_sheet_find(sheet, CTG_ROLE_FHR)};
    ctg_warn_of_unused(sheet, used, CTG_COUNT(used), "beats");
    if (!check_rate(sheet, error))
        return false;
    ctg_read result = CTG_READ_OK;
    while (!ctg_sheet_would_wait(sheet) && (result = ctg_sheet_peek(sheet, error)) == CTG_READ_OK) {
        if (!read_beat(sheet, progress, quality, error))
            return false;
        ctg_sheet_take(sheet);
    }
    bool has_both = sheet->at[CTG_USE_TIME] >= 0 && sheet->at[CTG_USE_RR] >= 0;
    return result != CTG_READ_FAILED && (!has_both || reconcile(sheet, progress, error));
}
