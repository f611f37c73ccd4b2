#include "formats/run/collect.h"

#include "core/array.h"
#include "core/option_list.h"
#include "core/ordered.h"
#include "formats/input/inputs.h"
#include "formats/run/metadata_columns.h"
#include "formats/run/records.h"
#include "formats/study/definition.h"
#include "formats/study/gates.h"
#include "formats/tables/memory_table.h"

typedef struct {
    const ctg_run *run;
    ctg_collector *collector;
    ctg_inputs inputs;
    size_t thread_count;
    bool had_result;
} batch;

/* What one input produced, while it waits for its turn. */
typedef struct {
    ctg_collector collector;
    bool is_open, had_result;
} waiting_part;

static bool run_input(const batch *all, size_t index, ctg_collector *collector) {
    const ctg_settings *settings = all->run->settings;
    ctg_job fresh = {.work = ctg_run_work(all->run),
                     .settings = settings,
                     .options = all->run->options,
                     .analysis = settings->analysis,
                     .sink = &collector->sink,
                     .path = all->inputs.paths[index],
                     .observer = &collector->observer};
    fresh.analysis.threads = settings->jobs / (int)all->thread_count;
    ctg_error error;
    return ctg_run_input(ctg_run_job, fresh, all->inputs.names[index], &error).had_result;
}

static void make_part(void *context, size_t index, void *slot) {
    const batch *all = context;
    waiting_part *part = slot;
    part->is_open = ctg_collector_open(&part->collector, all->collector->watch, NULL);
    part->had_result = part->is_open && run_input(all, index, &part->collector);
}

static bool deliver_part(void *context, size_t index, void *slot) {
    batch *all = context;
    waiting_part *part = slot;
    if (!part->is_open)
        all->collector->is_incomplete = true;
    else if (ctg_collector_join(all->collector, &part->collector, all->inputs.paths[index]))
        all->had_result |= part->had_result;
    ctg_table_free(part->collector.table);
    return !all->collector->watch->cancelled;
}

static void run_inputs(batch *all) {
    ctg_collector *collector = all->collector;
    /* A listener is called on the caller's thread, so the threads then go to each record. */
    all->thread_count =
        collector->listener ? 1 : ctg_min_size((size_t)all->run->settings->jobs, all->inputs.count);
    if (all->thread_count == 1) {
        for (size_t i = 0; i < all->inputs.count && ctg_collector_deliver(collector, NULL); i++)
            all->had_result |= run_input(all, i, collector);
        return;
    }
    const ctg_ordered plan = {all->inputs.count, all->thread_count, sizeof(waiting_part), all,
                              make_part,         deliver_part};
    collector->is_incomplete |= !ctg_run_ordered(&plan, NULL);
}

static bool collect_records(const ctg_run *run, ctg_collector *collector) {
    batch all = {.run = run, .collector = collector};
    if (ctg_list_inputs(run->settings, &all.inputs) &&
        ctg_find_metadata_columns(run->settings, &all.inputs))
        run_inputs(&all);
    ctg_inputs_clear(&all.inputs);
    return all.had_result;
}

static bool add_gates(const ctg_study *study, ctg_table *gates, ctg_error *error) {
    ctg_gate_results results = {0};
    bool done =
        ctg_gates_judge(study, &results, error) || ctg_error_classify(error, CTG_ERROR_OPTION);
    for (size_t i = 0; done && study->settings->gates.count > 0 && i < results.count; i++) {
        const ctg_junit_case *result = &results.items[i];
        const ctg_field row[] = {ctg_text("record", result->subject),
                                 ctg_text("gate", result->check),
                                 ctg_boolean("passed", result->outcome == CTG_PASSED),
                                 ctg_text("message", result->message)};
        done = ctg_table_add_row(gates, CTG_FIELDS(row), error);
    }
    ctg_gate_results_clear(&results);
    return done;
}

static bool collect_study(const ctg_compare_options *options, ctg_collector *collector) {
    ctg_study study = {0};
    ctg_error error;
    bool done = ctg_study_run(&study, &options->compare, &error);
    if (done)
        ctg_study_report(&study, &collector->observer);
    done =
        (done && add_gates(&study, ctg_table_edit_part(collector->table, CTG_PART_GATES), &error) &&
         ctg_write_study(&collector->sink, &study, &error)) ||
        ctg_report_error(&collector->observer, study.place, &error);
    done = done && study.failed_count < study.count;
    ctg_study_clear(&study);
    return done;
}

static bool add_parameters(const ctg_run *run, ctg_table *result, ctg_error *error) {
    ctg_fields parameters = ctg_option_parameters(ctg_run_groups(run));
    bool done =
        (parameters.items || CTG_NO_MEMORY(error)) &&
        ctg_table_add_row(ctg_table_edit_part(result, CTG_PART_PARAMETERS), parameters, error);
    ctg_parameters_free(parameters);
    return done;
}

bool ctg_collect(ctg_run *run, ctg_collector *collector) {
    ctg_error error;
    run->settings->observer = &collector->observer;
    ctg_complete_settings(run->settings);
    if (!ctg_run_settle(run, &error) ||
        !ctg_start_reading(run->settings, collector->watch, &error) ||
        !add_parameters(run, collector->table, &error))
        return ctg_report_error(&collector->observer, NULL, &error);
    return ctg_run_prepare(run) && (ctg_run_work(run) ? collect_records(run, collector)
                                                      : collect_study(run->options, collector));
}
