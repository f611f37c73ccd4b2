#include "cmd/common/messages.h"

#include <string.h>

#include "core/options.h"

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
    char spelt[CTG_MESSAGE_SIZE];
    ctg_spell_as_flags(text, spelt, sizeof spelt);
    put_printable(messages->file, spelt);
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

static void warn(ctg_observer *observer, const char *place, const char *message) {
    const cli_messages *messages = (cli_messages *)observer;
    if (!messages->quiet)
        put_message(messages, place, 0, "warning: ", message, "");
}

static void fail(ctg_observer *observer, const char *place, const ctg_error *error) {
    if (!place && error->code == CTG_ERROR_OPTION)
        cli_usage_error((cli_messages *)observer, error);
    else
        cli_error((cli_messages *)observer, place, error);
}

cli_messages cli_messages_on(FILE *file, const char *tool) {
    return (cli_messages){.observer = {.warn = warn, .fail = fail}, .file = file, .tool = tool};
}
