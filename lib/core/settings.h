/* The settings that every analysis has, and the options that set them. */
#ifndef CTG_CORE_SETTINGS_H
#define CTG_CORE_SETTINGS_H

#include "core/observer.h"
#include "core/options.h"
#include "core/read_options.h"
#include "ctg/pipeline.h"

typedef bool (*ctg_record_visitor)(void *context, ctg_record *record, ctg_error *error);

typedef struct {
    double from_s, to_s; /**< `to_s` may be INFINITY. */
} ctg_time_range;

typedef struct ctg_settings {
    ctg_read_options reading;
    ctg_analysis analysis;
    const char *source; /**< As given. An analysis takes a source of its own out of `analysis`. */
    bool summary;       /**< One row a record. */
    int jobs;
    double last_s; /**< 0 if not given. */
    const char *spans_path;
    /** Set by an analysis that wants the facts in headers. It is filled before the first job. */
    struct ctg_metadata *metadata_columns;

    /* Set by whoever runs the analysis. */
    bool needs_summary; /**< The output holds each record's summary beside its rows. */
    ctg_observer *observer;
    struct ctg_span_table *spans; /**< What `spans_path` holds. */
    char *const *operands;        /**< Files and folders. "-" is standard input. */
    size_t operand_count;
    const char *files_from; /**< A file that lists more, or NULL. */
    bool is_cohort; /**< The inputs may be several: a folder, a list, or more than one operand. */
    const char *output_path, *out_dir; /**< What the run writes, which is no input; or NULL. */
    /** Reads a further input that an option names, and reports its warnings and any failure. */
    bool (*read_records)(const struct ctg_settings *settings, const char *path,
                         ctg_record_visitor visit, void *context);
    void (*before_following)(void); /**< Is called once a live input is open. May be NULL. */
} ctg_settings;

ctg_settings ctg_default_settings(void);

/* Each sets members of a ctg_settings. */
ctg_option_group ctg_input_group(ctg_settings *settings); /* Format, channels and time. */
ctg_option_group ctg_range_group(ctg_settings *settings); /* A time for each record. */
ctg_option_group ctg_heart_group(ctg_settings *settings); /* How a heart is found. */

#endif
