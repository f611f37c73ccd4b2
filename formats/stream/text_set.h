/* A set of strings, which keeps the order in which they were added. */
#ifndef CTG_FORMATS_STREAM_TEXT_SET_H
#define CTG_FORMATS_STREAM_TEXT_SET_H

#include "ctg/error.h"

/** All zeros is empty. */
typedef struct {
    char **items;
    size_t count, capacity;
    void *tree; /**< The items, for tsearch(). */
} ctg_text_set;

/** Adds a copy of `text`, unless the set has it. False if memory runs out. */
bool ctg_text_set_add(ctg_text_set *set, const char *text, ctg_error *error);

bool ctg_text_set_has(const ctg_text_set *set, const char *text);
void ctg_text_set_clear(ctg_text_set *set);

#endif
