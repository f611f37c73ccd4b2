/*
 * Separates the two ECGs by alternating fits of each heart's waveform. Muscle activity is what
 * remains, less its moving mean.
 */
#include "sources/abdominal/source_separation.h"

#include <math.h>

#include "core/array.h"
#include "sources/abdominal/waveform.h"

static const ctg_waveform_shape MATERNAL_CYCLE = {150, 300, 40, 3};
static const ctg_waveform_shape FETAL_CYCLE = {75, 160, 20, 3};
static const int SLOW_REACH = 10; /* Samples; a moving mean this wide holds what is under 15 Hz. */

/* Marks as unknown what lies outside the sequence's unbroken runs and their end beats' cycles. */
static void keep_to_beats(ctg_lead_buffer *waveform, const ctg_beat_sequence *sequence,
                          ctg_waveform_shape cycle) {
    for (int i = 0; i <= sequence->count; i++) {
        if (i < sequence->count && sequence->items[i].follows)
            continue;
        int from = i > 0 ? (int)sequence->items[i - 1].at + cycle.after : 0;
        int to = i < sequence->count ? (int)sequence->items[i].at - cycle.before : waveform->length;
        for (int c = 0; c < waveform->leads; c++)
            for (int k = from; k < to; k++)
                ctg_buffer_lead(waveform, c)[k] = NAN;
    }
}

static void keep_to_present(ctg_lead_buffer *buffer, const ctg_lead_buffer *present) {
    for (int c = 0; c < buffer->leads; c++)
        for (int i = 0; i < buffer->length; i++)
            if (ctg_buffer_lead(present, c)[i] == 0)
                ctg_buffer_lead(buffer, c)[i] = NAN;
}

/* Fits `waveform` to the leads less `other`, which may be empty. `rest` is what both leave. */
static bool refit(const ctg_lead_buffer *leads, const ctg_lead_buffer *present,
                  const ctg_lead_buffer *other, const ctg_beat_sequence *sequence,
                  ctg_waveform_shape cycle, ctg_lead_buffer *waveform, ctg_lead_buffer *rest,
                  ctg_error *error) {
    ctg_buffer_clear(rest);
    ctg_buffer_clear(waveform);
    if (!ctg_buffer_clone(rest, leads, error))
        return false;
    if (other->values)
        ctg_buffer_add(rest, -1, other);
    if (!ctg_fit_waveform(rest, present, sequence, cycle, waveform, error))
        return false;
    ctg_buffer_add(rest, -1, waveform);
    return true;
}

bool ctg_separate(const ctg_lead_buffer *leads, const ctg_lead_buffer *present,
                  const ctg_hearts *hearts, ctg_sources *sources, ctg_error *error) {
    ctg_lead_buffer *maternal = &sources->maternal, *fetal = &sources->fetal,
                    *rest = &sources->rest;
    for (int pass = 0; pass < 2; pass++) {
        /* Means alone at first, so that neither heart's changes are fitted to the other's beats. */
        ctg_waveform_shape maternal_cycle = MATERNAL_CYCLE, fetal_cycle = FETAL_CYCLE;
        if (pass == 0)
            maternal_cycle.rank = fetal_cycle.rank = 0;
        if (!refit(leads, present, fetal, &hearts->mother, maternal_cycle, maternal, rest, error) ||
            !refit(leads, present, maternal, &hearts->fetus, fetal_cycle, fetal, rest, error))
            return false;
    }
    if (!ctg_buffer_init(&sources->muscle, leads->leads, leads->length, error))
        return false;
    for (int c = 0; c < leads->leads; c++) {
        float *muscle = ctg_buffer_lead(&sources->muscle, c);
        const float *remainder = ctg_buffer_lead(rest, c);
        ctg_boxcar_mean(muscle, remainder, leads->length, SLOW_REACH);
        for (int i = 0; i < leads->length; i++)
            muscle[i] = remainder[i] - muscle[i];
    }
    ctg_buffer_add(rest, 1, fetal);
    keep_to_beats(maternal, &hearts->mother, MATERNAL_CYCLE);
    keep_to_beats(fetal, &hearts->fetus, FETAL_CYCLE);
    keep_to_present(maternal, present);
    keep_to_present(fetal, present);
    keep_to_present(&sources->muscle, present);
    keep_to_present(rest, present);
    return true;
}

void ctg_sources_clear(ctg_sources *sources) {
    ctg_buffer_clear(&sources->maternal);
    ctg_buffer_clear(&sources->fetal);
    ctg_buffer_clear(&sources->muscle);
    ctg_buffer_clear(&sources->rest);
}

/* Cuts out a QRS complex, less the straight line that fits it best, and returns its size. */
static float cut_qrs(const float *lead, double at, float *qrs) {
    const int middle = CTG_QRS_SAMPLES / 2;
    ctg_add_shifted(qrs, 1, lead, at - middle, CTG_QRS_SAMPLES);
    float mean = 0, moment = 0, spread = 0;
    for (int k = -middle; k <= middle; k++) {
        mean += qrs[middle + k] / CTG_QRS_SAMPLES;
        moment += qrs[middle + k] * (float)k;
        spread += (float)(k * k);
    }
    for (int k = -middle; k <= middle; k++)
        qrs[middle + k] -= mean + moment / spread * (float)k;
    return sqrtf(ctg_inner_product(qrs, qrs, CTG_QRS_SAMPLES) / CTG_QRS_SAMPLES);
}

bool ctg_sources_deliver(const ctg_sources *sources, const ctg_channel *channels, int first,
                         const ctg_qrs *detections, ctg_separated block, ctg_separation_sink sink,
                         ctg_error *error) {
    size_t per_lead = block.beat_count * (CTG_QRS_SAMPLES + 1);
    ctg_separated_lead *leads = ctg_allocate(block.lead_count, sizeof *leads, error);
    float *shapes = ctg_allocate(block.lead_count * per_lead, sizeof *shapes, error);
    for (int c = 0; leads && shapes && c < (int)block.lead_count; c++) {
        float *sizes = shapes + (size_t)c * per_lead, *qrs = sizes + block.beat_count;
        for (size_t b = 0; b < block.beat_count; b++)
            sizes[b] = cut_qrs(ctg_buffer_lead(&sources->rest, c), detections[b].at,
                               qrs + b * CTG_QRS_SAMPLES);
        leads[c] = (ctg_separated_lead){
            .channel = &channels[c],
            .maternal = ctg_buffer_lead(&sources->maternal, c) + first,
            .fetal = ctg_buffer_lead(&sources->fetal, c) + first,
            .muscle = ctg_buffer_lead(&sources->muscle, c) + first,
            .qrs = qrs,
            .qrs_size = sizes,
        };
    }
    block.leads = leads;
    bool done = leads && shapes && sink.take(sink.context, &block, error);
    free(leads);
    free(shapes);
    return done;
}
