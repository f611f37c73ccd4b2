#include "formats/fuzzing.h"
#include "formats/riff.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ctg_stream *stream = ctg_stream_of((ctg_bytes){data, size}, NULL);
    ctg_riff riff;
    fuzz_require(stream && ctg_riff_inspect(stream, &riff, NULL) && riff.data_offset <= size);
    ctg_stream_close(stream);
    return 0;
}
