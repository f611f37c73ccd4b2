/* Brings together the rows of each record, where those of several are mixed. */
#ifndef CTG_FORMATS_TEXT_GROUPS_H
#define CTG_FORMATS_TEXT_GROUPS_H

#include "formats/text/lines.h"

typedef struct {
    size_t offset, length; /**< In the text of the lines, which must keep it. */
    long number;
    char *name;
    long first_number; /**< Of the first row with this name. */
} ctg_held_row;

/** All zeros is empty. */
typedef struct {
    ctg_held_row *rows;
    size_t count, capacity, taken;
    size_t name_count; /**< Known once the rows are sorted. */
} ctg_groups;

/** Holds a line of `lines` as a row of the record `name`. */
bool ctg_groups_add(ctg_groups *groups, const ctg_lines *lines, const ctg_line *line,
                    const char *name, ctg_error *error);

/** Puts the records in the order of their first rows. Within one, rows keep their order. */
void ctg_groups_sort(ctg_groups *groups);

ctg_read ctg_groups_next(ctg_groups *groups, const ctg_lines *lines, ctg_line *line);
void ctg_groups_clear(ctg_groups *groups);

#endif
