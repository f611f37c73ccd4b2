#include "formats/input/fuzzing.h"
#include "formats/text/csv.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ctg_pairing pairing = {.names = {"1", "2"}};
    /* The length picks the options, so that any table serves as a sample. */
    const ctg_read_options options[] = {
        {0},
        {.rate_hz = 4},
        {.live = true},
        {.pairing = &pairing, .by_row = true, .decimal = CTG_DECIMAL_COMMA},
        {.time_unit = CTG_UNIT_MS, .encoding = "CP1252", .columns = "time,fhr,-,toco"},
        {.rate_hz = 500, .scale = "0.01", .takes_no_rows = true},
        {.record_column = "subject,id"},
    };
    fuzz_format(&ctg_format_csv, NULL, options[size % (sizeof options / sizeof *options)],
                (ctg_bytes){data, size});
    free(pairing.rows);
    return 0;
}
