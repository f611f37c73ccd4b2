#include "formats/excel/workbook.h"

#include "core/array.h"
#include "formats/excel/cell_text.h"
#include "formats/excel/dates.h"
#include "formats/stream/names.h"
#include "formats/stream/utf8.h"

/* Excel allows 65490 styles. It numbers its formats from 164 up, and allows some hundreds. */
enum { MAX_SHEETS = 4096, MAX_STYLES = 1 << 20, FORMAT_IDS = 1 << 16, MAX_STRING_MIB = 128 };

typedef struct {
    xlsx_workbook *book;
    char main[XLSX_PART_SIZE], strings[XLSX_PART_SIZE], styles[XLSX_PART_SIZE];
    int folder_length;      /* Of `main`. */
    size_t sheet_relations; /* How many were seen. */
    bool in_formats, in_cell_styles;
    uint8_t displays[FORMAT_IDS]; /* Of the workbook's own formats, plus 1. */
    xlsx_cell_text text;
} reading;

/* The transitional and the strict form of a relationship's type end alike. */
static bool is_relation(const char **attributes, const char *type) {
    const char *slash = strrchr(xlsx_attribute(attributes, "Type"), '/');
    return slash && strcmp(slash + 1, type) == 0;
}

static void find_target(const reading *from, const char **attributes, char part[XLSX_PART_SIZE]) {
    const char *target = xlsx_attribute(attributes, "Target");
    int folder = from->folder_length;
    if (strncmp(target, "./", 2) == 0) {
        target += 2;
    } else if (target[0] == '/' || strncmp(target, "../", 3) == 0) {
        target = strchr(target, '/') + 1;
        folder = 0;
    }
    char path[XLSX_PART_SIZE];
    snprintf(path, sizeof path, "%.*s%s", folder, from->main, target);
    memcpy(part, path, sizeof path);
}

static bool start_in_root(void *state, const char *name, const char **attributes,
                          ctg_error *error) {
    (void)name, (void)error;
    reading *from = state;
    if (is_relation(attributes, "officeDocument"))
        find_target(from, attributes, from->main);
    return true;
}

static bool start_in_main(void *state, const char *name, const char **attributes,
                          ctg_error *error) {
    xlsx_workbook *book = ((reading *)state)->book;
    if (strcmp(name, "workbookPr") == 0)
        book->is_from_1904 |= xlsx_flag(attributes, "date1904");
    if (strcmp(name, "calcPr") == 0)
        book->is_uncalculated = xlsx_flag(attributes, "fullCalcOnLoad");
    if (strcmp(name, "sheet") != 0)
        return true;
    if (book->sheet_count == MAX_SHEETS)
        return CTG_FAIL(error, "has over %d sheets, the limit", MAX_SHEETS);
    if (!CTG_RESERVE(book->sheets, book->sheet_capacity, book->sheet_count + 1, error))
        return false;
    xlsx_sheet *sheet = &book->sheets[book->sheet_count++];
    const char *title = xlsx_attribute(attributes, "name");
    *sheet = (xlsx_sheet){.is_hidden = strstr(xlsx_attribute(attributes, "state"), "idden")};
    ctg_utf8_copy(sheet->name, sizeof sheet->name, title, strlen(title));
    snprintf(sheet->id, sizeof sheet->id, "%s", xlsx_attribute(attributes, "id"));
    return true;
}

static bool start_in_relations(void *state, const char *name, const char **attributes,
                               ctg_error *error) {
    (void)name;
    reading *from = state;
    if (is_relation(attributes, "sharedStrings"))
        find_target(from, attributes, from->strings);
    if (is_relation(attributes, "styles"))
        find_target(from, attributes, from->styles);
    if (!is_relation(attributes, "worksheet"))
        return true;
    const char *id = xlsx_attribute(attributes, "Id");
    for (size_t s = 0; s < from->book->sheet_count; s++)
        if (strcmp(from->book->sheets[s].id, id) == 0)
            find_target(from, attributes, from->book->sheets[s].part);
    return ++from->sheet_relations <= MAX_SHEETS ||
           CTG_FAIL(error, "has over %d sheets, the limit", MAX_SHEETS);
}

static bool end_in_styles(void *state, const char *name, ctg_error *error) {
    (void)error;
    reading *from = state;
    from->in_formats &= strcmp(name, "numFmts") != 0;
    from->in_cell_styles &= strcmp(name, "cellXfs") != 0;
    return true;
}

static bool start_in_styles(void *state, const char *name, const char **attributes,
                            ctg_error *error) {
    reading *from = state;
    xlsx_workbook *book = from->book;
    from->in_formats |= strcmp(name, "numFmts") == 0;
    from->in_cell_styles |= strcmp(name, "cellXfs") == 0;
    long id = xlsx_count(xlsx_attribute(attributes, "numFmtId"));
    if (id >= FORMAT_IDS || book->style_count == MAX_STYLES)
        return CTG_FAIL(error, "has more styles than Excel allows; save the sheet as CSV");
    if (from->in_formats && id >= 0)
        from->displays[id] =
            (uint8_t)(1 + xlsx_display_of(xlsx_attribute(attributes, "formatCode")));
    if (!from->in_cell_styles || strcmp(name, "xf") != 0)
        return true;
    if (!CTG_RESERVE(book->displays, book->style_capacity, book->style_count + 1, error))
        return false;
    book->displays[book->style_count++] = id >= 0 && from->displays[id]
                                              ? (uint8_t)(from->displays[id] - 1)
                                              : (uint8_t)xlsx_builtin_display(id);
    return true;
}

static bool start_in_strings(void *state, const char *name, const char **attributes,
                             ctg_error *error) {
    (void)attributes, (void)error;
    xlsx_text_element(&((reading *)state)->text, name, true);
    return true;
}

static bool text_in_strings(void *state, const char *text, size_t length, ctg_error *error) {
    return xlsx_text_add(&((reading *)state)->text, text, length, error);
}

static bool end_in_strings(void *state, const char *name, ctg_error *error) {
    reading *from = state;
    xlsx_workbook *book = from->book;
    xlsx_text_element(&from->text, name, false);
    if (strcmp(name, "si") != 0)
        return true;
    const char *text = xlsx_text_take(&from->text);
    size_t size = strlen(text) + 1, bytes = book->string_bytes + size;
    if (bytes + book->string_count * sizeof *book->string_starts > (size_t)MAX_STRING_MIB << 20)
        return CTG_FAIL(error, "has over %d MiB of shared text, the limit; save the sheet as CSV",
                        MAX_STRING_MIB);
    if (!CTG_RESERVE(book->strings, book->string_capacity, bytes, error) ||
        !CTG_RESERVE(book->string_starts, book->start_capacity, book->string_count + 1, error))
        return false;
    memcpy(book->strings + book->string_bytes, text, size);
    book->string_starts[book->string_count++] = (uint32_t)book->string_bytes;
    book->string_bytes = bytes;
    return true;
}

static bool read_sheet_list(xlsx_package *package, reading *from, ctg_error *error) {
    static const char root[] = "_rels/.rels";
    if (xlsx_has_part(package, root) &&
        !xlsx_parse(package, root, (xlsx_handlers){.start = start_in_root}, from, error))
        return false;
    if (!from->main[0])
        snprintf(from->main, sizeof from->main, "xl/workbook.xml");
    if (ctg_has_ending(from->main, " bin "))
        return CTG_FAIL(error, "is a binary Excel workbook (.xlsb), which is not read; save it as "
                               ".xlsx or CSV, or run 'soffice `convert-to` xlsx FILE'");
    if (xlsx_has_part(package, from->main) &&
        !xlsx_parse(package, from->main, (xlsx_handlers){.start = start_in_main}, from, error))
        return false;
    if (from->book->sheet_count == 0)
        return CTG_FAIL(error, "is a zip archive, but not an Excel workbook; unpack it, and name "
                               "the files in it");
    const char *slash = strrchr(from->main, '/');
    from->folder_length = slash ? (int)(slash - from->main) + 1 : 0;
    char relations[2 * XLSX_PART_SIZE];
    snprintf(relations, sizeof relations, "%.*s_rels/%s.rels", from->folder_length, from->main,
             from->main + from->folder_length);
    return xlsx_parse(package, relations, (xlsx_handlers){.start = start_in_relations}, from,
                      error);
}

bool xlsx_workbook_read(xlsx_package *package, xlsx_workbook *book, ctg_error *error) {
    const xlsx_handlers styles = {.start = start_in_styles, .end = end_in_styles};
    const xlsx_handlers strings = {start_in_strings, text_in_strings, end_in_strings, NULL};
    reading *from = ctg_allocate(1, sizeof *from, error);
    if (!from)
        return false;
    from->book = book;
    /* Some writers name a part of strings that they leave out. A cell that needs it is refused. */
    bool done = read_sheet_list(package, from, error) &&
                (!from->styles[0] || xlsx_parse(package, from->styles, styles, from, error)) &&
                (!xlsx_has_part(package, from->strings) ||
                 xlsx_parse(package, from->strings, strings, from, error));
    free(from);
    return done;
}

void xlsx_workbook_clear(xlsx_workbook *book) {
    free(book->sheets);
    free(book->strings);
    free(book->string_starts);
    free(book->displays);
    *book = (xlsx_workbook){0};
}
