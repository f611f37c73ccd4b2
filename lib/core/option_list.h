/* Groups of options in one list, for the parser, the help and the parameters. */
#ifndef CTG_CORE_OPTION_LIST_H
#define CTG_CORE_OPTION_LIST_H

#include "core/options.h"

typedef struct {
    const ctg_option *option;
    const ctg_option_group *group;
    void *member;
} ctg_option_entry;

/** Lists the options that count, in order, and returns how many. */
size_t ctg_list_options(ctg_option_groups groups, ctg_option_entry entries[CTG_MAX_OPTIONS]);

/** Finds an option by its name, which may have "_" for "-". Returns false if there is none. */
bool ctg_find_option(ctg_option_groups groups, const char *name, ctg_option_entry *entry,
                     ctg_error *error);

/** The present value of an option as a field. Text that must be put together goes in `buffer`. */
ctg_field ctg_option_value(const ctg_option_entry *entry, char *buffer, size_t size);

/** Points at choice `index` of "first|second|..." and gives its length; NULL past the last. */
const char *ctg_option_choice(const char *choices, int index, int *length);

/** The file that the option reads; NULL if it reads none, or was not given. */
static inline const char *ctg_option_input_path(const ctg_option_entry *entry) {
    return entry->option->is_input ? *(const char **)entry->member : NULL;
}

#endif
