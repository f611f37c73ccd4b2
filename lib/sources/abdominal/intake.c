#include "sources/abdominal/intake.h"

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
} lead_intake;

struct ctg_intake {
    int64_t first; /* The index of each lead's first kept sample. */
    double *screened;
    size_t screened_capacity;
    size_t count;
    lead_intake leads[];
};

ctg_intake *ctg_intake_new(const ctg_channel *channels, size_t count, ctg_error *error) {
    ctg_intake *intake = ctg_allocate(1, sizeof *intake + count * sizeof(lead_intake), error);
    if (!intake)
        return NULL;
    intake->count = count;
    for (size_t c = 0; c < count; c++) {
        lead_intake *lead = &intake->leads[c];
        lead->offset = lead->last = NAN;
        lead->longest_run = (size_t)(FLAT_S * channels[c].rate_hz);
        lead->resampler = ctg_resampler_new(channels[c].rate_hz, CTG_WORKING_HZ, error);
        if (!lead->resampler) {
            ctg_intake_free(intake);
            return NULL;
        }
    }
    return intake;
}

void ctg_intake_free(ctg_intake *intake) {
    if (!intake)
        return;
    for (size_t c = 0; c < intake->count; c++) {
        ctg_resampler_free(intake->leads[c].resampler);
        free(intake->leads[c].values);
    }
    free(intake->screened);
    free(intake);
}

static void screen(lead_intake *lead, ctg_samples block, double *screened) {
    for (size_t i = 0; i < block.count; i++) {
        double value = fabs(block.values[i]) < LARGEST ? block.values[i] : NAN;
        if (isnan(lead->offset))
            lead->offset = value;
        lead->run = value == lead->last ? lead->run + 1 : 0;
        lead->last = value;
        screened[i] = lead->run > lead->longest_run ? NAN : value - lead->offset;
    }
}

bool ctg_intake_push(ctg_intake *intake, const ctg_samples *block, ctg_error *error) {
    for (size_t c = 0; c < intake->count; c++) {
        lead_intake *lead = &intake->leads[c];
        ctg_samples input = {0}, output;
        if (block) {
            if (!CTG_RESERVE(intake->screened, intake->screened_capacity, block[c].count, error))
                return false;
            screen(lead, block[c], intake->screened);
            input = (ctg_samples){intake->screened, block[c].count};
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

int64_t ctg_intake_length(const ctg_intake *intake) {
    size_t shortest = SIZE_MAX;
    for (size_t c = 0; c < intake->count; c++)
        shortest = ctg_min_size(shortest, intake->leads[c].count);
    return intake->first + (int64_t)shortest;
}

bool ctg_intake_copy(const ctg_intake *intake, int64_t from, int64_t to, ctg_lead_buffer *buffer,
                     ctg_error *error) {
    if (!ctg_buffer_init(buffer, (int)intake->count, (int)(to - from), error))
        return false;
    for (int c = 0; c < buffer->leads; c++)
        memcpy(ctg_buffer_lead(buffer, c), intake->leads[c].values + (from - intake->first),
               (size_t)buffer->length * sizeof(float));
    return true;
}

void ctg_intake_forget(ctg_intake *intake, int64_t from) {
    if (from <= intake->first)
        return;
    size_t dropped = (size_t)(from - intake->first);
    for (size_t c = 0; c < intake->count; c++) {
        lead_intake *lead = &intake->leads[c];
        lead->count -= dropped;
        memmove(lead->values, lead->values + dropped, lead->count * sizeof(float));
    }
    intake->first = from;
}
