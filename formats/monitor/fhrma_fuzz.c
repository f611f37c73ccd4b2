#include "formats/input/fuzzing.h"
#include "formats/monitor/fhrma.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_format(&ctg_format_fhr, NULL, (ctg_read_options){0}, (ctg_bytes){data, size});
    return fuzz_format(&ctg_format_fhrm, NULL, (ctg_read_options){0}, (ctg_bytes){data, size});
}
