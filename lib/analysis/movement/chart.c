#include "analysis/movement/chart.h"

#include <math.h>

#include "core/array.h"

enum { BATCH_ROWS = 128 }; /* Rows come and go this many at a time, at least. */

bool ctg_chart_reach(ctg_chart *chart, int64_t step, ctg_error *error) {
    if (step < chart->first + (int64_t)chart->count)
        return true;
    size_t count = (size_t)(step - chart->first) + BATCH_ROWS, width = ctg_chart_width(chart);
    if (!CTG_RESERVE(chart->cells, chart->capacity, count * width, error))
        return false;
    for (size_t i = chart->count * width; i < count * width; i++)
        chart->cells[i] = NAN;
    chart->count = count;
    return true;
}

bool ctg_chart_mark(ctg_chart *chart, int64_t step, ctg_chart_note note, float value,
                    ctg_error *error) {
    if (step < chart->first)
        return true;
    if (!ctg_chart_reach(chart, step, error))
        return false;
    ctg_chart_notes(chart, step)[note] = value;
    return true;
}

void ctg_chart_forget(ctg_chart *chart, int64_t step) {
    if (step < chart->first + BATCH_ROWS)
        return;
    chart->count -= (size_t)(step - chart->first);
    memmove(chart->cells, ctg_chart_row(chart, step),
            chart->count * ctg_chart_width(chart) * sizeof *chart->cells);
    chart->first = step;
}
