#include "cmd/common/option_check.h"

#include "cmd/common/settings.h"
#include "core/array.h"
#include "core/testing.h"

/* Returns the complaint about `option` beside the shared groups, or "" if there is none. */
static const char *complaint(cli_option option, const char *redefined) {
    static ctg_error error;
    cli_settings settings = cli_default_settings();
    const cli_option own[] = {option, {0}};
    const cli_group groups[] = {
        {"Own", own, &settings, false}, cli_input_group(&settings),   cli_heart_group(&settings),
        cli_output_group(&settings),    cli_running_group(&settings), cli_cohort_group(&settings),
    };
    const cli_command command = {"tool", "", "", groups, CTG_COUNT(groups)};
    return cli_check_options(&command, redefined, &error) ? "" : error.message;
}

TEST(a_new_name_passes) {
    assert_string_equal(complaint((cli_option){.name = "novel", .letter = 'n'}, NULL), "");
}

TEST(a_used_name_or_letter_fails) {
    static const char *const used[] = {"format", "rate", "resume", "help", "version", "no-gate"};
    for (size_t i = 0; i < CTG_COUNT(used); i++)
        assert_non_null(strstr(complaint((cli_option){.name = used[i]}, NULL), used[i]));
    assert_non_null(strstr(complaint((cli_option){.name = "novel", .letter = 'j'}, NULL), "-j"));
    assert_non_null(strstr(complaint((cli_option){.name = "novel", .letter = 'h'}, NULL), "-h"));
}

TEST(only_the_listed_name_may_be_redefined) {
    assert_string_equal(complaint((cli_option){.name = "format"}, " to format "), "");
    assert_string_not_equal(complaint((cli_option){.name = "format"}, " input-format "), "");
}

TEST(a_tool_with_a_duplicate_does_not_start) {
    cli_settings settings = cli_default_settings();
    char message[200] = "";
    settings.messages.file = fmemopen(message, sizeof message, "w");
    const cli_option own[] = {{.name = "summary"}, {0}};
    const cli_group groups[] = {{"Own", own, &settings, false}, cli_output_group(&settings)};
    const cli_command command = {"tool", "", "", groups, CTG_COUNT(groups)};
    int status = CLI_DONE;
    assert_false(cli_start(&command, &settings, 1, (char *[]){"tool", NULL}, &status));
    fclose(settings.messages.file);
    assert_int_equal(status, CLI_TROUBLE);
    assert_string_equal(message, "tool: programming error: two options are named --summary\n");
}

RUN_TESTS(cmocka_unit_test(a_new_name_passes), cmocka_unit_test(a_used_name_or_letter_fails),
          cmocka_unit_test(only_the_listed_name_may_be_redefined),
          cmocka_unit_test(a_tool_with_a_duplicate_does_not_start))
