#include "sources/monitor/piece.h"

#include <math.h>

#include "core/array.h"
#include "ctg/trace.h"

static const double JUMP_BPM = 12;
static const float ROW_S = (float)(1 / CTG_TRACE_HZ);
static const double MAX_TOCO = 1e6; /* Keeps sums finite, whatever a file holds. */
enum { GAP_ROWS = 4 };
/* The slow bend is about half a breath, with which the mother's rate swings. */
enum { QUICK_BEND_ROWS = 2, SLOW_BEND_ROWS = 7 };

static size_t end_of_piece(const double *bpm, size_t first, size_t limit) {
    double last_bpm = NAN;
    size_t lost = 0;
    for (size_t i = first; i < limit; i++) {
        if (isnan(bpm[i])) {
            lost++;
            continue;
        }
        if (lost >= GAP_ROWS || fabs(bpm[i] - last_bpm) > JUMP_BPM)
            return i;
        last_bpm = bpm[i];
        lost = 0;
    }
    return limit;
}

static void measure_rate(ctg_piece *piece, const double *bpm, size_t rows) {
    float sum = 0, steps = 0, repeats = 0, count = 0, low = INFINITY, high = 0;
    float turns = 0, last_change = 0;
    for (size_t i = 0; i < rows; i++) {
        float now = (float)bpm[i];
        if (isnan(now))
            continue;
        if (count == 0) {
            piece->first_bpm = now;
            piece->lead_s = (float)i * ROW_S;
        } else {
            float change = now - piece->last_bpm;
            steps += fabsf(change);
            repeats += (float)(change == 0);
            turns += (float)(change * last_change < 0);
            last_change = change == 0 ? last_change : change;
        }
        piece->last_bpm = now;
        piece->tail_s = (float)(rows - 1 - i) * ROW_S;
        low = now < low ? now : low;
        high = now > high ? now : high;
        sum += now;
        count++;
    }
    if (count == 0)
        return;
    piece->rated_s = count * ROW_S;
    piece->mean_bpm = sum / count;
    piece->range_bpm = high - low;
    piece->step_bpm = steps / count;
    piece->repeats = repeats / count;
    piece->turns = turns / count;
}

static ctg_bend bend_of(const double *bpm, size_t rows, size_t reach) {
    float sum = 0, count = 0;
    for (size_t i = reach; i + reach < rows; i++) {
        float bend = fabsf((float)(bpm[i] - (bpm[i - reach] + bpm[i + reach]) / 2));
        if (!isnan(bend)) {
            sum += bend;
            count++;
        }
    }
    return (ctg_bend){count * ROW_S, count > 0 ? sum / count : 0};
}

static void measure_mother(ctg_piece *piece, const double *bpm, const double *mother_bpm,
                           size_t rows) {
    float sum = 0, count = 0, offsets = 0, distances = 0, pairs = 0;
    for (size_t i = 0; i < rows; i++) {
        if (isnan(mother_bpm[i]))
            continue;
        sum += (float)mother_bpm[i];
        count++;
        if (isnan(bpm[i]))
            continue;
        float offset = (float)(bpm[i] - mother_bpm[i]);
        offsets += offset;
        distances += fabsf(offset);
        pairs++;
    }
    piece->mother_s = count * ROW_S;
    piece->mother_bpm = count > 0 ? sum / count : 0;
    piece->paired_s = pairs * ROW_S;
    piece->offset_bpm = pairs > 0 ? offsets / pairs : 0;
    piece->distance_bpm = pairs > 0 ? distances / pairs : 0;
}

static void measure_toco(ctg_piece *piece, const double *toco, size_t rows) {
    float sum = 0, count = 0;
    for (size_t i = 0; i < rows; i++) {
        if (fabs(toco[i]) < MAX_TOCO) {
            sum += (float)toco[i];
            count++;
        }
    }
    piece->toco_s = count * ROW_S;
    piece->toco = count > 0 ? sum / count : 0;
}

static ctg_piece measured(const ctg_rate_rows *rows, size_t first, size_t count) {
    ctg_piece piece = {.rows = (float)count};
    measure_rate(&piece, rows->bpm + first, count);
    piece.quick = bend_of(rows->bpm + first, count, QUICK_BEND_ROWS);
    piece.slow = bend_of(rows->bpm + first, count, SLOW_BEND_ROWS);
    if (rows->mother_bpm)
        measure_mother(&piece, rows->bpm + first, rows->mother_bpm + first, count);
    if (rows->toco)
        measure_toco(&piece, rows->toco + first, count);
    return piece;
}

size_t ctg_cut_pieces(const ctg_rate_rows *rows, size_t max_rows, ctg_piece *pieces) {
    size_t count = 0;
    for (size_t first = 0, end; first < rows->count; first = end, count++) {
        end = end_of_piece(rows->bpm, first, ctg_min_size(first + max_rows, rows->count));
        if (pieces)
            pieces[count] = measured(rows, first, end - first);
    }
    return count;
}
