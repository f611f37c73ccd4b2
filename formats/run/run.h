/* An analysis with its options, as the tools and ctg/analyser.h both run it. */
#ifndef CTG_FORMATS_RUN_RUN_H
#define CTG_FORMATS_RUN_RUN_H

#include "core/job.h"
#include "formats/stream/stream.h"

typedef struct {
    const ctg_definition *definition;
    void *options;          /**< The definition's struct. */
    ctg_settings *settings; /**< Its first member. */
    /** Those that the analysis has wherever it runs. The caller may append its own. */
    ctg_option_group groups[2 * CTG_MAX_GROUPS];
    size_t group_count;
} ctg_run;

/** Each analysis in turn; NULL past the last. */
const ctg_definition *ctg_definition_at(size_t index);

/** Gives the named analysis its default options. Clear the run even if this fails. */
bool ctg_run_open(ctg_run *run, const char *name, ctg_error *error);

static inline ctg_option_groups ctg_run_groups(const ctg_run *run) {
    return (ctg_option_groups){run->groups, run->group_count};
}

/** Once options and operands are set, fills in the settings that follow from them. */
void ctg_complete_settings(ctg_settings *settings);

/** Then completes the analysis's own options. False if they do not fit together. */
bool ctg_run_settle(ctg_run *run, ctg_error *error);

/** Reads any further inputs. It reports its own failure to the observer. */
bool ctg_run_prepare(ctg_run *run);

/** Last, checks the shared settings, and makes every stream that is opened obey `watch`. */
bool ctg_start_reading(ctg_settings *settings, ctg_stream_watch *watch, ctg_error *error);

/** The work for each record. NULL for a comparison, which is a study of all of them. */
ctg_work ctg_run_work(const ctg_run *run);

void ctg_run_clear(ctg_run *run);

#endif
