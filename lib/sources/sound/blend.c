#include "sources/sound/blend.h"

#include "core/array.h"
#include "sources/tracker/periodicity.h"

/* Periods from 0.25 to 2 s. */
enum { FIRST_LAG = CTG_LAG_HZ / 4, LAG_COUNT = 2 * CTG_LAG_HZ };

static const float ROW_UPDATE = 0.06F;
static const float FRAME_UPDATE = 1.0F / (2 * CTG_FRAME_HZ);
/* A microphone that hears only a slow rhythm may be over an artery of the mother's. */
static const float SLOW_SHARE = 0.4F;
/* Keeps the weights even until a microphone stands out. */
static const float BASE_WEIGHT = 0.002F;
/* Keeps running figures from decaying into slow subnormal numbers. */
static const float TINY = 1e-12F;

typedef struct {
    ctg_periodicity *periodicity;
    float running[LAG_COUNT]; /* Its recent correlation, by lag. */
    float weight;
} microphone;

struct ctg_blend {
    microphone *microphones;
    size_t count;
    long slow_lag;
    /* Recent power of the blend and of its parts. Noise that the parts do not share averages out,
     * and the tracker's measure of chance needs the variance put back. */
    ctg_frame blended_power, part_power;
};

ctg_blend *ctg_blend_new(const ctg_pulse_profile *profile, size_t microphones, ctg_error *error) {
    ctg_blend *blend = ctg_allocate(1, sizeof *blend, error);
    if (!blend)
        return NULL;
    blend->slow_lag = lround(60 * CTG_LAG_HZ / profile->usual_min_bpm);
    blend->microphones = ctg_allocate(microphones, sizeof(microphone), error);
    bool made = blend->microphones != NULL;
    for (; made && blend->count < microphones; blend->count++) {
        microphone *next = &blend->microphones[blend->count];
        next->weight = BASE_WEIGHT;
        next->periodicity = ctg_periodicity_new(profile, LAG_COUNT, true, 0, error);
        made = next->periodicity != NULL;
    }
    if (made)
        return blend;
    ctg_blend_free(blend);
    return NULL;
}

void ctg_blend_free(ctg_blend *blend) {
    if (!blend)
        return;
    for (size_t m = 0; m < blend->count; m++)
        ctg_periodicity_free(blend->microphones[m].periodicity);
    free(blend->microphones);
    free(blend);
}

static void update_weight(microphone *heard, const ctg_frame *envelopes, long slow_lag) {
    float correlation[LAG_COUNT], peak = 0;
    ctg_correlogram row = {correlation, 0};
    if (!ctg_periodicity_step(heard->periodicity, envelopes, &row))
        return;
    for (long lag = FIRST_LAG; lag < LAG_COUNT; lag++) {
        heard->running[lag] += ROW_UPDATE * (correlation[lag] - heard->running[lag] + TINY);
        peak = fmaxf(peak, (lag <= slow_lag ? 1 : SLOW_SHARE) * heard->running[lag]);
    }
    heard->weight = peak * peak + BASE_WEIGHT;
}

ctg_frame ctg_blend_step(ctg_blend *blend, const ctg_frame *envelopes) {
    if (blend->count == 1)
        return envelopes[0];
    ctg_frame sum = {{0}}, squares = {{0}};
    float total = 0;
    for (size_t m = 0; m < blend->count; m++) {
        float weight = blend->microphones[m].weight;
        update_weight(&blend->microphones[m], &envelopes[m], blend->slow_lag);
        if (ctg_frame_is_missing(&envelopes[m]))
            continue;
        total += weight;
        for (size_t b = 0; b < CTG_BANDS; b++) {
            sum.band[b] += weight * envelopes[m].band[b];
            squares.band[b] += weight * envelopes[m].band[b] * envelopes[m].band[b];
        }
    }
    if (total == 0)
        return ctg_missing_frame();
    for (size_t b = 0; b < CTG_BANDS; b++) {
        float mean = sum.band[b] / total;
        float *blended = &blend->blended_power.band[b], *parts = &blend->part_power.band[b];
        *blended += FRAME_UPDATE * (mean * mean + TINY - *blended);
        *parts += FRAME_UPDATE * (squares.band[b] / total + TINY - *parts);
        sum.band[b] = mean * sqrtf(*parts / *blended);
    }
    return sum;
}
