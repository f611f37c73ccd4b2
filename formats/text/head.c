#include "formats/text/head.h"

#include "core/array.h"
#include "formats/text/words.h"

bool ctg_is_comment(const ctg_line *line) {
    const char *text = line->text;
    if (text[0] != '#')
        return text[0] == '%' || (text[0] == '`' && text[1] == '`') ||
               (text[0] == '/' && text[1] == '/');
    /* A spreadsheet's errors, such as #DIV/0!, stand in place of values. */
    size_t word = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) != 0 && (word == 0 || !strchr("!?", text[1 + word]));
}

ctg_line ctg_head_line(const ctg_head *head, int index) {
    ctg_line line = head->items[index].line;
    line.text = head->lines->text + head->items[index].offset;
    return line;
}

bool ctg_head_is_comment(const ctg_head *head, int index) {
    ctg_line line = ctg_head_line(head, index);
    return ctg_is_comment(&line);
}

/* Such a number is refused later, and must not pass for a name. */
static bool starts_with_wide_digit(const ctg_cell *cell) {
    const uint8_t *text = (const uint8_t *)cell->text;
    return cell->length >= 3 && text[0] == 0xef && text[1] == 0xbc && text[2] >= 0x90 &&
           text[2] <= 0x99;
}

ctg_census ctg_head_split_at(const ctg_head *head, int index, char delimiter) {
    ctg_line line = ctg_head_line(head, index);
    size_t sign = ctg_is_comment(&line) ? strspn(line.text, "#%/") : 0;
    line.text += sign;
    line.length -= sign;
    ctg_dialect dialect = {.delimiter = delimiter};
    ctg_cell *cells = head->sheet->cells;
    size_t count = ctg_min_size(ctg_split(&line, &dialect, cells), CTG_MAX_COLUMNS);
    ctg_census found = {0};
    for (size_t c = 0; c < count; c++) {
        if (cells[c].length == 0)
            continue;
        found.width = c + 1;
        if (cells[c].type == CTG_CELL_MISSING)
            found.missing++;
        else if (cells[c].type != CTG_CELL_TEXT || ctg_is_moment(&cells[c]) ||
                 starts_with_wide_digit(&cells[c]))
            found.values++;
        else
            found.texts++;
    }
    return found;
}

bool ctg_is_summary(const ctg_cell *cells, size_t count, bool follows_summary) {
    static const char WORDS[] = " total totals subtotal grandtotal sum overall count mean average "
                                "avg median gesamt summe mittelwert moyenne ";
    /* Each of these could be a subject's name or initials. */
    static const char LATER_WORDS[] = " n sd std stdev se sem min max minimum maximum range ";
    const ctg_cell *cell = cells;
    while (cell + 1 < cells + count && cell->length == 0)
        cell++;
    if (cell->type != CTG_CELL_TEXT || !strchr("acgmnorst", cell->text[0] | ' '))
        return false;
    size_t length = 0;
    while (length < cell->length && !strchr("([:", cell->text[length]))
        length++;
    ctg_words words = ctg_words_of(cell->text, length);
    return ctg_words_are(&words, 0, words.count, WORDS) ||
           (follows_summary && ctg_words_are(&words, 0, words.count, LATER_WORDS));
}
