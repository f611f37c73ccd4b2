/*
 * Weights a signal by the inverse of its local noise covariance, as the generalised matched filter
 * requires (Kay 1998, chapter 4). The covariance is estimated in moving windows, with diagonal
 * loading.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/noise_weighting.h"

#include <math.h>

#include "core/array.h"
#include "sources/abdominal/matrix.h"

enum { SQUARE = CTG_MAX_COMPONENTS * CTG_MAX_COMPONENTS };
enum { PHASE_REACH = 6 }; /* Frames either side of a cancelled beat. */

static const float NOISE_FLOOR = 0.3f;     /* Of the usual power. */
static const float ABSENT_NOISE = 1000.0f; /* Likewise. */
static const float DIAGONAL_LOADING = 1.01f;

static void frame_products(const ctg_lead_buffer *noise, const ctg_lead_buffer *products) {
    for (int a = 0; a < noise->leads; a++)
        for (int b = 0; b <= a; b++) {
            const float *x = ctg_buffer_lead(noise, a), *y = ctg_buffer_lead(noise, b);
            float *product = ctg_buffer_lead(products, ctg_packed_index(a, b));
            for (int f = 0; f < products->length; f++) {
                float sum = 0;
                for (int i = f * CTG_NOISE_FRAME; i < (f + 1) * CTG_NOISE_FRAME; i++)
                    sum += x[i] * y[i];
                product[f] = sum / CTG_NOISE_FRAME;
            }
        }
}

static float frame_power(const ctg_lead_buffer *products, int size, int frame) {
    float power = 0;
    for (int a = 0; a < size; a++)
        power += ctg_buffer_lead(products, ctg_packed_index(a, a))[frame];
    return power / (float)size;
}

/* The median over frames of a component's mean power. */
static float usual_power(const ctg_lead_buffer *covariance, int size, double *sorted) {
    int active = 0;
    for (int f = 0; f < covariance->length; f += 4)
        if (frame_power(covariance, size, f) > 0)
            sorted[active++] = frame_power(covariance, size, f);
    return ctg_quantile_or_zero(sorted, active, 0.5);
}

/* Adds what frames `phase` after the cancelled beats have, on average, beyond their surroundings.
 */
static bool add_residual_covariance(const ctg_lead_buffer *products, const ctg_lead_buffer *local,
                                    int size, const ctg_beat_sequence *cancelled, int phase,
                                    float usual, ctg_lead_buffer *covariance, ctg_error *error) {
    double excess[SQUARE] = {0}, vectors[SQUARE], powers[CTG_MAX_COMPONENTS], total = 1;
    for (int i = 0; i < cancelled->count; i++) {
        int f = (int)(cancelled->items[i].at / CTG_NOISE_FRAME) + phase;
        double weight = usual / fmaxf(frame_power(local, size, f), usual);
        total += weight;
        for (int k = 0; k < size * size; k++) {
            int pair = ctg_packed_index(k / size, k % size);
            excess[k] +=
                weight * (ctg_buffer_lead(products, pair)[f] - ctg_buffer_lead(local, pair)[f]);
        }
    }
    if (!ctg_eigen(excess, size, powers, vectors, error))
        return false;
    for (int a = 0; a < size; a++)
        for (int b = 0; b <= a; b++) {
            double sum = 0;
            for (int m = 0; m < size && powers[m] > 0; m++)
                sum += powers[m] * vectors[a * size + m] * vectors[b * size + m] / total;
            float *entry = ctg_buffer_lead(covariance, ctg_packed_index(a, b));
            for (int i = 0; i < cancelled->count; i++)
                entry[(int)(cancelled->items[i].at / CTG_NOISE_FRAME) + phase] += (float)sum;
        }
    return true;
}

/* A lead that is absent counts as a very noisy one, so that no beat is expected from it. */
static void add_absent_noise(ctg_noise_weighting *weighting, const ctg_lead_buffer *present,
                             float usual) {
    int size = weighting->signal.leads;
    for (int c = 0; c < present->leads; c++) {
        const float *gains = weighting->mixture.gains[c];
        float power = ABSENT_NOISE * usual / (ctg_inner_product(gains, gains, size) + 1e-6f);
        for (int f = 0; f < weighting->precision.length; f++) {
            if (ctg_buffer_lead(present, c)[f * CTG_NOISE_FRAME] > 0)
                continue;
            for (int a = 0; a < size; a++)
                for (int b = 0; b <= a; b++)
                    ctg_buffer_lead(&weighting->precision, ctg_packed_index(a, b))[f] +=
                        power * gains[a] * gains[b];
        }
    }
}

/* Inverts every frame's matrix at once, by sweeping each pivot in turn. */
static void invert_frames(const ctg_lead_buffer *matrices, int size, float least, float *inverse) {
    int frames = matrices->length;
    for (int k = 0; k < size; k++) {
        float *pivot = ctg_buffer_lead(matrices, ctg_packed_index(k, k));
        for (int f = 0; f < frames; f++) {
            inverse[f] = 1 / (pivot[f] > least ? pivot[f] : least);
            pivot[f] = -inverse[f];
        }
        for (int a = 0; a < size; a++)
            for (int b = 0; b <= a && a != k; b++) {
                float *entry = ctg_buffer_lead(matrices, ctg_packed_index(a, b));
                const float *row = ctg_buffer_lead(matrices, ctg_packed_index(a, k));
                const float *column = ctg_buffer_lead(matrices, ctg_packed_index(b, k));
                for (int f = 0; f < frames && b != k; f++)
                    entry[f] -= row[f] * column[f] * inverse[f];
            }
        for (int a = 0; a < size; a++) {
            float *row = ctg_buffer_lead(matrices, ctg_packed_index(a, k));
            for (int f = 0; f < frames && a != k; f++)
                row[f] *= inverse[f];
        }
    }
    for (int pair = 0; pair < matrices->leads; pair++)
        for (int f = 0; f < frames; f++)
            ctg_buffer_lead(matrices, pair)[f] *= -1;
}

static void apply_precision(ctg_noise_weighting *weighting, const ctg_lead_buffer *present) {
    const ctg_lead_buffer *precision = &weighting->precision;
    for (int f = 0; f < precision->length; f++) {
        bool is_recorded = false;
        for (int c = 0; c < present->leads && !is_recorded; c++)
            is_recorded = ctg_buffer_lead(present, c)[f * CTG_NOISE_FRAME] > 0;
        for (int pair = 0; pair < precision->leads && !is_recorded; pair++)
            ctg_buffer_lead(precision, pair)[f] = 0;
    }
    for (int a = 0; a < weighting->signal.leads; a++)
        for (int b = 0; b < weighting->signal.leads; b++) {
            float *restrict sum = ctg_buffer_lead(&weighting->weighted, a);
            const float *restrict x = ctg_buffer_lead(&weighting->signal, b);
            const float *restrict weight = ctg_buffer_lead(precision, ctg_packed_index(a, b));
            for (int f = 0; f < precision->length; f++)
                for (int i = 0; i < CTG_NOISE_FRAME; i++)
                    sum[f * CTG_NOISE_FRAME + i] += weight[f] * x[f * CTG_NOISE_FRAME + i];
        }
}

bool ctg_weigh_by_noise(ctg_noise_weighting *weighting, const ctg_lead_buffer *noise,
                        double reach_s, const ctg_beat_sequence *cancelled,
                        const ctg_lead_buffer *present, ctg_error *error) {
    int size = noise->leads, pairs = ctg_packed_index(size, 0);
    int frames = (noise->length + CTG_NOISE_FRAME - 1) / CTG_NOISE_FRAME;
    int reach = (int)lround(reach_s * CTG_WORKING_HZ / CTG_NOISE_FRAME / 2);
    ctg_lead_buffer products = {0}, local = {0}, work = {0};
    double *sorted = ctg_allocate((size_t)frames, sizeof *sorted, error);
    bool done = sorted && ctg_buffer_init(&products, pairs, frames, error) &&
                ctg_buffer_init(&local, pairs, frames, error) &&
                ctg_buffer_init(&work, 1, frames, error) &&
                ctg_buffer_init(&weighting->weighted, size, noise->length, error);
    if (done) {
        float *scratch = ctg_buffer_lead(&work, 0);
        frame_products(noise, &products);
        for (int pair = 0; pair < pairs; pair++) {
            ctg_boxcar_mean(scratch, ctg_buffer_lead(&products, pair), frames, reach);
            ctg_boxcar_mean(ctg_buffer_lead(&local, pair), scratch, frames, reach);
        }
        float usual = fmaxf(usual_power(&local, size, sorted), 1e-6f);
        done = ctg_buffer_clone(&weighting->precision, &local, error);
        for (int phase = -PHASE_REACH; done && cancelled && phase <= PHASE_REACH; phase++)
            done = add_residual_covariance(&products, &local, size, cancelled, phase, usual,
                                           &weighting->precision, error);
        /* A short stretch may be quiet by chance, and a loud one's covariance nearly singular. */
        float least = NOISE_FLOOR * usual;
        for (int a = 0; done && a < size; a++) {
            float *power = ctg_buffer_lead(&weighting->precision, ctg_packed_index(a, a));
            for (int f = 0; f < frames; f++)
                power[f] = power[f] * DIAGONAL_LOADING + least;
        }
        if (done) {
            add_absent_noise(weighting, present, usual);
            invert_frames(&weighting->precision, size, least, scratch);
            apply_precision(weighting, present);
        }
    }
    ctg_buffer_clear(&products);
    ctg_buffer_clear(&local);
    ctg_buffer_clear(&work);
    free(sorted);
    return done;
}

void ctg_noise_weighting_clear(ctg_noise_weighting *weighting) {
    ctg_buffer_clear(&weighting->signal);
    ctg_buffer_clear(&weighting->weighted);
    ctg_buffer_clear(&weighting->precision);
}
