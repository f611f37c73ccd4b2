#include "cmd/common/option_check.h"

#include "cmd/common/settings.h"
#include "core/array.h"
#include "core/job.h"
#include "core/testing.h"

/* Returns the complaint about `option` beside the shared groups, or "" if there is none. */
static const char *complaint(ctg_option option, const char *redefined) {
    static ctg_error error;
    ctg_settings run = ctg_default_settings();
    cli_settings settings = {.run = &run};
    const ctg_option own[] = {option, {0}};
    ctg_option_group groups[CTG_MAX_GROUPS] = {
        {"Own", own, &settings, false}, ctg_input_group(&run), ctg_heart_group(&run)};
    size_t count = cli_add_table_options(&settings, groups, 3);
    count = cli_add_cohort_options(&settings, groups,
                                   cli_add_running_options(&settings, groups, count));
    const cli_command command = {"tool", "", "", {groups, count}};
    return cli_check_options(&command, redefined, &error) ? "" : error.message;
}

TEST(a_new_name_passes) {
    assert_string_equal(complaint((ctg_option){.name = "novel", .letter = 'n'}, NULL), "");
}

TEST(a_used_name_or_letter_fails) {
    static const char *const used[] = {"format", "rate", "resume", "help", "version", "no-gate"};
    for (size_t i = 0; i < CTG_COUNT(used); i++)
        assert_non_null(strstr(complaint((ctg_option){.name = used[i]}, NULL), used[i]));
    assert_non_null(strstr(complaint((ctg_option){.name = "novel", .letter = 'j'}, NULL), "-j"));
    assert_non_null(strstr(complaint((ctg_option){.name = "novel", .letter = 'h'}, NULL), "-h"));
}

TEST(only_the_listed_name_may_be_redefined) {
    assert_string_equal(complaint((ctg_option){.name = "format"}, " to format "), "");
    assert_string_not_equal(complaint((ctg_option){.name = "format"}, " input-format "), "");
}

TEST(a_tool_with_a_duplicate_does_not_start) {
    ctg_settings run = ctg_default_settings();
    cli_settings settings = {.run = &run};
    char message[200] = "";
    settings.messages.file = fmemopen(message, sizeof message, "w");
    const ctg_option own[] = {{.name = "summary"}, {0}};
    ctg_option_group groups[CTG_MAX_GROUPS] = {{"Own", own, &settings, false}};
    const cli_command command = {
        "tool", "", "", {groups, cli_add_table_options(&settings, groups, 1)}};
    int status = CLI_DONE;
    assert_false(cli_start(&command, &settings, 1, (char *[]){"tool", NULL}, &status));
    fclose(settings.messages.file);
    assert_int_equal(status, CLI_TROUBLE);
    assert_string_equal(message, "tool: programming error: two options are named --summary\n");
}

RUN_TESTS(cmocka_unit_test(a_new_name_passes), cmocka_unit_test(a_used_name_or_letter_fails),
          cmocka_unit_test(only_the_listed_name_may_be_redefined),
          cmocka_unit_test(a_tool_with_a_duplicate_does_not_start))
