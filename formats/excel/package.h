/* The container of a workbook: a zip archive of XML parts (ECMA-376, part 2). */
#ifndef CTG_FORMATS_EXCEL_PACKAGE_H
#define CTG_FORMATS_EXCEL_PACKAGE_H

#include "formats/stream/stream.h"

typedef struct xlsx_package xlsx_package;

/** What to do with a part. Each may be NULL. Names come without their namespace's prefix. */
typedef struct {
    bool (*start)(void *state, const char *name, const char **attributes, ctg_error *error);
    bool (*text)(void *state, const char *text, size_t length, ctg_error *error);
    bool (*end)(void *state, const char *name, ctg_error *error);
    const bool *is_done; /**< Once this is set, the rest of the part is not read. */
} xlsx_handlers;

/** `stream` must be at position 0, and outlive the result. Returns NULL on failure. */
xlsx_package *xlsx_package_open(ctg_stream *stream, ctg_error *error);
void xlsx_package_close(xlsx_package *package);

bool xlsx_has_part(const xlsx_package *package, const char *part);

/** Fails if the part is absent, damaged or over a limit, or if a handler does. */
bool xlsx_parse(xlsx_package *package, const char *part, xlsx_handlers handlers, void *state,
                ctg_error *error);

/** The value of an attribute, or "" if it is absent. */
const char *xlsx_attribute(const char **attributes, const char *name);

/** Whether an attribute is present and true. */
bool xlsx_flag(const char **attributes, const char *name);

/** The value of a text of digits, up to 10^9; -1 for any other. */
long xlsx_count(const char *text);

#endif
