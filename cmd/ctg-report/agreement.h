/* Pictures of how a test agrees with its reference. */
#ifndef CTG_CMD_REPORT_AGREEMENT_H
#define CTG_CMD_REPORT_AGREEMENT_H

#include "cmd/ctg-report/report.h"
#include "formats/study/study.h"

/** The unit of the values in `count` comparisons; NULL if it is not known. */
const char *report_compared_unit(const ctg_comparison *items, size_t count);

/** Both sides over the reference's clock. Returns NULL if they hold nothing. */
const ctg_timeline *report_add_overlay(ctg_document *document, const report_settings *settings,
                                       const ctg_comparison *pair);

/** The concordance and Bland-Altman plots of the pairs of `count` comparisons. */
void report_add_agreement_plots(ctg_document *document, const ctg_comparison *items, size_t count,
                                const ctg_agreement *figures);

#endif
