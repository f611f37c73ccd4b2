#include "formats/run/run.h"

#include <pthread.h>

#include <gsl/gsl_errno.h>

#include "analysis/definitions.h"
#include "core/array.h"
#include "formats/convert/convert.h"
#include "formats/input/file_set.h"
#include "formats/input/reader.h"
#include "formats/input/span_table.h"
#include "formats/run/records.h"
#include "formats/study/definition.h"

static const ctg_definition *const definitions[] = {
    &ctg_fhr_definition,        &ctg_hrv_definition,      &ctg_events_definition,
    &ctg_arrhythmia_definition, &ctg_movement_definition, &ctg_compare_definition,
    &ctg_convert_definition,    &ctg_features_definition,
};

const ctg_definition *ctg_definition_at(size_t index) {
    return index < CTG_COUNT(definitions) ? definitions[index] : NULL;
}

static const ctg_definition *find_definition(const char *name, ctg_error *error) {
    char names[200] = "";
    for (size_t i = 0; i < CTG_COUNT(definitions); i++) {
        if (strcmp(definitions[i]->name, name) == 0)
            return definitions[i];
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", definitions[i]->name);
    }
    ctg_error_set(error, 0, "no analysis '%s'; choose from %s", name, names);
    ctg_error_classify(error, CTG_ERROR_OPTION);
    return NULL;
}

bool ctg_run_open(ctg_run *run, const char *name, ctg_error *error) {
    *run = (ctg_run){.definition = find_definition(name, error)};
    if (!run->definition || !(run->options = ctg_allocate(1, run->definition->options_size, error)))
        return false;
    run->settings = run->options;
    *run->settings = ctg_default_settings();
    run->group_count = run->definition->describe(run->options, run->groups);
    if (!run->definition->finds_no_heart)
        run->groups[run->group_count++] = ctg_heart_group(run->settings);
    run->groups[run->group_count++] = ctg_input_group(run->settings);
    run->groups[run->group_count++] = ctg_range_group(run->settings);
    return true;
}

/* GSL's own handler would abort, and the library checks what GSL returns. A host's handler stays.
 */
static void disarm_gsl(void) {
    gsl_error_handler_t *hosts = gsl_set_error_handler_off();
    if (hosts)
        gsl_set_error_handler(hosts);
}

void ctg_complete_settings(ctg_settings *settings) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, disarm_gsl);
    settings->analysis.source = settings->source;
    settings->is_cohort = settings->files_from || settings->operand_count > 1 ||
                          (settings->operand_count == 1 && ctg_names_folder(settings->operands[0]));
    settings->read_records = ctg_read_records;
}

bool ctg_run_settle(ctg_run *run, ctg_error *error) {
    return !run->definition->settle || run->definition->settle(run->options, error) ||
           ctg_error_classify(error, CTG_ERROR_OPTION);
}

bool ctg_run_prepare(ctg_run *run) {
    return ctg_load_spans(run->settings) &&
           (!run->definition->prepare || run->definition->prepare(run->options));
}

bool ctg_start_reading(ctg_settings *settings, ctg_stream_watch *watch, ctg_error *error) {
    settings->analysis.threads = settings->jobs;
    settings->reading.live = watch->live = settings->analysis.live;
    settings->reading.watch = watch;
    bool is_valid =
        (!settings->analysis.live || !settings->is_cohort ||
         CTG_FAIL(error, "`live` follows one input")) &&
        (!settings->analysis.live || !(settings->last_s > 0 || settings->spans_path) ||
         CTG_FAIL(error, "`live` goes with neither `last` nor `spans`; give `from` and `to`")) &&
        ctg_analysis_check(&settings->analysis, error) &&
        (!settings->reading.format || ctg_check_format(settings->reading.format, error));
    return is_valid || ctg_error_classify(error, CTG_ERROR_OPTION);
}

ctg_work ctg_run_work(const ctg_run *run) {
    return run->settings->analysis.live ? run->definition->follow : run->definition->analyse;
}

void ctg_run_clear(ctg_run *run) {
    if (run->options && run->definition->clear)
        run->definition->clear(run->options);
    if (run->settings)
        ctg_unload_spans(run->settings);
    free(run->options);
    *run = (ctg_run){0};
}
