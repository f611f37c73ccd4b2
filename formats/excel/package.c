#include "formats/excel/package.h"

#include <expat.h>
#include <zip.h>

#include "core/array.h"
#include "core/loading.h"

enum { CHUNK_BYTES = 1 << 16, MAX_TAG_BYTES = 1 << 20, MAX_DEPTH = 64, MIB = 1 << 20 };

/* Sheets shrink some tens of times. Deflate's best, about 1000, means one repeated piece. */
static const uint64_t FREE_BYTES = 64U << 20, MAX_EXPANSION = 200, MAX_PART_BYTES = 2048U << 20;

static struct {
    __typeof__(zip_source_function_create) *source_function_create;
    __typeof__(zip_source_free) *source_free;
    __typeof__(zip_source_seek_compute_offset) *source_seek_compute_offset;
    __typeof__(zip_open_from_source) *open_from_source;
    __typeof__(zip_discard) *discard;
    __typeof__(zip_stat) *stat;
    __typeof__(zip_fopen_index) *fopen_index;
    __typeof__(zip_fread) *fread;
    __typeof__(zip_fclose) *fclose;
    __typeof__(zip_file_strerror) *file_strerror;
    __typeof__(zip_strerror) *strerror;
    __typeof__(zip_error_fini) *error_fini;
    __typeof__(zip_error_to_data) *error_to_data;
} zip;

static struct {
    __typeof__(XML_ParserCreate) *ParserCreate;
    __typeof__(XML_ParserFree) *ParserFree;
    __typeof__(XML_SetUserData) *SetUserData;
    __typeof__(XML_SetElementHandler) *SetElementHandler;
    __typeof__(XML_SetCharacterDataHandler) *SetCharacterDataHandler;
    __typeof__(XML_SetStartDoctypeDeclHandler) *SetStartDoctypeDeclHandler;
    __typeof__(XML_Parse) *Parse;
    __typeof__(XML_StopParser) *StopParser;
    __typeof__(XML_GetErrorCode) *GetErrorCode;
    __typeof__(XML_ErrorString) *ErrorString;
} xml;

static bool load_libraries(ctg_error *error) {
    static const ctg_symbol zip_symbols[] = {
        CTG_SYMBOL(zip, zip_, source_function_create),
        CTG_SYMBOL(zip, zip_, source_free),
        CTG_SYMBOL(zip, zip_, source_seek_compute_offset),
        CTG_SYMBOL(zip, zip_, open_from_source),
        CTG_SYMBOL(zip, zip_, discard),
        CTG_SYMBOL(zip, zip_, stat),
        CTG_SYMBOL(zip, zip_, fopen_index),
        CTG_SYMBOL(zip, zip_, fread),
        CTG_SYMBOL(zip, zip_, fclose),
        CTG_SYMBOL(zip, zip_, file_strerror),
        CTG_SYMBOL(zip, zip_, strerror),
        CTG_SYMBOL(zip, zip_, error_fini),
        CTG_SYMBOL(zip, zip_, error_to_data),
    };
    static const ctg_symbol xml_symbols[] = {
        CTG_SYMBOL(xml, XML_, ParserCreate),
        CTG_SYMBOL(xml, XML_, ParserFree),
        CTG_SYMBOL(xml, XML_, SetUserData),
        CTG_SYMBOL(xml, XML_, SetElementHandler),
        CTG_SYMBOL(xml, XML_, SetCharacterDataHandler),
        CTG_SYMBOL(xml, XML_, SetStartDoctypeDeclHandler),
        CTG_SYMBOL(xml, XML_, Parse),
        CTG_SYMBOL(xml, XML_, StopParser),
        CTG_SYMBOL(xml, XML_, GetErrorCode),
        CTG_SYMBOL(xml, XML_, ErrorString),
    };
    static ctg_library libzip = CTG_LIBRARY(CTG_ZIP_SONAME, zip_symbols);
    static ctg_library expat = CTG_LIBRARY(CTG_EXPAT_SONAME, xml_symbols);
    return ctg_load(&libzip, error) && ctg_load(&expat, error);
}

struct xlsx_package {
    ctg_stream *stream;
    zip_t *archive;
    zip_error_t stream_error;
    uint64_t part_limit, bytes_read;
    char chunk[CHUNK_BYTES];
};

/* Lets libzip read the stream. */
static zip_int64_t serve(void *state, void *data, zip_uint64_t length, zip_source_cmd_t command) {
    xlsx_package *package = state;
    ctg_stream *stream = package->stream;
    int64_t size = ctg_stream_size(stream), position = ctg_stream_position(stream);
    size_t count = 0;
    package->stream_error.zip_err = ZIP_ER_READ;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
    case ZIP_SOURCE_OPEN:
        return ctg_stream_seek(stream, 0, NULL) ? 0 : -1;
    case ZIP_SOURCE_READ:
        return ctg_stream_read(stream, data, length, &count, NULL) ? (zip_int64_t)count : -1;
    case ZIP_SOURCE_SEEK:
        position = zip.source_seek_compute_offset((zip_uint64_t)position, (zip_uint64_t)size, data,
                                                  length, &package->stream_error);
        return ctg_stream_seek(stream, position, NULL) ? 0 : -1;
    case ZIP_SOURCE_TELL:
        return position;
    case ZIP_SOURCE_STAT:
        ((zip_stat_t *)data)->size = (zip_uint64_t)size;
        ((zip_stat_t *)data)->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
    case ZIP_SOURCE_ERROR:
        return zip.error_to_data(&package->stream_error, data, length);
    default:
        return 0;
    }
}

xlsx_package *xlsx_package_open(ctg_stream *stream, ctg_error *error) {
    if (!load_libraries(error) || !ctg_stream_make_seekable(stream, error))
        return NULL;
    xlsx_package *package = ctg_allocate(1, sizeof *package, error);
    if (!package)
        return NULL;
    uint64_t size = (uint64_t)ctg_stream_size(stream);
    package->stream = stream;
    package->part_limit = size > MAX_PART_BYTES / MAX_EXPANSION ? MAX_PART_BYTES
                          : size > FREE_BYTES / MAX_EXPANSION   ? size * MAX_EXPANSION
                                                                : FREE_BYTES;
    zip_error_t fault = {0};
    zip_source_t *source = zip.source_function_create(serve, package, &fault);
    if (source && (package->archive = zip.open_from_source(source, ZIP_RDONLY, &fault)))
        return package;
    ctg_error_set(error, 0,
                  fault.zip_err == ZIP_ER_MEMORY
                      ? "out of memory"
                      : "is not a whole zip archive, as an Excel workbook must be; copy it again, "
                        "or check `input-format`");
    zip.source_free(source);
    zip.error_fini(&fault);
    free(package);
    return NULL;
}

void xlsx_package_close(xlsx_package *package) {
    if (package)
        zip.discard(package->archive);
    free(package);
}

/* Names of parts ignore case, and some writers part their folders with backslashes. */
static bool find_part(const xlsx_package *package, const char *part, zip_stat_t *entry) {
    char other[1024];
    snprintf(other, sizeof other, "%s", part);
    for (char *slash = other; (slash = strchr(slash, '/'));)
        *slash = '\\';
    return zip.stat(package->archive, part, 0, entry) == 0 ||
           zip.stat(package->archive, part, ZIP_FL_NOCASE, entry) == 0 ||
           zip.stat(package->archive, other, ZIP_FL_NOCASE, entry) == 0;
}

bool xlsx_has_part(const xlsx_package *package, const char *part) {
    zip_stat_t entry;
    return find_part(package, part, &entry);
}

typedef struct {
    XML_Parser parser;
    const char *part;
    xlsx_handlers handlers;
    void *state;
    ctg_error *error;
    int depth;
    size_t unparsed_bytes; /* Given to expat since it last reported anything. */
    bool has_failed, is_stopped;
} parsing;

static const char *local_name(const char *name) {
    for (const char *at = name; *at; at++)
        if (*at == ':')
            return at + 1;
    return name;
}

static void go_on_if(parsing *run, bool succeeded) {
    run->unparsed_bytes = 0;
    run->has_failed = !succeeded;
    run->is_stopped = !succeeded || (run->handlers.is_done && *run->handlers.is_done);
    if (run->is_stopped)
        xml.StopParser(run->parser, XML_FALSE);
}

static void on_start(void *state, const char *name, const char **attributes) {
    parsing *run = state;
    if (run->is_stopped)
        return;
    if (++run->depth > MAX_DEPTH)
        go_on_if(run, CTG_FAIL(run->error, "its part %s is nested over %d deep, the limit",
                               run->part, MAX_DEPTH));
    else
        go_on_if(run, !run->handlers.start || run->handlers.start(run->state, local_name(name),
                                                                  attributes, run->error));
}

static void on_text(void *state, const char *text, int length) {
    parsing *run = state;
    if (!run->is_stopped)
        go_on_if(run, !run->handlers.text ||
                          run->handlers.text(run->state, text, (size_t)length, run->error));
}

static void on_end(void *state, const char *name) {
    parsing *run = state;
    run->depth--;
    if (!run->is_stopped)
        go_on_if(run,
                 !run->handlers.end || run->handlers.end(run->state, local_name(name), run->error));
}

/* Entities can be declared only here, so none is ever expanded or fetched. */
static void on_doctype(void *state, const char *name, const char *system_id, const char *public_id,
                       int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    parsing *run = state;
    go_on_if(run, CTG_FAIL(run->error,
                           "its part %s has a DOCTYPE, which could declare XML entities and which "
                           "no workbook may have; save it again from a spreadsheet program",
                           run->part));
}

static bool fail_as_damaged(const char *part, const char *cause, ctg_error *error) {
    return CTG_FAIL(error, "its part %s is damaged (%s); copy or save the workbook again", part,
                    cause);
}

static bool fail_as_too_large(const xlsx_package *package, const char *part, ctg_error *error) {
    return CTG_FAIL(error,
                    "its part %s expands to over %d MiB, the limit for a workbook of this size; "
                    "save the sheet as CSV",
                    part, (int)(package->part_limit / MIB));
}

static bool feed(xlsx_package *package, zip_file_t *file, uint64_t size, parsing *run) {
    for (zip_int64_t count = 1; count > 0;) {
        if ((count = zip.fread(file, package->chunk, CHUNK_BYTES)) < 0)
            return fail_as_damaged(run->part, zip.file_strerror(file), run->error);
        if ((uint64_t)count > size)
            return fail_as_damaged(run->part, "it is longer than stated", run->error);
        size -= (uint64_t)count;
        /* A sheet is read twice at most, unless many sheets name one part. */
        if ((package->bytes_read += (uint64_t)count) > 3 * package->part_limit)
            return fail_as_too_large(package, run->part, run->error);
        if ((run->unparsed_bytes += (size_t)count) > MAX_TAG_BYTES)
            return CTG_FAIL(run->error, "its part %s has a tag of over %d MiB, the limit",
                            run->part, MAX_TAG_BYTES / MIB);
        if (xml.Parse(run->parser, package->chunk, (int)count, count == 0) == XML_STATUS_OK)
            continue;
        if (run->is_stopped)
            return !run->has_failed;
        enum XML_Error code = xml.GetErrorCode(run->parser);
        return code == XML_ERROR_NO_MEMORY
                   ? CTG_NO_MEMORY(run->error)
                   : fail_as_damaged(run->part, xml.ErrorString(code), run->error);
    }
    return true;
}

bool xlsx_parse(xlsx_package *package, const char *part, xlsx_handlers handlers, void *state,
                ctg_error *error) {
    zip_stat_t entry;
    if (!find_part(package, part, &entry))
        return fail_as_damaged(part, "it is absent", error);
    if (entry.size > package->part_limit)
        return fail_as_too_large(package, part, error);
    zip_file_t *file = zip.fopen_index(package->archive, entry.index, 0);
    if (!file)
        return fail_as_damaged(part, zip.strerror(package->archive), error);
    parsing run = {.parser = xml.ParserCreate(NULL),
                   .part = part,
                   .handlers = handlers,
                   .state = state,
                   .error = error};
    bool done = run.parser || CTG_NO_MEMORY(error);
    if (done) {
        xml.SetUserData(run.parser, &run);
        xml.SetElementHandler(run.parser, on_start, on_end);
        xml.SetCharacterDataHandler(run.parser, on_text);
        xml.SetStartDoctypeDeclHandler(run.parser, on_doctype);
        done = feed(package, file, entry.size, &run);
        xml.ParserFree(run.parser);
    }
    zip.fclose(file);
    return done;
}

const char *xlsx_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(*attributes), name) == 0 && strncmp(*attributes, "xmlns", 5) != 0)
            return attributes[1];
    return "";
}

bool xlsx_flag(const char **attributes, const char *name) {
    const char *value = xlsx_attribute(attributes, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

long xlsx_count(const char *text) {
    long count = 0;
    const char *at = text;
    for (; *at >= '0' && *at <= '9' && at - text < 9; at++)
        count = count * 10 + (*at - '0');
    return at > text && !*at ? count : -1;
}
