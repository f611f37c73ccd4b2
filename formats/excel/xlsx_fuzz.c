/* Few changes to a zip archive get past its checksums. So unless the input is one, it is cut at its
 * NULs into XML, which goes into the parts of a sound archive. */
#include <zlib.h>

#include "core/array.h"
#include "formats/excel/reader.h"
#include "formats/input/fuzzing.h"

static const struct {
    const char *name, *before, *after;
} parts[] = {
    {"xl/s.xml", "<worksheet><sheetData>", "</sheetData></worksheet>"},
    {"xl/t.xml", "<sst>", "</sst>"},
    {"xl/f.xml", "<styleSheet>", "</styleSheet>"},
    {"xl/workbook.xml", "<workbook><sheet name='a' id='1'/>", "</workbook>"},
    {"xl/_rels/workbook.xml.rels",
     "<r><r Id='1' Type='/worksheet' Target='s.xml'/><r Type='/sharedStrings' Target='t.xml'/>"
     "<r Type='/styles' Target='f.xml'/>",
     "</r>"},
};

static void put(FILE *file, size_t value, int bytes) {
    for (; bytes > 0; bytes--, value >>= 8)
        fputc((int)(value & 0xff), file);
}

/* What a part's own header and its entry in the directory have in common. */
static void put_entry(FILE *file, const char *name, const char *text) {
    put(file, 20, 10); /* The version, and then no flags, compression or date. */
    put(file, crc32(0, (const Bytef *)text, (uInt)strlen(text)), 4);
    put(file, strlen(text), 4);
    put(file, strlen(text), 4);
    put(file, strlen(name), 4);
}

static void write_archive(FILE *file, ctg_bytes rest) {
    char *texts[CTG_COUNT(parts)];
    size_t starts[CTG_COUNT(parts)];
    for (size_t p = 0; p < CTG_COUNT(parts); p++) {
        size_t length = strnlen((const char *)rest.data, rest.count);
        fuzz_require(asprintf(&texts[p], "%s%.*s%s", parts[p].before, (int)length,
                              length ? (const char *)rest.data : "", parts[p].after) > 0);
        length += length < rest.count;
        rest = (ctg_bytes){rest.data + length, rest.count - length};
        starts[p] = (size_t)ftell(file);
        fputs("PK\3\4", file);
        put_entry(file, parts[p].name, texts[p]);
        fprintf(file, "%s%s", parts[p].name, texts[p]);
    }
    size_t directory = (size_t)ftell(file);
    for (size_t p = 0; p < CTG_COUNT(parts); p++) {
        fputs("PK\1\2\24\3", file);
        put_entry(file, parts[p].name, texts[p]);
        put(file, 0, 10);
        put(file, starts[p], 4);
        fputs(parts[p].name, file);
        free(texts[p]);
    }
    size_t end = (size_t)ftell(file);
    fputs("PK\5\6", file);
    put(file, 0, 4);
    put(file, CTG_COUNT(parts), 2);
    put(file, CTG_COUNT(parts), 2);
    put(file, end - directory, 4);
    put(file, directory, 6);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const ctg_read_options options[] = {
        {0}, {.rate_hz = 4, .sheet = "1"}, {.decimal = CTG_DECIMAL_COMMA}};
    ctg_bytes bytes = {data, size};
    char *archive = NULL;
    if (size > 0 && ctg_format_xlsx.probe(bytes, NULL) == CTG_UNLIKE) {
        size_t length = 0;
        FILE *file = open_memstream(&archive, &length);
        fuzz_require(file != NULL);
        write_archive(file, bytes);
        fuzz_require(fclose(file) == 0);
        bytes = (ctg_bytes){(const uint8_t *)archive, length};
    }
    fuzz_format(&ctg_format_xlsx, NULL, options[size % CTG_COUNT(options)], bytes);
    free(archive);
    return 0;
}
