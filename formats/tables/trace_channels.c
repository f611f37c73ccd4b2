#include "formats/tables/trace_channels.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"

enum { FHR, FHR2, MHR, TOCO, MARKER, MOVEMENT, QUALITY, RAW, STATUS };

static const struct {
    const char *label, *unit;
} names[CTG_TRACE_CHANNELS] = {
    {"FHR", "bpm"},   {"FHR2", "bpm"}, {"MHR", "bpm"},      {"TOCO", ""},   {"Marker", ""},
    {"Movement", ""}, {"Quality", ""}, {"Rejected", "bpm"}, {"Status", ""},
};

/* A trace keeps some columns as floats, whose digits past the printed two are noise. */
static double to_hundredths(double value) {
    return round(value * 100) / 100;
}

static ctg_read read_rows(void *state, ctg_samples *block, ctg_error *error) {
    (void)error;
    ctg_trace_channels *view = state;
    size_t count = ctg_min_size(view->trace->count - view->next_row, CTG_TRACE_BLOCK_ROWS);
    for (size_t i = 0; i < count; i++) {
        ctg_trace_row row = ctg_trace_get(view->trace, view->next_row++);
        view->values[FHR][i] = row.fhr_bpm;
        view->values[FHR2][i] = row.fhr2_bpm;
        view->values[MHR][i] = row.mhr_bpm;
        view->values[TOCO][i] = row.toco;
        view->values[MARKER][i] = row.marker;
        view->values[MOVEMENT][i] = row.movement;
        view->values[QUALITY][i] = to_hundredths(row.quality);
        view->values[RAW][i] = to_hundredths(row.raw_bpm);
        view->values[STATUS][i] = row.status;
    }
    for (size_t c = 0; c < view->recording.channel_count; c++)
        block[c] = (ctg_samples){view->values[view->columns[c]], count};
    return count > 0 ? CTG_READ_OK : CTG_READ_END;
}

void ctg_trace_as_channels(ctg_trace_channels *view, const ctg_trace *trace) {
    const bool exists[CTG_TRACE_CHANNELS] = {
        true,           trace->fhr2_bpm, trace->mhr_bpm,
        trace->toco,    trace->marker,   trace->movement,
        trace->quality, trace->raw_bpm,  true,
    };
    size_t count = 0;
    for (size_t column = 0; column < CTG_TRACE_CHANNELS; column++) {
        if (!exists[column])
            continue;
        ctg_channel *channel = &view->channels[count];
        *channel = (ctg_channel){"", "", CTG_TRACE_HZ, trace->start_s, (int64_t)trace->count};
        snprintf(channel->label, sizeof channel->label, "%s", names[column].label);
        snprintf(channel->unit, sizeof channel->unit, "%s", names[column].unit);
        view->columns[count++] = column;
    }
    view->recording = (ctg_recording){view->channels, count, false, read_rows, view};
    view->trace = trace;
    view->next_row = 0;
}

static bool find_columns(const ctg_recording *recording, size_t columns[CTG_TRACE_CHANNELS]) {
    unsigned found = 0;
    for (size_t c = 0; c < recording->channel_count; c++) {
        const ctg_channel *channel = &recording->channels[c];
        size_t column = 0;
        while (column < CTG_TRACE_CHANNELS && strcmp(channel->label, names[column].label) != 0)
            column++;
        if (column == CTG_TRACE_CHANNELS || found & 1U << column ||
            channel->rate_hz != CTG_TRACE_HZ || channel->start_s != recording->channels->start_s ||
            fmod(channel->start_s, 1 / CTG_TRACE_HZ) != 0)
            return false;
        found |= 1U << column;
        columns[c] = column;
    }
    return found & 1U << FHR && found & 1U << STATUS;
}

bool ctg_channels_are_trace(const ctg_recording *recording) {
    size_t columns[CTG_TRACE_CHANNELS];
    return find_columns(recording, columns);
}

static bool append_row(ctg_trace *trace, const double *cell, ctg_error *error) {
    double status = isnan(cell[STATUS]) ? CTG_STATUS_LOST : cell[STATUS];
    if (status < CTG_STATUS_OK || status > CTG_STATUS_MATERNAL || status != floor(status))
        return CTG_FAIL(error, "the trace's status at %.2f s is %g, and should be 0, 1, 2 or 3",
                        trace->start_s + (double)trace->count / CTG_TRACE_HZ, status);
    ctg_trace_row row = {
        .status =
            status == CTG_STATUS_OK && isnan(cell[FHR]) ? CTG_STATUS_LOST : (ctg_status)status,
        .fhr_bpm = cell[FHR],
        .quality = cell[QUALITY],
        .raw_bpm = cell[RAW],
        .fhr2_bpm = cell[FHR2],
        .mhr_bpm = cell[MHR],
        .toco = cell[TOCO],
        .marker = cell[MARKER],
        .movement = cell[MOVEMENT],
    };
    return ctg_trace_append(trace, &row, error);
}

bool ctg_trace_from_channels(const ctg_recording *recording, ctg_trace *trace, ctg_error *error) {
    size_t columns[CTG_TRACE_CHANNELS] = {0};
    if (!find_columns(recording, columns))
        return CTG_FAIL(error, "the channels are not those of a trace");
    trace->start_s = recording->channels[0].start_s;
    double cells[CTG_TRACE_CHANNELS] = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    ctg_samples block[CTG_TRACE_CHANNELS];
    ctg_read result;
    while ((result = recording->read(recording->state, block, error)) == CTG_READ_OK) {
        for (size_t i = 0; i < block[0].count; i++) {
            for (size_t c = 0; c < recording->channel_count; c++)
                cells[columns[c]] = block[c].values[i];
            if (!append_row(trace, cells, error))
                return false;
        }
    }
    return result == CTG_READ_END;
}
