#include "formats/edf/reader.h"
#include "formats/input/fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format(&ctg_format_edf, NULL, (ctg_read_options){0}, (ctg_bytes){data, size});
}
