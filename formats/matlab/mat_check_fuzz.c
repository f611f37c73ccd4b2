/* The check alone. It starts no process, and so runs far faster than mat_fuzz.c. */
#include "formats/input/fuzzing.h"
#include "formats/matlab/check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ctg_stream *stream = ctg_stream_of((ctg_bytes){data, size}, NULL);
    ctg_error error = {0};
    size_t count = 0;
    if (stream && mat_check(stream, &count, &error) == MAT_NO_VERSION)
        fuzz_require(error.message[0]);
    fuzz_require(count <= MAT_MAX_ARRAYS);
    ctg_stream_close(stream);
    return 0;
}
