/* Where reports go: one file, or a folder with a file for each and an index. */
#ifndef CTG_CMD_REPORT_DESTINATION_H
#define CTG_CMD_REPORT_DESTINATION_H

#include "cmd/ctg-report/report.h"

#define REPORT_INDEX "index.html"

/** Settles the format, and the ending of a folder's files. False is a mistake in the options. */
bool report_choose_format(report_settings *settings, ctg_error *error);

/** Writes a report. `file_name` is its path within the --out-dir, or NULL without one. */
bool report_write(FILE *file, ctg_document *document, const char *file_name,
                  const report_settings *settings, ctg_error *error);

#endif
