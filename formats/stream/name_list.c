#include "formats/stream/name_list.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ENDING_ROOM = 32 };

void ctg_name_list_add(ctg_name_list *list, const char *format, ...) {
    char name[sizeof list->text - ENDING_ROOM], *end = list->text + list->length;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    size_t room = sizeof list->text - list->length;
    if (list->count++ == list->shown && strlen(name) + ENDING_ROOM < room)
        list->length += (size_t)snprintf(end, room, "%s%s", list->shown++ ? ", " : "", name);
    else
        snprintf(end, room, " and %zu more", list->count - list->shown);
}
