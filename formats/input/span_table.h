/* The table of `spans`: a start and an end for each record. */
#ifndef CTG_FORMATS_INPUT_SPAN_TABLE_H
#define CTG_FORMATS_INPUT_SPAN_TABLE_H

#include "core/settings.h"

/** Reads the file that `spans` names, if it was given. Reports its own failure to the observer. */
bool ctg_load_spans(ctg_settings *settings);
void ctg_unload_spans(ctg_settings *settings);

/** Narrows `range` to the record's span, if there is a table. False if that leaves no time. */
bool ctg_narrow_to_span(const ctg_settings *settings, const char *record, ctg_time_range *range,
                        ctg_error *error);

#endif
