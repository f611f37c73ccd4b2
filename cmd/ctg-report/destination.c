#include "cmd/ctg-report/destination.h"

#include <errno.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cmd/common/session.h"
#include "core/array.h"
#include "formats/utf8.h"

static const char *const ENDINGS[] = {
    [CTG_HTML] = "html", [CTG_PDF] = "pdf", [CTG_PNG] = "png", [CTG_SVG] = "svg"};

enum { MAX_STEM_BYTES = 200 };

/* -1 if it is none of them. */
static int format_of_ending(const char *ending) {
    for (size_t i = 0; i < CTG_COUNT(ENDINGS); i++)
        if (strcasecmp(ending, ENDINGS[i]) == 0)
            return (int)i;
    return strcasecmp(ending, "htm") == 0 ? CTG_HTML : -1;
}

static bool choose_file_format(report_destination *destination, const char *path,
                               ctg_error *error) {
    const char *dot = strrchr(path, '.');
    int given = destination->settings->format;
    int by_ending = dot && !strchr(dot, '/') ? format_of_ending(dot + 1) : -1;
    if (given < 0 && by_ending < 0)
        return CTG_FAIL(error,
                        "cannot tell what to write from the ending of '%s'; end it in .html, .pdf, "
                        ".png or .svg, or in / for a folder",
                        path);
    if (given >= 0 && by_ending >= 0 && given != by_ending)
        return CTG_FAIL(error, "--format %s does not fit the ending of '%s'", ENDINGS[given], path);
    destination->format = (ctg_picture_format)(given < 0 ? by_ending : given);
    return true;
}

bool report_choose_destination(report_destination *destination, const report_settings *settings,
                               ctg_error *error) {
    const char *path = settings->shared.output_path;
    *destination = (report_destination){
        .settings = settings,
        .format = settings->format < 0 ? CTG_HTML : (ctg_picture_format)settings->format};
    snprintf(destination->path, sizeof destination->path, "%s", cli_output_name(&settings->shared));
    if (!path || strcmp(path, "-") == 0)
        return !isatty(STDOUT_FILENO) ||
               CTG_FAIL(error, "name the report with -o, as in -o report.html");
    struct stat status;
    destination->is_folder =
        path[strlen(path) - 1] == '/' || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
    return destination->is_folder || choose_file_format(destination, path, error);
}

static bool open_file(const report_settings *settings, ctg_output *output, const char *path,
                      ctg_error *error) {
    char *const events[] = {(char *)settings->events_path};
    const cli_settings extra = {.operands = events, .operand_count = events[0] != NULL};
    return cli_check_not_input(&settings->shared, path, error) &&
           cli_check_not_input(&extra, path, error) && ctg_output_open(output, path, false, error);
}

bool report_open(report_destination *destination, ctg_error *error) {
    const char *path = destination->settings->shared.output_path;
    if (!destination->is_folder)
        return open_file(destination->settings, &destination->output, path, error);
    return mkdir(path, 0777) == 0 || errno == EEXIST || ctg_write_failed(error);
}

static bool write_one_file(report_destination *destination, const ctg_document *document,
                           ctg_error *error) {
    destination->has_written =
        ctg_write_document(destination->output.file, document, destination->format, error);
    return destination->has_written;
}

static bool write_in_folder(report_destination *destination, const ctg_document *document,
                            const char *name, ctg_picture_format format, ctg_error *error) {
    const char *folder = destination->settings->shared.output_path;
    if (snprintf(destination->path, sizeof destination->path, "%s%s%s", folder,
                 folder[strlen(folder) - 1] == '/' ? "" : "/", name) >= PATH_MAX)
        return CTG_FAIL(error, "the path is too long");
    ctg_output output;
    if (!open_file(destination->settings, &output, destination->path, error))
        return false;
    if (ctg_write_document(output.file, document, format, error))
        return ctg_output_commit(&output, error);
    ctg_output_abandon(&output);
    return false;
}

/* Case is ignored, as it is by the file systems that a folder may be copied to. */
static bool is_taken(const report_destination *destination, const char *name) {
    for (size_t i = 0; i < destination->name_count; i++)
        if (strcasecmp(destination->names[i], name) == 0)
            return true;
    return strcasecmp(name, REPORT_INDEX) == 0;
}

/* A record's name may come from inside a table, so it must not lead out of the folder. */
static const char *name_file(report_destination *destination, const char *record,
                             ctg_error *error) {
    char stem[MAX_STEM_BYTES], name[MAX_STEM_BYTES + 32];
    ctg_utf8_copy(stem, sizeof stem, record, strlen(record));
    for (char *at = stem; *at; at++)
        if ((unsigned char)*at < ' ' || strchr("/\\:*?\"<>|", *at) || (at == stem && *at == '.'))
            *at = '_';
    const char *ending = ENDINGS[destination->format];
    snprintf(name, sizeof name, "%s.%s", stem[0] ? stem : "_", ending);
    for (unsigned copy = 2; is_taken(destination, name); copy++)
        snprintf(name, sizeof name, "%s-%u.%s", stem, copy, ending);
    char *kept = NULL;
    if (!CTG_RESERVE(destination->names, destination->name_capacity, destination->name_count + 1,
                     error) ||
        !(kept = ctg_allocate(sizeof name, 1, error)))
        return NULL;
    return destination->names[destination->name_count++] = memcpy(kept, name, strlen(name) + 1);
}

bool report_write(report_destination *destination, ctg_document *document, const char *record,
                  const char **file_name, ctg_error *error) {
    *file_name = NULL;
    if (!destination->is_folder)
        return write_one_file(destination, document, error);
    document->index_link = REPORT_INDEX;
    return (*file_name = name_file(destination, record, error)) &&
           write_in_folder(destination, document, *file_name, destination->format, error);
}

bool report_write_index(report_destination *destination, ctg_document *document, ctg_error *error) {
    return destination->is_folder
               ? write_in_folder(destination, document, REPORT_INDEX, CTG_HTML, error)
               : write_one_file(destination, document, error);
}

bool report_finish(report_destination *destination, ctg_error *error) {
    for (size_t i = 0; i < destination->name_count; i++)
        free(destination->names[i]);
    free(destination->names);
    if (destination->has_written)
        return ctg_output_commit(&destination->output, error);
    ctg_output_abandon(&destination->output);
    return true;
}
