#include "formats/input/fuzzing.h"
#include "formats/text/json.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format(&ctg_format_json, NULL, (ctg_read_options){.live = size % 2},
                       (ctg_bytes){data, size});
}
