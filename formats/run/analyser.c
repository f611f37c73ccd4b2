/* The handle keeps what it is told. Each run sets fresh options from that, as settling changes
 * them. */
#include "ctg/analyser.h"

#include <math.h>

#include "core/array.h"
#include "core/array_recording.h"
#include "core/c_locale.h"
#include "core/option_list.h"
#include "formats/input/reader.h"
#include "formats/run/collect.h"
#include "formats/tables/memory_table.h"

typedef struct {
    char **items;
    size_t count, capacity;
} text_list;

struct ctg_analyser {
    ctg_run checked;    /* Has taken each option once, to refuse a bad one at once. */
    text_list settings; /* Names and values by turns. */
    text_list operands;
    ctg_memory_input *in_memory;
    ctg_stream_watch watch;
};

static const ctg_option summary_option[] = {
    {"summary", CTG_AS_FLAG, offsetof(ctg_settings, summary), .help = "give one row a record"},
    {0},
};

static const ctg_option jobs_option[] = {
    {"jobs", CTG_AS_INTEGER, offsetof(ctg_settings, jobs), "N",
     "threads to use; the result is the same", .min = 1, .max = 1024},
    {0},
};

static bool open_run(ctg_run *run, const char *name, ctg_error *error) {
    if (!ctg_run_open(run, name, error))
        return false;
    if (!run->definition->finds_no_heart)
        run->groups[run->group_count++] =
            (ctg_option_group){"Output", summary_option, run->settings, true};
    run->groups[run->group_count++] =
        (ctg_option_group){"Output", jobs_option, run->settings, true};
    return true;
}

const char *ctg_analyser_name_at(size_t index) {
    const ctg_definition *definition = ctg_definition_at(index);
    return definition ? definition->name : NULL;
}

ctg_analyser *ctg_analyser_new(const char *name, ctg_error *error) {
    ctg_analyser *analyser = ctg_allocate(1, sizeof *analyser, error);
    if (!analyser || open_run(&analyser->checked, name, error))
        return analyser;
    ctg_analyser_free(analyser);
    return NULL;
}

static bool add_text(text_list *list, const char *text, ctg_error *error) {
    if (!CTG_RESERVE(list->items, list->capacity, list->count + 1, error))
        return false;
    if (!(list->items[list->count] = strdup(text)))
        return CTG_NO_MEMORY(error);
    list->count++;
    return true;
}

static void shorten(text_list *list, size_t count) {
    while (list->count > count)
        free(list->items[--list->count]);
}

void ctg_analyser_free(ctg_analyser *analyser) {
    if (!analyser)
        return;
    ctg_run_clear(&analyser->checked);
    shorten(&analyser->settings, 0);
    shorten(&analyser->operands, 0);
    free(analyser->settings.items);
    free(analyser->operands.items);
    for (ctg_memory_input *input = analyser->in_memory, *next; input; input = next) {
        next = input->next;
        free(input->channels);
        free(input);
    }
    free(analyser);
}

const char *ctg_analyser_purpose(const ctg_analyser *analyser) {
    return analyser->checked.definition->purpose;
}

static bool describe_option(ctg_table *table, const ctg_option_entry *entry, ctg_error *error) {
    static const char *const types[] = {"flag", "switch", "integer", "number",
                                        "time", "text",   "choice",  "list"};
    const ctg_option *option = entry->option;
    char buffer[256];
    ctg_field value = ctg_option_value(entry, buffer, sizeof buffer);
    if (value.type == CTG_FIELD_BOOLEAN) {
        value.text = value.number > 0 ? "true" : "false";
    } else if (value.type == CTG_FIELD_NUMBER && isfinite(value.number)) {
        snprintf(buffer, sizeof buffer, "%.15g", value.number);
        value.text = buffer;
    }
    bool has_range = option->min < option->max;
    const ctg_field row[] = {
        ctg_text("name", option->name),
        ctg_text("type", option->is_input ? "path" : types[option->type]),
        ctg_text("choices", option->type == CTG_AS_CHOICE ? option->value : NULL),
        ctg_text("default", value.text),
        ctg_number("minimum", has_range ? option->min : NAN, CTG_EXACT),
        ctg_number("maximum", has_range ? option->max : NAN, CTG_EXACT),
        ctg_text("help", option->help),
    };
    return ctg_table_add_row(table, CTG_FIELDS(row), error);
}

ctg_table *ctg_analyser_options(const ctg_analyser *analyser, ctg_error *error) {
    ctg_run run;
    ctg_table *table = open_run(&run, analyser->checked.definition->name, error)
                           ? ctg_table_new(false, error)
                           : NULL;
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count = ctg_list_options(ctg_run_groups(&run), entries);
    ctg_saved_locale saved = ctg_enter_c_locale();
    for (size_t i = 0; table && i < count; i++) {
        if (!describe_option(table, &entries[i], error)) {
            ctg_table_free(table);
            table = NULL;
        }
    }
    ctg_leave_c_locale(saved);
    ctg_run_clear(&run);
    return table;
}

static bool apply(const ctg_run *run, char *const *setting, ctg_error *error) {
    ctg_option_entry entry;
    return ctg_find_option(ctg_run_groups(run), setting[0], &entry, error) &&
           ctg_set_member(entry.option, entry.group->target, setting[1], error);
}

bool ctg_analyser_set(ctg_analyser *analyser, const char *name, const char *value,
                      ctg_error *error) {
    text_list *settings = &analyser->settings;
    size_t count = settings->count;
    ctg_saved_locale saved = ctg_enter_c_locale();
    bool done = add_text(settings, name, error) && add_text(settings, value, error) &&
                apply(&analyser->checked, settings->items + count, error);
    ctg_leave_c_locale(saved);
    if (!done)
        shorten(settings, count);
    return done;
}

bool ctg_analyser_add_path(ctg_analyser *analyser, const char *path, ctg_error *error) {
    return add_text(&analyser->operands, path, error);
}

/* Takes over the channels. Messages call the input <name>, or <name 2> if that is taken. */
static bool add_memory(ctg_analyser *analyser, const char *name, ctg_memory_input given,
                       ctg_error *error) {
    int uses = 1;
    snprintf(given.name, sizeof given.name, "%s", name);
    for (const ctg_memory_input *other = analyser->in_memory; other; other = other->next)
        uses += strcmp(other->name, given.name) == 0;
    snprintf(given.path, sizeof given.path, uses > 1 ? "<%s %d>" : "<%s>", given.name, uses);
    ctg_memory_input *input = ctg_allocate(1, sizeof *input, error);
    if (!input || !add_text(&analyser->operands, given.path, error)) {
        free(input);
        free(given.channels);
        return false;
    }
    *input = given;
    input->next = analyser->in_memory;
    analyser->in_memory = input;
    return true;
}

bool ctg_analyser_add_bytes(ctg_analyser *analyser, const char *record_name, const void *data,
                            size_t size, ctg_error *error) {
    return add_memory(analyser, record_name, (ctg_memory_input){.data = data, .count = size},
                      error);
}

bool ctg_analyser_add_array(ctg_analyser *analyser, const char *record_name, const double *values,
                            size_t samples, size_t channels, double rate_hz,
                            const char *const *labels, ctg_error *error) {
    ctg_memory_input array = {.data = values,
                              .count = samples,
                              .channels =
                                  ctg_array_channels(samples, channels, rate_hz, labels, error),
                              .channel_count = channels};
    return array.channels && add_memory(analyser, record_name, array, error);
}

static bool start_run(const ctg_analyser *analyser, ctg_run *run, ctg_error *error) {
    static char *const no_operands[] = {"-"};
    if (!open_run(run, analyser->checked.definition->name, error))
        return false;
    for (size_t i = 0; i < analyser->settings.count; i += 2)
        if (!apply(run, analyser->settings.items + i, error))
            return false;
    ctg_settings *settings = run->settings;
    settings->reading.in_memory = analyser->in_memory;
    settings->operands = analyser->operands.count > 0 ? analyser->operands.items : no_operands;
    settings->operand_count = ctg_max_size(analyser->operands.count, 1);
    ctg_option_entry manifest;
    return analyser->operands.count > 0 ||
           (ctg_find_option(ctg_run_groups(run), "manifest", &manifest, NULL) &&
            ctg_option_input_path(&manifest)) ||
           CTG_FAIL_AS(error, CTG_ERROR_OPTION, "no input was added");
}

static bool run_into(ctg_analyser *analyser, ctg_collector *collector, ctg_error *error) {
    ctg_saved_locale saved = ctg_enter_c_locale();
    ctg_run run;
    bool has_started = start_run(analyser, &run, error);
    bool had_result = has_started && ctg_collect(&run, collector);
    ctg_run_clear(&run);
    ctg_leave_c_locale(saved);
    bool done = has_started && ctg_collector_deliver(collector, error) &&
                (!collector->is_incomplete || CTG_NO_MEMORY(error));
    analyser->watch.cancelled = false;
    if (done && !had_result && collector->has_error && error)
        *error = collector->first_error;
    else if (done && !had_result)
        ctg_error_set(error, 0, "the input holds no record");
    return done && had_result;
}

ctg_table *ctg_analyser_run(ctg_analyser *analyser, ctg_error *error) {
    ctg_collector collector;
    if (ctg_collector_open(&collector, &analyser->watch, error) &&
        run_into(analyser, &collector, error))
        return collector.table;
    ctg_table_free(collector.table);
    return NULL;
}

bool ctg_analyser_stream(ctg_analyser *analyser, ctg_table_listener listener, void *context,
                         ctg_error *error) {
    ctg_collector collector;
    bool done = ctg_collector_open(&collector, &analyser->watch, error);
    collector.listener = listener;
    collector.context = context;
    done = done && run_into(analyser, &collector, error);
    ctg_table_free(collector.table);
    return done;
}

void ctg_analyser_cancel(ctg_analyser *analyser) {
    analyser->watch.cancelled = true;
}
