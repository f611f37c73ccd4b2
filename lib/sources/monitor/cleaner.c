/*
 * Runs the classifier of false signal over a trace, for each fetus: in overlapping blocks, or live
 * as the rows come. ctg-cleaning(7) describes the method.
 */
#include "sources/monitor/cleaner.h"

#include <math.h>

#include "core/array.h"
#include "sources/monitor/classifier.h"
#include "sources/monitor/status.h"

enum {
    ROWS_A_MINUTE = 60 * (int)CTG_TRACE_HZ,
    /* A long trace is classified in blocks, each with a margin on both sides for its context. */
    BLOCK_ROWS = 120 * ROWS_A_MINUTE,
    MARGIN_ROWS = 30 * ROWS_A_MINUTE,
    HEARTS = 2,
};
/* With less signal than this there is nothing to compare a rate with, and none is rejected. */
static const double MIN_SIGNAL_S = 60;

typedef struct {
    size_t classified; /* How many of the held rows have their status. */
    double signal_s;
    ctg_status_rule rule;
    ctg_rate_context live_past[CTG_LIVE_STAGES];
} heart_state;

struct ctg_cleaner {
    bool live;
    ctg_trace *output;
    size_t twin_rejections;

    ctg_trace held; /* As they came, since a rejected rate is context too. */
    size_t given;   /* How many of them are in the output already. */
    uint8_t (*statuses)[HEARTS];
    size_t status_capacity;
    heart_state hearts[HEARTS];

    ctg_rate_segment *segments;
    float *future;
    size_t segment_capacity, future_capacity;
};

ctg_cleaner *ctg_cleaner_new(bool live, ctg_trace *output, ctg_error *error) {
    ctg_cleaner *cleaner = ctg_allocate(1, sizeof *cleaner, error);
    if (cleaner)
        *cleaner = (ctg_cleaner){.live = live, .output = output};
    return cleaner;
}

static const double *from_row(const double *column, size_t first) {
    return column ? column + first : NULL;
}

static ctg_rate_rows held_rows(const ctg_cleaner *cleaner, size_t heart, size_t first) {
    const ctg_trace *held = &cleaner->held;
    return (ctg_rate_rows){from_row(heart == 0 ? held->fhr_bpm : held->fhr2_bpm, first),
                           from_row(held->mhr_bpm, first), from_row(held->toco, first),
                           held->count - first};
}

/* Gives the status of a segment to the rows up to `end` that have none. */
static void set_status(ctg_cleaner *cleaner, size_t heart, const ctg_rate_segment *segment,
                       size_t end) {
    heart_state *state = &cleaner->hearts[heart];
    ctg_status status = ctg_segment_status(&state->rule, segment);
    if (state->signal_s < MIN_SIGNAL_S)
        status = CTG_STATUS_OK;
    for (; state->classified < end; state->classified++)
        cleaner->statuses[state->classified][heart] = (uint8_t)status;
}

/* Classifies all the held rows, and keeps the statuses up to row `end`. */
static bool classify_block(ctg_cleaner *cleaner, size_t heart, size_t end, ctg_error *error) {
    heart_state *state = &cleaner->hearts[heart];
    ctg_rate_rows rows = held_rows(cleaner, heart, 0);
    size_t count = ctg_segment_rate(&rows, CTG_OFFLINE_SEGMENT_ROWS, NULL);
    if (!CTG_RESERVE(cleaner->segments, cleaner->segment_capacity, count, error) ||
        !CTG_RESERVE(cleaner->future, cleaner->future_capacity, count * CTG_CONTEXT_FEATURES,
                     error))
        return false;
    ctg_rate_segment *segments = cleaner->segments;
    ctg_segment_rate(&rows, CTG_OFFLINE_SEGMENT_ROWS, segments);
    for (size_t stage = 0; stage < CTG_OFFLINE_STAGES; stage++)
        ctg_classify_segments(&ctg_offline_networks[stage], segments, count, cleaner->future);

    state->signal_s = 0;
    for (size_t i = 0; i < count; i++)
        state->signal_s += segments[i].rated_s;
    for (size_t i = 0, row = 0; i < count && row < end; i++) {
        row += (size_t)segments[i].rows;
        if (row > state->classified)
            set_status(cleaner, heart, &segments[i], ctg_min_size(row, end));
    }
    return true;
}

/* Classifies the segments that no later row can change. */
static void classify_live(ctg_cleaner *cleaner, size_t heart, bool at_end) {
    heart_state *state = &cleaner->hearts[heart];
    ctg_rate_rows rows = held_rows(cleaner, heart, state->classified);
    if (rows.count < CTG_LIVE_SEGMENT_ROWS && !at_end)
        return;
    ctg_rate_segment segments[CTG_LIVE_SEGMENT_ROWS]; /* No more rows than that are ever waiting. */
    size_t count = ctg_segment_rate(&rows, CTG_LIVE_SEGMENT_ROWS, segments);
    if (count > 1 && !at_end)
        count--;
    for (ctg_rate_segment *segment = segments; segment < segments + count; segment++) {
        for (size_t stage = 0; stage < CTG_LIVE_STAGES; stage++)
            ctg_classify_segment(&ctg_live_networks[stage], &state->live_past[stage], segment,
                                 NULL);
        state->signal_s += segment->rated_s;
        set_status(cleaner, heart, segment, state->classified + (size_t)segment->rows);
    }
}

static bool give_rows(ctg_cleaner *cleaner, size_t end, ctg_error *error) {
    for (; cleaner->given < end; cleaner->given++) {
        ctg_trace_row row = ctg_trace_get(&cleaner->held, cleaner->given);
        const uint8_t *statuses = cleaner->statuses[cleaner->given];
        if (row.status == CTG_STATUS_OK && statuses[0] != CTG_STATUS_OK) {
            row.status = (ctg_status)statuses[0];
            row.raw_bpm = row.fhr_bpm;
        }
        if (!isnan(row.fhr2_bpm) && statuses[1] != CTG_STATUS_OK) {
            row.fhr2_bpm = NAN;
            cleaner->twin_rejections++;
        }
        if (!ctg_trace_append(cleaner->output, &row, error))
            return false;
    }
    return true;
}

/* Forgets the rows that have been given, but for the last `kept`. */
static void forget_given(ctg_cleaner *cleaner, size_t kept) {
    if (cleaner->given <= kept)
        return;
    size_t count = cleaner->given - kept;
    ctg_trace *held = &cleaner->held;
    ctg_trace_crop(held, held->start_s + (double)count / CTG_TRACE_HZ, INFINITY);
    memmove(cleaner->statuses, cleaner->statuses + count, held->count * sizeof *cleaner->statuses);
    cleaner->given = kept;
    for (size_t heart = 0; heart < HEARTS; heart++)
        cleaner->hearts[heart].classified -= count;
}

static bool advance(ctg_cleaner *cleaner, bool at_end, ctg_error *error) {
    size_t count = cleaner->held.count, end = count;
    if (!CTG_RESERVE(cleaner->statuses, cleaner->status_capacity, count, error))
        return false;
    for (size_t heart = 0; heart < HEARTS; heart++) {
        heart_state *state = &cleaner->hearts[heart];
        if (!held_rows(cleaner, heart, 0).bpm) {
            /* A twin that has yet to appear. */
            state->classified = cleaner->live || at_end ? count : count - MARGIN_ROWS;
        } else if (cleaner->live) {
            classify_live(cleaner, heart, at_end);
        } else if (!classify_block(cleaner, heart, at_end ? count : count - MARGIN_ROWS, error)) {
            return false;
        }
        end = ctg_min_size(end, state->classified);
    }
    if (!give_rows(cleaner, end, error))
        return false;
    forget_given(cleaner, cleaner->live ? 0 : MARGIN_ROWS);
    return true;
}

bool ctg_cleaner_push(ctg_cleaner *cleaner, const ctg_trace_row *row, ctg_error *error) {
    if (!ctg_trace_append(&cleaner->held, row, error))
        return false;
    bool due = cleaner->live || cleaner->held.count - cleaner->given >= BLOCK_ROWS + MARGIN_ROWS;
    return !due || advance(cleaner, false, error);
}

bool ctg_cleaner_finish(ctg_cleaner *cleaner, ctg_error *error) {
    return cleaner->held.count == 0 || advance(cleaner, true, error);
}

size_t ctg_cleaner_twin_rejections(const ctg_cleaner *cleaner) {
    return cleaner->twin_rejections;
}

void ctg_cleaner_free(ctg_cleaner *cleaner) {
    if (!cleaner)
        return;
    ctg_trace_clear(&cleaner->held);
    free(cleaner->statuses);
    free(cleaner->segments);
    free(cleaner->future);
    free(cleaner);
}
