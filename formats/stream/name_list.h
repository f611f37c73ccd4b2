/* Names with commas between, as many as fit in a message. */
#ifndef CTG_FORMATS_STREAM_NAME_LIST_H
#define CTG_FORMATS_STREAM_NAME_LIST_H

#include "ctg/error.h"

/** All zeros is empty. */
typedef struct {
    char text[300];
    size_t count, shown, length; /**< `length` is that of the names that are shown. */
} ctg_name_list;

void ctg_name_list_add(ctg_name_list *list, const char *format, ...) CTG_PRINTF(2, 3);

#endif
