/*
 * Counts, in each minute of a trace, the brief spikes of rate and dips of quality that ectopic
 * beats leave. The rule is our own.
 */
#include "analysis/rhythm/breaks.h"

#include <math.h>

#include "core/array.h"

enum { MINUTE_ROWS = 240, SPIKE_ROWS = 6, DIP_ROWS = 16 };
/* A minute's bandwidth ignores one odd beat. Noise alone brings a dip or two. */
enum { SPIKES_A_MINUTE = 2, DIPS_A_MINUTE = 3 };
enum { BLOCK_MINUTES = 10, LEAST_BROKEN_MINUTES = 2 };
static const double SPIKE_RATIO = 1.15;
static const float GOOD_QUALITY = 0.8F, POOR_QUALITY = 0.4F;

size_t ctg_minutes_in(ctg_rate_column column) {
    return (column.rows + MINUTE_ROWS - 1) / MINUTE_ROWS;
}

/* Cleaning rejects a monitor's odd beats as spikes, but the heart still had them. */
static double rate_as_given(ctg_rate_column column, size_t row) {
    return isnan(column.bpm[row]) && column.raw_bpm ? column.raw_bpm[row] : column.bpm[row];
}

/* A rate taken beat by beat jumps at an odd beat, and jumps back. */
static int count_spikes(ctg_rate_column column, size_t first, size_t end) {
    size_t jump_row = 0;
    int spikes = 0, jump = 0;
    for (size_t row = first + 1; row < end; row++) {
        double before_bpm = rate_as_given(column, row - 1), bpm = rate_as_given(column, row);
        int step = (bpm > SPIKE_RATIO * before_bpm) - (before_bpm > SPIKE_RATIO * bpm);
        if (step == 0)
            continue;
        bool is_back = step == -jump && row - jump_row <= SPIKE_ROWS;
        spikes += is_back;
        jump = is_back ? 0 : step;
        jump_row = row;
    }
    return spikes;
}

/* A rate taken over several beats keeps to the underlying rhythm, but its quality dips. */
static int count_quality_dips(const float *quality, size_t first, size_t end) {
    size_t recover_by = 0;
    bool has_dipped = false;
    int dips = 0;
    for (size_t row = first; quality && row < end; row++) {
        has_dipped |= quality[row] < POOR_QUALITY;
        if (quality[row] >= GOOD_QUALITY) {
            dips += has_dipped && row <= recover_by;
            recover_by = row + DIP_ROWS;
            has_dipped = false;
        }
    }
    return dips;
}

bool *ctg_find_broken_minutes(ctg_rate_column column, ctg_error *error) {
    size_t minutes = ctg_minutes_in(column);
    bool *is_broken = ctg_allocate(minutes, sizeof *is_broken, error);
    for (size_t minute = 0; is_broken && minute < minutes; minute++) {
        size_t first = minute * MINUTE_ROWS, end = ctg_min_size(first + MINUTE_ROWS, column.rows);
        is_broken[minute] = count_spikes(column, first, end) >= SPIKES_A_MINUTE ||
                            count_quality_dips(column.quality, first, end) >= DIPS_A_MINUTE;
    }
    return is_broken;
}

bool ctg_is_often_broken(const bool *is_broken, size_t minutes) {
    size_t block = ctg_min_size(minutes, BLOCK_MINUTES), broken = 0;
    for (size_t minute = 0; minute < minutes; minute++) {
        broken += is_broken[minute];
        if (minute >= block)
            broken -= is_broken[minute - block];
        if (broken >= LEAST_BROKEN_MINUTES && 2 * broken >= block)
            return true;
    }
    return false;
}
