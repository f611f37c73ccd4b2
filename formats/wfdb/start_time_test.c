#include "formats/wfdb/start_time.h"

#include "core/array.h"
#include "core/testing.h"

TEST(starts_are_read_or_left_unknown) {
    static const struct {
        const char *time, *date, *expected;
        size_t warnings;
    } cases[] = {
        {"8:26:04", "8/05/2014", "2014-05-08T08:26:04", 0},
        {"19:46:25.757", "29/02/2112", "2112-02-29T19:46:25.757000", 0},
        {"12:30.000", "01/01/2000", "2000-01-01T00:12:30", 0},
        {"08:26:04", "2014-05-08", "2014-05-08T08:26:04", 1},
        {"19:46:25", "", "", 0},
        {"0:0:0", "0/0/0", "", 0},
        {"08:26:04", "31/02/2014", "", 1},
        {"08:26:04", "08/05/14", "", 1},
        {"25:26:04", "08/05/2014", "", 1},
    };
    for (size_t i = 0; i < CTG_COUNT(cases); i++) {
        char start_time[32] = "";
        ctg_warnings warnings = {0};
        wfdb_start_time(cases[i].time, cases[i].date, start_time, sizeof start_time, &warnings);
        assert_string_equal(start_time, cases[i].expected);
        assert_int_equal(warnings.count, cases[i].warnings);
        ctg_warnings_clear(&warnings);
    }
}

RUN_TESTS(cmocka_unit_test(starts_are_read_or_left_unknown))
