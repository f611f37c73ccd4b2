#include <stdio.h>
#include <unistd.h>

#include "core/array.h"
#include "core/testing.h"
#include "ctg/analyser.h"

static const char *const COMMENTS[] = {"#pH 7\n#Ward 3\n#Apgar 9\n", "#Ward: east\n#pH 7.25\n"};

static size_t column_of(const ctg_table *table, const char *name, ctg_column_type type) {
    int column = ctg_table_find(table, name);
    require(column >= 0);
    assert_int_equal(ctg_table_type(table, (size_t)column), type);
    return (size_t)column;
}

TEST(a_column_has_one_type_in_all_records) {
    char folder[] = P_tmpdir "/ctg-test-XXXXXX", paths[CTG_COUNT(COMMENTS)][sizeof folder + 8];
    ctg_error error;
    ctg_analyser *analyser = ctg_analyser_new("features", &error);
    require(analyser && mkdtemp(folder) && ctg_analyser_set(analyser, "metadata", "true", &error) &&
            ctg_analyser_set(analyser, "jobs", "2", &error));
    char signal_path[sizeof folder + 8];
    snprintf(signal_path, sizeof signal_path, "%s/r.dat", folder);
    FILE *signal_file = fopen(signal_path, "wb");
    const int16_t no_rates[240] = {0};
    require(signal_file && fwrite(no_rates, sizeof no_rates, 1, signal_file) == 1 &&
            fclose(signal_file) == 0);
    for (size_t i = 0; i < CTG_COUNT(COMMENTS); i++) {
        snprintf(paths[i], sizeof paths[i], "%s/%c.hea", folder, (int)('a' + i));
        FILE *file = fopen(paths[i], "w");
        require(file);
        fprintf(file, "r 1 4 240\nr.dat 16 1/bpm 12 0 0 0 0 FHR\n%s", COMMENTS[i]);
        require(fclose(file) == 0 && ctg_analyser_add_path(analyser, paths[i], &error));
    }
    ctg_table *table = ctg_analyser_run(analyser, &error);
    ctg_analyser_free(analyser);
    for (size_t i = 0; i < CTG_COUNT(COMMENTS); i++)
        unlink(paths[i]);
    unlink(signal_path);
    rmdir(folder);

    require(table && ctg_table_rows(table) == 2);
    const double *ph = ctg_table_numbers(table, column_of(table, "meta_ph", CTG_COLUMN_NUMBER));
    assert_true(ph[0] == 7 && ph[1] == 7.25);
    const double *apgar =
        ctg_table_numbers(table, column_of(table, "meta_apgar", CTG_COLUMN_INTEGER));
    assert_true(apgar[0] == 9 && isnan(apgar[1]));
    size_t ward = column_of(table, "meta_ward", CTG_COLUMN_TEXT);
    assert_string_equal(ctg_table_text(table, ward, 0), "3");
    assert_string_equal(ctg_table_text(table, ward, 1), "east");
    ctg_table_free(table);
}

RUN_TESTS(cmocka_unit_test(a_column_has_one_type_in_all_records))
