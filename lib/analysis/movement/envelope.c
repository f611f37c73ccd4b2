/* The RMS envelope of a band-passed signal, with a trimmed mean that rejects heartbeats. Eight
 * leads are filtered side by side, as the lanes of one vector. */
#include "analysis/movement/envelope.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"
#include "dsp/vector.h"

enum { LANES = 8, FRAMES = 8, FRAME_HZ = FRAMES * CTG_STEPS_A_SECOND, CHUNK = 256 };
enum { STAGES = 4, ARTEFACT_STAGES = 2, ARTEFACT_STEPS = 4, SIGNALS = 2 };

static const double HUM_HZ[] = {50, 60}, HUM_Q = 5;
static const double HIGHEST_SHARE = 0.48; /* Of the rate: no filter has its corner above. */
static const double ARTEFACT_LOW_HZ = 2, ARTEFACT_HIGH_HZ = 8;
static const double MOST_MISSING = 0.25; /* Of a row's samples. */
static const float NEGLIGIBLE = 1e-17F;  /* Its square is still a normal number. */

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));
typedef int32_t mask __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));

/* Vectors go by address, as their calling convention depends on the instruction set. */
#define INLINE static inline __attribute__((always_inline))

/* Every filter here has b2 equal to b0. Taken out as a gain, it spares two multiplications. */
typedef struct {
    lanes b1, a1, a2;
    lanes z1, z2;
} stage;

typedef struct {
    size_t first_lead, lead_count;
    double offset[LANES]; /* Taken off before a sample loses precision; NaN until there is one. */
    stage band[STAGES], artefact[ARTEFACT_STAGES];
    float band_gain, artefact_gain; /* Of power. */
    lanes last, sum, squares[SIGNALS];
    lanes rmssd, artefact_squares[ARTEFACT_STEPS];
    mask present;                                           /* Counts. */
    lanes frames[SIGNALS][FRAMES], before[SIGNALS][FRAMES]; /* Mean squares. */
} bank;

/* A place in time, the same for every bank. */
typedef struct {
    int64_t sample, frame;
    int64_t frame_start, frame_end, step_start; /* Samples. */
} position;

struct ctg_level_filter {
    ctg_level_filter_options options;
    ctg_level_buffer *buffer;
    position now;
    lanes chunk[CHUNK];
    size_t bank_count;
    bank banks[];
};

static void set_stage(stage *filter, float *power_gain, ctg_biquad design) {
    *power_gain *= (float)(design.b0 * design.b0);
    for (int l = 0; l < LANES; l++) {
        filter->b1[l] = (float)(design.b1 / design.b0);
        filter->a1[l] = (float)design.a1;
        filter->a2[l] = (float)design.a2;
    }
}

static void design(bank *leads, const ctg_level_filter_options *options) {
    const ctg_biquad through = {.b0 = 1, .b2 = 1, .a2 = 1};
    leads->band_gain = leads->artefact_gain = 1;
    double rate_hz = options->rate_hz, top_hz = HIGHEST_SHARE * rate_hz;
    set_stage(&leads->band[0], &leads->band_gain,
              ctg_biquad_highpass(options->low_hz, CTG_Q_BUTTERWORTH, rate_hz));
    set_stage(&leads->band[1], &leads->band_gain,
              options->high_hz < top_hz
                  ? ctg_biquad_lowpass(options->high_hz, CTG_Q_BUTTERWORTH, rate_hz)
                  : through);
    for (size_t h = 0; h < CTG_COUNT(HUM_HZ); h++)
        set_stage(&leads->band[2 + h], &leads->band_gain,
                  options->without_hum && HUM_HZ[h] < top_hz
                      ? ctg_biquad_notch(HUM_HZ[h], HUM_Q, rate_hz)
                      : through);
    set_stage(&leads->artefact[0], &leads->artefact_gain,
              ctg_biquad_highpass(ARTEFACT_LOW_HZ, CTG_Q_BUTTERWORTH, FRAME_HZ));
    set_stage(&leads->artefact[1], &leads->artefact_gain,
              ctg_biquad_lowpass(ARTEFACT_HIGH_HZ, CTG_Q_BUTTERWORTH, FRAME_HZ));
}

INLINE int64_t end_of_frame(const ctg_level_filter *envelope, int64_t frame) {
    return (int64_t)((double)(frame + 1) * envelope->options.rate_hz / FRAME_HZ + 1e-6);
}

ctg_level_filter *ctg_level_filter_new(const ctg_level_filter_options *options,
                                       ctg_level_buffer *buffer, ctg_error *error) {
    size_t count = (buffer->leads + LANES - 1) / LANES;
    ctg_level_filter *envelope = ctg_allocate(1, sizeof *envelope + count * sizeof(bank), error);
    if (!envelope)
        return NULL;
    envelope->options = *options;
    envelope->buffer = buffer;
    envelope->bank_count = count;
    envelope->now.frame_end = end_of_frame(envelope, 0);
    for (size_t b = 0; b < count; b++) {
        bank *leads = &envelope->banks[b];
        leads->first_lead = b * LANES;
        leads->lead_count = ctg_min_size(LANES, buffer->leads - b * LANES);
        for (int l = 0; l < LANES; l++)
            leads->offset[l] = NAN;
        design(leads, options);
    }
    return envelope;
}

int64_t ctg_level_filter_steps(const ctg_level_filter *envelope) {
    return envelope->now.frame / FRAMES;
}

INLINE void filter(stage *state, lanes *signal) {
    lanes x = *signal, y = x + state->z1;
    state->z1 = state->b1 * x + state->z2 - state->a1 * y;
    state->z2 = x - state->a2 * y;
    *signal = y;
}

/* Spare lanes repeat the last lead. */
INLINE void gather(bank *leads, const ctg_samples *block, size_t from, size_t count, lanes *chunk) {
    const double *values[LANES];
    double offset[LANES];
    for (size_t l = 0; l < LANES; l++) {
        values[l] = block[leads->first_lead + ctg_min_size(l, leads->lead_count - 1)].values + from;
        for (size_t i = 0; i < count && isnan(leads->offset[l]); i++)
            leads->offset[l] = values[l][i];
        offset[l] = leads->offset[l];
    }
    float(*restrict cells)[LANES] = (float(*)[LANES])chunk;
    for (size_t i = 0; i < count; i++)
        for (size_t l = 0; l < LANES; l++)
            cells[i][l] = (float)(values[l][i] - offset[l]);
}

/* A missing sample is bridged by the one before it. */
INLINE void run_samples(bank *restrict leads, const lanes *restrict samples, size_t count,
                        size_t reference) {

    for (size_t i = 0; i < count; i++) {
        lanes x = samples[i];
        mask present = x <= (lanes){0} + INFINITY;
        x = (lanes)(((mask)x & present) | ((mask)leads->last & ~present));
        leads->present -= present; /* True is -1. */
        leads->rmssd += (x - leads->last) * (x - leads->last);
        leads->last = x;
        leads->sum += x;
#pragma GCC unroll 4
        for (int s = 0; s < STAGES; s++)
            filter(&leads->band[s], &x);
        lanes difference = x - x[reference];
        leads->squares[0] += x * x;
        leads->squares[1] += difference * difference;
    }
}

INLINE void end_frame(bank *leads, const position *now) {
    int64_t count = now->frame_end - now->frame_start;
    float share = 1 / (float)(count > 0 ? count : 1);
    lanes mean = leads->sum * share;
    for (int s = 0; s < ARTEFACT_STAGES; s++)
        filter(&leads->artefact[s], &mean);
    leads->artefact_squares[(size_t)now->frame / FRAMES % ARTEFACT_STEPS] += mean * mean;
    leads->sum = (lanes){0};
    for (int s = 0; s < SIGNALS; s++) {
        leads->frames[s][(size_t)now->frame % FRAMES] =
            leads->squares[s] * (share * leads->band_gain);
        leads->squares[s] = (lanes){0};
    }
}

INLINE void put_in_order(lanes *low, lanes *high) {
    mask swapped = ((mask)*low ^ (mask)*high) & (*high < *low);
    *low = (lanes)((mask)*low ^ swapped);
    *high = (lanes)((mask)*high ^ swapped);
}

/* Of two sorted lists, pairing one's smallest with the other's largest parts the lower half. */
INLINE void quieter_half(lanes *frames, lanes *before, lanes *mean) {
    static const int network[][2] = {{0, 1}, {2, 3}, {4, 5}, {6, 7}, {0, 2}, {1, 3}, {4, 6},
                                     {5, 7}, {1, 2}, {5, 6}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
                                     {2, 4}, {3, 5}, {1, 2}, {3, 4}, {5, 6}};
#pragma GCC unroll 19
    for (size_t i = 0; i < CTG_COUNT(network); i++)
        put_in_order(&frames[network[i][0]], &frames[network[i][1]]);
    for (int f = 0; f < FRAMES; f++) {
        lanes other = frames[FRAMES - 1 - f];
        put_in_order(&before[f], &other);
        *mean += before[f] / FRAMES;
    }
}

INLINE void whole_time(const lanes *frames, const lanes *before, lanes *mean) {
    for (int f = 0; f < FRAMES; f++)
        *mean += (frames[f] + before[f]) / (2 * FRAMES);
}

/* Keeps a dead lead from decaying into slow subnormal numbers, and an absurd one from staying NaN.
 */
INLINE void reset_unstable(stage *filters, int count) {
    for (int s = 0; s < count; s++) {
        lanes size = filters[s].z1 * filters[s].z1 + filters[s].z2 * filters[s].z2;
        mask is_sound = (size > NEGLIGIBLE * NEGLIGIBLE) & (size < INFINITY);
        filters[s].z1 = (lanes)((mask)filters[s].z1 & is_sound);
        filters[s].z2 = (lanes)((mask)filters[s].z2 & is_sound);
    }
}

INLINE void write_roots(const ctg_level_filter *envelope, const bank *leads, int64_t step,
                        ctg_level_group group, const lanes *squares, const mask *is_known) {
    float roots[LANES];
    for (int l = 0; l < LANES; l++)
        roots[l] = ((*is_known)[l] & ((*squares)[l] < INFINITY)) ? sqrtf((*squares)[l]) : NAN;
    float *cells = ctg_levels_cells(envelope->buffer, step, group) + leads->first_lead;
    for (size_t l = 0; l < leads->lead_count; l++)
        cells[l] = roots[l];
}

INLINE void end_step(const ctg_level_filter *envelope, bank *leads, const position *now) {
    const ctg_level_filter_options *options = &envelope->options;
    const ctg_level_group groups[SIGNALS] = {options->level, CTG_LEVEL_DIFFERENCE};
    int64_t step = now->frame / FRAMES;
    double samples = (double)(now->frame_end - now->step_start);
    mask is_known = leads->present >= (int32_t)((1 - MOST_MISSING) * samples);
    for (int s = 0; s < 1 + options->has_difference && options->level != CTG_LEVEL_UNUSED; s++) {
        lanes mean = {0};
        if (options->between_beats)
            quieter_half(leads->frames[s], leads->before[s], &mean);
        else
            whole_time(leads->frames[s], leads->before[s], &mean);
        memcpy(leads->before[s], leads->frames[s], sizeof leads->before[s]);
        if (step > 0)
            write_roots(envelope, leads, step, groups[s], &mean, &is_known);
    }
    if (options->has_difference)
        ctg_levels_cells(envelope->buffer, step, CTG_LEVEL_DIFFERENCE)[options->reference] = NAN;

    lanes artefact = {0}, rmssd = leads->rmssd / (float)samples;
    for (int s = 0; s < ARTEFACT_STEPS; s++)
        artefact += leads->artefact_squares[s] * (leads->artefact_gain / (ARTEFACT_STEPS * FRAMES));
    if (options->has_artefact && step >= ARTEFACT_STEPS)
        write_roots(envelope, leads, step, CTG_LEVEL_ARTEFACT, &artefact, &is_known);
    if (options->has_rmssd)
        write_roots(envelope, leads, step, CTG_LEVEL_RMSSD, &rmssd, &is_known);
    leads->rmssd = leads->artefact_squares[(step + 1) % ARTEFACT_STEPS] = (lanes){0};
    leads->present = (mask){0};
    reset_unstable(leads->band, STAGES);
    reset_unstable(leads->artefact, ARTEFACT_STAGES);
}

CTG_VECTORISED static void run_bank(ctg_level_filter *envelope, bank *leads,
                                    const ctg_samples *block, size_t from, size_t count,
                                    position *place) {
    position now = *place;
    const lanes *next = envelope->chunk;
    gather(leads, block, from, count, envelope->chunk);
    while (count > 0 || now.sample == now.frame_end) {
        size_t taken = ctg_min_size(count, (size_t)(now.frame_end - now.sample));
        run_samples(leads, next, taken, envelope->options.reference);
        next += taken;
        count -= taken;
        now.sample += (int64_t)taken;
        if (now.sample < now.frame_end)
            break;
        end_frame(leads, &now);
        if (now.frame % FRAMES == FRAMES - 1) {
            end_step(envelope, leads, &now);
            now.step_start = now.sample;
        }
        now.frame_start = now.sample;
        now.frame_end = end_of_frame(envelope, ++now.frame);
    }
    *place = now;
}

bool ctg_level_filter_push(ctg_level_filter *envelope, const ctg_samples *leads, ctg_error *error) {
    double end_s =
        (double)(envelope->now.sample + (int64_t)leads[0].count) / envelope->options.rate_hz;
    if (!ctg_levels_extend(envelope->buffer, (int64_t)(end_s * CTG_STEPS_A_SECOND) + 1, error))
        return false;
    for (size_t from = 0; from < leads[0].count; from += CHUNK) {
        position start = envelope->now;
        for (size_t b = 0; b < envelope->bank_count; b++) {
            envelope->now = start;
            run_bank(envelope, &envelope->banks[b], leads, from,
                     ctg_min_size(CHUNK, leads[0].count - from), &envelope->now);
        }
    }
    return true;
}
