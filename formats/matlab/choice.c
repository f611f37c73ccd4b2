#include "formats/matlab/choice.h"

#include <strings.h>

#include "formats/stream/name_list.h"
#include "formats/text/columns.h"

static const struct {
    const char *name, *advice;
} kinds[] = {
    [MAT_NUMBERS] = {"empty", "choose another with `variable`"},
    [MAT_TEXT] = {"text", "choose another with `variable`"},
    [MAT_COMPLEX] = {"complex", "save its real() or abs()"},
    [MAT_SPARSE] = {"sparse", "save its full() form"},
    [MAT_MANY_DIMENSIONS] = {"an array of over two dimensions", "save a matrix of it"},
    [MAT_OBJECT] = {"an object, such as a table or a datetime",
                    "save plain arrays, or use writetable()"},
};

size_t mat_table_width(const mat_choice *choice) {
    size_t width = 0;
    for (size_t i = 0; i < choice->count; i++)
        width += mat_width(choice->items[i]);
    return width;
}

bool mat_is_series(const mat_variable *variable) {
    return variable->kind == MAT_NUMBERS && mat_value_count(variable) > 1;
}

bool mat_is_time(const mat_variable *variable) {
    ctg_column column;
    if (variable->kind != MAT_NUMBERS || mat_width(variable) != 1)
        return false;
    ctg_column_describe(&column, mat_name(variable), NULL);
    return column.use == CTG_USE_TIME;
}

bool mat_are_siblings(const mat_variable *a, const mat_variable *b) {
    ptrdiff_t length = mat_name(a) - a->path;
    return length == mat_name(b) - b->path && strncmp(a->path, b->path, (size_t)length) == 0;
}

static void list_variable(ctg_name_list *list, const mat_variable *variable) {
    if (variable->kind == MAT_NUMBERS)
        ctg_name_list_add(list, "%s (%zux%zu)", variable->path, variable->rows, variable->columns);
    else
        ctg_name_list_add(list, "%s (%s)", variable->path[0] ? variable->path : "a variable",
                          kinds[variable->kind].name);
}

/* Whether it is what `name` names, or a part of that. Everything is a part of no name. */
static bool is_within(const mat_variable *variable, const char *name, size_t length) {
    return length == 0 ||
           (strncmp(variable->path, name, length) == 0 && strchr(".({", variable->path[length]));
}

static bool add(mat_choice *choice, const mat_variable *variable, ctg_error *error) {
    for (size_t i = 0; i < choice->count; i++)
        if (choice->items[i] == variable)
            return CTG_FAIL(error, "`variable` names '%s' twice", variable->path);
    if (choice->count == CTG_MAX_CHANNELS)
        return CTG_FAIL(error, "has over %d arrays; choose with `variable`", CTG_MAX_CHANNELS);
    choice->items[choice->count++] = variable;
    return true;
}

/* Vectors of one length side by side are a table. So is a matrix, perhaps with its times. */
static bool form_one_table(const mat_variable *const *items, size_t count) {
    size_t matrices = 0, others = 0;
    for (size_t i = 0; i < count; i++) {
        if (mat_length(items[i]) != mat_length(items[0]) || !mat_are_siblings(items[i], items[0]))
            return false;
        matrices += mat_width(items[i]) > 1;
        others += !mat_is_time(items[i]);
    }
    return matrices == 0 || others == 1;
}

static bool fail_as_unreadable(const mat_variable *variable, ctg_error *error) {
    return CTG_FAIL(error, "%s is %s, and is not read; %s",
                    variable->path[0] ? variable->path : "a variable", kinds[variable->kind].name,
                    kinds[variable->kind].advice);
}

/* Adds what the file, a struct or a cell array holds, if there is no doubt about it. */
static bool add_contents(const mat_variables *variables, const char *name, size_t length,
                         mat_choice *choice, ctg_warnings *warnings, ctg_error *error) {
    const mat_variable *first = variables->items, *end = first + variables->count, *unread = NULL;
    size_t least = 2, before = choice->count;
    for (const mat_variable *at = first; at < end; at++)
        if (is_within(at, name, length) && mat_is_series(at) &&
            mat_length(at) > MAT_LONGEST_SETTING)
            least = MAT_LONGEST_SETTING + 1;
    ctg_name_list series = {0}, others = {0};
    bool fits = true;
    for (const mat_variable *at = first; at < end; at++) {
        if (!is_within(at, name, length))
            continue;
        if (mat_is_series(at) && mat_length(at) >= least) {
            list_variable(&series, at);
            fits = fits && add(choice, at, error);
        } else if (mat_is_series(at) || at->kind > MAT_TEXT) {
            list_variable(&others, at);
            unread = at;
        }
    }
    if (series.count == 0)
        return unread ? fail_as_unreadable(unread, error)
                      : CTG_FAIL(error, "%.*s%sholds no vector or matrix of numbers", (int)length,
                                 name, length ? " " : "");
    if (series.count > 1 && !form_one_table(choice->items + before, choice->count - before))
        return CTG_FAIL(error, "several variables could be meant; choose from %s with `variable`",
                        series.text);
    if (others.count > 0)
        ctg_warn(warnings, "variables are left out: %s", others.text);
    return fits;
}

static bool add_named(const mat_variables *variables, const char *name, size_t length,
                      mat_choice *choice, ctg_warnings *warnings, ctg_error *error) {
    const mat_variable *exact = NULL, *similar = NULL;
    size_t similar_count = 0;
    bool has_parts = false;
    ctg_name_list series = {0};
    for (size_t v = 0; v < variables->count; v++) {
        const mat_variable *at = &variables->items[v];
        if (mat_is_series(at))
            list_variable(&series, at);
        if (length == 0)
            continue;
        if (is_within(at, name, length) && at->path[length])
            has_parts = true;
        else if (is_within(at, name, length))
            exact = at;
        if ((strncasecmp(at->path, name, length) == 0 && !at->path[length]) ||
            (strncasecmp(mat_name(at), name, length) == 0 && !mat_name(at)[length])) {
            similar = at;
            similar_count++;
        }
    }
    if (has_parts)
        return add_contents(variables, name, length, choice, warnings, error);
    const mat_variable *found = exact ? exact : similar_count == 1 ? similar : NULL;
    if (!found)
        return CTG_FAIL(error, "has no variable '%.*s'; choose from %s with `variable`",
                        (int)length, name, series.count ? series.text : "none");
    if (found->kind != MAT_NUMBERS || mat_value_count(found) == 0)
        return fail_as_unreadable(found, error);
    return add(choice, found, error);
}

/* Puts the times first. If none was chosen, they are those that lie beside the first variable. */
static bool add_times(const mat_variables *variables, mat_choice *choice, ctg_error *error) {
    size_t place = 0;
    while (place < choice->count && !mat_is_time(choice->items[place]))
        place++;
    if (place == choice->count) {
        ctg_name_list times = {0};
        for (size_t v = 0; v < variables->count; v++) {
            const mat_variable *at = &variables->items[v];
            if (mat_length(at) == mat_length(choice->items[0]) &&
                mat_are_siblings(at, choice->items[0]) && mat_is_time(at)) {
                list_variable(&times, at);
                choice->items[place] = at;
            }
        }
        if (times.count == 0)
            return true;
        if (times.count > 1)
            return CTG_FAIL(error, "the times could be any of %s; add one to `variable`",
                            times.text);
        choice->count++;
    }
    const mat_variable *times = choice->items[place];
    for (; place > 0; place--)
        choice->items[place] = choice->items[place - 1];
    choice->items[0] = times;
    return true;
}

bool mat_choose(const mat_variables *variables, const char *wanted, mat_choice *choice,
                ctg_warnings *warnings, ctg_error *error) {
    choice->count = 0;
    if (!wanted && !add_contents(variables, "", 0, choice, warnings, error))
        return false;
    for (const char *at = wanted; at; at = strchr(at, ',')) {
        at += *at == ',' && choice->count > 0;
        at += strspn(at, " ");
        if (!add_named(variables, at, strcspn(at, ","), choice, warnings, error))
            return false;
    }
    for (size_t i = 1; i < choice->count; i++)
        if (mat_length(choice->items[i]) != mat_length(choice->items[0]))
            return CTG_FAIL(error, "%s has %zu values and %s has %zu; read them one at a time",
                            choice->items[0]->path, mat_length(choice->items[0]),
                            choice->items[i]->path, mat_length(choice->items[i]));
    if (mat_table_width(choice) > CTG_MAX_CHANNELS)
        return CTG_FAIL(error, "has over %d channels, the limit", CTG_MAX_CHANNELS);
    return add_times(variables, choice, error);
}
