/* What the report of a comparison holds, and that of a study of many. */
#ifndef CTG_CMD_REPORT_COMPARISONS_H
#define CTG_CMD_REPORT_COMPARISONS_H

#include "cmd/ctg-report/report.h"
#include "formats/study/gates.h"

typedef struct {
    const report_settings *settings;
    ctg_study study;
    ctg_gate_results verdicts;
    char **file_names; /**< Of each pair's own report, or NULL; all NULL without --out-dir. */
} report_study;

/* Each fills an empty document, which borrows from `run`. */
void report_describe_pair(ctg_document *document, const report_study *run,
                          const ctg_comparison *pair);
void report_describe_study(ctg_document *document, report_study *run);

#endif
