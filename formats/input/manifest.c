#include "formats/input/manifest.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/reader.h"
#include "formats/stream/names.h"
#include "formats/text/sheet.h"
#include "formats/text/words.h"

/* What a column gives. The manifest's options follow these. */
enum { REFERENCE, TEST, RECORD, OFFSET, DRIFT, FIRST_OPTION, UNKNOWN = -1 };

typedef struct {
    ctg_manifest *manifest;
    const char *path;
    int columns[FIRST_OPTION + CTG_MAX_MANIFEST_OPTIONS]; /* From 1; 0 if absent. */
} manifest_reader;

static bool is_called(const ctg_words *words, const char *stems, const char *endings) {
    return ctg_words_are(words, 0, words->count, stems) ||
           (ctg_words_are(words, 0, 1, stems) && ctg_words_are(words, 1, words->count, endings));
}

static int meaning_of(const ctg_column *column) {
    static const char FILE_WORDS[] = " file files filename path filepath ";
    ctg_words words = ctg_words_of(column->channel.label, strlen(column->channel.label));
    if (is_called(&words, " reference references ref ", FILE_WORDS))
        return REFERENCE;
    if (is_called(&words, " test tests ", FILE_WORDS))
        return TEST;
    if (is_called(&words, " drift driftppm ", " ppm inppm "))
        return DRIFT;
    if (ctg_words_are(&words, 0, 1, " offset offsets ") && column->guess == CTG_USE_END &&
        (words.count == 1 || (column->unit_s > 0 && words.count <= 3)))
        return OFFSET;
    if (ctg_words_are(&words, 0, words.count, " offsets "))
        return OFFSET;
    bool names_subjects = column->guess == CTG_USE_RECORD && column->certainty == CTG_SURE;
    return column->use == CTG_USE_RECORD || names_subjects ? RECORD : UNKNOWN;
}

static bool knows(const char *name) {
    ctg_column column;
    ctg_column_describe(&column, name, NULL);
    return meaning_of(&column) != UNKNOWN;
}

static int find_option(const ctg_manifest *manifest, const char *name) {
    ctg_words given = ctg_words_of(name, strlen(name));
    for (size_t o = 0; o < manifest->option_count; o++) {
        ctg_words known = ctg_words_of(manifest->options[o], strlen(manifest->options[o]));
        if (strcmp(given.text, known.text) == 0)
            return FIRST_OPTION + (int)o;
    }
    return UNKNOWN;
}

static bool take_header(void *context, const ctg_sheet *sheet, ctg_error *error) {
    manifest_reader *reader = context;
    int *columns = reader->columns;
    for (size_t c = 0; c < sheet->column_count; c++) {
        const ctg_column *column = &sheet->columns[c];
        int meaning = meaning_of(column);
        meaning =
            meaning == UNKNOWN ? find_option(reader->manifest, column->channel.label) : meaning;
        /* Of several columns that name subjects, `record` is the one, or else the first. */
        if (meaning == RECORD && columns[RECORD] && column->use == CTG_USE_RECORD)
            columns[RECORD] = 0;
        if (meaning == UNKNOWN || (meaning == RECORD && columns[RECORD])) {
            if (column->name[0])
                ctg_warn(&reader->manifest->warnings, "column '%s' is not used", column->name);
        } else if (columns[meaning]) {
            return CTG_FAIL_AT(error, sheet->line,
                               "columns '%s' and '%s' give the same; remove one",
                               sheet->columns[columns[meaning] - 1].name, column->name);
        } else {
            columns[meaning] = (int)c + 1;
        }
    }
    return (columns[REFERENCE] && columns[TEST]) ||
           CTG_FAIL_AT(error, sheet->line,
                       "a manifest starts with a header such as reference,test");
}

static const ctg_cell *cell_of(const manifest_reader *reader, const ctg_sheet *sheet, int meaning) {
    int column = reader->columns[meaning] - 1;
    return column >= 0 && sheet->cells[column].length > 0 ? &sheet->cells[column] : NULL;
}

static bool read_number(const manifest_reader *reader, const ctg_sheet *sheet, int meaning,
                        double *number, ctg_error *error) {
    const ctg_cell *cell = cell_of(reader, sheet, meaning);
    if (cell && cell->type == CTG_CELL_MISSING)
        ctg_warn(&reader->manifest->warnings, "'%.*s' on line %ld is taken as an empty cell",
                 CTG_QUOTE(cell), sheet->line);
    if (!cell || cell->type == CTG_CELL_MISSING)
        return true;
    const ctg_column *column = &sheet->columns[reader->columns[meaning] - 1];
    *number = cell->number * (meaning == OFFSET && column->unit_s > 0 ? column->unit_s : 1);
    if (meaning == OFFSET && cell->type == CTG_CELL_TEXT &&
        isnan(*number = ctg_span_seconds(cell->text, cell->length))) {
        size_t sign = cell->text[0] == '-';
        ctg_cell size = {.text = cell->text + sign, .length = cell->length - sign};
        *number = (sign ? -1 : 1) * ctg_elapsed_seconds(&size, column->unit_s);
    }
    return !isnan(*number) ||
           CTG_FAIL_AT(error, sheet->line, "%s is '%.*s', which is not plainly a number%s",
                       column->name, CTG_QUOTE(cell),
                       cell->type == CTG_CELL_UNCLEAR ? "; give `decimal`" : "");
}

static bool read_text(const manifest_reader *reader, const ctg_sheet *sheet, int meaning,
                      char **copy, ctg_error *error) {
    const ctg_cell *cell = cell_of(reader, sheet, meaning);
    bool is_path = meaning == REFERENCE || meaning == TEST;
    if (!cell)
        return !is_path || CTG_FAIL_AT(error, sheet->line, "names no %s file",
                                       meaning == TEST ? "test" : "reference");
    char text[PATH_MAX], path[2 * PATH_MAX];
    if (cell->length >= sizeof text / 3)
        return CTG_FAIL_AT(error, sheet->line, "its %s is too long",
                           sheet->columns[reader->columns[meaning] - 1].name);
    ctg_cell_copy(cell, true, text, sizeof text);
    const char *slash = strrchr(reader->path, '/');
    const char *folder = slash ? reader->path : "./"; /* So that a file may be called "-". */
    int length = !is_path || text[0] == '/' ? 0
                 : slash                    ? (int)(slash - folder) + 1
                 : text[0] == '-'           ? 2
                                            : 0;
    snprintf(path, sizeof path, "%.*s%s", length, folder, text);
    /* A path may have been typed on Windows. */
    if (is_path && strchr(text, '\\') && access(path, F_OK) != 0)
        for (char *at = path + length; (at = strchr(at, '\\'));)
            *at = '/';
    return (*copy = strdup(path)) || CTG_NO_MEMORY(error);
}

static bool take_row(void *context, const ctg_sheet *sheet, ctg_error *error) {
    const manifest_reader *reader = context;
    ctg_manifest *manifest = reader->manifest;
    if (!CTG_RESERVE(manifest->rows, manifest->capacity, manifest->count + 1, error))
        return false;
    ctg_manifest_row *row = &manifest->rows[manifest->count++];
    *row = (ctg_manifest_row){.line = sheet->line, .offset_s = NAN, .drift_ppm = NAN};
    bool done = read_text(reader, sheet, REFERENCE, &row->reference, error) &&
                read_text(reader, sheet, TEST, &row->test, error) &&
                read_text(reader, sheet, RECORD, &row->record, error) &&
                read_number(reader, sheet, OFFSET, &row->offset_s, error) &&
                read_number(reader, sheet, DRIFT, &row->drift_ppm, error);
    for (size_t o = 0; done && o < manifest->option_count; o++)
        done = read_text(reader, sheet, FIRST_OPTION + (int)o, &row->values[o], error);
    return done;
}

bool ctg_manifest_read(const char *path, const ctg_read_options *options, ctg_manifest *manifest,
                       ctg_error *error) {
    manifest_reader context = {manifest, path, {0}};
    const ctg_row_visitor visitor = {knows, take_header, take_row, &context};
    ctg_read_options reading = *options;
    reading.visitor = &visitor;
    /* Text without a digit shows no format of its own. */
    reading.format = ctg_has_ending(path, " xlsx xlsm xls xlsb ods numbers ") ? NULL : "csv";
    ctg_reader *reader = ctg_reader_open_as(path, NULL, &reading, error);
    ctg_record *record = NULL;
    bool done = reader && ctg_reader_next(reader, &record, error) == CTG_READ_OK;
    for (size_t i = 0; done && i < record->warnings.count; i++)
        ctg_warn(&manifest->warnings, "%s", record->warnings.messages[i]);
    ctg_reader_close(reader);
    return done && (manifest->count > 0 || CTG_FAIL(error, "lists no pairs"));
}

void ctg_manifest_clear(ctg_manifest *manifest) {
    for (ctg_manifest_row *row = manifest->rows; row && row < manifest->rows + manifest->count;
         row++) {
        free(row->reference);
        free(row->test);
        free(row->record);
        for (size_t o = 0; o < manifest->option_count; o++)
            free(row->values[o]);
    }
    free(manifest->rows);
    ctg_warnings_clear(&manifest->warnings);
    *manifest = (ctg_manifest){0};
}
