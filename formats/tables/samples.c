#include "formats/tables/samples.h"

#include <math.h>
#include <strings.h>

#include "core/array.h"

static const double NS_PER_S = 1e9;

/* A channel's samples that have been read and wait for their rows. */
typedef struct {
    char label[160], heading[224];
    double *values;
    size_t next, count, capacity;
    int64_t written;
    double due_ns; /* The time of the next sample. */
} column;

typedef struct {
    ctg_sink *table;
    const ctg_recording *recording;
    column *columns;
    ctg_fields row;
    ctg_field *time, *cells; /* Within the row. */
} sample_table;

static bool is_taken(const column *columns, size_t count, const char *label) {
    for (size_t c = 0; c < count; c++)
        if (strcasecmp(columns[c].label, label) == 0)
            return true;
    return strcasecmp(label, "time_s") == 0 || strcasecmp(label, "record") == 0;
}

static void name_column(column *columns, size_t index, const ctg_channel *channel) {
    char label[sizeof columns->label];
    if (channel->label[0])
        snprintf(label, sizeof label, "%s", channel->label);
    else
        snprintf(label, sizeof label, "channel%zu", index + 1);
    size_t length = strlen(label);
    for (unsigned copy = 2; is_taken(columns, index, label); copy++)
        snprintf(label + length, sizeof label - length, "_%u", copy);
    memcpy(columns[index].label, label, sizeof label);
    snprintf(columns[index].heading, sizeof columns->heading, channel->unit[0] ? "%s (%s)" : "%s",
             label, channel->unit);
}

static void schedule(column *waiting, const ctg_channel *channel) {
    waiting->due_ns = (channel->start_s + (double)waiting->written / channel->rate_hz) * NS_PER_S;
}

static bool enqueue(column *waiting, ctg_samples samples, ctg_error *error) {
    size_t left = waiting->count - waiting->next;
    if (samples.count == 0)
        return true;
    if (!CTG_RESERVE(waiting->values, waiting->capacity, left + samples.count, error))
        return false;
    memmove(waiting->values, waiting->values + waiting->next, left * sizeof(double));
    memcpy(waiting->values + left, samples.values, samples.count * sizeof(double));
    waiting->next = 0;
    waiting->count = left + samples.count;
    return true;
}

/* Times that differ only by the rounding of their arithmetic share a row. */
static bool is_due(const column *waiting, double time_ns) {
    return waiting->due_ns - time_ns <= 1 + 1e-15 * fabs(time_ns);
}

/* The time of the next row; infinite if there is none, or if it needs samples not yet read. */
static double next_row_ns(const sample_table *samples, bool at_end) {
    const column *columns = samples->columns;
    size_t count = samples->recording->channel_count;
    double time_ns = INFINITY;
    for (size_t c = 0; c < count; c++)
        if (columns[c].next < columns[c].count && columns[c].due_ns < time_ns)
            time_ns = columns[c].due_ns;
    for (size_t c = 0; c < count && !at_end; c++)
        if (columns[c].next == columns[c].count && is_due(&columns[c], time_ns))
            return INFINITY;
    return time_ns;
}

static bool write_ready_rows(sample_table *samples, bool at_end, ctg_error *error) {
    for (;;) {
        double time_ns = next_row_ns(samples, at_end);
        if (isinf(time_ns))
            return true;
        samples->time->number = round(time_ns) / NS_PER_S;
        for (size_t c = 0; c < samples->recording->channel_count; c++) {
            column *waiting = &samples->columns[c];
            samples->cells[c].number = NAN;
            if (waiting->next == waiting->count || !is_due(waiting, time_ns))
                continue;
            samples->cells[c].number = waiting->values[waiting->next++];
            waiting->written++;
            schedule(waiting, &samples->recording->channels[c]);
        }
        if (!ctg_sink_row(samples->table, samples->row, error))
            return false;
    }
}

static bool write_all_rows(sample_table *samples, ctg_samples *block, ctg_error *error) {
    const ctg_recording *recording = samples->recording;
    ctg_read result;
    while ((result = recording->read(recording->state, block, error)) == CTG_READ_OK) {
        for (size_t c = 0; c < recording->channel_count; c++)
            if (!enqueue(&samples->columns[c], block[c], error))
                return false;
        if (!write_ready_rows(samples, false, error))
            return false;
    }
    return result == CTG_READ_END && write_ready_rows(samples, true, error);
}

bool ctg_write_samples(ctg_sink *table, const ctg_record *record, const ctg_recording *recording,
                       bool with_name, ctg_error *error) {
    size_t count = recording->channel_count, skipped = with_name ? 0 : 1;
    column *columns = ctg_allocate(count, sizeof *columns, error);
    ctg_field *fields = ctg_allocate(count + 2, sizeof *fields, error);
    ctg_samples *block = ctg_allocate(count, sizeof *block, error);
    bool done = columns && fields && block;
    if (done) {
        sample_table samples = {table,      recording,
                                columns,    {fields + skipped, count + 2 - skipped},
                                fields + 1, fields + 2};
        fields[0] = ctg_text("record", record->name);
        fields[1] = ctg_number("time_s", 0, CTG_EXACT);
        for (size_t c = 0; c < count; c++) {
            name_column(columns, c, &recording->channels[c]);
            schedule(&columns[c], &recording->channels[c]);
            samples.cells[c] = ctg_number(columns[c].heading, NAN, CTG_EXACT);
        }
        done = ctg_sink_begin(table, record, samples.row, error) &&
               write_all_rows(&samples, block, error);
    }
    for (size_t c = 0; columns && c < count; c++)
        free(columns[c].values);
    free(columns);
    free(fields);
    free(block);
    return done;
}
