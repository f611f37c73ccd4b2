#include "cmd/common/option_check.h"

#include <stdio.h>
#include <string.h>

/* The parser adds these to every tool. */
static const ctg_option BUILT_IN[] = {{.name = "help", .letter = 'h'}, {.name = "version"}, {0}};

static bool is_negation(const ctg_option *option, const ctg_option *of) {
    return of->type == CTG_AS_SWITCH && strncmp(option->name, "no-", 3) == 0 &&
           strcmp(option->name + 3, of->name) == 0;
}

static bool is_listed(const char *name, const char *list) {
    char spaced[64];
    snprintf(spaced, sizeof spaced, " %s ", name);
    return list && strstr(list, spaced);
}

static bool check_against(const ctg_option *option, const ctg_option *table, const char *redefined,
                          ctg_error *error) {
    for (const ctg_option *other = table; other->name; other++) {
        bool same_name = strcmp(option->name, other->name) == 0;
        if (other == option || (same_name && is_listed(option->name, redefined)))
            continue;
        if (same_name || is_negation(option, other))
            return CTG_FAIL(error, "programming error: two options are named --%s", option->name);
        if (option->letter && option->letter == other->letter)
            return CTG_FAIL(error, "programming error: --%s and --%s are both -%c", option->name,
                            other->name, option->letter);
    }
    return true;
}

bool cli_check_options(const cli_command *command, const char *redefined, ctg_error *error) {
    for (size_t g = 0; g < command->groups.count; g++) {
        for (const ctg_option *option = command->groups.items[g].options; option->name; option++) {
            bool is_clear = check_against(option, BUILT_IN, NULL, error);
            for (size_t other = 0; is_clear && other < command->groups.count; other++)
                is_clear =
                    check_against(option, command->groups.items[other].options, redefined, error);
            if (!is_clear)
                return false;
        }
    }
    return true;
}
