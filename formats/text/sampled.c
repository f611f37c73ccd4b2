#include "formats/text/sampled.h"

#include <math.h>

#include "core/array.h"
#include "formats/text/placer.h"
#include "formats/text/scale.h"

enum { AHEAD_VALUES = 1 << 19, MIN_AHEAD_ROWS = 1024, MIN_OWN_SAMPLES = 3, MIN_LIVE_ROWS = 3 };
static const double LIVE_AHEAD_S = 2;
/* Outside these, times without a unit are more likely in another than in seconds. */
static const double MIN_PLAIN_HZ = 0.099, MAX_PLAIN_TRACE_HZ = 50;
static const double MINUTES_A_DAY = 1440;
static const double RATE_MISMATCH = 0.1; /* Between a given rate and the rows that come a second. */

typedef struct {
    int column;
    bool is_rate, is_flag;
    size_t numbers, texts;
    ctg_error first_text;
    ctg_rate_tally rates;
} source;

struct ctg_sampled {
    ctg_sheet *sheet;
    source *sources;
    ctg_channel *channels;
    size_t count;
    ctg_placer *placer;
    double fixed_hz; /* The rate of rows that have no times; else 0. */
    double total_hz, last_s, last_index, gap_samples;
    size_t rows;

    ctg_coarse_clock coarse;
    double spread_s; /* The last time that was given to a row of a coarse clock. */

    double *times, *values; /* The rows read ahead; afterwards, the one row. */
    size_t time_capacity, value_capacity, held, used;
    bool is_settled, ended;
};

static bool read_text(ctg_sampled *sampled, source *from, double *value, ctg_error *error) {
    const ctg_sheet *sheet = sampled->sheet;
    const ctg_cell *cell = &sheet->cells[from->column];
    if (from->is_flag && cell->type == CTG_CELL_TEXT) {
        *value = !ctg_cell_is(cell, " false no off n ");
        from->numbers++;
        return true;
    }
    if (cell->type == CTG_CELL_UNCLEAR || (sampled->is_settled && from->numbers > 0))
        return ctg_sheet_number(sheet, from->column, value, error);
    if (from->texts++ == 0)
        (void)ctg_sheet_number(sheet, from->column, value, &from->first_text);
    if (sampled->is_settled)
        ctg_warn(&sheet->record->warnings, "text in column '%s' is left out",
                 sheet->columns[from->column].name);
    return true;
}

static bool read_time(ctg_sampled *sampled, double *time_s, ctg_error *error) {
    ctg_sheet *sheet = sampled->sheet;
    if (sampled->fixed_hz > 0) {
        const ctg_cell *index = ctg_sheet_cell(sheet, CTG_USE_INDEX);
        if (index && sampled->rows > 0 && fabs(index->number - sampled->last_index) > 1)
            ctg_warn(&sheet->record->warnings,
                     "the index skips, but rows are taken as evenly spaced; if it counts samples, "
                     "name it 'time (samples)' with `columns`");
        sampled->last_index = index ? index->number : 0;
        *time_s = (double)sampled->rows / sampled->fixed_hz;
        return true;
    }
    if (!ctg_sheet_time(sheet, time_s, error))
        return false;
    return sampled->rows == 0 || *time_s >= sampled->last_s ||
           CTG_FAIL_AT(error, sheet->line,
                       "time goes back from %.15g s to %.15g s; sort the rows or, if another "
                       "recording starts here, give `record-column`",
                       sampled->last_s, *time_s);
}

static ctg_read read_row(ctg_sampled *sampled, double *time_s, double *values, ctg_error *error) {
    ctg_sheet *sheet = sampled->sheet;
    ctg_read result = ctg_sheet_peek(sheet, error);
    if (result != CTG_READ_OK)
        return result;
    if (sheet->blanks > 0 && sampled->fixed_hz > 0) {
        ctg_warn(&sheet->record->warnings,
                 "blank lines among the rows are taken as missing samples");
        sheet->blanks--;
        for (size_t c = 0; c < sampled->count; c++)
            values[c] = NAN;
        *time_s = sampled->last_s = (double)sampled->rows++ / sampled->fixed_hz;
        return CTG_READ_OK;
    }
    if (!read_time(sampled, time_s, error))
        return CTG_READ_FAILED;
    for (size_t c = 0; c < sampled->count; c++) {
        source *from = &sampled->sources[c];
        const ctg_cell *cell = &sheet->cells[from->column];
        values[c] = cell->number;
        from->numbers += cell->type == CTG_CELL_NUMBER;
        if (cell->type > CTG_CELL_NUMBER && !read_text(sampled, from, &values[c], error))
            return CTG_READ_FAILED;
    }
    sampled->last_s = *time_s;
    sampled->rows++;
    ctg_sheet_take(sheet);
    return CTG_READ_OK;
}

static bool find_sources(ctg_sampled *sampled, ctg_error *error) {
    const ctg_sheet *sheet = sampled->sheet;
    if (!(sampled->sources = ctg_allocate(sheet->column_count, sizeof(source), error)))
        return false;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        if (column->holds_times && sampled->fixed_hz > 0)
            ctg_warn(&sheet->record->warnings,
                     "the times in column '%s' are not used; to go by them, name it 'time' with "
                     "`columns`",
                     column->name);
        if (!ctg_is_channel(column->use))
            continue;
        sampled->sources[sampled->count++] = (source){.column = (int)c,
                                                      .is_rate = ctg_is_rate(column->role),
                                                      .is_flag = column->role == CTG_ROLE_MARKER ||
                                                                 column->role == CTG_ROLE_MOVEMENT};
    }
    return sampled->count > 0 || CTG_FAIL(error, "has no column of values; check `columns`");
}

static bool read_ahead(ctg_sampled *sampled, ctg_error *error) {
    size_t most = ctg_max_size(AHEAD_VALUES / (sampled->count + 3), MIN_AHEAD_ROWS);
    while (sampled->held < most) {
        size_t row = sampled->held;
        if (!CTG_RESERVE(sampled->times, sampled->time_capacity, row + 1, error) ||
            !CTG_RESERVE(sampled->values, sampled->value_capacity, (row + 1) * sampled->count,
                         error))
            return false;
        ctg_read result =
            read_row(sampled, &sampled->times[row], &sampled->values[row * sampled->count], error);
        if (result != CTG_READ_OK)
            return result == CTG_READ_END;
        sampled->held++;
        if (sampled->sheet->options->live &&
            (sampled->fixed_hz > 0 || (sampled->held >= MIN_LIVE_ROWS &&
                                       sampled->last_s - sampled->times[0] >= LIVE_AHEAD_S)))
            break;
    }
    return true;
}

/* Leaves out columns of notes. Text among numbers is a fault. */
static bool drop_text_columns(ctg_sampled *sampled, ctg_error *error) {
    const ctg_sheet *sheet = sampled->sheet;
    size_t kept[CTG_MAX_COLUMNS], count = 0;
    for (size_t c = 0; c < sampled->count; c++) {
        const source *from = &sampled->sources[c];
        const ctg_column *column = &sheet->columns[from->column];
        bool is_last_hope = count == 0 && c + 1 == sampled->count;
        if (from->texts == 0) {
            kept[count++] = c;
        } else if (from->texts > from->numbers && !ctg_is_rate(column->role) && !is_last_hope) {
            ctg_warn(&sheet->record->warnings, "text in column '%s' is left out", column->name);
        } else {
            return CTG_FAIL_AT(error, from->first_text.line, "%s", from->first_text.message);
        }
    }
    if (count > CTG_MAX_CHANNELS)
        return CTG_FAIL(error, "has over %d channels, the limit", CTG_MAX_CHANNELS);
    for (size_t row = 0; row < sampled->held && count < sampled->count; row++)
        for (size_t c = 0; c < count; c++)
            sampled->values[row * count + c] = sampled->values[row * sampled->count + kept[c]];
    for (size_t c = 0; c < count; c++)
        sampled->sources[c] = sampled->sources[kept[c]];
    sampled->count = count;
    return true;
}

/* Spreads out rows that share a tick of a coarse clock. */
static bool spread_time(ctg_sampled *sampled, bool is_first, double *time_s, ctg_error *error) {
    const ctg_coarse_clock *clock = &sampled->coarse;
    double stated_s = *time_s - clock->lead_s, next_s = sampled->spread_s + 1 / clock->rate_hz;
    if (!is_first && next_s > stated_s + 2 * clock->tick_s)
        return CTG_FAIL(error,
                        "at %.15g s more rows share a time than fit %g Hz; give each its own, or "
                        "drop the times with `columns` and give `rate`",
                        *time_s, clock->rate_hz);
    if (!is_first)
        *time_s = stated_s > next_s + 0.75 * clock->tick_s ? stated_s : next_s;
    sampled->spread_s = *time_s;
    return true;
}

/* Gathers the distinct times at which a channel has a value; for channel -1, those of all rows. */
static size_t gather_times(const ctg_sampled *sampled, int channel, double *times) {
    size_t count = 0;
    for (size_t row = 0; row < sampled->held; row++)
        if ((channel < 0 || !isnan(sampled->values[row * sampled->count + (size_t)channel])) &&
            (count == 0 || sampled->times[row] > times[count - 1]))
            times[count++] = sampled->times[row];
    return count;
}

/* Times that come in bursts say when rows arrived, so only the user can know the true rate. */
static bool find_coarse_clock(ctg_sampled *sampled, double *scratch, ctg_error *error) {
    const ctg_sheet *sheet = sampled->sheet;
    ctg_coarse_clock *clock = &sampled->coarse;
    ctg_coarse_clock bursts = ctg_find_bursts(sampled->times, sampled->held, scratch);
    *clock = ctg_find_coarse_clock(sampled->times, sampled->held, scratch);
    if (bursts.tick_s > 0 && !(fabs(clock->tick_s / bursts.tick_s - 1) < RATE_MISMATCH)) {
        if (!(fabs(sheet->rate_hz / bursts.rate_hz - 1) < RATE_MISMATCH))
            return CTG_FAIL(error,
                            "its times come in bursts, at about %.3g rows a second; give the true "
                            "rate with `rate`",
                            bursts.rate_hz);
        *clock = bursts;
    }
    if (clock->tick_s > 0 && fabs(sheet->rate_hz / clock->rate_hz - 1) < RATE_MISMATCH)
        clock->rate_hz = sheet->rate_hz;
    return true;
}

static bool find_row_grid(ctg_sampled *sampled, double *scratch, ctg_grid *grid, ctg_error *error) {
    const ctg_sheet *sheet = sampled->sheet;
    double given_hz = sheet->options->rate_hz, rate_hz = sampled->fixed_hz;
    ctg_note_used(sheet->options, CTG_OPTION_RATE);
    if (rate_hz == 0 && !find_coarse_clock(sampled, scratch, error))
        return false;
    if (sampled->coarse.tick_s > 0) {
        rate_hz = sampled->coarse.rate_hz;
        ctg_warn(&sheet->record->warnings,
                 "rows that share a time or come in a burst are spread evenly, at %g Hz%s", rate_hz,
                 given_hz > 0 && given_hz != rate_hz ? "; `rate` does not fit them, and is not used"
                                                     : "");
        for (size_t row = 0; row < sampled->held; row++)
            if (!spread_time(sampled, row == 0, &sampled->times[row], error))
                return false;
    }
    size_t count = gather_times(sampled, -1, scratch);
    *grid = (ctg_grid){.start_s = count > 0 ? scratch[0] : 0};
    if (rate_hz == 0 && count >= 2) {
        grid->spacing = ctg_find_spacing(scratch, count, scratch + count);
        if (given_hz > 0 && fabs(given_hz / grid->spacing.rate_hz - 1) > 1e-3)
            ctg_warn(&sheet->record->warnings, "`rate` is not used, as the times give %g Hz",
                     grid->spacing.rate_hz);
        return true;
    }
    if (rate_hz == 0)
        rate_hz = given_hz > 0 ? given_hz : CTG_TRACE_HZ;
    grid->spacing = (ctg_spacing){rate_hz, 1.5 / rate_hz, true, true, 0};
    return true;
}

/* A channel whose values come evenly, with other rows between, has a rate of its own. */
static bool find_own_grid(const ctg_sampled *sampled, size_t channel, const ctg_grid *rows,
                          double *scratch, ctg_grid *grid) {
    const source *from = &sampled->sources[channel];
    if (sampled->fixed_hz > 0 || from->numbers == sampled->held)
        return false;
    size_t count = gather_times(sampled, (int)channel, scratch);
    if (count < MIN_OWN_SAMPLES)
        return false;
    ctg_spacing own = ctg_find_spacing(scratch, count, scratch + count);
    bool rows_are_a_grid = rows->spacing.is_exact && rows->spacing.gap_share < 0.01;
    double least_ratio = rows_are_a_grid ? 1.5 : 0;
    if (!own.is_exact || own.gap_share > 0.25 || rows->spacing.rate_hz < least_ratio * own.rate_hz)
        return false;
    double steps = floor((scratch[0] - rows->start_s) * own.rate_hz + 1e-3);
    double start_s = scratch[0] - steps / own.rate_hz;
    /* Presses of a button can be evenly spaced by chance, but then none is a 0. */
    if (from->is_flag && steps > 0)
        return false;
    *grid = (ctg_grid){
        own, (start_s - rows->start_s) * own.rate_hz < 1e-3 ? rows->start_s : start_s, true, false};
    return true;
}

static bool check_rate(const ctg_sampled *sampled, const source *from, double rate_hz,
                       ctg_error *error) {
    const ctg_clock *clock = &sampled->sheet->clock;
    if (clock->is_assumed && sampled->held > 1 &&
        (rate_hz < MIN_PLAIN_HZ || (from->is_rate && rate_hz > MAX_PLAIN_TRACE_HZ) ||
         (clock->may_be_dates && rate_hz > MINUTES_A_DAY)))
        return CTG_FAIL(error, "times %g apart may not be in seconds; %s", 1 / rate_hz,
                        ctg_clock_advice(clock));
    if (!(rate_hz <= CTG_MAX_RATE_HZ))
        return CTG_FAIL(error, "its times give %g Hz, and the limit is %g; check `time-unit`",
                        rate_hz, CTG_MAX_RATE_HZ);
    return true;
}

static bool find_grids(ctg_sampled *sampled, double *scratch, ctg_grid *grids, ctg_error *error) {
    ctg_grid rows, fastest = {0};
    if (!find_row_grid(sampled, scratch, &rows, error))
        return false;
    for (size_t c = 0; c < sampled->count; c++)
        if (find_own_grid(sampled, c, &rows, scratch, &grids[c]) &&
            grids[c].spacing.rate_hz > fastest.spacing.rate_hz)
            fastest = grids[c];
    for (size_t c = 0; c < sampled->count; c++) {
        const source *from = &sampled->sources[c];
        /* The union of several rates is no grid for a channel that is nearly empty. */
        if (!grids[c].is_sparse)
            grids[c] =
                fastest.is_sparse && !rows.spacing.is_exact && from->numbers < MIN_OWN_SAMPLES
                    ? fastest
                    : rows;
        grids[c].is_flag = from->is_flag;
        ctg_channel *channel = &sampled->channels[c];
        *channel = sampled->sheet->columns[from->column].channel;
        channel->rate_hz = grids[c].spacing.rate_hz;
        channel->start_s = grids[c].start_s;
        channel->samples = -1;
        sampled->total_hz += channel->rate_hz;
        if (!check_rate(sampled, from,
                        grids[c].is_sparse ? fmax(channel->rate_hz, MIN_PLAIN_HZ)
                                           : channel->rate_hz,
                        error))
            return false;
        if (!grids[c].spacing.is_exact)
            ctg_warn(&sampled->sheet->record->warnings,
                     "the times are uneven; each sample at %g Hz is the nearest row's, and gaps "
                     "stay missing",
                     channel->rate_hz);
    }
    return (sampled->placer = ctg_placer_new(grids, sampled->count, rows.start_s, error)) != NULL;
}

/* Holds the gap before a row to the limit, and turns the rates that mean loss into NaN. */
static bool admit_row(ctg_sampled *sampled, double step_s, double *values, long line,
                      ctg_error *error) {
    for (size_t c = 0; c < sampled->count; c++) {
        if (!sampled->sources[c].is_rate)
            continue;
        ctg_tally_rate(&sampled->sources[c].rates, values[c]);
        values[c] = values[c] > 0 ? values[c] : NAN;
    }
    sampled->gap_samples += step_s * sampled->total_hz - (double)sampled->count;
    return sampled->gap_samples <= CTG_MAX_GAP_SAMPLES ||
           CTG_FAIL_AT(error, line,
                       "a gap of %g s brings the missing samples to over %g, the limit; correct "
                       "the time, or split the table",
                       step_s, CTG_MAX_GAP_SAMPLES);
}

static ctg_read hold_next_row(ctg_sampled *sampled, ctg_error *error) {
    double before_s = sampled->last_s;
    ctg_read result = read_row(sampled, sampled->times, sampled->values, error);
    if (result != CTG_READ_OK)
        return result;
    sampled->used = 0;
    sampled->held = 1;
    return (sampled->coarse.tick_s == 0 || spread_time(sampled, false, sampled->times, error)) &&
                   admit_row(sampled, sampled->last_s - before_s, sampled->values,
                             sampled->sheet->line, error)
               ? CTG_READ_OK
               : CTG_READ_FAILED;
}

static ctg_read read_block(void *state, ctg_samples *block, ctg_error *error) {
    ctg_sampled *sampled = state;
    ctg_placer *placer = sampled->placer;
    while (!sampled->ended) {
        size_t row = sampled->used;
        if (row < sampled->held) {
            if (ctg_placer_add(placer, sampled->times[row], &sampled->values[row * sampled->count]))
                sampled->used++;
            else if (ctg_placer_take(placer, false, block))
                return CTG_READ_OK;
            continue;
        }
        if (ctg_sheet_would_wait(sampled->sheet) && ctg_placer_take(placer, false, block))
            return CTG_READ_OK;
        ctg_read result = hold_next_row(sampled, error);
        if (result == CTG_READ_FAILED)
            return result;
        sampled->ended = result == CTG_READ_END;
    }
    for (size_t c = 0; c < sampled->count; c++)
        ctg_warn_of_scale(sampled->sheet, sampled->sources[c].column, &sampled->sources[c].rates);
    if (ctg_placer_crowded(placer) > 0)
        ctg_warn(&sampled->sheet->record->warnings,
                 "rows left out for being too close in time to the one before: %zu",
                 ctg_placer_crowded(placer));
    return ctg_placer_take(placer, true, block) ? CTG_READ_OK : CTG_READ_END;
}

static bool settle(ctg_sampled *sampled, ctg_error *error) {
    double *scratch = ctg_allocate(2 * sampled->held, sizeof *scratch, error);
    ctg_grid *grids = ctg_allocate(sampled->count, sizeof *grids, error);
    sampled->channels = ctg_allocate(sampled->count, sizeof *sampled->channels, error);
    bool done = scratch && grids && sampled->channels && find_grids(sampled, scratch, grids, error);
    free(scratch);
    free(grids);
    for (size_t row = 0; done && row < sampled->held; row++)
        done = admit_row(sampled, row > 0 ? sampled->times[row] - sampled->times[row - 1] : 0,
                         &sampled->values[row * sampled->count], 0, error);
    sampled->is_settled = true;
    return done;
}

ctg_sampled *ctg_sampled_open(ctg_sheet *sheet, ctg_error *error) {
    ctg_sampled *sampled = ctg_allocate(1, sizeof *sampled, error);
    if (!sampled)
        return NULL;
    sampled->sheet = sheet;
    if (sheet->at[CTG_USE_TIME] < 0)
        sampled->fixed_hz = sheet->rate_hz;
    if (!find_sources(sampled, error) || !read_ahead(sampled, error) ||
        !drop_text_columns(sampled, error) || !settle(sampled, error)) {
        ctg_sampled_close(sampled);
        return NULL;
    }
    sheet->record->recording =
        (ctg_recording){sampled->channels, sampled->count, false, read_block, sampled};
    return sampled;
}

void ctg_sampled_close(ctg_sampled *sampled) {
    if (!sampled)
        return;
    ctg_placer_free(sampled->placer);
    free(sampled->sources);
    free(sampled->channels);
    free(sampled->times);
    free(sampled->values);
    free(sampled);
}
