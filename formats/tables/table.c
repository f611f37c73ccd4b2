#include "formats/tables/table.h"

#include <stdlib.h>
#include <string.h>

#include "core/options.h"
#include "formats/stream/output.h"

static void put_json_string(FILE *file, const char *text) {
    ctg_field field = ctg_text(NULL, text);
    if (text[0])
        ctg_put_json(file, &field);
    else
        fputs("\"\"", file);
}

static void put_json_object(FILE *file, ctg_fields fields) {
    putc_unlocked('{', file);
    ctg_put_json_members(file, fields);
    putc_unlocked('}', file);
}

static void put_names(FILE *file, ctg_fields columns, void (*put)(FILE *, const ctg_field *)) {
    for (size_t i = 0; i < columns.count; i++) {
        ctg_field name = ctg_text(NULL, columns.items[i].name);
        if (i > 0)
            putc_unlocked(',', file);
        put(file, &name);
    }
}

/* Rows come before warnings and summary, which are known only once the rows have been streamed. */
static void begin_json(const ctg_writer *table, const ctg_record *record, ctg_fields columns) {
    FILE *file = table->file;
    const ctg_field head[] = {
        ctg_count("schema", CTG_SCHEMA),    ctg_text("tool", table->tool),
        ctg_text("version", CTG_VERSION),   ctg_text("record", record->name),
        ctg_text("source", record->source), ctg_text("method", record->method),
    };
    putc_unlocked('{', file);
    ctg_put_json_members(file, CTG_FIELDS(head));
    fputs(",\"parameters\":", file);
    put_json_object(file, table->parameters);
    fputs(",\"columns\":[", file);
    put_names(file, columns, ctg_put_json);
    fputs("],\"rows\":[", file);
}

static bool use_header(ctg_writer *table, const char *header, ctg_error *error) {
    if (table->header)
        return strcmp(table->header, header) == 0 ||
               CTG_FAIL(error, "its columns differ from those of the records before it; run it "
                               "apart, or use `format=json`");
    if (!(table->header = strdup(header)))
        return CTG_NO_MEMORY(error);
    if (!table->is_part)
        fprintf(table->file, "%s\n", header);
    return true;
}

static bool begin_csv(ctg_writer *table, ctg_fields columns, ctg_error *error) {
    char *header = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&header, &length);
    if (!memory)
        return CTG_NO_MEMORY(error);
    put_names(memory, columns, ctg_put_csv);
    bool done = fclose(memory) == 0 ? use_header(table, header, error) : CTG_NO_MEMORY(error);
    free(header);
    return done;
}

static bool begin_record(ctg_sink *sink, const ctg_record *record, ctg_fields columns,
                         ctg_error *error) {
    ctg_writer *table = (ctg_writer *)sink;
    if (table->format == CTG_CSV)
        return begin_csv(table, columns, error);
    begin_json(table, record, columns);
    return true;
}

static bool write_row(ctg_sink *sink, ctg_fields row, ctg_error *error) {
    const ctg_writer *table = (ctg_writer *)sink;
    if (table->format == CTG_JSON) {
        if (sink->has_rows)
            putc_unlocked(',', table->file);
        put_json_object(table->file, row);
    } else {
        ctg_put_csv_row(table->file, row);
    }
    return !ferror(table->file) || ctg_write_failed(error);
}

static void end_record(ctg_sink *sink, const ctg_record *record, ctg_fields summary) {
    const ctg_writer *table = (ctg_writer *)sink;
    if (table->format != CTG_JSON)
        return;
    fputs("],\"warnings\":[", table->file);
    for (size_t i = 0; i < record->warnings.count; i++) {
        char spelt[CTG_MESSAGE_SIZE];
        ctg_spell_as_flags(record->warnings.messages[i], spelt, sizeof spelt);
        if (i > 0)
            putc_unlocked(',', table->file);
        put_json_string(table->file, spelt);
    }
    fputs("],\"summary\":", table->file);
    put_json_object(table->file, summary);
    fputs("}\n", table->file);
}

static bool flush(ctg_sink *sink, ctg_error *error) {
    return fflush(((ctg_writer *)sink)->file) == 0 || ctg_write_failed(error);
}

static bool has_failed(const ctg_sink *sink) {
    FILE *file = ((const ctg_writer *)sink)->file;
    return file && ferror(file);
}

static const ctg_sink_methods METHODS = {begin_record, write_row, end_record, flush, has_failed};

ctg_writer ctg_writer_on(FILE *file, const char *name, ctg_table_format format) {
    return (ctg_writer){
        .sink = {.methods = &METHODS, .name = name}, .file = file, .format = format};
}

ctg_writer ctg_writer_like(const ctg_writer *pattern, FILE *file, const char *name) {
    ctg_writer made = ctg_writer_on(file, name, pattern->format);
    made.tool = pattern->tool;
    made.parameters = pattern->parameters;
    return made;
}

FILE *ctg_sink_file(const ctg_sink *sink) {
    return sink->methods == &METHODS ? ((const ctg_writer *)sink)->file : NULL;
}

bool ctg_writer_join(ctg_writer *table, const ctg_writer *part, ctg_error *error) {
    if (fflush(part->file) != 0 || ferror(part->file) || fseek(part->file, 0, SEEK_SET) != 0)
        return CTG_FAIL(error,
                        "cannot hold results in a temporary file; set TMPDIR, or set `jobs` to 1");
    if (part->header && !use_header(table, part->header, error))
        return false;
    char buffer[1 << 16];
    for (size_t count; (count = fread(buffer, 1, sizeof buffer, part->file)) > 0;)
        if (fwrite(buffer, 1, count, table->file) < count)
            return ctg_write_failed(error);
    return !ferror(part->file) || CTG_FAIL(error, "cannot read results back from a temporary file");
}

void ctg_writer_clear(ctg_writer *table) {
    free(table->header);
    table->header = NULL;
}
