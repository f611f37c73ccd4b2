#include "core/options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctg/pipeline.h"

static double parse_number(const char *text) {
    char *end = NULL;
    double value = strtod(text, &end);
    return end > text && !*end && !text[strspn(text, "0123456789+-.eE")] ? value : NAN;
}

double ctg_parse_seconds(const char *text) {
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

static bool set_number(const ctg_option_entry *entry, const char *text, ctg_error *error) {
    const ctg_option *option = entry->option;
    bool is_whole = option->type == CTG_AS_INTEGER, is_time = option->type == CTG_AS_TIME;
    double value = is_time ? ctg_parse_seconds(text) : parse_number(text);
    if (isnan(value) || (is_whole && value != floor(value)))
        return CTG_FAIL(error, "`%s`: '%s' is not %s", option->name, text,
                        is_time    ? "a time in seconds or h:mm:ss"
                        : is_whole ? "a whole number"
                                   : "a number");
    if (value < option->min || value > option->max)
        return CTG_FAIL(error, "`%s`: %s is outside %.10g to %.10g", option->name, text,
                        option->min, option->max);
    if (is_whole)
        *(int *)entry->member = (int)value;
    else
        *(double *)entry->member = value;
    return true;
}

const char *ctg_option_choice(const char *choices, int index, int *length) {
    for (; index > 0 && choices; index--)
        choices = (choices = strchr(choices, '|')) ? choices + 1 : NULL;
    *length = choices ? (int)strcspn(choices, "|") : 0;
    return index < 0 ? NULL : choices;
}

static bool set_choice(const ctg_option_entry *entry, const char *text, ctg_error *error) {
    const char *choice;
    for (int index = 0, length; (choice = ctg_option_choice(entry->option->value, index, &length));
         index++) {
        if (strlen(text) == (size_t)length && strncmp(text, choice, (size_t)length) == 0) {
            *(int *)entry->member = index;
            return true;
        }
    }
    return CTG_FAIL(error, "`%s`: '%s' is none of %s", entry->option->name, text,
                    entry->option->value);
}

static bool set_option(const ctg_option_entry *entry, const char *text, ctg_error *error) {
    const char *name = entry->option->name;
    ctg_text_list *list = entry->member;
    bool is_true = strcmp(text, "true") == 0;
    if (!ctg_takes_value(entry->option) && !is_true && strcmp(text, "false") != 0)
        return CTG_FAIL(error, "`%s`: '%s' is neither true nor false", name, text);
    if (entry->option->type == CTG_AS_FLAG)
        *(bool *)entry->member = is_true;
    else if (entry->option->type == CTG_AS_SWITCH)
        *(ctg_switch *)entry->member = is_true ? CTG_ON : CTG_OFF;
    else if (!text[0])
        return CTG_FAIL(error, "`%s` needs a value", name);
    else if (entry->option->type == CTG_AS_TEXT)
        *(const char **)entry->member = text;
    else if (entry->option->type == CTG_AS_CHOICE)
        return set_choice(entry, text, error);
    else if (entry->option->type != CTG_AS_LIST)
        return set_number(entry, text, error);
    else if (list->count == CTG_MAX_LIST)
        return CTG_FAIL(error, "`%s` may be given at most %d times", name, CTG_MAX_LIST);
    else
        list->items[list->count++] = text;
    return true;
}

bool ctg_set_member(const ctg_option *option, void *target, const char *text, ctg_error *error) {
    const ctg_option_entry entry = {option, NULL, (char *)target + option->offset};
    return set_option(&entry, text, error) || ctg_error_classify(error, CTG_ERROR_OPTION);
}

/* The length of the option's name that starts at `text`, if a closing backtick follows; else 0. */
static size_t quoted_name(const char *text) {
    size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789-");
    return text[length] == '`' || (text[length] == '=' && strchr(text, '`')) ? length : 0;
}

void ctg_spell_as_flags(const char *message, char *spelt, size_t size) {
    size_t used = 0;
    for (const char *at = message; *at && used + 1 < size;) {
        /* What a file itself holds stands between apostrophes. */
        size_t name = *at == '`' && (at == message || at[-1] != '\'') ? quoted_name(at + 1) : 0;
        if (name == 0) {
            spelt[used++] = *at++;
            continue;
        }
        const char *value = at + 1 + name, *end = strchr(value, '`');
        bool has_value = value < end;
        used += (size_t)snprintf(spelt + used, size - used, "--%.*s%s%.*s", (int)name, at + 1,
                                 has_value ? " " : "", (int)(end - value) - has_value,
                                 value + has_value);
        at = end + 1;
    }
    spelt[used < size ? used : size - 1] = '\0';
}
