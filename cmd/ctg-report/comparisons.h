/* What the report of a comparison holds, and that of a study of many. */
#ifndef CTG_CMD_REPORT_COMPARISONS_H
#define CTG_CMD_REPORT_COMPARISONS_H

#include "cmd/common/compare_gates.h"
#include "cmd/ctg-report/report.h"

typedef struct {
    const report_settings *settings;
    cli_study study;
    cli_verdicts verdicts;
    char **file_names; /**< Of each pair's own report, or NULL; all NULL without --out-dir. */
} report_study;

/* Each fills an empty document, which borrows from `run`. */
void report_describe_pair(ctg_document *document, const report_study *run,
                          const cli_comparison *pair);
void report_describe_study(ctg_document *document, report_study *run);

#endif
