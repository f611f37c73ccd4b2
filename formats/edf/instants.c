#include "formats/edf/instants.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/tables/field.h"
#include "formats/text/csv.h"

enum { MAX_VALUES = 4000000, TIME_DECIMALS = 7 };

static void put_header(FILE *rows, const edf_header *header) {
    fputs("time_s", rows);
    for (size_t s = 0; s < header->signal_count; s++) {
        const ctg_channel *channel = &header->signals[s].channel;
        if (!edf_is_channel(&header->signals[s]))
            continue;
        char name[sizeof channel->label + sizeof channel->unit + sizeof " ()"];
        snprintf(name, sizeof name, channel->unit[0] ? "%s (%s)" : "%s%s", channel->label,
                 channel->unit);
        ctg_field field = ctg_text("", name);
        putc(',', rows);
        ctg_put_csv(rows, &field);
    }
    putc('\n', rows);
}

static void put_row(FILE *rows, const edf_header *header, const uint8_t *data, double time_s) {
    ctg_field field = ctg_number("", time_s, TIME_DECIMALS);
    ctg_put_csv(rows, &field);
    for (size_t s = 0; s < header->signal_count; s++) {
        const edf_signal *signal = &header->signals[s];
        if (!edf_is_channel(signal))
            continue;
        int32_t code = edf_code_at(data + signal->offset, header->sample_bytes);
        field = ctg_number("", edf_physical(signal->scale, code), CTG_EXACT);
        putc(',', rows);
        ctg_put_csv(rows, &field);
    }
    putc('\n', rows);
}

bool edf_instants_add(edf_instants *instants, const edf_header *header, const uint8_t *data,
                      double time_s, ctg_error *error) {
    long long number = (long long)++instants->row_count;
    if (isnan(time_s))
        return CTG_FAIL(error, "data record %lld has no time, which one with no duration needs",
                        number);
    if (number > 1 && time_s <= instants->last_s)
        return CTG_FAIL(error, "data record %lld is at %.10g s, not after the last one at %.10g s",
                        number, time_s, instants->last_s);
    if (instants->row_count * (int64_t)header->signal_count > MAX_VALUES)
        return CTG_FAIL(error, "its data records of no duration pass the limit of %d values",
                        MAX_VALUES);
    if (!instants->rows) {
        if (!(instants->rows = open_memstream(&instants->text, &instants->text_bytes)))
            return CTG_NO_MEMORY(error);
        put_header(instants->rows, header);
    }
    instants->last_s = time_s;
    put_row(instants->rows, header, data, time_s);
    return true;
}

bool edf_instants_open(edf_instants *instants, ctg_record *record, ctg_error *error) {
    if (fflush(instants->rows) != 0 || ferror(instants->rows))
        return CTG_NO_MEMORY(error);
    ctg_bytes text = {(const uint8_t *)instants->text, instants->text_bytes};
    instants->input = (ctg_input){NULL, ctg_stream_of(text, error), &instants->options};
    if (!instants->input.stream)
        return false;
    /* The table reader expects a record that holds nothing but its name. */
    ctg_record from_header = *record;
    record->events = (ctg_events){0};
    record->kinds = 0;
    instants->table = ctg_format_csv.open(&instants->input, record, error);
    ctg_events_clear(&record->events);
    record->events = from_header.events;
    record->kinds |= from_header.kinds;
    memcpy(record->start_time, from_header.start_time, sizeof record->start_time);
    if (!instants->table && error)
        error->line = 0; /* It is no line of the file. */
    return instants->table != NULL;
}

void edf_instants_clear(edf_instants *instants) {
    if (instants->table)
        ctg_format_csv.close(instants->table);
    ctg_stream_close(instants->input.stream);
    if (instants->rows)
        fclose(instants->rows);
    free(instants->text);
    *instants = (edf_instants){0};
}
