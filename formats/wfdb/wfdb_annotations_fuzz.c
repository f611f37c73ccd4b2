#include "formats/input/fuzzing.h"
#include "formats/wfdb/annotation_list.h"
#include "formats/wfdb/annotations.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ctg_bytes bytes = {data, size};
    wfdb_annotations_plausible(bytes, size % 2);
    return fuzz_format(&ctg_format_wfdb_annotations, NULL, (ctg_read_options){.rate_hz = 360},
                       bytes);
}
