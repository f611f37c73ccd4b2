#include "ctg/trace.h"

#include <math.h>

#include "core/array.h"
#include "core/trace_rows.h"

/* Columns that analyses compute with are doubles. The rest are floats, to keep a week small. */
#define DOUBLE_COLUMNS(trace)                                                                      \
    { &(trace)->fhr_bpm, &(trace)->fhr2_bpm, &(trace)->mhr_bpm, &(trace)->toco }
#define FLOAT_COLUMNS(trace)                                                                       \
    { &(trace)->quality, &(trace)->raw_bpm, &(trace)->marker, &(trace)->movement }
enum { COLUMNS_OF_A_TYPE = 4 };

ctg_trace_row ctg_trace_lost_row(void) {
    return (ctg_trace_row){CTG_STATUS_LOST, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
}

static bool grow(ctg_trace *trace, ctg_error *error) {
    /* Past a few rows, room for two hours at once. It costs nothing until it is written, whereas
     * each step of growth copies the columns to fresh pages. */
    enum { FEW_ROWS = 256, USUAL_ROWS = 20000 };
    size_t needed = trace->count + 1, capacity = trace->capacity;
    if (needed > FEW_ROWS)
        needed = ctg_max_size(needed, USUAL_ROWS);
    if (!CTG_RESERVE(trace->status, capacity, needed, error))
        return false;
    double **doubles[] = DOUBLE_COLUMNS(trace);
    float **floats[] = FLOAT_COLUMNS(trace);
    for (size_t c = 0; c < COLUMNS_OF_A_TYPE; c++) {
        size_t double_capacity = trace->capacity, float_capacity = trace->capacity;
        bool exists = c == 0 || *doubles[c];
        if ((exists && !CTG_RESERVE(*doubles[c], double_capacity, needed, error)) ||
            (*floats[c] && !CTG_RESERVE(*floats[c], float_capacity, needed, error)))
            return false;
    }
    trace->capacity = capacity;
    return true;
}

static inline bool set_double(const ctg_trace *trace, double **column, size_t index, double value) {
    if (!*column) {
        if (isnan(value))
            return true;
        if (!(*column = malloc(trace->capacity * sizeof **column)))
            return false;
        for (size_t i = 0; i < trace->count; i++)
            (*column)[i] = NAN;
    }
    (*column)[index] = value;
    return true;
}

static inline bool set_float(const ctg_trace *trace, float **column, size_t index, double value) {
    if (!*column) {
        if (isnan(value))
            return true;
        if (!(*column = malloc(trace->capacity * sizeof **column)))
            return false;
        for (size_t i = 0; i < trace->count; i++)
            (*column)[i] = NAN;
    }
    (*column)[index] = (float)value;
    return true;
}

bool ctg_trace_set(ctg_trace *trace, size_t index, const ctg_trace_row *row, ctg_error *error) {
    trace->status[index] = (uint8_t)row->status;
    trace->fhr_bpm[index] = row->status == CTG_STATUS_OK ? row->fhr_bpm : NAN;
    if (set_double(trace, &trace->fhr2_bpm, index, row->fhr2_bpm) &&
        set_double(trace, &trace->mhr_bpm, index, row->mhr_bpm) &&
        set_double(trace, &trace->toco, index, row->toco) &&
        set_float(trace, &trace->quality, index, row->quality) &&
        set_float(trace, &trace->raw_bpm, index, row->raw_bpm) &&
        set_float(trace, &trace->marker, index, row->marker) &&
        set_float(trace, &trace->movement, index, row->movement))
        return true;
    return CTG_NO_MEMORY(error);
}

bool ctg_trace_append(ctg_trace *trace, const ctg_trace_row *row, ctg_error *error) {
    if ((trace->count == trace->capacity && !grow(trace, error)) ||
        !ctg_trace_set(trace, trace->count, row, error))
        return false;
    trace->count++;
    return true;
}

ctg_trace_row ctg_trace_get(const ctg_trace *trace, size_t index) {
    return (ctg_trace_row){
        .status = (ctg_status)trace->status[index],
        .fhr_bpm = trace->fhr_bpm[index],
        .quality = trace->quality ? trace->quality[index] : NAN,
        .raw_bpm = trace->raw_bpm ? trace->raw_bpm[index] : NAN,
        .fhr2_bpm = trace->fhr2_bpm ? trace->fhr2_bpm[index] : NAN,
        .mhr_bpm = trace->mhr_bpm ? trace->mhr_bpm[index] : NAN,
        .toco = trace->toco ? trace->toco[index] : NAN,
        .marker = trace->marker ? trace->marker[index] : NAN,
        .movement = trace->movement ? trace->movement[index] : NAN,
    };
}

void ctg_trace_crop(ctg_trace *trace, double from_s, double to_s) {
    size_t first = ctg_rows_before(trace, from_s);
    trace->count = ctg_max_size(ctg_rows_before(trace, to_s), first) - first;
    if (first == 0)
        return;
    trace->start_s += (double)first / CTG_TRACE_HZ;
    memmove(trace->status, trace->status + first, trace->count);
    double **doubles[] = DOUBLE_COLUMNS(trace);
    float **floats[] = FLOAT_COLUMNS(trace);
    for (size_t c = 0; c < COLUMNS_OF_A_TYPE; c++) {
        if (*doubles[c])
            memmove(*doubles[c], *doubles[c] + first, trace->count * sizeof(double));
        if (*floats[c])
            memmove(*floats[c], *floats[c] + first, trace->count * sizeof(float));
    }
}

void ctg_trace_clear(ctg_trace *trace) {
    double **doubles[] = DOUBLE_COLUMNS(trace);
    float **floats[] = FLOAT_COLUMNS(trace);
    for (size_t c = 0; c < COLUMNS_OF_A_TYPE; c++) {
        free(*doubles[c]);
        free(*floats[c]);
    }
    free(trace->status);
    *trace = (ctg_trace){0};
}

const char *ctg_status_name(ctg_status status) {
    static const char *const names[] = {"ok", "lost", "artefact", "maternal"};
    return (size_t)status < CTG_COUNT(names) ? names[status] : NULL;
}
