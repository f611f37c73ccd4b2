/* Groups of options in one list, for the parser, the help and the parameters. */
#ifndef CTG_CORE_OPTION_LIST_H
#define CTG_CORE_OPTION_LIST_H

#include "core/options.h"

/** Lists the options that count, in order, and returns how many. */
size_t ctg_list_options(ctg_option_groups groups, ctg_option_entry entries[CTG_MAX_OPTIONS]);

/** Finds an option by its name, which may have "_" for "-". Returns false if there is none. */
bool ctg_find_option(ctg_option_groups groups, const char *name, ctg_option_entry *entry,
                     ctg_error *error);

/** The present value of an option as a field. Text that must be put together goes in `buffer`. */
ctg_field ctg_option_value(const ctg_option_entry *entry, char *buffer, size_t size);

/** Returns the options' values, named with underscores, or none if memory runs out. */
ctg_fields ctg_option_parameters(ctg_option_groups groups);
void ctg_parameters_free(ctg_fields parameters);

/** The file that the option reads; NULL if it reads none, or was not given. */
static inline const char *ctg_option_input_path(const ctg_option_entry *entry) {
    return entry->option->is_input ? *(const char **)entry->member : NULL;
}

#endif
