/* Turns the tools' fields into a report's words, and rounds their numbers. */
#ifndef CTG_CMD_REPORT_WORDING_H
#define CTG_CMD_REPORT_WORDING_H

#include "cmd/ctg-report/report.h"

/** How a column of a tool's output is shown. A list of them ends at one without a column. */
typedef struct {
    const char *column, *label, *unit;
    bool is_optional; /**< Left out when it is missing or 0. */
} report_entry;

/** The field of that name; if there is none, one that is missing and has no name. */
ctg_field report_field(ctg_fields fields, const char *name);

/** For three significant digits, or two under 1, and never more than the field has. */
int report_decimals(ctg_field field);

/** A dash if the field is missing. */
const char *report_spell(ctg_document *document, ctg_field field);

/** As h:mm:ss. */
const char *report_clock(ctg_document *document, double time_s);

/** A name such as "premature_beat" as words. */
const char *report_words(ctg_document *document, const char *name, bool is_capital);

void report_add_heading(ctg_document *document, const char *title, const char *tool);
void report_add_remark(ctg_document *document, const char *text, ctg_tone tone);
void report_add_entries(ctg_document *document, ctg_fields fields, const report_entry *entries);

/** The title, the span of time and, if they are asked for, the patient's particulars. */
void report_name(ctg_document *document, const report_settings *settings, const ctg_record *record,
                 double start_s, double end_s);

/** Ends the facts with the options and warnings, and sets the footer. Either may be NULL. */
void report_close(ctg_document *document, const report_settings *settings, const ctg_record *record,
                  const ctg_warnings *warnings);

/** One of the library's messages as the tools spell it, in the document's own text. */
const char *report_message(ctg_document *document, const char *message);

#endif
