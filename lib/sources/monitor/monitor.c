/*
 * Assigns a monitor's channels to the columns of a trace, rejects rates that are out of range, and
 * passes the rows to the cleaner.
 */
#include "sources/monitor/monitor.h"

#include <math.h>

#include "core/array.h"
#include "core/role.h"
#include "core/rounding.h"
#include "sources/monitor/cleaner.h"
#include "sources/monitor/columns.h"

static const double MOTHER_MIN_BPM = 30, MOTHER_MAX_BPM = 240;

/* The roles that channels without a telling label take, in their order. */
static const struct {
    ctg_role role;
    const char *column;
} by_order[] = {{CTG_ROLE_FHR, "fhr_bpm"},
                {CTG_ROLE_TOCO, "toco"},
                {CTG_ROLE_FHR2, "fhr2_bpm"},
                {CTG_ROLE_MHR, "mhr_bpm"}};

typedef struct {
    const ctg_method_setup *setup;
    ctg_columns columns;
    ctg_cleaner *cleaner; /* NULL if false signal is not looked for. */
    size_t rows_given;
    size_t rates, impossible_rates; /* Of the first fetus. */
    size_t dropped_rates; /* Of the twin and the mother, which have no column for raw values. */
} monitor_state;

static size_t count_role(const ctg_method_setup *setup, ctg_role role) {
    size_t count = 0;
    for (size_t c = 0; c < setup->channel_count; c++)
        count += ctg_channel_role(&setup->channels[c]) == role;
    return count;
}

/* The role whose channel gives `fhr_bpm`. A twin chosen alone does, and an adult's own rate. */
static ctg_role main_role(const ctg_method_setup *setup) {
    if (count_role(setup, CTG_ROLE_FHR) > 0 || count_role(setup, CTG_ROLE_NONE) > 0)
        return CTG_ROLE_FHR;
    if (count_role(setup, CTG_ROLE_FHR2) > 0)
        return CTG_ROLE_FHR2;
    return setup->analysis.subject == CTG_ADULT ? CTG_ROLE_MHR : CTG_ROLE_FHR;
}

/* Beside a rate that is called the fetus's, one that is not may be anyone's, or a baseline. */
static bool is_vague_rate(const ctg_method_setup *setup, const ctg_channel *channel) {
    if (setup->analysis.channels || ctg_channel_role(channel) != CTG_ROLE_FHR ||
        ctg_names_fetus(channel))
        return false;
    for (size_t c = 0; c < setup->channel_count; c++)
        if (ctg_channel_role(&setup->channels[c]) == CTG_ROLE_FHR &&
            ctg_names_fetus(&setup->channels[c]))
            return true;
    return false;
}

static void assign_by_label(monitor_state *state) {
    const ctg_method_setup *setup = state->setup;
    ctg_role leading = main_role(setup);
    bool has_twin = leading != CTG_ROLE_FHR2 && count_role(setup, CTG_ROLE_FHR2) > 0;
    for (size_t c = 0; c < setup->channel_count; c++) {
        ctg_role role = ctg_channel_role(&setup->channels[c]);
        if (is_vague_rate(setup, &setup->channels[c])) {
            ctg_warn(setup->warnings,
                     "channel %s does not say whose rate it is, and is left out; list a twin's "
                     "second in `channels`",
                     setup->channels[c].label);
            continue;
        }
        if (role == leading) {
            bool is_second = state->columns.by_role[CTG_ROLE_FHR].channel && !has_twin;
            role = is_second ? CTG_ROLE_FHR2 : CTG_ROLE_FHR;
            has_twin |= is_second;
            if (is_second)
                ctg_warn(setup->warnings, "channel %s is a second rate, and is taken for a twin's",
                         setup->channels[c].label);
        }
        if (role != CTG_ROLE_NONE)
            ctg_columns_add(&state->columns, setup->channels, c, role);
    }
}

static void assign_by_order(monitor_state *state) {
    const ctg_method_setup *setup = state->setup;
    size_t next = 0;
    for (size_t c = 0; c < setup->channel_count; c++) {
        if (ctg_channel_role(&setup->channels[c]) != CTG_ROLE_NONE)
            continue;
        while (next < CTG_COUNT(by_order) && state->columns.by_role[by_order[next].role].channel)
            next++;
        bool has_room = next < CTG_COUNT(by_order);
        if (has_room && next > 0)
            ctg_warn(setup->warnings, "channel %s is taken for %s, by its place",
                     setup->channels[c].label, by_order[next].column);
        ctg_columns_add(&state->columns, setup->channels, c,
                        has_room ? by_order[next].role : CTG_ROLE_NONE);
    }
}

static void *open_monitor(const ctg_method_setup *setup, ctg_error *error) {
    monitor_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    /* What the cleaner knows of is a fetus beside its mother. */
    if (setup->trace && setup->analysis.clean != CTG_OFF && setup->analysis.subject == CTG_FETAL) {
        state->cleaner = ctg_cleaner_new(setup->analysis.live, setup->trace, error);
        if (!state->cleaner) {
            free(state);
            return NULL;
        }
    }
    state->setup = setup;
    state->columns = (ctg_columns){.origin_s = setup->origin_s, .warnings = setup->warnings};
    assign_by_label(state);
    assign_by_order(state);
    return state;
}

static bool is_outside(double bpm, double min_bpm, double max_bpm) {
    return bpm < min_bpm || bpm > max_bpm;
}

static void reject_impossible(monitor_state *state, ctg_trace_row *row) {
    const ctg_analysis *analysis = &state->setup->analysis;
    state->rates += row->fhr_bpm > 0;
    if (is_outside(row->fhr_bpm, analysis->min_bpm, analysis->max_bpm)) {
        state->impossible_rates++;
        row->status = CTG_STATUS_ARTEFACT;
        row->raw_bpm = row->fhr_bpm;
    }
    if (is_outside(row->fhr2_bpm, analysis->min_bpm, analysis->max_bpm)) {
        row->fhr2_bpm = NAN;
        state->dropped_rates++;
    }
    if (is_outside(row->mhr_bpm, MOTHER_MIN_BPM, MOTHER_MAX_BPM)) {
        row->mhr_bpm = NAN;
        state->dropped_rates++;
    }
}

static bool give_row(monitor_state *state, const ctg_trace_row *row, ctg_error *error) {
    if (state->cleaner)
        return ctg_cleaner_push(state->cleaner, row, error);
    return !state->setup->trace || ctg_trace_append(state->setup->trace, row, error);
}

static bool give_rows(monitor_state *state, size_t end, ctg_error *error) {
    for (; state->rows_given < end; state->rows_given++) {
        ctg_trace_row row = ctg_trace_lost_row();
        ctg_columns_take(&state->columns, &row);
        row = ctg_rounded_row(row); /* So that 240.001 from a scaled integer is in range. */
        row.status = isnan(row.fhr_bpm) ? CTG_STATUS_LOST : CTG_STATUS_OK;
        if (state->setup->analysis.clean != CTG_OFF)
            reject_impossible(state, &row);
        if (!give_row(state, &row, error))
            return false;
    }
    return true;
}

static bool push_monitor(void *opaque, const ctg_samples *block, ctg_error *error) {
    monitor_state *state = opaque;
    return ctg_columns_push(&state->columns, block, error) &&
           give_rows(state,
                     ctg_min_size(ctg_columns_final_rows(&state->columns),
                                  ctg_columns_rows(&state->columns)),
                     error);
}

static bool finish_monitor(void *opaque, ctg_error *error) {
    monitor_state *state = opaque;
    if (!give_rows(state, ctg_columns_rows(&state->columns), error) ||
        (state->cleaner && !ctg_cleaner_finish(state->cleaner, error)))
        return false;
    if (state->cleaner && ctg_cleaner_twin_rejections(state->cleaner) > 0)
        ctg_warn(state->setup->warnings,
                 "%zu of the twin's rates are taken for false signal, and left out; ctg-fhr "
                 "`no-clean` keeps them",
                 ctg_cleaner_twin_rejections(state->cleaner));
    if (state->rates > 0 && state->impossible_rates == state->rates)
        ctg_warn(state->setup->warnings,
                 "every rate is outside %g to %g bpm, and is rejected; check the unit, or "
                 "`min-bpm` and `max-bpm`",
                 state->setup->analysis.min_bpm, state->setup->analysis.max_bpm);
    if (state->dropped_rates > 0)
        ctg_warn(state->setup->warnings,
                 "%zu of the twin's and the mother's rates are out of range, and left out; ctg-fhr "
                 "`no-clean` keeps them",
                 state->dropped_rates);
    return true;
}

static void close_monitor(void *opaque) {
    monitor_state *state = opaque;
    if (!state)
        return;
    ctg_columns_clear(&state->columns);
    ctg_cleaner_free(state->cleaner);
    free(state);
}

const ctg_method ctg_trace_monitor = {
    .source = "trace",
    .name = "monitor",
    .gives = CTG_TRACE,
    .takes_side_channels = true,
    .open = open_monitor,
    .push = push_monitor,
    .finish = finish_monitor,
    .close = close_monitor,
};
