/* What the lines above a table state: a sampling rate, and in two programs' exports the names. */
#ifndef CTG_FORMATS_TEXT_PREAMBLE_H
#define CTG_FORMATS_TEXT_PREAMBLE_H

#include "formats/text/head.h"

/** The rate in a line such as "Sampling rate: 250 Hz" or "4 msec/sample"; 0 if there is none. */
double ctg_stated_rate(const ctg_line *line);

/** Whether a line starts with a key of LabChart's, such as "Interval=". */
bool ctg_is_labchart_key(const ctg_line *line);

/** If the lines are LabChart's or BIOPAC's, says so in `head`, with the header and first row. */
bool ctg_find_export(ctg_head *head);

/** Names the sheet's columns as such an export does. */
void ctg_name_export(const ctg_head *head);

#endif
