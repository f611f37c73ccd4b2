#include "cmd/ctg-report/destination.h"

#include <strings.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/file_set.h"

static const char *const ENDINGS[] = {
    [CTG_HTML] = "html", [CTG_PDF] = "pdf", [CTG_PNG] = "png", [CTG_SVG] = "svg"};

/* -1 if it is none of them. */
static int format_of_ending(const char *ending) {
    for (size_t i = 0; i < CTG_COUNT(ENDINGS); i++)
        if (strcasecmp(ending, ENDINGS[i]) == 0)
            return (int)i;
    return strcasecmp(ending, "htm") == 0 ? CTG_HTML : -1;
}

static bool choose_by_ending(report_settings *settings, const char *path, ctg_error *error) {
    const char *dot = strrchr(path, '.');
    int given = settings->format;
    int by_ending = dot && !strchr(dot, '/') ? format_of_ending(dot + 1) : -1;
    if (path[strlen(path) - 1] == '/' || ctg_names_folder(path))
        return CTG_FAIL(error, "-o names one file; for a folder of reports, use --out-dir");
    if (given < 0 && by_ending < 0)
        return CTG_FAIL(error,
                        "cannot tell what to write from the ending of '%s'; end it in .html, .pdf, "
                        ".png or .svg",
                        path);
    if (given >= 0 && by_ending >= 0 && given != by_ending)
        return CTG_FAIL(error, "--format %s does not fit the ending of '%s'", ENDINGS[given], path);
    settings->format = given < 0 ? by_ending : given;
    return true;
}

bool report_choose_format(report_settings *settings, ctg_error *error) {
    cli_settings *shared = &settings->shared;
    const char *path = shared->run->output_path;
    if (path && strcmp(path, "-") != 0)
        return choose_by_ending(settings, path, error);
    if (settings->format < 0)
        settings->format = CTG_HTML;
    shared->out_ending = ENDINGS[settings->format];
    return shared->run->out_dir || !isatty(STDOUT_FILENO) ||
           CTG_FAIL(error, "name the report with -o, as in -o report.html");
}

static const char *link_to_index(ctg_document *document, const char *file_name) {
    const char *link = REPORT_INDEX;
    for (const char *at = file_name; (at = strchr(at, '/')); at++)
        link = ctg_document_text(document, "../%s", link);
    return link;
}

bool report_write(FILE *file, ctg_document *document, const char *file_name,
                  const report_settings *settings, ctg_error *error) {
    document->index_link = file_name ? link_to_index(document, file_name) : NULL;
    return ctg_write_document(file, document, (ctg_picture_format)settings->format, error);
}
