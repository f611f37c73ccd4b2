#include "core/options.h"

#include "core/array.h"
#include "core/testing.h"

TEST(options_in_a_message_become_flags) {
    static const char *const cases[][2] = {
        {"`step` needs `window`", "--step needs --window"},
        {"give `subject=adult`; or `scale=0.01`", "give --subject adult; or --scale 0.01"},
        {"no column '`rate`'", "no column '`rate`'"},
        {"a ` alone, `Odd` and `open=", "a ` alone, `Odd` and `open="},
    };
    for (size_t i = 0; i < CTG_COUNT(cases); i++) {
        char spelt[CTG_MESSAGE_SIZE];
        ctg_spell_as_flags(cases[i][0], spelt, sizeof spelt);
        assert_string_equal(spelt, cases[i][1]);
    }
}

TEST(a_spelt_message_is_cut_to_fit) {
    char spelt[8];
    ctg_spell_as_flags("give `subject=adult`", spelt, sizeof spelt);
    assert_string_equal(spelt, "give --");
}

RUN_TESTS(cmocka_unit_test(options_in_a_message_become_flags),
          cmocka_unit_test(a_spelt_message_is_cut_to_fit))
