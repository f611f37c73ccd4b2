/* The interface of an analysis: its options, and its work on one record. */
#ifndef CTG_CORE_JOB_H
#define CTG_CORE_JOB_H

#include "core/settings.h"
#include "core/sink.h"

typedef struct ctg_job ctg_job;

/** Analyses the job's record and writes it to the job's sink. */
typedef bool (*ctg_work)(ctg_job *job, ctg_error *error);

/** One record to work on. Several jobs may run at once. */
struct ctg_job {
    ctg_work work;
    const ctg_settings *settings;
    const void *options;   /**< The analysis's own. */
    ctg_analysis analysis; /**< The settings', with this record's time and share of the threads. */
    ctg_record *record;
    const struct ctg_metadata *metadata; /**< Empty unless the settings have columns for it. */
    ctg_sink *sink;

    /* Live, a table's record may come in pieces. The work is called for each, and then once more,
     * even after a failure, with `is_over` and a record that has only a name and warnings. */
    void *state; /**< The work's, kept from call to call: NULL at first, and freed by the last. */
    bool is_over;
    bool has_failed;   /**< With `is_over`: the record is already ended, so write nothing. */
    ctg_record *whole; /**< Gathers the pieces' warnings; NULL unless live. */

    const char *path, *input_format;
    const struct ctg_input_ranges *ranges; /**< Give its time by `record_index`; NULL if live. */
    size_t record_index;
    bool names_record; /**< Its messages do, because the input has another name. */
    ctg_observer *observer;
    size_t warnings_shown;
    void *host; /**< Of whoever runs the jobs. */
};

/** Reports the job's failure. */
void ctg_job_show_error(const ctg_job *job, const ctg_error *error);

/** Reports the warnings that are new. */
void ctg_job_show_warnings(ctg_job *job);

/** For live work: sends out the rows written so far, and any new warnings. */
bool ctg_job_flush(ctg_job *job, ctg_error *error);

enum { CTG_MAX_GROUPS = 16 };

/** An analysis by name. Its options are a struct of its own, which begins with a ctg_settings. */
typedef struct {
    const char *name, *purpose;
    size_t options_size;
    /** Sets the defaults of its own members, and lists their groups. Returns how many. */
    size_t (*describe)(void *options, ctg_option_group *groups);
    /** Shared options that it defines again on purpose, each between spaces: " clean ". */
    const char *redefined;
    bool finds_no_heart; /**< It has none of the options of ctg_heart_group(). */

    /* Each of these may be NULL. */
    /** Completes the options once they are set. False if they do not fit together. */
    bool (*settle)(void *options, ctg_error *error);
    /** Reads what all jobs share. It reports its own failure to the settings' observer. */
    bool (*prepare)(void *options);
    ctg_work analyse;
    ctg_work follow; /**< In place of `analyse`, for a live analysis. */
    void (*clear)(void *options);
} ctg_definition;

#endif
