#include "formats/text/runs.h"

#include <math.h>

/* FNV-1a, of Fowler, Noll and Vo. */
static uint64_t hash_of(const ctg_cell *cell) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < cell->length; i++)
        hash = (hash ^ (uint8_t)cell->text[i]) * 0x100000001b3;
    return hash;
}

static bool could_be_name(const ctg_cell *cell) {
    return cell->type == CTG_CELL_TEXT || cell->number == floor(cell->number);
}

void ctg_runs_follow(ctg_runs *runs, size_t column, const ctg_cell *cell) {
    if (runs->count == CTG_MAX_RUN_COLUMNS || !could_be_name(cell))
        return;
    size_t i = runs->count++;
    runs->columns[i].column = column;
    runs->columns[i].runs = runs->columns[i].length = 1;
    runs->columns[i].first = runs->columns[i].last = hash_of(cell);
    runs->columns[i].number = cell->number;
}

void ctg_runs_add(ctg_runs *runs, const ctg_cell *cells) {
    size_t kept = 0;
    for (size_t i = 0; i < runs->count; i++) {
        const ctg_cell *cell = &cells[runs->columns[i].column];
        uint64_t hash = hash_of(cell);
        if (hash != runs->columns[i].last) {
            if (runs->columns[i].length < 2 || hash == runs->columns[i].first ||
                !could_be_name(cell) || cell->number < runs->columns[i].number)
                continue;
            runs->columns[i].runs++;
            runs->columns[i].length = 0;
            runs->columns[i].last = hash;
            runs->columns[i].number = cell->number;
        }
        runs->columns[i].length++;
        runs->columns[kept++] = runs->columns[i];
    }
    runs->count = kept;
}

int ctg_runs_column(const ctg_runs *runs) {
    for (size_t i = 0; i < runs->count; i++)
        if (runs->columns[i].runs > 1 && runs->columns[i].length > 1)
            return (int)runs->columns[i].column;
    return -1;
}
