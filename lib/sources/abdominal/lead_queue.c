#include "sources/abdominal/lead_queue.h"

#include <math.h>

#include "core/array.h"
#include "dsp/resampler.h"

static const double FLAT_S = 0.12; /* A live lead never rests this long; a saturated one does. */
static const double LARGEST =
    1e12; /* Beyond this a sample is no voltage, and overflows a square. */

typedef struct {
    ctg_resampler *resampler;
    double offset; /* The first sample. Taking it off leaves a float's digits to the signal. */
    double last;
    size_t run, longest_run; /* Of samples equal to the last. */
    float *values;
    size_t count, capacity;
} queued_lead;

struct ctg_lead_queue {
    int64_t first; /* The index of each lead's first kept sample. */
    double *screened;
    size_t screened_capacity;
    size_t count;
    queued_lead leads[];
};

ctg_lead_queue *ctg_lead_queue_new(const ctg_channel *channels, size_t count, ctg_error *error) {
    ctg_lead_queue *queue = ctg_allocate(1, sizeof *queue + count * sizeof(queued_lead), error);
    if (!queue)
        return NULL;
    queue->count = count;
    for (size_t c = 0; c < count; c++) {
        queued_lead *lead = &queue->leads[c];
        lead->offset = lead->last = NAN;
        lead->longest_run = (size_t)(FLAT_S * channels[c].rate_hz);
        lead->resampler = ctg_resampler_new(channels[c].rate_hz, CTG_WORKING_HZ, error);
        if (!lead->resampler) {
            ctg_lead_queue_free(queue);
            return NULL;
        }
    }
    return queue;
}

void ctg_lead_queue_free(ctg_lead_queue *queue) {
    if (!queue)
        return;
    for (size_t c = 0; c < queue->count; c++) {
        ctg_resampler_free(queue->leads[c].resampler);
        free(queue->leads[c].values);
    }
    free(queue->screened);
    free(queue);
}

static void screen(queued_lead *lead, ctg_samples block, double *screened) {
    for (size_t i = 0; i < block.count; i++) {
        double value = fabs(block.values[i]) < LARGEST ? block.values[i] : NAN;
        if (isnan(lead->offset))
            lead->offset = value;
        lead->run = value == lead->last ? lead->run + 1 : 0;
        lead->last = value;
        screened[i] = lead->run > lead->longest_run ? NAN : value - lead->offset;
    }
}

bool ctg_lead_queue_push(ctg_lead_queue *queue, const ctg_samples *block, ctg_error *error) {
    for (size_t c = 0; c < queue->count; c++) {
        queued_lead *lead = &queue->leads[c];
        ctg_samples input = {0}, output;
        if (block) {
            if (!CTG_RESERVE(queue->screened, queue->screened_capacity, block[c].count, error))
                return false;
            screen(lead, block[c], queue->screened);
            input = (ctg_samples){queue->screened, block[c].count};
        }
        if (!ctg_resample(lead->resampler, block ? &input : NULL, &output, error) ||
            !CTG_RESERVE(lead->values, lead->capacity, lead->count + output.count + 1, error))
            return false;
        for (size_t i = 0; i < output.count; i++)
            lead->values[lead->count + i] = (float)output.values[i];
        lead->count += output.count;
    }
    return true;
}

int64_t ctg_lead_queue_length(const ctg_lead_queue *queue) {
    size_t shortest = SIZE_MAX;
    for (size_t c = 0; c < queue->count; c++)
        shortest = ctg_min_size(shortest, queue->leads[c].count);
    return queue->first + (int64_t)shortest;
}

bool ctg_lead_queue_copy(const ctg_lead_queue *queue, int64_t from, int64_t to,
                         ctg_lead_buffer *buffer, ctg_error *error) {
    if (!ctg_buffer_init(buffer, (int)queue->count, (int)(to - from), error))
        return false;
    for (int c = 0; c < buffer->leads; c++)
        memcpy(ctg_buffer_lead(buffer, c), queue->leads[c].values + (from - queue->first),
               (size_t)buffer->length * sizeof(float));
    return true;
}

void ctg_lead_queue_discard(ctg_lead_queue *queue, int64_t from) {
    if (from <= queue->first)
        return;
    size_t dropped = (size_t)(from - queue->first);
    for (size_t c = 0; c < queue->count; c++) {
        queued_lead *lead = &queue->leads[c];
        lead->count -= dropped;
        memmove(lead->values, lead->values + dropped, lead->count * sizeof(float));
    }
    queue->first = from;
}
