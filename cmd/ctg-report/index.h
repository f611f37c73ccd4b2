/* The page that sums up a folder of reports and links them. */
#ifndef CTG_CMD_REPORT_INDEX_H
#define CTG_CMD_REPORT_INDEX_H

#include "cmd/ctg-report/findings.h"

/* Each notes a record's rows, as lines of text that outlast the run. */
bool report_note_drawn(FILE *notes, const report_findings *findings, const char *file_name,
                       ctg_error *error);
void report_note_failure(FILE *notes, const char *record, const ctg_error *error);

/** Cuts `notes` up. */
bool report_write_index(FILE *file, char *notes, const report_settings *settings, ctg_error *error);

#endif
