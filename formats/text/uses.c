#include "formats/text/uses.h"

#include <math.h>

#include "core/array.h"
#include "formats/text/event_kinds.h"

/* Beats are no closer than the first. Whole numbers further apart than the second are no seconds.
 */
static const double MIN_BEAT_STEP_S = 0.1, MAX_BEAT_STEP_S = 10;
static const double MAX_STEP_MISMATCH = 0.25;

static int find_use(const ctg_sheet *sheet, ctg_use use) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (sheet->columns[c].use == use)
            return (int)c;
    return -1;
}

static bool suggests(const ctg_column *column, ctg_use use) {
    return column->use == CTG_USE_VALUES && column->guess == use;
}

static int find_use_or_guess(const ctg_sheet *sheet, ctg_use use) {
    int found = find_use(sheet, use);
    for (size_t c = 0; found < 0 && c < sheet->column_count; c++)
        if (suggests(&sheet->columns[c], use))
            found = (int)c;
    return found;
}

static void set_use(ctg_sheet *sheet, int column, ctg_use use) {
    sheet->columns[column].use = use;
    sheet->columns[column].role = CTG_ROLE_NONE;
}

/* Counts the columns, but for `spared`, that hold numbers and could be channels. */
static size_t count_channels(const ctg_sheet *sheet, const ctg_rows *rows, int spared) {
    size_t count = 0;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        if (column->use != CTG_USE_VALUES || (int)c == spared || column->role == CTG_ROLE_QUALITY)
            continue;
        bool has_number = rows->count == 0 || column->role != CTG_ROLE_NONE;
        for (size_t row = 0; row < rows->count && !has_number; row++)
            has_number = ctg_row_cell(rows, row, c)->type == CTG_CELL_NUMBER;
        count += has_number;
    }
    return count;
}

static void warn_of_subjects(const ctg_sheet *sheet, const ctg_column *column) {
    ctg_warn(&sheet->record->warnings,
             "column '%s' is not taken to name records; if it does, give `record-column` '%s'",
             column->name, column->name);
}

/* A column such as `id` may number the rows, and one such as `class_id` may sort them. */
static bool names_subjects(ctg_sheet *sheet, const ctg_rows *rows, size_t c) {
    ctg_column *column = &sheet->columns[c];
    ctg_profile profile = ctg_profile_of(rows, c);
    bool is_empty = rows->count > 0 && profile.numbers + profile.texts + profile.moments == 0;
    /* A subject may have one event or one pair, but not one sample. */
    bool may_be_alone = sheet->options->pairing || find_use_or_guess(sheet, CTG_USE_START) >= 0;
    if (column->certainty == CTG_SURE && (may_be_alone || !profile.counts || profile.steps < 2))
        return !is_empty;
    if (profile.numbers > profile.wholes || rows->count == 0 ||
        ctg_row_cell(rows, 0, c)->length == 0)
        return false;
    ctg_recurrence recurrence = ctg_recurrence_of(rows, c);
    if (c == 0 && profile.counts)
        column->use = CTG_USE_INDEX;
    if (recurrence.returns && column->certainty == CTG_DOUBTFUL) {
        warn_of_subjects(sheet, column);
        return false;
    }
    return recurrence.repeats || recurrence.returns;
}

static void settle_records(ctg_sheet *sheet, const ctg_rows *rows) {
    bool has_events = find_use_or_guess(sheet, CTG_USE_START) >= 0;
    int found = find_use(sheet, CTG_USE_RECORD);
    for (int certainty = CTG_SURE; certainty <= CTG_DOUBTFUL; certainty++)
        for (size_t c = 0; found < 0 && !sheet->options->record_column && c < rows->width; c++)
            if (suggests(&sheet->columns[c], CTG_USE_RECORD) &&
                (int)sheet->columns[c].certainty == certainty &&
                !(has_events && strcasecmp(sheet->columns[c].name, "name") == 0) &&
                names_subjects(sheet, rows, c))
                set_use(sheet, found = (int)c, CTG_USE_RECORD);
    for (size_t c = 0;
         found < 0 && sheet->options->pairing && !sheet->options->record_column && c < rows->width;
         c++)
        if (sheet->columns[c].use == CTG_USE_VALUES && sheet->has_header &&
            ctg_profile_of(rows, c).texts == rows->count && ctg_recurrence_of(rows, c).returns)
            warn_of_subjects(sheet, &sheet->columns[c]);
    if (found < 0 || sheet->options->live)
        return;
    /* Our own records that share a name are not one record, as when two outputs are joined. */
    ctg_recurrence recurrence = ctg_recurrence_of(rows, (size_t)found);
    if (sheet->options->pairing)
        sheet->needs_grouping = recurrence.returns || !recurrence.repeats;
    else
        sheet->needs_grouping =
            recurrence.returns && strcmp(sheet->columns[found].name, "record") != 0;
}

/* The column that best says what each event is: by what it holds, and then by its name. */
static int find_kinds(const ctg_sheet *sheet, const ctg_rows *rows) {
    enum { NO_KIND, ANY_TEXT, TYPE, BY_NAME, BY_CONTENT };
    int best = find_use(sheet, CTG_USE_KIND), best_rank = best < 0 ? NO_KIND : BY_CONTENT;
    for (size_t c = 0; c < rows->width; c++) {
        const ctg_column *column = &sheet->columns[c];
        if (column->use != CTG_USE_VALUES && column->use != CTG_USE_LABEL &&
            column->use != CTG_USE_TYPE)
            continue;
        size_t texts = 0, known = 0;
        for (size_t row = 0; row < rows->count; row++) {
            const ctg_cell *cell = ctg_row_cell(rows, row, c);
            bool is_text = cell->type == CTG_CELL_TEXT && isnan(ctg_row_value(rows, row, c));
            texts += is_text;
            known += is_text && ctg_known_kind(cell->text, cell->length).kind;
        }
        int rank = 2 * known > rows->count                                          ? BY_CONTENT
                   : column->use == CTG_USE_LABEL || suggests(column, CTG_USE_KIND) ? BY_NAME
                   : texts == 0 || texts < rows->count                              ? NO_KIND
                   : column->use == CTG_USE_TYPE                                    ? TYPE
                   : column->guess == CTG_USE_VALUES && !column->role               ? ANY_TEXT
                                                                                    : NO_KIND;
        if (rank > best_rank) {
            best_rank = rank;
            best = (int)c;
        }
    }
    return best;
}

/* A time and a word for each row, and no other value, are instants. A letter is a beat's label. */
static bool holds_instants(ctg_sheet *sheet, const ctg_rows *rows, int start, int kinds) {
    if (kinds < 0 || sheet->columns[start].names_beats || find_use(sheet, CTG_USE_RR) >= 0 ||
        count_channels(sheet, rows, start) > 0)
        return false;
    if (sheet->columns[start].use != CTG_USE_TIME || sheet->columns[kinds].use == CTG_USE_KIND)
        return true;
    ctg_profile profile = ctg_profile_of(rows, (size_t)kinds);
    if (profile.longest_text == 1 && find_use(sheet, CTG_USE_LABEL) < 0)
        set_use(sheet, kinds, CTG_USE_LABEL);
    const ctg_cell *first = ctg_row_cell(rows, 0, (size_t)kinds);
    return profile.texts == rows->count && profile.longest_text > 1 &&
           (sheet->columns[kinds].use != CTG_USE_LABEL ||
            ctg_known_kind(first->text, first->length).kind);
}

static bool settle_events(ctg_sheet *sheet, const ctg_rows *rows) {
    int start = find_use_or_guess(sheet, CTG_USE_START),
        end = find_use_or_guess(sheet, CTG_USE_END);
    int duration = find_use_or_guess(sheet, CTG_USE_DURATION), time = find_use(sheet, CTG_USE_TIME);
    bool is_named = find_use(sheet, CTG_USE_START) >= 0 && find_use(sheet, CTG_USE_END) >= 0;
    bool has_channels = find_use(sheet, CTG_USE_RR) >= 0;
    for (int role = CTG_ROLE_FHR; role <= CTG_ROLE_TOCO; role++)
        has_channels |= ctg_sheet_find(sheet, (ctg_role)role) >= 0;
    if (!is_named && ((start < 0 && time < 0) || (time >= 0 && has_channels)))
        return false;
    int kinds = find_kinds(sheet, rows);
    if (!is_named && (start < 0 || time >= 0) && kinds < 0)
        return false;
    start = start < 0 ? time : start;
    if (end < 0 && duration < 0 && !holds_instants(sheet, rows, start, kinds))
        return false;
    set_use(sheet, start, CTG_USE_START);
    if (end >= 0 || duration >= 0)
        set_use(sheet, end >= 0 ? end : duration, end >= 0 ? CTG_USE_END : CTG_USE_DURATION);
    if (kinds >= 0)
        set_use(sheet, kinds, CTG_USE_KIND);
    for (size_t c = 0; c < rows->width; c++) {
        ctg_profile profile = ctg_profile_of(rows, c);
        if (sheet->columns[c].use == CTG_USE_VALUES && profile.texts > 0 && profile.numbers == 0) {
            ctg_warn(&sheet->record->warnings, "text in column '%s' is left out",
                     sheet->columns[c].name);
            set_use(sheet, (int)c, CTG_USE_NONE);
        }
    }
    return sheet->holds_events = true;
}

/* A name such as `fetal_rr` is that of intervals if nothing else in the table is a signal. */
static void settle_intervals(ctg_sheet *sheet, const ctg_rows *rows) {
    int found = find_use_or_guess(sheet, CTG_USE_RR);
    if (found < 0 || sheet->columns[found].use == CTG_USE_RR)
        return;
    size_t others = count_channels(sheet, rows, found);
    others -= others > 0 && ctg_sheet_find(sheet, CTG_ROLE_FHR) >= 0;
    ctg_profile profile = ctg_profile_of(rows, (size_t)found);
    if (others == 0 &&
        (sheet->columns[found].counts_samples || !isnan(ctg_plain_interval_s(profile.median))))
        set_use(sheet, found, CTG_USE_RR);
}

static bool holds_times(const ctg_column *column, const ctg_profile *profile) {
    if (profile->moments > profile->numbers + profile->texts)
        return profile->has_time_of_day;
    bool is_candidate =
        (suggests(column, CTG_USE_TIME) && (!isnan(column->unit_s) || column->counts_samples)) ||
        (!column->name[0] && profile->wholes < profile->numbers);
    return is_candidate && profile->numbers > profile->texts &&
           10 * profile->falls <= profile->steps;
}

/* Whole numbers that rise by the length of a heartbeat, with nothing else to sample. */
static bool counts_to_beats(const ctg_sheet *sheet, const ctg_rows *rows, size_t c,
                            const ctg_profile *profile) {
    const ctg_column *column = &sheet->columns[c];
    bool is_nameless = column->use == CTG_USE_VALUES && !sheet->has_header && profile->steps > 2;
    bool has_beat_steps =
        !isnan(ctg_plain_interval_s(1000 * profile->median_step / sheet->rate_hz));
    return (column->use == CTG_USE_INDEX || (is_nameless && has_beat_steps)) &&
           ctg_always_rises(profile) && profile->wholes == profile->numbers &&
           profile->median_step > MAX_BEAT_STEP_S && count_channels(sheet, rows, (int)c) == 0;
}

static bool marks_beats(const ctg_sheet *sheet, const ctg_rows *rows, size_t c) {
    size_t zeros = 0, ones = 0;
    for (size_t row = 0; row < rows->count; row++) {
        zeros += ctg_row_cell(rows, row, c)->number == 0;
        ones += ctg_row_cell(rows, row, c)->number == 1;
    }
    return sheet->columns[c].names_beats && zeros > ones + 1 && zeros + ones == rows->count &&
           count_channels(sheet, rows, (int)c) == 0 && find_use(sheet, CTG_USE_RR) < 0;
}

/* Whether a column is the time, which is then given its unit. */
static bool takes_as_time(ctg_sheet *sheet, const ctg_rows *rows, size_t c) {
    ctg_column *column = &sheet->columns[c];
    ctg_profile profile = ctg_profile_of(rows, c);
    int intervals = find_use(sheet, CTG_USE_RR);
    if (counts_to_beats(sheet, rows, c, &profile)) {
        column->holds_times = true;
        return column->counts_samples = sheet->rate_hz > 0 || intervals < 0;
    }
    if (intervals >= 0 && !profile.counts && profile.moments == 0 && column->unit_s == 0 &&
        !column->counts_samples &&
        (column->unit_s = ctg_unit_by_intervals(rows, c, (size_t)intervals)) > 0)
        return true;
    if (!holds_times(column, &profile))
        return false;
    if (column->names_beats)
        return marks_beats(sheet, rows, c) ||
               (profile.rises == profile.steps && (intervals >= 0 || profile.steps > 0));
    column->holds_times = true;
    return profile.rises > 0 || sheet->rate_hz == 0;
}

static void find_time(ctg_sheet *sheet, const ctg_rows *rows) {
    bool has_intervals = find_use(sheet, CTG_USE_RR) >= 0;
    for (size_t c = 0; c < rows->width; c++) {
        const ctg_column *column = &sheet->columns[c];
        bool is_open = (column->use == CTG_USE_VALUES && !column->role) ||
                       column->use == CTG_USE_INDEX || column->use == CTG_USE_DATE;
        bool is_signal = column->use == CTG_USE_VALUES && !column->guess && !has_intervals &&
                         rows->width > 1 && ctg_row_cell(rows, 0, c)->type == CTG_CELL_NUMBER;
        if (is_open && !is_signal && takes_as_time(sheet, rows, c)) {
            set_use(sheet, (int)c, CTG_USE_TIME);
            return;
        }
    }
}

/* Rows that come evenly, and not as the intervals say, or faster than beats can, are samples. */
static bool are_samples(const ctg_sheet *sheet, const ctg_rows *rows, int time, int intervals) {
    ctg_profile times = ctg_profile_of(rows, (size_t)time);
    ctg_profile lengths = ctg_profile_of(rows, (size_t)intervals);
    if (times.steps < 2 || !times.is_even || count_channels(sheet, rows, -1) == 0 ||
        ctg_unit_by_intervals(rows, (size_t)time, (size_t)intervals) > 0)
        return false;
    const ctg_column *column = &sheet->columns[time];
    double unit_s = column->counts_samples ? 1 / sheet->rate_hz : column->unit_s;
    double step_s = times.median_step * (unit_s > 0 && times.moments == 0 ? unit_s : 1);
    return step_s < MIN_BEAT_STEP_S ||
           !(fabs(step_s / ctg_plain_interval_s(lengths.median) - 1) <= MAX_STEP_MISMATCH);
}

/* Beats have no use for a rate, unless their times count samples. */
static void settle_beat_times(ctg_sheet *sheet, const ctg_rows *rows, int time, int intervals) {
    ctg_column *column = &sheet->columns[time];
    if (column->unit_s != 0 || sheet->options->time_unit ||
        (intervals < 0 && !column->names_beats && count_channels(sheet, rows, -1) > 0))
        return;
    ctg_profile profile = ctg_profile_of(rows, (size_t)time);
    if (profile.numbers == 0 || column->counts_samples)
        return;
    if (intervals >= 0 && !sheet->columns[intervals].counts_samples && sheet->rate_hz == 0)
        column->unit_s = ctg_unit_by_intervals(rows, (size_t)time, (size_t)intervals) == 1e-3 &&
                                 profile.median < 1000 * CTG_MAX_DURATION_S
                             ? 1e-3
                             : 0;
    column->counts_samples = sheet->rate_hz > 0 && profile.wholes == profile.numbers &&
                             (profile.median_step > MAX_BEAT_STEP_S || column->names_beats);
}

void ctg_settle_uses(ctg_sheet *sheet, const ctg_rows *rows) {
    settle_records(sheet, rows);
    if (settle_events(sheet, rows) || rows->count == 0)
        return;
    int time = find_use(sheet, CTG_USE_TIME);
    /* Beside a signal, a column such as `rpeaks` may mark the samples at which there is one. */
    if (time >= 0 && sheet->columns[time].names_beats && rows->count > 2) {
        ctg_profile profile = ctg_profile_of(rows, (size_t)time);
        if (2 * profile.rises < profile.steps && count_channels(sheet, rows, -1) > 0)
            sheet->columns[time].use = CTG_USE_VALUES;
    }
    if (find_use(sheet, CTG_USE_TIME) < 0)
        find_time(sheet, rows);
    settle_intervals(sheet, rows);
    int intervals = find_use(sheet, CTG_USE_RR);
    if ((time = find_use(sheet, CTG_USE_TIME)) < 0)
        return;
    sheet->marks_beats = marks_beats(sheet, rows, (size_t)time);
    sheet->rows_are_samples = intervals >= 0 && are_samples(sheet, rows, time, intervals);
    if (!sheet->rows_are_samples)
        settle_beat_times(sheet, rows, time, intervals);
}
