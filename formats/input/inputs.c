#include "formats/input/inputs.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/file_set.h"
#include "formats/input/folder.h"
#include "formats/stream/names.h"

static bool add_operand(const ctg_settings *settings, const char *path, ctg_inputs *inputs,
                        ctg_error *error) {
    bool done = ctg_names_folder(path) ? ctg_search_folder(settings, path, inputs)
                                       : ctg_inputs_add(inputs, strdup(path), 0);
    return done || CTG_NO_MEMORY(error);
}

/* A list may come from Windows, with a byte-order mark and carriage returns. */
static const char *path_in_line(char *line, size_t length, bool is_first) {
    static const char mark[] = "\xef\xbb\xbf";
    while (length > 0 && (line[length - 1] == '\n' || line[length - 1] == '\r'))
        line[--length] = '\0';
    return is_first && strncmp(line, mark, strlen(mark)) == 0 ? line + strlen(mark) : line;
}

static bool add_lines(const ctg_settings *settings, FILE *list, ctg_inputs *inputs,
                      ctg_error *error) {
    char *line = NULL;
    size_t capacity = 0;
    bool done = true, has_path = false;
    ssize_t length;
    for (long number = 1; done && (length = getline(&line, &capacity, list)) > 0; number++) {
        if (strlen(line) < (size_t)length) {
            done = CTG_FAIL_AT(error, number, "holds a zero byte; give one path a line, as text");
            break;
        }
        const char *path = path_in_line(line, (size_t)length, number == 1);
        has_path |= path[0] != '\0';
        if (path[0])
            done = add_operand(settings, strcmp(path, "-") == 0 ? "./-" : path, inputs, error);
    }
    if (done && ferror(list))
        done = CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot read: %s", strerror(errno));
    free(line);
    return done && (has_path || CTG_FAIL(error, "lists no files"));
}

static bool add_list(const ctg_settings *settings, ctg_inputs *inputs, ctg_error *error) {
    bool is_piped = strcmp(settings->files_from, "-") == 0;
    FILE *list = is_piped ? stdin : fopen(settings->files_from, "r");
    if (!list)
        return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot open: %s", strerror(errno));
    struct stat own, output;
    bool is_output = settings->output_path && stat(settings->output_path, &output) == 0 &&
                     S_ISREG(output.st_mode) && fstat(fileno(list), &own) == 0 &&
                     ctg_is_same_file(&own, &output);
    bool done =
        is_output
            ? CTG_FAIL(error, "is an input, and will not be overwritten; choose another `output`")
            : add_lines(settings, list, inputs, error);
    if (!is_piped)
        fclose(list);
    return done;
}

static bool check_standard_input(const ctg_settings *settings, ctg_error *error) {
    size_t uses = settings->files_from && strcmp(settings->files_from, "-") == 0;
    for (size_t i = 0; i < settings->operand_count; i++)
        uses += strcmp(settings->operands[i], "-") == 0;
    if (uses > 1)
        return CTG_FAIL(error, "standard input can be read only once");
    if (uses == 1 && isatty(STDIN_FILENO) && !settings->analysis.live)
        return CTG_FAIL(error, "no input; name a file or pipe one in");
    return true;
}

bool ctg_list_inputs(const ctg_settings *settings, ctg_inputs *inputs) {
    *inputs = (ctg_inputs){0};
    ctg_error error;
    if (!check_standard_input(settings, &error)) {
        error.code = CTG_ERROR_OPTION;
        ctg_report_error(settings->observer, NULL, &error);
        return false;
    }
    bool done = true;
    for (size_t i = 0; done && i < settings->operand_count; i++)
        done = add_operand(settings, settings->operands[i], inputs, &error);
    if (done && settings->files_from && !add_list(settings, inputs, &error)) {
        ctg_report_error(settings->observer, settings->files_from, &error);
        return false;
    }
    if (done)
        inputs->names = ctg_distinct_names_at(inputs->paths, inputs->depths, inputs->count, &error);
    if (!inputs->names)
        ctg_report_error(settings->observer, NULL, &error);
    return inputs->names && inputs->count > 0;
}
