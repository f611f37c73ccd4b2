/* Choosing channels by index, for the library's own use. */
#ifndef CTG_CORE_SELECTION_H
#define CTG_CORE_SELECTION_H

#include "ctg/recording.h"

/** As ctg_selection_new(), with the channels counted from 0. */
ctg_recording *ctg_selection_of(const ctg_recording *source, const size_t *indices, size_t count,
                                double from_s, double to_s, ctg_error *error);

/** Writes "1 label, 2 label, ..." for a message, cut short if it does not fit. */
void ctg_describe_channels(const ctg_recording *recording, char *text, size_t size);

#endif
