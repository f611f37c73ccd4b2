#include "core/option_list.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctg/pipeline.h"

size_t ctg_list_options(ctg_option_groups groups, ctg_option_entry entries[CTG_MAX_OPTIONS]) {
    size_t count = 0;
    for (size_t g = 0; g < groups.count; g++) {
        const ctg_option_group *group = &groups.items[g];
        for (const ctg_option *option = group->options; option->name; option++) {
            void *member = (char *)group->target + option->offset;
            bool is_hidden = false;
            for (size_t i = 0; i < count; i++)
                is_hidden |=
                    entries[i].member == member || !strcmp(entries[i].option->name, option->name);
            assert(count < CTG_MAX_OPTIONS);
            if (!is_hidden && count < CTG_MAX_OPTIONS)
                entries[count++] = (ctg_option_entry){option, group, member};
        }
    }
    return count;
}

static bool is_named(const ctg_option *option, const char *name) {
    const char *own = option->name;
    for (; *own && (*own == *name || (*own == '-' && *name == '_')); own++)
        name++;
    return !*own && !*name;
}

bool ctg_find_option(ctg_option_groups groups, const char *name, ctg_option_entry *entry,
                     ctg_error *error) {
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    for (size_t i = ctg_list_options(groups, entries); i-- > 0;) {
        if (is_named(entries[i].option, name)) {
            *entry = entries[i];
            return true;
        }
    }
    return CTG_FAIL_AS(error, CTG_ERROR_OPTION, "no option '%s'", name);
}

static void join_list(const ctg_text_list *list, char *buffer, size_t size) {
    size_t used = 0;
    for (size_t i = 0; i < list->count && used < size; i++)
        used += (size_t)snprintf(buffer + used, size - used, "%s%s", i ? " " : "", list->items[i]);
}

ctg_field ctg_option_value(const ctg_option_entry *entry, char *buffer, size_t size) {
    const ctg_option *option = entry->option;
    const char *name = option->name;
    buffer[0] = '\0';
    switch (option->type) {
    case CTG_AS_FLAG:
        return ctg_boolean(name, *(bool *)entry->member);
    case CTG_AS_SWITCH: {
        ctg_switch state = *(ctg_switch *)entry->member;
        return state == CTG_AUTO ? ctg_text(name, NULL) : ctg_boolean(name, state == CTG_ON);
    }
    case CTG_AS_INTEGER:
    case CTG_AS_NUMBER:
    case CTG_AS_TIME: {
        double value =
            option->type == CTG_AS_INTEGER ? *(int *)entry->member : *(double *)entry->member;
        return ctg_number(name, value >= option->min && value <= option->max ? value : NAN,
                          CTG_EXACT);
    }
    case CTG_AS_TEXT:
        return ctg_text(name, *(const char **)entry->member);
    case CTG_AS_CHOICE: {
        int length = 0;
        const char *choice = ctg_option_choice(option->value, *(int *)entry->member, &length);
        snprintf(buffer, size, "%.*s", length, choice ? choice : "");
        break;
    }
    case CTG_AS_LIST:
        join_list(entry->member, buffer, size);
        break;
    }
    return ctg_text(name, buffer);
}

ctg_fields ctg_option_parameters(ctg_option_groups groups) {
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t entry_count = ctg_list_options(groups, entries), count = 0;
    ctg_field *fields = calloc(CTG_MAX_OPTIONS, sizeof *fields);
    for (size_t i = 0; fields && i < entry_count; i++) {
        char buffer[4096];
        char *name = entries[i].group->is_plumbing ? NULL : strdup(entries[i].option->name);
        if (!name)
            continue;
        for (char *dash = name; (dash = strchr(dash, '-'));)
            *dash = '_';
        ctg_field field = ctg_option_value(&entries[i], buffer, sizeof buffer);
        field.name = name;
        field.text = field.text ? strdup(field.text) : NULL;
        fields[count++] = field;
    }
    return (ctg_fields){fields, count};
}

void ctg_parameters_free(ctg_fields parameters) {
    for (size_t i = 0; i < parameters.count; i++) {
        free((char *)parameters.items[i].name);
        free((char *)parameters.items[i].text);
    }
    free((ctg_field *)parameters.items);
}
