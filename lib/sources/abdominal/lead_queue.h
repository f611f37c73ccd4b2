/* Collects leads at the working rate, and keeps those samples that a window may still need. */
#ifndef CTG_ABDOMINAL_LEAD_QUEUE_H
#define CTG_ABDOMINAL_LEAD_QUEUE_H

#include "ctg/recording.h"
#include "sources/abdominal/lead_buffer.h"

typedef struct ctg_lead_queue ctg_lead_queue;

/** Returns NULL on failure. Free with ctg_lead_queue_free(). */
ctg_lead_queue *ctg_lead_queue_new(const ctg_channel *channels, size_t count, ctg_error *error);
void ctg_lead_queue_free(ctg_lead_queue *queue);

/** Takes a block, or NULL at the end. A lead that stays at one value becomes NaN there. */
bool ctg_lead_queue_push(ctg_lead_queue *queue, const ctg_samples *block, ctg_error *error);

/** How many samples every lead has reached. */
int64_t ctg_lead_queue_length(const ctg_lead_queue *queue);

/** Makes `buffer` the samples from `from` up to `to`. Returns false if memory runs out. */
bool ctg_lead_queue_copy(const ctg_lead_queue *queue, int64_t from, int64_t to,
                         ctg_lead_buffer *buffer, ctg_error *error);

/** Discards the samples before `from`. */
void ctg_lead_queue_discard(ctg_lead_queue *queue, int64_t from);

#endif
