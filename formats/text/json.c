/* The outer object and its rows are walked here; cJSON parses one value at a time. */
#include "formats/text/json.h"

#include <cJSON.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/stream/wall_clock.h"
#include "formats/tables/table.h"
#include "formats/text/json_row.h"
#include "formats/text/records.h"

enum { MAX_DEPTH = 32, PROBE_SIZE = 4097, END_OF_TEXT = 0 };

typedef struct {
    ctg_lines lines;
    ctg_records records;
    cJSON *row; /* Holds the text of the sheet's cells. */
    char name[sizeof(((ctg_record *)0)->name)];
    char spelt[CTG_MAX_COLUMNS][CTG_NUMBER_SIZE]; /* Numbers in columns of text. */
    bool in_list, has_objects;                    /* `jq -s` puts the objects in a list. */
    bool has_members, has_schema, has_rows, row_is_unused;
    bool has_lost_place; /* A row could not be read, and that has been reported. */
} json_reader;

static ctg_likeness probe(ctg_bytes head, const char *path) {
    (void)path;
    char text[PROBE_SIZE];
    if (!ctg_sample_text(head, text, sizeof text))
        return CTG_UNLIKE;
    const char *at = text + strspn(text, "[ \t\r\n");
    return *at == '{' && at[1 + strspn(at + 1, " \t\r\n")] == '"' ? CTG_CERTAIN : CTG_UNLIKE;
}

static long line_of(const json_reader *reader) {
    return reader->lines.number + 1;
}

static bool is_blank(char character) {
    return character == ' ' || character == '\t' || character == '\n';
}

/* Shows the next character that is not white space. */
static bool peek(json_reader *reader, char *next, ctg_error *error) {
    for (ctg_lines *lines = &reader->lines;;) {
        for (; lines->start < lines->end && is_blank(lines->text[lines->start]); lines->start++)
            lines->number += lines->text[lines->start] == '\n';
        *next = (char)(lines->start < lines->end ? lines->text[lines->start] : END_OF_TEXT);
        if (*next || lines->ended)
            return true;
        if (!ctg_lines_fill(lines, error))
            return false;
    }
}

static bool fail_as_cut(const json_reader *reader, ctg_error *error) {
    return CTG_FAIL_AT(error, line_of(reader), "the JSON is cut short; write it again");
}

static bool expect(json_reader *reader, char wanted, ctg_error *error) {
    char next;
    if (!peek(reader, &next, error))
        return false;
    if (next == END_OF_TEXT)
        return fail_as_cut(reader, error);
    reader->lines.start++;
    return next == wanted ||
           CTG_FAIL_AT(error, line_of(reader),
                       "expected '%c'; give JSON as the tools write it, or CSV", wanted);
}

/* Steps to the next item of an object or list, or past the `closing` that ends it. */
static ctg_read next_item(json_reader *reader, char closing, bool *has_items, ctg_error *error) {
    char next;
    if (!peek(reader, &next, error))
        return CTG_READ_FAILED;
    if (next == closing) {
        reader->lines.start++;
        return CTG_READ_END;
    }
    if (*has_items && !expect(reader, ',', error))
        return CTG_READ_FAILED;
    *has_items = true;
    return CTG_READ_OK;
}

/* Finds the length of the value that starts here, and brings all of it into the buffer. */
static bool measure_value(json_reader *reader, size_t *length, ctg_error *error) {
    ctg_lines *lines = &reader->lines;
    int depth = 0;
    bool in_string = false, is_escaped = false;
    for (*length = 0; *length < CTG_MAX_LINE_BYTES;) {
        while (lines->start + *length == lines->end) {
            if (lines->ended)
                return fail_as_cut(reader, error);
            if (!ctg_lines_fill(lines, error))
                return false;
        }
        char character = lines->text[lines->start + *length];
        bool closes = character == '}' || character == ']';
        if (!in_string && depth == 0 && (closes || character == ',' || is_blank(character)))
            return true;
        ++*length;
        if (in_string) {
            closes = !is_escaped && character == '"';
            in_string = !closes;
            is_escaped = !is_escaped && character == '\\';
        } else {
            in_string = character == '"';
            depth += (character == '{' || character == '[') - closes;
        }
        if (depth > MAX_DEPTH)
            return CTG_FAIL_AT(error, line_of(reader), "is nested over %d deep, the limit",
                               MAX_DEPTH);
        if (closes && depth == 0)
            return true;
    }
    return CTG_FAIL_AT(error, line_of(reader), "a value is longer than %d bytes, the limit",
                       CTG_MAX_LINE_BYTES);
}

static cJSON *read_value(json_reader *reader, ctg_error *error) {
    /* cJSON notes the place of its last error in a global. */
    static pthread_mutex_t parser = PTHREAD_MUTEX_INITIALIZER;
    ctg_lines *lines = &reader->lines;
    char next;
    size_t length;
    if (!peek(reader, &next, error) || !measure_value(reader, &length, error))
        return NULL;
    const char *text = lines->text + lines->start, *end = NULL;
    pthread_mutex_lock(&parser);
    cJSON *value = cJSON_ParseWithLengthOpts(text, length, &end, false);
    pthread_mutex_unlock(&parser);
    if (!value || end != text + length) {
        cJSON_Delete(value);
        ctg_error_set(error, line_of(reader), "is not valid JSON; write it again");
        return NULL;
    }
    for (size_t i = 0; i < length; i++)
        lines->number += text[i] == '\n';
    lines->start += length;
    return value;
}

static ctg_cell text_cell(const char *text) {
    return (ctg_cell){text, strlen(text), NAN, text[0] ? CTG_CELL_TEXT : CTG_CELL_MISSING, false};
}

/* Takes the columns from a list of names, or from the keys of a row. */
static bool set_columns(json_reader *reader, const cJSON *names, ctg_error *error) {
    ctg_sheet *sheet = &reader->records.sheet;
    sheet->column_count = 0;
    for (const cJSON *item = names->child; item; item = item->next) {
        const char *name = cJSON_IsObject(names) ? item->string : cJSON_GetStringValue(item);
        if (!name || sheet->column_count == CTG_MAX_COLUMNS)
            return CTG_FAIL_AT(error, line_of(reader), "the columns must be names, at most %d",
                               CTG_MAX_COLUMNS);
        ctg_column_describe(&sheet->columns[sheet->column_count++], name, NULL);
    }
    return true;
}

static bool use_member(json_reader *reader, const char *key, const cJSON *value, ctg_error *error) {
    if (strcmp(key, "schema") == 0) {
        reader->has_schema = true;
        return cJSON_GetNumberValue(value) == CTG_SCHEMA ||
               CTG_FAIL_AT(error, line_of(reader),
                           "its schema is not %d, the one that this version reads; use a newer one",
                           CTG_SCHEMA);
    }
    if (strcmp(key, "columns") == 0 && !reader->has_rows)
        return set_columns(reader, value, error);
    if (strcmp(key, "record") == 0 && cJSON_IsString(value)) {
        ctg_cell name = text_cell(value->valuestring);
        ctg_cell_copy(&name, false, reader->name, sizeof reader->name);
    }
    ctg_record *record = reader->records.sheet.record;
    const char *start = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(value, "start_time"));
    if (strcmp(key, "summary") == 0 && start)
        ctg_wall_clock_to_iso(ctg_wall_clock_from_iso(start), record->start_time,
                              sizeof record->start_time);
    for (const cJSON *item = value->child; item && strcmp(key, "warnings") == 0; item = item->next)
        if (cJSON_IsString(item) && strstr(item->valuestring, "incomplete:") == item->valuestring)
            ctg_warn(&record->warnings, "%s", item->valuestring);
    return true;
}

/* Reads members up to the start of the rows, or else gives CTG_READ_END at the object's end. */
static ctg_read read_members(json_reader *reader, ctg_error *error) {
    ctg_read result;
    while ((result = next_item(reader, '}', &reader->has_members, error)) == CTG_READ_OK) {
        cJSON *key = read_value(reader, error), *value = NULL;
        bool done =
            key && (cJSON_IsString(key) ||
                    CTG_FAIL_AT(error, line_of(reader), "is not valid JSON; write it again"));
        bool is_rows = done && strcmp(key->valuestring, "rows") == 0;
        done = done && expect(reader, ':', error) &&
               (is_rows ? expect(reader, '[', error)
                        : (value = read_value(reader, error)) &&
                              use_member(reader, key->valuestring, value, error));
        cJSON_Delete(key);
        cJSON_Delete(value);
        if (!done || is_rows)
            return done ? CTG_READ_OK : CTG_READ_FAILED;
    }
    return result;
}

static bool fail_as_foreign(const json_reader *reader, ctg_error *error) {
    return CTG_FAIL_AT(
        error, line_of(reader),
        "needs a schema and one list of rows; give JSON as the tools write it, or CSV");
}

/* Reads a row or, after the last, the rest of the object. */
static ctg_read read_row(json_reader *reader, ctg_error *error) {
    cJSON_Delete(reader->row);
    reader->row = NULL;
    bool has_items = reader->has_rows;
    ctg_read result = next_item(reader, ']', &has_items, error);
    reader->has_rows = true;
    if (result == CTG_READ_OK) {
        if (!(reader->row = read_value(reader, error)))
            return CTG_READ_FAILED;
        if (cJSON_IsObject(reader->row))
            return CTG_READ_OK;
    } else if (result == CTG_READ_FAILED ||
               (result = read_members(reader, error)) == CTG_READ_FAILED ||
               (result == CTG_READ_END && reader->has_schema)) {
        return result;
    }
    fail_as_foreign(reader, error);
    return CTG_READ_FAILED;
}

static ctg_cell make_cell(json_reader *reader, size_t column, const cJSON *item) {
    if (!item || cJSON_IsNull(item))
        return text_cell("");
    if (cJSON_IsString(item)) {
        ctg_dialect dialect = {.decimal = '.'};
        return ctg_cell_of(item->valuestring, strlen(item->valuestring), &dialect);
    }
    double number = cJSON_IsBool(item) ? cJSON_IsTrue(item) : cJSON_GetNumberValue(item);
    if (!isfinite(number))
        return text_cell(cJSON_IsNumber(item) ? "overflow" : "{...}");
    char *text = reader->spelt[column];
    bool is_plain = reader->records.sheet.columns[column].use == CTG_USE_VALUES;
    size_t length = is_plain ? 0 : ctg_format_number(number, CTG_EXACT, text);
    return (ctg_cell){text, length, number, CTG_CELL_NUMBER, false};
}

static ctg_read fetch(ctg_sheet *sheet, ctg_error *error) {
    json_reader *reader = sheet->source;
    if (!reader->row_is_unused && ctg_take_compact_row(&reader->lines, sheet)) {
        sheet->line = line_of(reader);
        return CTG_READ_OK;
    }
    ctg_read result = reader->row ? CTG_READ_OK : CTG_READ_END;
    if (!reader->row_is_unused)
        result = read_row(reader, error);
    reader->row_is_unused = false;
    reader->has_lost_place = result == CTG_READ_FAILED;
    if (result != CTG_READ_OK || !reader->row)
        return result;
    sheet->line = line_of(reader);
    const cJSON *next = reader->row->child;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const char *name = sheet->columns[c].name;
        const cJSON *item = next && strcmp(next->string, name) == 0
                                ? next
                                : cJSON_GetObjectItemCaseSensitive(reader->row, name);
        next = item ? item->next : next;
        sheet->cells[c] = make_cell(reader, c, item);
    }
    return result;
}

static bool is_ready(const ctg_sheet *sheet) {
    const ctg_lines *lines = &((const json_reader *)sheet->source)->lines;
    return lines->ended || memchr(lines->text + lines->start, '}', lines->end - lines->start);
}

/* Steps to the next object, at the top or in a list. */
static ctg_read find_object(json_reader *reader, ctg_error *error) {
    for (char next;;) {
        if (reader->in_list) {
            ctg_read result = next_item(reader, ']', &reader->has_objects, error);
            if (result != CTG_READ_END)
                return result;
        }
        if (!peek(reader, &next, error))
            return CTG_READ_FAILED;
        reader->has_objects = false;
        if (!(reader->in_list = next == '['))
            return next == END_OF_TEXT ? CTG_READ_END : CTG_READ_OK;
        reader->lines.start++;
    }
}

static bool begin_object(json_reader *reader, ctg_error *error) {
    ctg_sheet *sheet = &reader->records.sheet;
    ctg_records_clear(&reader->records);
    reader->has_members = reader->has_schema = reader->has_rows = false;
    reader->name[0] = '\0';
    sheet->column_count = 0;
    sheet->has_scales = false;
    ctg_read result = expect(reader, '{', error) ? read_members(reader, error) : CTG_READ_FAILED;
    if (result != CTG_READ_OK)
        return result == CTG_READ_END && fail_as_foreign(reader, error);
    if (read_row(reader, error) == CTG_READ_FAILED)
        return false;
    reader->row_is_unused = true;
    return sheet->column_count > 0 || !reader->row || set_columns(reader, reader->row, error);
}

static ctg_read next(void *state, ctg_record *record, ctg_error *error) {
    json_reader *reader = state;
    ctg_records *records = &reader->records;
    if (reader->has_lost_place)
        return CTG_READ_END;
    records->sheet.record = record;
    ctg_read result = records->kind ? ctg_records_next(records, record, error) : CTG_READ_END;
    if (result == CTG_READ_END && (result = find_object(reader, error)) == CTG_READ_OK) {
        ctg_warnings_clear(&record->warnings);
        result = begin_object(reader, error) ? ctg_records_next(records, record, error)
                                             : CTG_READ_FAILED;
    }
    if (result == CTG_READ_OK && !records->sheet.is_named && reader->name[0])
        memcpy(record->name, reader->name, sizeof record->name);
    return result;
}

static void close_reader(void *state) {
    json_reader *reader = state;
    ctg_records_clear(&reader->records);
    ctg_lines_close(&reader->lines);
    cJSON_Delete(reader->row);
    free(reader);
}

static void *open_reader(const ctg_input *input, ctg_record *record, ctg_error *error) {
    json_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    ctg_sheet *sheet = &reader->records.sheet;
    sheet->options = input->options;
    sheet->rate_hz = input->options->rate_hz;
    sheet->source = reader;
    sheet->fetch = fetch;
    sheet->is_ready = is_ready;
    ctg_read result = ctg_lines_open(&reader->lines, input, error) ? next(reader, record, error)
                                                                   : CTG_READ_FAILED;
    if (result == CTG_READ_OK)
        return reader;
    if (result == CTG_READ_END)
        fail_as_foreign(reader, error);
    close_reader(reader);
    return NULL;
}

const ctg_format ctg_format_json = {
    .name = "json",
    .endings = " json jsonl ndjson ",
    .probe = probe,
    .open = open_reader,
    .next = next,
    .close = close_reader,
};
