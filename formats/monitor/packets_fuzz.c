#include "formats/input/fuzzing.h"
#include "formats/monitor/packets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format(&ctg_format_packets, NULL, (ctg_read_options){0}, (ctg_bytes){data, size});
}
