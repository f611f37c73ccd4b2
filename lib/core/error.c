#include "ctg/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WARNINGS = 100 };

void ctg_error_set(ctg_error *error, long line, const char *format, ...) {
    if (!error)
        return;
    /* Formatted apart, so that a caller may quote the message that it replaces. */
    ctg_error fresh = {.line = line};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

bool ctg_error_classify(ctg_error *error, ctg_error_code code) {
    if (error)
        error->code = code;
    return false;
}

void ctg_warn(ctg_warnings *warnings, const char *format, ...) {
    if (!warnings)
        return;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->messages[i], message) == 0)
            return;
    if (!warnings->messages)
        warnings->messages = calloc(MAX_WARNINGS, sizeof *warnings->messages);
    char *copy = warnings->messages && warnings->count < MAX_WARNINGS ? strdup(message) : NULL;
    if (copy)
        warnings->messages[warnings->count++] = copy;
    else
        warnings->dropped++;
}

void ctg_warnings_clear(ctg_warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->messages[i]);
    free(warnings->messages);
    *warnings = (ctg_warnings){0};
}
