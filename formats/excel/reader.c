#include "formats/excel/reader.h"

#include <strings.h>

#include "core/array.h"
#include "formats/excel/cells.h"
#include "formats/excel/sheet_text.h"
#include "formats/stream/foreign.h"
#include "formats/stream/name_list.h"
#include "formats/text/converted.h"

enum { HEAD_BYTES = 4096 };

static ctg_likeness probe(ctg_bytes head, const char *path) {
    (void)path;
    if (head.count < 4 || memcmp(head.data, "PK\3\4", 4) != 0)
        return CTG_UNLIKE;
    /* The names of the first parts are in the head. Other documents are zip archives too. */
    return memmem(head.data, head.count, "xl/w", 4) || memmem(head.data, head.count, "xl/_", 4)
               ? CTG_CERTAIN
               : CTG_POSSIBLE;
}

static const xlsx_sheet *find_sheet(const xlsx_workbook *book, const char *wanted,
                                    ctg_error *error) {
    const xlsx_sheet *found = NULL;
    ctg_name_list names = {0};
    for (size_t s = 0; s < book->sheet_count; s++) {
        ctg_name_list_add(&names, "'%s'", book->sheets[s].name);
        if (!found && strcasecmp(book->sheets[s].name, wanted) == 0)
            found = &book->sheets[s];
    }
    long number = xlsx_count(wanted);
    if (!found && number >= 1 && (size_t)number <= book->sheet_count)
        found = &book->sheets[number - 1];
    if (!found)
        ctg_error_set(error, 0, "has no sheet '%s'; choose from %s with `sheet`", wanted,
                      names.text);
    else if (!found->part[0])
        ctg_error_set(error, 0, "sheet '%s' has no cells, but a chart or the like", found->name);
    return found && found->part[0] ? found : NULL;
}

typedef struct {
    size_t cells;
    bool has_numbers;
} contents;

static bool note_cell(void *state, const xlsx_cell *cell, ctg_error *error) {
    (void)error;
    contents *found = state;
    found->cells++;
    /* Exports often store their numbers as text. */
    found->has_numbers = cell->is_number || (strpbrk(cell->text, "0123456789") &&
                                             !cell->text[strspn(cell->text, "0123456789+-.,:")]);
    return true;
}

/* Takes the only visible sheet that is not empty, or else the only one that holds numbers. */
static const xlsx_sheet *choose_sheet(xlsx_package *package, const xlsx_workbook *book,
                                      ctg_warnings *warnings, ctg_error *error) {
    const xlsx_sheet *chosen = NULL;
    size_t filled = 0, numeric = 0;
    ctg_name_list names = {0};
    for (const xlsx_sheet *sheet = book->sheets; sheet < book->sheets + book->sheet_count;
         sheet++) {
        contents found = {0};
        const xlsx_cell_visitor visitor = {note_cell, &found, &found.has_numbers};
        if (sheet->part[0] && !xlsx_visit_cells(package, book, sheet, visitor, error))
            return NULL;
        if (found.cells == 0)
            continue;
        ctg_name_list_add(&names, sheet->is_hidden ? "'%s' (hidden)" : "'%s'", sheet->name);
        if (sheet->is_hidden)
            continue;
        if (found.has_numbers || !chosen)
            chosen = sheet;
        filled++;
        numeric += found.has_numbers;
    }
    if (names.count == 0) {
        ctg_error_set(error, 0, "every sheet is empty");
        return NULL;
    }
    if (!chosen || (filled > 1 && numeric != 1)) {
        ctg_error_set(error, 0, "has several sheets; choose from %s with `sheet`", names.text);
        return NULL;
    }
    if (names.count > 1)
        ctg_warn(warnings, "of the sheets %s, only '%s' is read; `sheet` chooses another",
                 names.text, chosen->name);
    return chosen;
}

static ctg_stream *text_of_sheet(const ctg_input *input, ctg_warnings *warnings, ctg_error *error) {
    const ctg_read_options *options = input->options;
    ctg_bytes head;
    if (!ctg_stream_peek(input->stream, HEAD_BYTES, &head, error))
        return NULL;
    head.count = ctg_min_size(head.count, HEAD_BYTES);
    if (probe(head, NULL) != CTG_CERTAIN && !ctg_refuse_foreign(head, error))
        return NULL;
    xlsx_package *package = xlsx_package_open(input->stream, error);
    xlsx_workbook book = {0};
    const xlsx_sheet *sheet = NULL;
    if (package && xlsx_workbook_read(package, &book, error))
        sheet = options->sheet ? find_sheet(&book, options->sheet, error)
                               : choose_sheet(package, &book, warnings, error);
    ctg_stream *text = sheet ? xlsx_sheet_text(package, &book, sheet,
                                               ctg_converted_decimal(options), warnings, error)
                             : NULL;
    xlsx_workbook_clear(&book);
    xlsx_package_close(package);
    return text;
}

static void *open_workbook(const ctg_input *input, ctg_record *record, ctg_error *error) {
    ctg_read_options options = *input->options;
    options.sheet = NULL;
    return ctg_converted_open(text_of_sheet(input, &record->warnings, error), &options, record,
                              error);
}

const ctg_format ctg_format_xlsx = {
    .name = "xlsx",
    .endings = " xlsx xlsm ",
    .probe = probe,
    .open = open_workbook,
    .next = ctg_converted_next,
    .close = ctg_converted_close,
};
