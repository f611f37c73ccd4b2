#include "formats/tables/field.h"

#include <string.h>

#include "core/testing.h"
#include "formats/stream/utf8.h"
#include "formats/text/cell.h"

static void assert_spelt(double value, int decimals, const char *expected) {
    char text[CTG_NUMBER_SIZE];
    assert_int_equal(ctg_format_number(value, decimals, text), strlen(expected));
    assert_string_equal(text, expected);
}

TEST(spells_numbers) {
    assert_spelt(140.256, 2, "140.26");
    assert_spelt(0.05, 2, "0.05");
    assert_spelt(-0.001, 2, "0.00");
    assert_spelt(-7.5, 0, "-8");
    assert_spelt(0.1, CTG_EXACT, "0.1");
    assert_spelt(140, CTG_EXACT, "140");
    assert_spelt(1e300, 2, "1e+300");
    assert_spelt(1e-12, CTG_EXACT, "1e-12");
}

TEST(exact_numbers_read_back_and_fixed_ones_match_printf) {
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        char text[CTG_NUMBER_SIZE], expected[CTG_NUMBER_SIZE];
        double value = test_normal(&seed) * pow(10, 6 * test_normal(&seed));
        ctg_format_number(value, CTG_EXACT, text);
        assert_true(strtod(text, NULL) == value);
        value = 1000 * test_uniform(&seed);
        ctg_format_number(value, i % 7, text);
        snprintf(expected, sizeof expected, "%.*f", i % 7, value);
        assert_string_equal(text, expected);
    }
}

TEST(exact_numbers_have_the_digits_of_printf_and_are_read_as_by_strtod) {
    uint64_t seed = 2;
    for (int i = 0; i < 40000; i++) {
        char text[CTG_NUMBER_SIZE], expected[CTG_NUMBER_SIZE];
        double value = pow(10, 19 * test_uniform(&seed) - 4), power = pow(10, ceil(log10(value)));
        /* Short binary fractions end in ties, and a power of ten has a digit more than its
         * neighbour. */
        const double values[] = {value, (float)value, nextafter(power, 0), power,
                                 round(value) + 0.5};
        value = values[i % 5] * (i % 2 ? -1 : 1);
        snprintf(expected, sizeof expected, "%.15g", value);
        if (strtod(expected, NULL) != value)
            snprintf(expected, sizeof expected, "%.17g", value);
        assert_spelt(value, CTG_EXACT, expected);

        double read;
        snprintf(text, sizeof text, "%.*f", i % 19, value);
        if (ctg_read_plain_number(text, &read))
            assert_true(read == strtod(text, NULL));
        else
            assert_true(strlen(text) > 15);
    }
}

TEST(rows_may_be_of_any_length) {
    enum { COUNT = 3000 };
    static ctg_field fields[COUNT];
    static char quotes[COUNT + 1];
    memset(quotes, '"', COUNT);
    fields[0] = ctg_text("", quotes);
    for (size_t i = 1; i < COUNT; i++)
        fields[i] = ctg_number("", i % 1000 ? NAN : 1.5, 1);
    char *text = NULL;
    size_t size = 0, csv_size = (2 * COUNT + 2) + COUNT + 2 * strlen("1.5");
    FILE *file = open_memstream(&text, &size);
    require(file);
    ctg_put_csv_row(file, CTG_FIELDS(fields));
    ctg_put_json_members(file, CTG_FIELDS(fields));
    fclose(file);
    assert_int_equal(strcspn(text, "\n") + 1, csv_size);
    assert_int_equal(size - csv_size, (2 * COUNT + 5) + (COUNT - 1) * strlen(",\"\":null") - 2);
    free(text);
}

static void assert_written(ctg_field field, const char *csv, const char *json) {
    char text[64] = "", expected[64];
    FILE *file = fmemopen(text, sizeof text, "w");
    ctg_put_csv(file, &field);
    fputc(' ', file);
    ctg_put_json(file, &field);
    fclose(file);
    snprintf(expected, sizeof expected, "%s %s", csv, json);
    assert_string_equal(text, expected);
}

TEST(writes_missing_values_and_awkward_text) {
    assert_written(ctg_number("", NAN, 2), "", "null");
    assert_written(ctg_number("", INFINITY, 2), "", "null");
    assert_written(ctg_text("", "-1"), "'-1", "\"-1\"");
    assert_written(ctg_text("", "'=1"), "''=1", "\"'=1\"");
    assert_written(ctg_text("", "'tis"), "'tis", "\"'tis\"");
    assert_written(ctg_text("", "a\"\n\\"), "\"a\"\"\n\\\"", "\"a\\\"\\u000a\\\\\"");
    assert_written(ctg_text("", "\xb5V \xc2\xb5V"), "µV µV", "\"µV µV\"");
}

TEST(copies_text_as_whole_utf8_characters) {
    char copy[6];
    ctg_utf8_copy(copy, sizeof copy, " \xb5V  x", 5);
    assert_string_equal(copy, "µV");
    ctg_utf8_copy(copy, sizeof copy, "ééé", 6);
    assert_string_equal(copy, "éé");
    assert_int_equal(ctg_utf8_length("\xc0\x80", 2), 0);
    assert_int_equal(ctg_utf8_length("\xed\xa0\x80", 3), 0);
    assert_int_equal(ctg_utf8_length("\xf0\x9f\x92\x93", 4), 4);
}

RUN_TESTS(cmocka_unit_test(spells_numbers),
          cmocka_unit_test(exact_numbers_read_back_and_fixed_ones_match_printf),
          cmocka_unit_test(exact_numbers_have_the_digits_of_printf_and_are_read_as_by_strtod),
          cmocka_unit_test(rows_may_be_of_any_length),
          cmocka_unit_test(writes_missing_values_and_awkward_text),
          cmocka_unit_test(copies_text_as_whole_utf8_characters))
