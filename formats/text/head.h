/* The first lines of a table, from which its layout is worked out. */
#ifndef CTG_FORMATS_TEXT_HEAD_H
#define CTG_FORMATS_TEXT_HEAD_H

#include "formats/text/sheet.h"

enum { CTG_HEAD_LINES = 400, CTG_NO_LINE = -1 };

typedef enum { CTG_PLAIN_TABLE, CTG_LABCHART, CTG_BIOPAC } ctg_export;

/** Blank lines are not among them. Offsets stand for their text, which may move. */
typedef struct {
    ctg_lines *lines;
    ctg_sheet *sheet;
    ctg_dialect dialect;
    char stated_delimiter; /**< By a line such as "sep=;"; else 0. */
    struct {
        size_t offset, end;
        ctg_line line;
        long last_number;
    } items[CTG_HEAD_LINES];
    int count;
    bool is_all;                  /**< No more lines follow. */
    int header, units, first_row; /**< Each may be CTG_NO_LINE. */
    bool has_known_header;
    ctg_export export;
} ctg_head;

typedef struct {
    size_t width; /**< Up to the last cell that is not empty. */
    size_t values, missing, texts;
} ctg_census;

bool ctg_is_comment(const ctg_line *line);

/** Audacity puts the frequencies of a label on a line of their own, after a backslash. */
static inline bool ctg_is_frequency_line(const char *text) {
    return text[0] == '\\' && text[1] == '\t';
}

ctg_line ctg_head_line(const ctg_head *head, int index);
bool ctg_head_is_comment(const ctg_head *head, int index);

/** Splits a line, less any comment sign, into the sheet's cells, and counts them by type. */
ctg_census ctg_head_split_at(const ctg_head *head, int index, char delimiter);

static inline ctg_census ctg_head_split(const ctg_head *head, int index) {
    return ctg_head_split_at(head, index, head->dialect.delimiter);
}

/** Whether a row sums up those above it, going by its first cell: "Total", "Mean (SD)". */
bool ctg_is_summary(const ctg_cell *cells, size_t count, bool follows_summary);

#endif
