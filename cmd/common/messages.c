#include "cmd/common/messages.h"

#include <string.h>

/* Text from a file must not move the cursor or break the line. */
static void put_printable(FILE *file, const char *text) {
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' || *text == 0x7f ? '?' : *text, file);
}

static void put_message(const cli_messages *messages, const char *place, long line,
                        const char *prefix, const char *text, const char *suffix) {
    fprintf(messages->file, "%s: ", messages->tool);
    if (place) {
        put_printable(messages->file, strcmp(place, "-") == 0 ? "standard input" : place);
        if (line > 0)
            fprintf(messages->file, ":%ld", line);
        fputs(": ", messages->file);
    }
    fputs(prefix, messages->file);
    put_printable(messages->file, text);
    fprintf(messages->file, "%s\n", suffix);
}

int cli_error(const cli_messages *messages, const char *place, const ctg_error *error) {
    put_message(messages, place, error->line, "", error->message, "");
    return CLI_TROUBLE;
}

int cli_usage_error(const cli_messages *messages, const ctg_error *error) {
    put_message(messages, NULL, 0, "", error->message, " (see --help)");
    return CLI_TROUBLE;
}

void cli_warnings(const cli_messages *messages, const char *place, const ctg_warnings *warnings,
                  size_t *shown) {
    size_t first = shown ? *shown : 0;
    for (size_t i = first; i < warnings->count && !messages->quiet; i++)
        put_message(messages, place, 0, "warning: ", warnings->messages[i], "");
    if (warnings->dropped && first < warnings->count && !messages->quiet)
        put_message(messages, place, 0, "warning: ", "further warnings are left out", "");
    if (shown)
        *shown = warnings->count;
}
