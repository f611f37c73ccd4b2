/* An input is a header, a segment's header and a signal file, with a NUL after each header. They
 * become r.hea, s.hea and r.dat in a temporary folder. */
#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "core/metadata.h"
#include "formats/input/fuzzing.h"
#include "formats/wfdb/reader.h"

static const char *const names[] = {"r.hea", "s.hea", "r.dat"};
static char folder[] = P_tmpdir "/ctg-fuzz-XXXXXX", paths[CTG_COUNT(names)][sizeof folder + 8];

static void remove_folder(void) {
    for (size_t i = 0; i < CTG_COUNT(names); i++)
        unlink(paths[i]);
    rmdir(folder);
}

static void make_folder(void) {
    fuzz_require(mkdtemp(folder) && atexit(remove_folder) == 0);
    for (size_t i = 0; i < CTG_COUNT(names); i++)
        snprintf(paths[i], sizeof paths[i], "%s/%s", folder, names[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!paths[0][0])
        make_folder();
    ctg_bytes parts[CTG_COUNT(names)];
    for (size_t i = 0, at = 0; i < CTG_COUNT(names); i++) {
        bool is_last = i + 1 == CTG_COUNT(names);
        size_t count = is_last ? size - at : strnlen((const char *)data + at, size - at);
        parts[i] = (ctg_bytes){data + at, count};
        at = ctg_min_size(at + count + 1, size);
        unlink(paths[i]);
        FILE *file = fopen(paths[i], "wb");
        fuzz_require(file && fwrite(parts[i].data, 1, count, file) == count && fclose(file) == 0);
    }
    ctg_metadata metadata = {.keeps_personal = true};
    int result = fuzz_format(&ctg_format_wfdb, paths[0], (ctg_read_options){.metadata = &metadata},
                             parts[0]);
    ctg_metadata_clear(&metadata);
    return result;
}
