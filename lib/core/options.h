/* Tables of options. One table gives the parser, the help and the `parameters` of a result. */
#ifndef CTG_CORE_OPTIONS_H
#define CTG_CORE_OPTIONS_H

#include "core/field.h"
#include "ctg/error.h"

/** Each type names the C type of the member that it sets. */
typedef enum {
    CTG_AS_FLAG,    /**< bool, set by --name. */
    CTG_AS_SWITCH,  /**< ctg_switch, set by --name and --no-name. */
    CTG_AS_INTEGER, /**< int, from min to max. */
    CTG_AS_NUMBER,  /**< double, from min to max. */
    CTG_AS_TIME,    /**< double, from min to max seconds; also given as m:ss or h:mm:ss. */
    CTG_AS_TEXT,    /**< const char *. */
    CTG_AS_CHOICE,  /**< An enum or int: the index in `value`, which is "first|second|...". */
    CTG_AS_LIST,    /**< ctg_text_list, which each use of the option adds to. */
} ctg_option_type;

#define CTG_MAX_LIST 64
#define CTG_MAX_OPTIONS 128

typedef struct {
    const char *items[CTG_MAX_LIST];
    size_t count;
} ctg_text_list;

/** A member's value before parsing is its default, which --help shows if it is within range. */
typedef struct {
    const char *name;
    ctg_option_type type;
    size_t offset;     /**< Of the member in the group's target. */
    const char *value; /**< What --help calls the value. */
    const char *help;
    double min, max;
    char letter;   /**< The short form, if there is one. */
    bool is_input; /**< Text that names a file to read: -o spares it, and --resume watches it. */
} ctg_option;

static inline bool ctg_takes_value(const ctg_option *option) {
    return option->type != CTG_AS_FLAG && option->type != CTG_AS_SWITCH;
}

typedef struct {
    const char *title;
    const ctg_option *options; /**< Ends at an entry without a name. */
    void *target;
    bool is_plumbing; /**< Changes no result, so stays out of `parameters`. */
} ctg_option_group;

/** Groups that apply together. Of two options with one name or one member, the earlier counts. */
typedef struct {
    const ctg_option_group *items;
    size_t count;
} ctg_option_groups;

typedef struct {
    const ctg_option *option;
    const ctg_option_group *group;
    void *member;
} ctg_option_entry;

/** Points at choice `index` of "first|second|..." and gives its length; NULL past the last. */
const char *ctg_option_choice(const char *choices, int index, int *length);

/** Sets one member of `target`, as if the option had been given with `text`, which is not copied. A
 * flag or a switch takes "true" or "false". */
bool ctg_set_member(const ctg_option *option, void *target, const char *text, ctg_error *error);

/** Seconds from "90", "1:30" or "0:01:30.5", perhaps negative; NaN if it is none of these. */
double ctg_parse_seconds(const char *text);

#define CTG_MESSAGE_SIZE sizeof(((ctg_error *)0)->message)

/** Copies a message, with each `name` or `name=value` of an option as --name or --name value. */
void ctg_spell_as_flags(const char *message, char *spelt, size_t size);

#endif
