#include "formats/text/converted.h"

#include "core/array.h"
#include "formats/text/csv.h"

typedef struct {
    ctg_line_maker make;
    void (*close)(void *state);
    void *state;
    ctg_bytes rest; /* Of the last line. */
    bool ended;
} line_source;

static bool read_lines(void *state, uint8_t *buffer, size_t room, size_t *count, ctg_error *error) {
    line_source *source = state;
    for (*count = 0; *count < room && !source->ended;) {
        size_t taken = ctg_min_size(source->rest.count, room - *count);
        memcpy(buffer + *count, source->rest.data, taken);
        *count += taken;
        source->rest = (ctg_bytes){source->rest.data + taken, source->rest.count - taken};
        if (source->rest.count > 0)
            continue;
        ctg_read result = source->make(source->state, &source->rest, error);
        if (result == CTG_READ_FAILED)
            return false;
        source->ended = result == CTG_READ_END;
    }
    return true;
}

static void close_lines(void *state) {
    line_source *source = state;
    source->close(source->state);
    free(source);
}

ctg_stream *ctg_stream_of_lines(ctg_line_maker make, void (*close)(void *state), void *state,
                                ctg_error *error) {
    /* With this mark the text is read as UTF-8, whatever --encoding says. */
    static const uint8_t byte_order_mark[] = {0xef, 0xbb, 0xbf};
    line_source *source = ctg_allocate(1, sizeof *source, error);
    if (!source) {
        close(state);
        return NULL;
    }
    *source = (line_source){make, close, state, {byte_order_mark, sizeof byte_order_mark}, false};
    return ctg_stream_from((ctg_byte_source){read_lines, close_lines, source}, error);
}

typedef struct {
    ctg_read_options options;
    ctg_input input;
    void *csv;
} converted;

void *ctg_converted_open(ctg_stream *text, const ctg_read_options *options, ctg_record *record,
                         ctg_error *error) {
    converted *table = text ? ctg_allocate(1, sizeof *table, error) : NULL;
    if (table) {
        table->options = *options;
        table->input = (ctg_input){NULL, text, &table->options};
        if ((table->csv = ctg_format_csv.open(&table->input, record, error)))
            return table;
    }
    ctg_stream_close(text);
    free(table);
    return NULL;
}

ctg_read ctg_converted_next(void *state, ctg_record *record, ctg_error *error) {
    return ctg_format_csv.next(((converted *)state)->csv, record, error);
}

void ctg_converted_close(void *state) {
    converted *table = state;
    ctg_format_csv.close(table->csv);
    ctg_stream_close(table->input.stream);
    free(table);
}
