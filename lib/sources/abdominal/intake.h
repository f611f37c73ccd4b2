/* Collects leads at the working rate, and keeps those samples that a window may still need. */
#ifndef CTG_ABDOMINAL_INTAKE_H
#define CTG_ABDOMINAL_INTAKE_H

#include "ctg/recording.h"
#include "sources/abdominal/lead_buffer.h"

typedef struct ctg_intake ctg_intake;

/** Returns NULL on failure. Free with ctg_intake_free(). */
ctg_intake *ctg_intake_new(const ctg_channel *channels, size_t count, ctg_error *error);
void ctg_intake_free(ctg_intake *intake);

/** Takes a block, or NULL at the end. A lead that stays at one value becomes NaN there. */
bool ctg_intake_push(ctg_intake *intake, const ctg_samples *block, ctg_error *error);

/** How many samples every lead has reached. */
int64_t ctg_intake_length(const ctg_intake *intake);

/** Makes `buffer` the samples from `from` up to `to`. Returns false if memory runs out. */
bool ctg_intake_copy(const ctg_intake *intake, int64_t from, int64_t to, ctg_lead_buffer *buffer,
                     ctg_error *error);

/** Lets go of the samples before `from`. */
void ctg_intake_forget(ctg_intake *intake, int64_t from);

#endif
