/* The analysis "features": the summaries of "events", "fhr" and "hrv" in one row, with the facts in
 * the file's header. It computes nothing itself. */
#include <math.h>
#include <stdio.h>

#include "analysis/definitions.h"
#include "analysis/fhr/summary.h"
#include "analysis/hrv/columns.h"
#include "analysis/morphology/columns.h"
#include "analysis/rhythm/episode_options.h"
#include "core/array.h"
#include "core/limits.h"
#include "core/metadata.h"
#include "core/trace_rows.h"

typedef struct {
    ctg_settings shared;
    ctg_morphology_options morphology;
    ctg_hrv_settings hrv;
    double window_s, step_s; /* NaN if not given. */
    bool has_metadata;
    ctg_metadata metadata_columns;
} features_settings;

#define MEMBER(name) offsetof(features_settings, name)

static const ctg_option options[] = {
    {"window", CTG_AS_TIME, MEMBER(window_s), "TIME",
     "print one row for each window of this length", .min = 60, .max = CTG_MAX_DURATION_S},
    {"step", CTG_AS_TIME, MEMBER(step_s), "TIME",
     "time from one window's start to the next [the window's length]", .min = 1,
     .max = CTG_MAX_DURATION_S},
    {"metadata", CTG_AS_FLAG, MEMBER(has_metadata),
     .help = "add the facts in each file's header, as columns such as meta_ph"},
    {"patient-name", CTG_AS_FLAG, MEMBER(metadata_columns.keeps_personal),
     .help = "with `metadata`: also names, dates of birth and free text"},
    {0},
};

static const char START_TIME_KEY[] = "start_time";

enum { MAX_MEASURES = 256 };

/* One record's results, and the row that is being made of them. */
typedef struct {
    ctg_job *job;
    ctg_morphology morphology;
    ctg_hrv *hrv;
    ctg_assessment assessment; /* The fields borrow its text. */
    ctg_field fields[MAX_MEASURES + CTG_MAX_METADATA];
    size_t count;
    char hrv_names[CTG_HRV_MAX_FIELDS][32];
} feature_table;

static bool has_column(const feature_table *table, const char *name) {
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->fields[i].name, name) == 0)
            return true;
    return false;
}

/* Where "events" and "fhr" share a name, they share its value. */
static void add_new_columns(feature_table *table, ctg_fields fields) {
    for (size_t i = 0; i < fields.count && table->count < MAX_MEASURES; i++)
        if (!has_column(table, fields.items[i].name))
            table->fields[table->count++] = fields.items[i];
}

static bool add_rates(feature_table *table, double from_s, double to_s, ctg_error *error) {
    ctg_record *record = table->job->record;
    ctg_fhr_summary summary;
    if (!ctg_fhr_summarise_rows(record, ctg_rows_before(&record->trace, from_s),
                                ctg_rows_before(&record->trace, to_s), &summary, error))
        return false;
    add_new_columns(table, CTG_FIELDS(summary.fields));
    return true;
}

/* Variability counts normal intervals where the others count rows, so a name that it shares with
 * them may have another value. Such a column gets a prefix. */
static bool add_variability(feature_table *table, double from_s, double to_s, ctg_error *error) {
    const features_settings *settings = table->job->options;
    double first_s, last_s;
    ctg_hrv_extent(table->hrv, &first_s, &last_s);
    if (isfinite(to_s) && last_s > from_s)
        to_s = fmin(to_s, last_s);
    ctg_hrv_row row;
    if (!ctg_hrv_measure_row(table->hrv, table->job->record, &settings->hrv, from_s, to_s, &row,
                             error))
        return false;
    for (size_t i = 0; i < row.count; i++) {
        const char *name = row.fields[i].name;
        if (has_column(table, name) && strcmp(name, "record") != 0) {
            snprintf(table->hrv_names[i], sizeof table->hrv_names[i], "hrv_%s", name);
            row.fields[i].name = table->hrv_names[i];
        }
    }
    add_new_columns(table, (ctg_fields){row.fields, row.count});
    return true;
}

static void add_metadata(feature_table *table) {
    const ctg_job *job = table->job;
    const ctg_metadata *columns = job->settings->metadata_columns;
    ctg_field *fields = table->fields + table->count;
    ctg_metadata_fields(columns, job->metadata, fields, &job->record->warnings);
    if (!fields[0].text)
        fields[0].text = job->record->start_time; /* settle() made this the first column. */
    table->count += columns->count;
}

static ctg_fields row_of(const feature_table *table) {
    return (ctg_fields){table->fields, table->count};
}

/* With `is_written` false the row is only made, for the summary of JSON. */
static bool make_row(feature_table *table, double from_s, double to_s, bool is_written,
                     ctg_error *error) {
    const ctg_job *job = table->job;
    table->assessment = ctg_assess(&table->morphology, 0, from_s, to_s);
    ctg_assessment_row events = ctg_assessment_fields(job->record, 0, &table->assessment);
    table->count = 0;
    add_new_columns(table, CTG_FIELDS(events.fields));
    if (!add_rates(table, from_s, to_s, error) || !add_variability(table, from_s, to_s, error))
        return false;
    if (job->settings->metadata_columns)
        add_metadata(table);
    return !is_written || (ctg_sink_begin(job->sink, job->record, row_of(table), error) &&
                           ctg_sink_row(job->sink, row_of(table), error));
}

static bool write_windows(feature_table *table, ctg_error *error) {
    const features_settings *settings = table->job->options;
    const ctg_morphology *morphology = &table->morphology;
    double step_s = isnan(settings->step_s) ? settings->window_s : settings->step_s;
    double to_s = -INFINITY;
    for (size_t window = 0; to_s < morphology->end_s; window++) {
        double from_s = morphology->start_s + (double)window * step_s;
        if (window > 0 && from_s >= morphology->end_s)
            break;
        to_s = fmin(from_s + settings->window_s, morphology->end_s);
        ctg_warn_of_short_window(&table->job->record->warnings, to_s - from_s, settings->window_s);
        if (!make_row(table, from_s, to_s, true, error))
            return false;
    }
    return true;
}

static bool write_record(feature_table *table, ctg_error *error) {
    const ctg_job *job = table->job;
    const features_settings *settings = job->options;
    bool has_windows = !isnan(settings->window_s) && !settings->shared.summary;
    if ((has_windows && !write_windows(table, error)) ||
        ((!has_windows || settings->shared.needs_summary) &&
         !make_row(table, -INFINITY, INFINITY, !has_windows, error)))
        return false;
    ctg_sink_end(job->sink, job->record, row_of(table));
    return true;
}

static bool derive(feature_table *table, ctg_error *error) {
    const ctg_job *job = table->job;
    const features_settings *settings = job->options;
    ctg_record *record = job->record;
    /* Uterine leads without a source are no heart's, whatever their labels suggest. */
    bool is_uterine = settings->morphology.contractions == CTG_UTERINE_EHG && !job->analysis.source;
    unsigned kinds = is_uterine ? CTG_TRACE : ctg_available_kinds(record, &job->analysis, error);
    if (!kinds || !ctg_derive_morphology(record, &job->analysis, kinds, &settings->morphology,
                                         &table->morphology, error))
        return false;
    if (record->trace.fhr2_bpm)
        ctg_warn(&record->warnings, "holds twins, and the first is analysed; for the second, give "
                                    "its channel with `channels`");
    table->hrv = ctg_hrv_new_for_rows(record, &settings->hrv, error);
    return table->hrv != NULL;
}

static bool analyse(ctg_job *job, ctg_error *error) {
    feature_table *table = ctg_allocate(1, sizeof *table, error);
    if (!table)
        return false;
    table->job = job;
    bool done = derive(table, error) && write_record(table, error);
    ctg_hrv_free(table->hrv);
    ctg_morphology_clear(&table->morphology);
    free(table);
    return done;
}

static bool settle(void *opaque, ctg_error *error) {
    features_settings *settings = opaque;
    ctg_morphology_settle(&settings->shared, &settings->morphology);
    if (isnan(settings->window_s) && !isnan(settings->step_s))
        return CTG_FAIL(error, "`step` needs `window`");
    if (settings->metadata_columns.keeps_personal && !settings->has_metadata)
        return CTG_FAIL(error, "`patient-name` needs `metadata`");
    if (settings->shared.analysis.subject == CTG_ADULT)
        return CTG_FAIL(error, "these measures are for a fetus; leave out `subject=adult`, or use "
                               "ctg-hrv");
    if (settings->has_metadata) {
        settings->shared.metadata_columns = &settings->metadata_columns;
        if (!ctg_metadata_add(&settings->metadata_columns, START_TIME_KEY, "", CTG_META_IS_TEXT,
                              error))
            return false;
    }
    return ctg_morphology_check(&settings->morphology, error) &&
           ctg_hrv_settle(&settings->hrv, &settings->shared.analysis, error);
}

static void clear(void *opaque) {
    ctg_metadata_clear(&((features_settings *)opaque)->metadata_columns);
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    features_settings *settings = opaque;
    settings->morphology = ctg_morphology_defaults();
    settings->hrv = ctg_hrv_default_settings();
    settings->hrv.measures = "all,trace";
    settings->window_s = settings->step_s = NAN;
    groups[0] = (ctg_option_group){"Rows", options, settings, false};
    groups[1] = ctg_morphology_group(&settings->morphology);
    groups[2] = ctg_episode_group(&settings->morphology.episodes);
    groups[3] = ctg_hrv_measures_group(&settings->hrv);
    groups[4] = ctg_hrv_trace_group(&settings->hrv);
    groups[5] = ctg_hrv_cleaning_group(&settings->hrv);
    return 6;
}

const ctg_definition ctg_features_definition = {
    .name = "features",
    .purpose =
        "Prints one wide row for each record or window: the summaries of ctg-events, ctg-fhr and "
        "ctg-hrv, and the facts in the file's header. Its categories are no diagnosis.",
    .options_size = sizeof(features_settings),
    .describe = describe,
    .settle = settle,
    .analyse = analyse,
    .clear = clear,
};
