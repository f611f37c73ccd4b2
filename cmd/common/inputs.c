#include "cmd/common/inputs.h"

#include <errno.h>
#include <unistd.h>

#include "cmd/common/file_set.h"
#include "cmd/common/folder.h"
#include "core/array.h"
#include "formats/stream/names.h"

bool cli_inputs_add(cli_inputs *inputs, char *path, size_t depth) {
    if (!path || !CTG_RESERVE(inputs->paths, inputs->path_capacity, inputs->count + 1, NULL) ||
        !CTG_RESERVE(inputs->depths, inputs->depth_capacity, inputs->count + 1, NULL)) {
        free(path);
        return false;
    }
    inputs->paths[inputs->count] = path;
    inputs->depths[inputs->count++] = depth;
    return true;
}

static bool add_operand(const cli_settings *settings, const char *path, cli_inputs *inputs,
                        ctg_error *error) {
    bool done = cli_names_folder(path) ? cli_search_folder(settings, path, inputs)
                                       : cli_inputs_add(inputs, strdup(path), 0);
    return done || CTG_NO_MEMORY(error);
}

/* A list may come from Windows, with a byte-order mark and carriage returns. */
static const char *path_in_line(char *line, size_t length, bool is_first) {
    static const char mark[] = "\xef\xbb\xbf";
    while (length > 0 && (line[length - 1] == '\n' || line[length - 1] == '\r'))
        line[--length] = '\0';
    return is_first && strncmp(line, mark, strlen(mark)) == 0 ? line + strlen(mark) : line;
}

static bool add_lines(const cli_settings *settings, FILE *list, cli_inputs *inputs,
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
        done = CTG_FAIL(error, "cannot read: %s", strerror(errno));
    free(line);
    return done && (has_path || CTG_FAIL(error, "lists no files"));
}

static bool add_list(const cli_settings *settings, cli_inputs *inputs, ctg_error *error) {
    bool is_piped = strcmp(settings->files_from, "-") == 0;
    FILE *list = is_piped ? stdin : fopen(settings->files_from, "r");
    if (!list)
        return CTG_FAIL(error, "cannot open: %s", strerror(errno));
    struct stat own, output;
    bool is_output = settings->output_path && stat(settings->output_path, &output) == 0 &&
                     S_ISREG(output.st_mode) && fstat(fileno(list), &own) == 0 &&
                     cli_is_same_file(&own, &output);
    bool done = is_output
                    ? CTG_FAIL(error, "is an input, and will not be overwritten; choose another -o")
                    : add_lines(settings, list, inputs, error);
    if (!is_piped)
        fclose(list);
    return done;
}

static bool check_standard_input(const cli_settings *settings, ctg_error *error) {
    size_t uses = settings->files_from && strcmp(settings->files_from, "-") == 0;
    for (size_t i = 0; i < settings->operand_count; i++)
        uses += strcmp(settings->operands[i], "-") == 0;
    if (uses > 1)
        return CTG_FAIL(error, "standard input can be read only once");
    if (uses == 1 && isatty(STDIN_FILENO) && !settings->analysis.live)
        return CTG_FAIL(error, "no input; name a file or pipe one in");
    return true;
}

bool cli_list_inputs(const cli_settings *settings, cli_inputs *inputs) {
    *inputs = (cli_inputs){0};
    ctg_error error;
    if (!check_standard_input(settings, &error)) {
        cli_usage_error(&settings->messages, &error);
        return false;
    }
    bool done = true;
    for (size_t i = 0; done && i < settings->operand_count; i++)
        done = add_operand(settings, settings->operands[i], inputs, &error);
    if (done && settings->files_from && !add_list(settings, inputs, &error)) {
        cli_error(&settings->messages, settings->files_from, &error);
        return false;
    }
    if (done)
        inputs->names = ctg_distinct_names_at(inputs->paths, inputs->depths, inputs->count, &error);
    if (!inputs->names)
        cli_error(&settings->messages, NULL, &error);
    return inputs->names && inputs->count > 0;
}

void cli_inputs_clear(cli_inputs *inputs) {
    ctg_names_free(inputs->paths, inputs->count);
    ctg_names_free(inputs->names, inputs->count);
    free(inputs->depths);
    *inputs = (cli_inputs){0};
}
