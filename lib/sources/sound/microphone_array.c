/* Diversity combining: the envelopes of the microphones are added, each weighted by the square of
 * its recent autocorrelation peak. The constants were set on simulation. */
#include "sources/sound/microphone_array.h"

#include "core/array.h"
#include "sources/tracker/correlogram.h"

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
    ctg_correlator *correlator;
    float running[LAG_COUNT]; /* Its recent correlation, by lag. */
    float weight;
} microphone;

struct ctg_microphone_array {
    microphone *microphones;
    size_t count;
    long slow_lag;
    /* Recent power of the sum and of its parts. Noise that the parts do not share averages out,
     * and the tracker's measure of chance needs the variance put back. */
    ctg_frame blended_power, part_power;
};

ctg_microphone_array *ctg_microphone_array_new(const ctg_pulse_profile *profile, size_t microphones,
                                               ctg_error *error) {
    ctg_microphone_array *array = ctg_allocate(1, sizeof *array, error);
    if (!array)
        return NULL;
    array->slow_lag = lround(60 * CTG_LAG_HZ / profile->usual_min_bpm);
    array->microphones = ctg_allocate(microphones, sizeof(microphone), error);
    bool made = array->microphones != NULL;
    for (; made && array->count < microphones; array->count++) {
        microphone *next = &array->microphones[array->count];
        next->weight = BASE_WEIGHT;
        next->correlator = ctg_correlator_new(profile, LAG_COUNT, true, 0, error);
        made = next->correlator != NULL;
    }
    if (made)
        return array;
    ctg_microphone_array_free(array);
    return NULL;
}

void ctg_microphone_array_free(ctg_microphone_array *array) {
    if (!array)
        return;
    for (size_t m = 0; m < array->count; m++)
        ctg_correlator_free(array->microphones[m].correlator);
    free(array->microphones);
    free(array);
}

static void update_weight(microphone *mic, const ctg_frame *envelopes, long slow_lag) {
    float correlation[LAG_COUNT], peak = 0;
    ctg_correlogram row = {correlation, 0};
    if (!ctg_correlator_step(mic->correlator, envelopes, &row))
        return;
    for (long lag = FIRST_LAG; lag < LAG_COUNT; lag++) {
        mic->running[lag] += ROW_UPDATE * (correlation[lag] - mic->running[lag] + TINY);
        peak = fmaxf(peak, (lag <= slow_lag ? 1 : SLOW_SHARE) * mic->running[lag]);
    }
    mic->weight = peak * peak + BASE_WEIGHT;
}

ctg_frame ctg_microphone_array_step(ctg_microphone_array *array, const ctg_frame *envelopes) {
    if (array->count == 1)
        return envelopes[0];
    ctg_frame sum = {{0}}, squares = {{0}};
    float total = 0;
    for (size_t m = 0; m < array->count; m++) {
        float weight = array->microphones[m].weight;
        update_weight(&array->microphones[m], &envelopes[m], array->slow_lag);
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
        float *blended = &array->blended_power.band[b], *parts = &array->part_power.band[b];
        *blended += FRAME_UPDATE * (mean * mean + TINY - *blended);
        *parts += FRAME_UPDATE * (squares.band[b] / total + TINY - *parts);
        sum.band[b] = mean * sqrtf(*parts / *blended);
    }
    return sum;
}
