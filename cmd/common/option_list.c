#include "cmd/common/option_list.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ctg/pipeline.h"

size_t cli_list_options(const cli_command *command, cli_entry entries[CLI_MAX_OPTIONS]) {
    size_t count = 0;
    for (size_t g = 0; g < command->group_count; g++) {
        const cli_group *group = &command->groups[g];
        for (const cli_option *option = group->options; option->name; option++) {
            void *member = (char *)group->target + option->offset;
            bool is_hidden = false;
            for (size_t i = 0; i < count; i++)
                is_hidden |=
                    entries[i].member == member || !strcmp(entries[i].option->name, option->name);
            assert(count < CLI_MAX_OPTIONS);
            if (!is_hidden && count < CLI_MAX_OPTIONS)
                entries[count++] = (cli_entry){option, group, member};
        }
    }
    return count;
}

const char *cli_choice(const char *choices, int index, int *length) {
    for (; index > 0 && choices; index--)
        choices = (choices = strchr(choices, '|')) ? choices + 1 : NULL;
    *length = choices ? (int)strcspn(choices, "|") : 0;
    return index < 0 ? NULL : choices;
}

static void join_list(const cli_list *list, char *buffer, size_t size) {
    size_t used = 0;
    for (size_t i = 0; i < list->count && used < size; i++)
        used += (size_t)snprintf(buffer + used, size - used, "%s%s", i ? " " : "", list->items[i]);
}

ctg_field cli_value(const cli_entry *entry, char *buffer, size_t size) {
    const cli_option *option = entry->option;
    const char *name = option->name;
    buffer[0] = '\0';
    switch (option->type) {
    case CLI_FLAG:
        return ctg_boolean(name, *(bool *)entry->member);
    case CLI_SWITCH: {
        ctg_switch state = *(ctg_switch *)entry->member;
        return state == CTG_AUTO ? ctg_text(name, NULL) : ctg_boolean(name, state == CTG_ON);
    }
    case CLI_INTEGER:
    case CLI_NUMBER:
    case CLI_TIME: {
        double value =
            option->type == CLI_INTEGER ? *(int *)entry->member : *(double *)entry->member;
        return ctg_number(name, value >= option->min && value <= option->max ? value : NAN,
                          CTG_EXACT);
    }
    case CLI_TEXT:
        return ctg_text(name, *(const char **)entry->member);
    case CLI_CHOICE: {
        int length = 0;
        const char *choice = cli_choice(option->value, *(int *)entry->member, &length);
        snprintf(buffer, size, "%.*s", length, choice ? choice : "");
        break;
    }
    case CLI_LIST:
        join_list(entry->member, buffer, size);
        break;
    }
    return ctg_text(name, buffer);
}

ctg_fields cli_parameters(const cli_command *command) {
    cli_entry entries[CLI_MAX_OPTIONS];
    size_t entry_count = cli_list_options(command, entries), count = 0;
    ctg_field *fields = calloc(CLI_MAX_OPTIONS, sizeof *fields);
    for (size_t i = 0; fields && i < entry_count; i++) {
        char buffer[4096];
        char *name = entries[i].group->is_plumbing ? NULL : strdup(entries[i].option->name);
        if (!name)
            continue;
        for (char *dash = name; (dash = strchr(dash, '-'));)
            *dash = '_';
        ctg_field field = cli_value(&entries[i], buffer, sizeof buffer);
        field.name = name;
        field.text = field.text ? strdup(field.text) : NULL;
        fields[count++] = field;
    }
    return (ctg_fields){fields, count};
}

void cli_parameters_free(ctg_fields parameters) {
    for (size_t i = 0; i < parameters.count; i++) {
        free((char *)parameters.items[i].name);
        free((char *)parameters.items[i].text);
    }
    free((ctg_field *)parameters.items);
}
