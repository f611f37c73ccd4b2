#include "cmd/common/options.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cmd/common/option_list.h"
#include "ctg/pipeline.h"

/* What getopt_long() returns: an entry's index from CODE_SET, or for --no-name from CODE_UNSET. */
enum { CODE_VERSION = 256, CODE_SET = 512, CODE_UNSET = CODE_SET + CLI_MAX_OPTIONS };

typedef struct {
    cli_entry entries[CLI_MAX_OPTIONS];
    size_t count;
    struct option longs[2 * CLI_MAX_OPTIONS + 3];
    char negated[CLI_MAX_OPTIONS][48];
    char shorts[2 * CLI_MAX_OPTIONS + 3];
} parser;

static double parse_number(const char *text) {
    char *end = NULL;
    double value = strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789+-.eE")] ? value : NAN;
}

double cli_parse_time(const char *text) {
    if (!strchr(text, ':'))
        return parse_number(text);
    double sign = text[0] == '-' ? -1 : 1, seconds = 0;
    text += sign < 0;
    for (int part = 0; part < 3; part++) {
        size_t length = strspn(text, strchr(text, ':') ? "0123456789" : "0123456789.");
        char *end = NULL;
        double value = strtod(text, &end);
        if (length == 0 || end != text + length || (part > 0 && value >= 60))
            break;
        seconds = 60 * seconds + value;
        if (*end != ':')
            return *end ? NAN : sign * seconds;
        text = end + 1;
    }
    return NAN;
}

static bool set_number(const cli_entry *entry, const char *text, ctg_error *error) {
    const cli_option *option = entry->option;
    bool is_whole = option->type == CLI_INTEGER, is_time = option->type == CLI_TIME;
    double value = is_time ? cli_parse_time(text) : parse_number(text);
    if (isnan(value) || (is_whole && value != floor(value)))
        return CTG_FAIL(error, "--%s: '%s' is not %s", option->name, text,
                        is_time    ? "a time in seconds or h:mm:ss"
                        : is_whole ? "a whole number"
                                   : "a number");
    if (value < option->min || value > option->max)
        return CTG_FAIL(error, "--%s: %s is outside %.10g to %.10g", option->name, text,
                        option->min, option->max);
    if (is_whole)
        *(int *)entry->member = (int)value;
    else
        *(double *)entry->member = value;
    return true;
}

static bool set_choice(const cli_entry *entry, const char *text, ctg_error *error) {
    const char *choice;
    for (int index = 0, length; (choice = cli_choice(entry->option->value, index, &length));
         index++) {
        if (strlen(text) == (size_t)length && strncmp(text, choice, (size_t)length) == 0) {
            *(int *)entry->member = index;
            return true;
        }
    }
    return CTG_FAIL(error, "--%s: '%s' is none of %s", entry->option->name, text,
                    entry->option->value);
}

static bool set_option(const cli_entry *entry, const char *text, bool negated, ctg_error *error) {
    const char *name = entry->option->name;
    cli_list *list = entry->member;
    if (entry->option->type == CLI_FLAG)
        *(bool *)entry->member = true;
    else if (entry->option->type == CLI_SWITCH)
        *(ctg_switch *)entry->member = negated ? CTG_OFF : CTG_ON;
    else if (!text[0])
        return CTG_FAIL(error, "--%s needs a value", name);
    else if (entry->option->type == CLI_TEXT)
        *(const char **)entry->member = text;
    else if (entry->option->type == CLI_CHOICE)
        return set_choice(entry, text, error);
    else if (entry->option->type != CLI_LIST)
        return set_number(entry, text, error);
    else if (list->count == CLI_MAX_LIST)
        return CTG_FAIL(error, "--%s may be given at most %d times", name, CLI_MAX_LIST);
    else
        list->items[list->count++] = text;
    return true;
}

bool cli_set_option(const cli_option *option, void *target, const char *text, ctg_error *error) {
    const cli_entry entry = {option, NULL, (char *)target + option->offset};
    return set_option(&entry, text, false, error);
}

static void prepare(parser *tables, const cli_command *command) {
    tables->count = cli_list_options(command, tables->entries);
    struct option *next = tables->longs;
    char *letter = stpcpy(tables->shorts, ":h");
    for (size_t i = 0; i < tables->count; i++) {
        const cli_option *option = tables->entries[i].option;
        bool has_value = option->type != CLI_FLAG && option->type != CLI_SWITCH;
        *next++ = (struct option){option->name, has_value, NULL, CODE_SET + (int)i};
        if (option->type == CLI_SWITCH) {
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
    return set_option(&tables->entries[(code - CODE_SET) % CLI_MAX_OPTIONS], optarg ? optarg : "",
                      code >= CODE_UNSET, error);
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
