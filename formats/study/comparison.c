#include "formats/study/comparison.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"

ctg_comparison *ctg_add_comparison(ctg_study *study, const char *name, ctg_error *error) {
    if (!CTG_RESERVE(study->items, study->capacity, study->count + 1, error))
        return NULL;
    ctg_comparison *comparison = &study->items[study->count++];
    *comparison = (ctg_comparison){.alignment = {study->settings->clock, NAN, NULL},
                                   .whole = {.start_s = NAN, .end_s = NAN}};
    snprintf(comparison->record.name, sizeof comparison->record.name, "%s", name);
    return comparison;
}

ctg_figures *ctg_add_part(ctg_comparison *comparison, const char *kind, ctg_error *error) {
    if (!CTG_RESERVE(comparison->parts, comparison->part_capacity, comparison->part_count + 1,
                     error))
        return NULL;
    ctg_figures *part = &comparison->parts[comparison->part_count];
    *part = (ctg_figures){.start_s = NAN, .end_s = NAN};
    if (kind && !(part->kind = strdup(kind))) {
        ctg_error_set(error, 0, "out of memory");
        return NULL;
    }
    comparison->part_count++;
    return part;
}

const ctg_figures *ctg_find_part(const ctg_comparison *comparison, const char *kind) {
    for (size_t p = 0; p < comparison->part_count; p++)
        if (comparison->parts[p].kind && strcmp(comparison->parts[p].kind, kind) == 0)
            return &comparison->parts[p];
    return NULL;
}

static int by_kind(const void *left, const void *right) {
    return strcmp(((const ctg_figures *)left)->kind, ((const ctg_figures *)right)->kind);
}

void ctg_sort_parts(ctg_comparison *comparison) {
    if (comparison->part_count > 0)
        qsort(comparison->parts, comparison->part_count, sizeof *comparison->parts, by_kind);
}
