#include "formats/text/preamble.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/text/words.h"

static const char DIGITS[] = "0123456789";
static const char LETTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/* The unit may stand after the number, or at the end of the key: "Interval (ms): 4". */
static double step_unit_s(const ctg_words *key, const ctg_words *after) {
    ctg_words unit = *after;
    unit.text[unit.starts[unit.count > 0]] = '\0';
    double unit_s = ctg_unit_seconds(unit.text);
    return unit_s > 0 || key->count == 0
               ? unit_s
               : ctg_unit_seconds(key->text + key->starts[key->count - 1]);
}

double ctg_stated_rate(const ctg_line *line) {
    size_t first = strcspn(line->text, "0123456789\n"), end = first;
    first -= first > 0 && line->text[first - 1] == '.';
    end += strspn(line->text + end, "0123456789.,");
    if ((line->text[end] | ' ') == 'e' && strchr("+-", line->text[end + 1]))
        end += 2 + strspn(line->text + end + 2, DIGITS);
    while (end > first && strchr(".,", line->text[end - 1]))
        end--;
    if (end > line->length)
        return 0;
    /* A mark before three digits may group thousands, and is then of no use. */
    double number = ctg_cell_of(line->text + first, end - first, &(ctg_dialect){0}).number;
    ctg_words key = ctg_words_of(line->text, first);
    ctg_words after = ctg_words_of(line->text + end, line->length - end);
    bool is_sampling = strstr(key.text, "sampl") != NULL;
    double rate_hz = 0;
    if (ctg_words_are(&after, 1, 2, " sample ") || ctg_words_are(&after, 1, 3, " persample ") ||
        (is_sampling && (strstr(key.text, "interval") || strstr(key.text, "period"))) ||
        ctg_words_are(&key, 0, key.count, " interval dt deltat timestep "))
        rate_hz = ctg_rate_of_step(number * step_unit_s(&key, &after));
    else if ((is_sampling && (strstr(key.text, "rate") || strstr(key.text, "freq"))) ||
             ctg_words_are(&key, 0, key.count, " fs fshz sfreq srate ") ||
             ctg_words_are(&after, 0, after.count, " samplessec sampless samplespersecond "))
        rate_hz = number * (ctg_words_have(&after, " khz ") || strstr(key.text, "khz") ? 1000 : 1);
    return rate_hz >= 1e-3 && rate_hz <= CTG_MAX_RATE_HZ ? rate_hz : 0;
}

bool ctg_is_labchart_key(const ctg_line *line) {
    size_t length = strspn(line->text, LETTERS);
    return length > 0 && line->text[length] == '=' && strchr("\t\n", line->text[length + 1]);
}

static int find_key(const ctg_head *head, const char *key) {
    for (int i = 0; i < head->count; i++) {
        ctg_line line = ctg_head_line(head, i);
        if (!ctg_is_labchart_key(&line))
            break;
        if (strncmp(line.text, key, strlen(key)) == 0)
            return i;
    }
    return CTG_NO_LINE;
}

static bool find_labchart(ctg_head *head) {
    int titles = find_key(head, "ChannelTitle="), row = titles;
    if (titles == CTG_NO_LINE)
        return false;
    for (; row < head->count; row++) {
        ctg_line line = ctg_head_line(head, row);
        if (!ctg_is_labchart_key(&line))
            break;
    }
    head->dialect.delimiter = '\t';
    head->header = titles;
    head->units = row - 1;
    head->first_row = row < head->count ? row : CTG_NO_LINE;
    return true;
}

/* A unit is given where it was converted; else it is that of the range, as in "10.000 V". */
static void read_labchart_unit(const ctg_head *head, size_t cell, char *unit, size_t size) {
    const int lines[] = {find_key(head, "UnitName="), find_key(head, "Range=")};
    unit[0] = '\0';
    for (size_t k = 0; k < CTG_COUNT(lines) && (!unit[0] || strcmp(unit, "*") == 0); k++) {
        unit[0] = '\0';
        if (lines[k] != CTG_NO_LINE && cell < ctg_head_split(head, lines[k]).width)
            ctg_cell_copy(&head->sheet->cells[cell], true, unit, size);
        size_t number = k == 1 ? strspn(unit, "0123456789.,+- ") : 0;
        memmove(unit, unit + number, strlen(unit + number) + 1);
    }
}

static void name_labchart(const ctg_head *head) {
    ctg_sheet *sheet = head->sheet;
    size_t count = ctg_head_split(head, head->header).width - 1, width = count;
    if (head->first_row != CTG_NO_LINE) {
        width = ctg_head_split(head, head->first_row).width;
        width -= width > 0 && sheet->cells[width - 1].text[0] == '#';
    }
    /* Before the channels there may be a time, or a time and a date. */
    size_t before = width > count ? width - count : 0;
    for (size_t c = 0; c < before; c++)
        ctg_column_describe(&sheet->columns[c], before == 1 ? "time" : "-", "s");
    for (size_t c = 0; c < count; c++) {
        char name[CTG_WORDS_SIZE], unit[CTG_WORDS_SIZE];
        read_labchart_unit(head, c + 1, unit, sizeof unit);
        ctg_head_split(head, head->header);
        ctg_cell_copy(&sheet->cells[c + 1], true, name, sizeof name);
        ctg_column_describe(&sheet->columns[before + c], name, unit);
    }
    sheet->column_count = before + count;
}

/* BIOPAC states the step, then "2 channels", then a line of name and a line of unit for each. */
static int find_channel_count(const ctg_head *head, size_t *count) {
    enum { SEARCHED_LINES = 12 };
    bool has_rate = false;
    for (int i = 0; i < head->count && i < SEARCHED_LINES; i++) {
        ctg_line line = ctg_head_line(head, i);
        ctg_words words = ctg_words_of(line.text, line.length);
        *count = strtoul(words.text, NULL, 10);
        if (has_rate && ctg_words_are(&words, 1, words.count, " channel channels ") && *count > 0 &&
            *count <= CTG_MAX_CHANNELS)
            return i;
        has_rate = has_rate || ctg_stated_rate(&line) > 0;
    }
    return CTG_NO_LINE;
}

/* Under the header stands how many samples each channel has, and no time. */
static bool holds_counts(const ctg_head *head, int index, size_t channels) {
    ctg_census found = ctg_head_split(head, index);
    const ctg_cell *cells = head->sheet->cells;
    if (found.texts > 0 || found.width > channels)
        return found.values == 0 || cells[0].length == 0;
    double most = 0, rows = head->count - index - 1;
    for (size_t c = 0; c < found.width; c++) {
        if (strspn(cells[c].text, DIGITS) < cells[c].length)
            return false;
        most = fmax(most, cells[c].number);
    }
    return most >= rows;
}

static bool find_biopac(ctg_head *head) {
    size_t count = 0;
    int row = find_channel_count(head, &count);
    if (row == CTG_NO_LINE)
        return false;
    long last_unit = head->items[row].line.number + 2 * (long)count;
    while (row < head->count && head->items[row].line.number <= last_unit)
        row++;
    head->header = row - 1;
    if (row < head->count && ctg_head_split(head, row).values == 0) {
        head->header = row++;
        row += row < head->count && holds_counts(head, row, count);
    }
    head->units = row - 1;
    head->first_row = row < head->count ? row : CTG_NO_LINE;
    return true;
}

/* A line that is blank is not among those of the head. */
static void copy_line(const ctg_head *head, long number, char *text, size_t size) {
    text[0] = '\0';
    for (int i = 0; i < head->count; i++) {
        if (head->items[i].line.number != number || !ctg_head_split_at(head, i, '\t').width)
            continue;
        ctg_cell_copy(head->sheet->cells, true, text, size);
        for (size_t length = strlen(text); length > 0 && strchr(",;", text[length - 1]);)
            text[--length] = '\0';
    }
}

/* The times have six digits, so the stated step is the better clock. */
static void name_biopac(const ctg_head *head) {
    ctg_sheet *sheet = head->sheet;
    size_t count = 0;
    long number = head->items[find_channel_count(head, &count)].line.number;
    size_t before =
        head->first_row != CTG_NO_LINE && ctg_head_split(head, head->first_row).width > count;
    ctg_column_describe(&sheet->columns[0], "-", NULL);
    for (size_t c = 0; c < count; c++) {
        char name[CTG_WORDS_SIZE], unit[CTG_WORDS_SIZE];
        copy_line(head, ++number, name, sizeof name);
        copy_line(head, ++number, unit, sizeof unit);
        ctg_column_describe(&sheet->columns[before + c], name, unit);
    }
    sheet->column_count = before + count;
}

bool ctg_find_export(ctg_head *head) {
    head->export = find_labchart(head) ? CTG_LABCHART
                   : find_biopac(head) ? CTG_BIOPAC
                                       : CTG_PLAIN_TABLE;
    return head->export != CTG_PLAIN_TABLE;
}

void ctg_name_export(const ctg_head *head) {
    (head->export == CTG_LABCHART ? name_labchart : name_biopac)(head);
    for (size_t c = 0; c < head->sheet->column_count; c++)
        if (strcmp(head->sheet->columns[c].name, "-") == 0)
            head->sheet->columns[c].use = CTG_USE_NONE;
}
