#include "formats/stream/text_set.h"

#include <search.h>

#include "core/array.h"

static int compare_texts(const void *left, const void *right) {
    return strcmp(left, right);
}

bool ctg_text_set_add(ctg_text_set *set, const char *text, ctg_error *error) {
    if (ctg_text_set_has(set, text))
        return true;
    if (!CTG_RESERVE(set->items, set->capacity, set->count + 1, error))
        return false;
    char *copy = strdup(text);
    if (!copy || !tsearch(copy, &set->tree, compare_texts)) {
        free(copy);
        return CTG_NO_MEMORY(error);
    }
    set->items[set->count++] = copy;
    return true;
}

bool ctg_text_set_has(const ctg_text_set *set, const char *text) {
    return tfind(text, &set->tree, compare_texts) != NULL;
}

void ctg_text_set_clear(ctg_text_set *set) {
    for (size_t i = 0; i < set->count; i++) {
        tdelete(set->items[i], &set->tree, compare_texts);
        free(set->items[i]);
    }
    free(set->items);
    *set = (ctg_text_set){0};
}
