/* The tools' names for the kinds of event that people type in other ways. */
#ifndef CTG_FORMATS_TEXT_EVENT_KINDS_H
#define CTG_FORMATS_TEXT_EVENT_KINDS_H

#include <stddef.h>

/** Each is static text, or NULL. */
typedef struct {
    const char *kind, *type;
} ctg_kind_name;

/** Of "Late decels", the kind is "deceleration" and the type "late". */
ctg_kind_name ctg_known_kind(const char *text, size_t length);

/** Of "Late", the type "late"; NULL if it is no type of deceleration. */
const char *ctg_known_type(const char *text, size_t length);

#endif
