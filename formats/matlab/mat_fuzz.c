#include "formats/input/fuzzing.h"
#include "formats/matlab/check.h"
#include "formats/matlab/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const ctg_read_options options[] = {
        {0}, {.rate_hz = 4}, {.variable = "s,fhr"}, {.decimal = CTG_DECIMAL_COMMA}};
    /* Version 7.3 is left to HDF5, in a process that the fuzzer cannot follow. */
    ctg_bytes bytes = {data, size};
    if (mat_version_of(bytes) == MAT_VERSION_7_3)
        return 0;
    /* Sizes of version 5 are multiples of 8. */
    return fuzz_format(&ctg_format_mat, NULL,
                       options[size / 8 % (sizeof options / sizeof *options)], bytes);
}
