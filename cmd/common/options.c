#include "cmd/common/options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

/* What getopt_long() returns: an entry's index from CODE_SET, or for --no-name from CODE_UNSET. */
enum { CODE_VERSION = 256, CODE_SET = 512, CODE_UNSET = CODE_SET + CTG_MAX_OPTIONS };

typedef struct {
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count;
    struct option longs[2 * CTG_MAX_OPTIONS + 3];
    char negated[CTG_MAX_OPTIONS][48];
    char shorts[2 * CTG_MAX_OPTIONS + 3];
} parser;

static void prepare(parser *tables, const cli_command *command) {
    tables->count = ctg_list_options(command->groups, tables->entries);
    struct option *next = tables->longs;
    char *letter = stpcpy(tables->shorts, ":h");
    for (size_t i = 0; i < tables->count; i++) {
        const ctg_option *option = tables->entries[i].option;
        bool has_value = ctg_takes_value(option);
        *next++ = (struct option){option->name, has_value, NULL, CODE_SET + (int)i};
        if (option->type == CTG_AS_SWITCH) {
            snprintf(tables->negated[i], sizeof tables->negated[i], "no-%s", option->name);
            *next++ = (struct option){tables->negated[i], no_argument, NULL, CODE_UNSET + (int)i};
        }
        if (option->letter)
            *letter++ = option->letter;
        if (option->letter && has_value)
            *letter++ = ':';
    }
    *next++ = (struct option){"help", no_argument, NULL, 'h'};
    *next = (struct option){"version", no_argument, NULL, CODE_VERSION};
}

/* An abbreviation that works today would break when a later version adds a like-named option. */
static bool check_spelt_out(const struct option *matched, char **argv, ctg_error *error) {
    const char *word = argv[optind - (optarg && optarg == argv[optind - 1] ? 2 : 1)];
    int length = (int)strcspn(word, "=");
    return (size_t)length == 2 + strlen(matched->name) ||
           CTG_FAIL(error, "no option %.*s; did you mean --%s?", length, word, matched->name);
}

static bool take_option(const parser *tables, int code, char **argv, ctg_error *error) {
    if (code == ':')
        return CTG_FAIL(error, "%s needs a value", argv[optind - 1]);
    if (code == '?' && optopt >= CODE_VERSION)
        return CTG_FAIL(error, "%s: this option takes no value", argv[optind - 1]);
    if (code == '?')
        return optopt ? CTG_FAIL(error, "no option -%c", optopt)
                      : CTG_FAIL(error, "no option %s", argv[optind - 1]);
    for (size_t i = 0; code < CODE_SET && i < tables->count; i++)
        if (tables->entries[i].option->letter == code)
            code = CODE_SET + (int)i;
    const ctg_option_entry *entry = &tables->entries[(code - CODE_SET) % CTG_MAX_OPTIONS];
    const char *value = ctg_takes_value(entry->option) ? optarg
                        : code < CODE_UNSET            ? "true"
                                                       : "false";
    return ctg_set_member(entry->option, entry->group->target, value, error);
}

cli_parsed cli_parse(const cli_command *command, int argc, char **argv, int *first_operand,
                     ctg_error *error) {
    parser tables = {0};
    prepare(&tables, command);
    /* Options are only gathered at first, so that --help shows the defaults wherever it stands. */
    for (int pass = 0; pass < 2; pass++) {
        optind = opterr = 0;
        for (int code, index = -1;
             (code = getopt_long(argc, argv, tables.shorts, tables.longs, &index)) != -1;
             index = -1) {
            if (code == 'h')
                cli_print_help(command);
            else if (code == CODE_VERSION)
                printf("%s %s\n", command->name, CTG_VERSION);
            if (code == 'h' || code == CODE_VERSION)
                return CLI_ANSWERED;
            if ((index >= 0 && !check_spelt_out(&tables.longs[index], argv, error)) ||
                ((pass == 1 || code == ':' || code == '?') &&
                 !take_option(&tables, code, argv, error)))
                return CLI_MISUSED;
        }
    }
    *first_operand = optind;
    return CLI_PROCEED;
}
