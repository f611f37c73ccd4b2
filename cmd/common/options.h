/* Tables of options. One table gives the parser, --help and the `parameters` of JSON output. */
#ifndef CTG_CMD_OPTIONS_H
#define CTG_CMD_OPTIONS_H

#include "ctg/error.h"
#include "formats/tables/field.h"

/** Each type names the C type of the member that it sets. */
typedef enum {
    CLI_FLAG,    /**< bool, set by --name. */
    CLI_SWITCH,  /**< ctg_switch, set by --name and --no-name. */
    CLI_INTEGER, /**< int, from min to max. */
    CLI_NUMBER,  /**< double, from min to max. */
    CLI_TIME,    /**< double, from min to max seconds; also given as m:ss or h:mm:ss. */
    CLI_TEXT,    /**< const char *. */
    CLI_CHOICE,  /**< An enum or int: the index in `value`, which is "first|second|...". */
    CLI_LIST,    /**< cli_list, which each use of the option adds to. */
} cli_type;

#define CLI_MAX_LIST 64
#define CLI_MAX_OPTIONS 128

typedef struct {
    const char *items[CLI_MAX_LIST];
    size_t count;
} cli_list;

/** A member's value before parsing is its default, which --help shows if it is within range. */
typedef struct {
    const char *name;
    cli_type type;
    size_t offset;     /**< Of the member in the group's target. */
    const char *value; /**< What --help calls the value. */
    const char *help;
    double min, max;
    char letter;   /**< The short form, if there is one. */
    bool is_input; /**< Text that names a file to read: -o spares it, and --resume watches it. */
} cli_option;

typedef struct {
    const char *title;
    const cli_option *options; /**< Ends at an entry without a name. */
    void *target;
    bool is_plumbing; /**< Changes no result, so stays out of `parameters`. */
} cli_group;

/** A tool's command line. Of two options with one name or one member, the earlier counts. */
typedef struct {
    const char *name;
    const char *operands; /**< Such as "[FILE...]". */
    const char *purpose;
    const cli_group *groups;
    size_t group_count;
} cli_command;

typedef enum { CLI_PROCEED, CLI_ANSWERED, CLI_MISUSED } cli_parsed;

/**
 * Sets the groups' members, and `first_operand` to the index in `argv` of what is not an option.
 * CLI_ANSWERED means that --help or --version has been printed.
 */
cli_parsed cli_parse(const cli_command *command, int argc, char **argv, int *first_operand,
                     ctg_error *error);

/** Sets one member of `target`, as if the option had been given with `text`, which is not copied.
 */
bool cli_set_option(const cli_option *option, void *target, const char *text, ctg_error *error);

/** Seconds from "90", "1:30" or "0:01:30.5", perhaps negative; NaN if it is none of these. */
double cli_parse_time(const char *text);

/** Returns the options' values, named with underscores, or none if memory runs out. */
ctg_fields cli_parameters(const cli_command *command);
void cli_parameters_free(ctg_fields parameters);

#endif
