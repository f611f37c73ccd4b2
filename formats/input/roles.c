#include "formats/input/roles.h"

#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/reader.h"
#include "formats/stream/names.h"
#include "formats/wfdb/annotations.h"
#include "formats/wfdb/folder.h"
#include "formats/wfdb/header.h"

/* What comes with a published data set. RECORDS would pass for a table of numbers. */
static bool is_document(const char *path) {
    static const char *const names[] = {"README",  "LICENSE",    "LICENCE", "COPYING",   "SOURCES",
                                        "RECORDS", "ANNOTATORS", "MD5SUMS", "SHA256SUMS"};
    const char *name = wfdb_base_name(path);
    size_t length = strcspn(name, ".-");
    if (strncmp(name, "~$", 2) == 0) /* Excel keeps one beside each open workbook. */
        return true;
    for (size_t i = 0; i < CTG_COUNT(names); i++)
        if (length == strlen(names[i]) && strncasecmp(name, names[i], length) == 0)
            return !strchr(name, '.') || ctg_has_ending(path, " txt md ");
    return false;
}

static bool is_empty_header(const char *path) {
    wfdb_header header = {0};
    bool is_empty = wfdb_header_load(path, &(ctg_read_options){0}, &header, NULL, NULL) &&
                    header.signal_count == 0 && header.segment_count == 0;
    wfdb_header_clear(&header);
    return is_empty;
}

static ctg_file_role role_of_table(const char *path) {
    const char *name = wfdb_base_name(path);
    if (strcasestr(name, ".events."))
        return CTG_FILE_EVENTS;
    return strcasestr(name, ".beats.") ? CTG_FILE_BEATS : CTG_FILE_RECORD;
}

ctg_file_role ctg_file_role_of(const char *path) {
    char header[PATH_MAX];
    if (is_document(path))
        return CTG_FILE_DOCUMENT;
    if (ctg_has_ending(path, " hea "))
        return is_empty_header(path) ? CTG_FILE_EMPTY_HEADER : CTG_FILE_RECORD;
    if (ctg_has_ending(path, " dat mat ") && wfdb_find_beside(path, ".hea", header))
        return CTG_FILE_PART;
    if (ctg_has_ending(path, " atr qrs fqrs ann "))
        return CTG_FILE_BEATS;
    if (ctg_has_ending(path, " dat ") || ctg_has_known_ending(path))
        return role_of_table(path);
    const char *format = ctg_evident_format(path);
    if (!format)
        return CTG_FILE_UNKNOWN;
    return format == ctg_format_wfdb_annotations.name ? CTG_FILE_BEATS : CTG_FILE_RECORD;
}

/* The file that a header names, or else its .gz. */
static bool locate_part(const char *header, const char *name, const char *ending,
                        char path[PATH_MAX]) {
    int folder = (int)(wfdb_base_name(header) - header);
    int length = snprintf(path, PATH_MAX, "%.*s%s%s", folder, header, name, ending);
    if ((size_t)length + sizeof ".gz" > PATH_MAX || strcmp(name, "~") == 0)
        return false;
    if (access(path, F_OK) != 0)
        memcpy(path + length, ".gz", sizeof ".gz");
    return true;
}

/* A segment has no segments of its own, so those are followed for one level. */
static bool visit_header(const char *path, bool is_segment, ctg_part_visitor visit, void *context) {
    wfdb_header header = {0};
    char part[PATH_MAX];
    bool goes_on = true;
    /* Any rate will do to learn the files of a header that lacks one. */
    if (wfdb_header_load(path, &(ctg_read_options){.rate_hz = 1}, &header, NULL, NULL)) {
        for (size_t s = 0; goes_on && s < header.signal_count; s++) {
            const char *name = header.signals[s].file;
            bool is_new = s == 0 || strcmp(name, header.signals[s - 1].file) != 0;
            if (is_new && locate_part(path, name, "", part) && strcmp(part, path) != 0)
                goes_on = visit(context, part);
        }
        for (size_t s = 0; goes_on && !is_segment && s < header.segment_count; s++)
            if (locate_part(path, header.segments[s].name, ".hea", part) && strcmp(part, path) != 0)
                goes_on = visit(context, part) && visit_header(part, true, visit, context);
    }
    wfdb_header_clear(&header);
    return goes_on;
}

bool ctg_visit_parts(const char *path, ctg_part_visitor visit, void *context) {
    return !ctg_has_ending(path, " hea ") || visit_header(path, false, visit, context);
}

bool ctg_visit_sources(const char *path, ctg_part_visitor visit, void *context) {
    char file[PATH_MAX], beside[PATH_MAX];
    ctg_locate(path, file, sizeof file);
    if (!visit(context, file))
        return false;
    if (ctg_has_ending(file, " hea "))
        return visit_header(file, false, visit, context);
    if (ctg_has_known_ending(file))
        return true;
    if (wfdb_find_beside(file, ".hea", beside))
        return visit(context, beside) && visit_header(beside, false, visit, context);
    /* Annotations may take their clock from an EDF file. */
    if (wfdb_find_beside(file, "", beside) || wfdb_find_beside(file, ".edf", beside))
        return visit(context, beside);
    /* A signal file's header may have any name. */
    return !ctg_has_ending(file, " dat ");
}
