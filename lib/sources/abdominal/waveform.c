/*
 * Fits one heart's ECG as a robust mean beat plus the leading singular vectors of the aligned beats
 * (Kanjilal and others 1997; Varanini and others 2014). Each beat is left out of the vectors that
 * fit it.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/waveform.h"

#include <math.h>

#include "core/array.h"
#include "dsp/vector.h"
#include "sources/abdominal/preprocessing.h"

enum { MAX_CYCLE = 801, FADE = 10, POWER_STEPS = 6 };

static const double ORDINARY_SHARE =
    0.75; /* Of the beats; those that differ more count for less. */
static const int SLOW_STRETCHES[] = {-1, 1, 2}; /* In QRS windows from the beat. */
static const float NOISE_MARGIN = 1.5f;

/* Matrices have a row for each beat, with the leads end to end. */
typedef struct {
    const ctg_lead_buffer *signal, *present;
    const ctg_beat_sequence *sequence;
    ctg_waveform_shape shape;
    float fewest_beats; /* A mean of fewer is turned down. */
    int middle;         /* Of the stretch whose changes are fitted, from the beat. */
    int taps, width;
    float *change;    /* How each QRS complex differs from the mean. */
    float *elsewhere; /* The same between beats, where there is noise alone. */
    float *fitted;
    float *direction, *next_direction;
    float weights[CTG_MAX_DETECTIONS];
} stack;

/* The samples about beat `i` that are its own, up to where the next one's take over. */
static void own_span(const stack *beats, int i, double *from, double *to) {
    const ctg_qrs *beat = &beats->sequence->items[i];
    double share = (double)beats->shape.after / (beats->shape.before + beats->shape.after);
    *from = -beats->shape.before + FADE;
    *to = beats->shape.after - FADE;
    if (i > 0)
        *from = fmax(*from, (1 - share) * (beat[-1].at - beat->at));
    if (i + 1 < beats->sequence->count)
        *to = fmin(*to, share * (beat[1].at - beat->at));
}

/* Each is 1 within the beat's own span, and fades as its neighbour's rises. */
CTG_VECTORISED static void own_weights(const stack *beats, int i, double first, int count,
                                       float *weights) {
    double from, to;
    own_span(beats, i, &from, &to);
    float rise = (float)(first - from), fall = (float)(to - first);
    for (int k = 0; k < count; k++) {
        float a = rise + (float)k, b = fall - (float)k;
        float weight = 0.5f + (a < b ? a : b) / (2 * FADE);
        weight = weight < 1 ? weight : 1;
        weights[k] = ctg_greater(weight, 0);
    }
}

/* The mean cycle, in which beats far from a first mean count for less. */
CTG_VECTORISED static void mean_cycle(const stack *beats, int lead, float *mean) {
    int before = beats->shape.before, length = before + beats->shape.after + 1;
    float distance[CTG_MAX_DETECTIONS] = {0}, usual = 0;
    double sorted[CTG_MAX_DETECTIONS];
    for (int pass = 0; pass < 3; pass++) {
        float sum[MAX_CYCLE] = {0}, total[MAX_CYCLE] = {0};
        for (int i = 0; i < beats->sequence->count; i++) {
            double start = beats->sequence->items[i].at - before;
            const float *present = ctg_buffer_lead(beats->present, lead) + lround(start);
            float cycle[MAX_CYCLE] = {0}, weights[MAX_CYCLE];
            ctg_add_shifted(cycle, 1, ctg_buffer_lead(beats->signal, lead), start, length);
            own_weights(beats, i, -before, length, weights);
            if (pass == 1) {
                for (int k = 0; k < length; k++)
                    cycle[k] = (cycle[k] - mean[k]) * weights[k] * present[k];
                sorted[i] = distance[i] = ctg_inner_product(cycle, cycle, length);
                continue;
            }
            float weight = distance[i] > usual ? usual / distance[i] : 1;
            for (int k = 0; k < length; k++) {
                sum[k] += weight * weights[k] * present[k] * cycle[k];
                total[k] += weight * weights[k] * present[k];
            }
        }
        if (pass == 1)
            usual = ctg_quantile_or_zero(sorted, beats->sequence->count, ORDINARY_SHARE);
        for (int k = 0; k < length && pass != 1; k++)
            mean[k] = sum[k] / fmaxf(total[k], beats->fewest_beats);
    }
}

/* Adds `shape`, whose sample `middle` belongs at beat `i`, within that beat's own span. */
static void overlap_add(const stack *beats, int i, const float *shape, int middle, int length,
                        float *lead) {
    double start = beats->sequence->items[i].at - middle;
    int first = (int)ceil(start);
    float padded[MAX_CYCLE + 4] = {0}, shifted[MAX_CYCLE] = {0}, weights[MAX_CYCLE];
    memcpy(padded + 1, shape, (size_t)length * sizeof *shape);
    ctg_add_shifted(shifted, 1, padded + 1, first - start, length);
    own_weights(beats, i, first - beats->sequence->items[i].at, length, weights);
    for (int k = 0; k < length; k++)
        lead[first + k] += weights[k] * shifted[k];
}

static void take_residual(const stack *beats, int lead, const float *waveform, double middle,
                          float *row) {
    double start = middle - beats->shape.qrs_reach;
    const float *present = ctg_buffer_lead(beats->present, lead) + lround(start);
    ctg_add_shifted(row, 1, ctg_buffer_lead(beats->signal, lead), start, beats->taps);
    ctg_add_shifted(row, -1, waveform, start, beats->taps);
    for (int k = 0; k < beats->taps; k++) {
        float edge = (float)ctg_min_int(k + 1, beats->taps - k) / FADE;
        row[k] *= present[k] * (edge < 1 ? edge : 1);
    }
}

static void stack_changes(stack *beats, const ctg_lead_buffer *waveform) {
    int count = beats->sequence->count;
    double sorted[CTG_MAX_DETECTIONS];
    memset(beats->change, 0, 3 * (size_t)(count * beats->width) * sizeof(float));
    for (int i = 0; i < count; i++) {
        double at = beats->sequence->items[i].at + beats->middle;
        float *row = beats->change + i * beats->width;
        for (int c = 0; c < waveform->leads; c++) {
            int place = i * beats->width + c * beats->taps;
            take_residual(beats, c, ctg_buffer_lead(waveform, c), at, beats->change + place);
            take_residual(beats, c, ctg_buffer_lead(waveform, c), at + 2 * beats->taps,
                          beats->elsewhere + place);
        }
        sorted[i] = beats->weights[i] = ctg_inner_product(row, row, beats->width);
    }
    float usual = ctg_quantile_or_zero(sorted, count, ORDINARY_SHARE);
    for (int i = 0; i < count; i++) {
        float weight = beats->weights[i] > usual ? usual / beats->weights[i] : 1;
        beats->weights[i] = beats->sequence->items[i].may_hide ? 0 : weight;
    }
}

/* The leading singular vector of what has not been fitted yet, by the power method. */
static void find_singular_vector(stack *beats) {
    int width = beats->width;
    for (int step = 0; step <= POWER_STEPS; step++) {
        memset(beats->next_direction, 0, (size_t)width * sizeof(float));
        for (int i = 0; i < beats->sequence->count; i++) {
            const float *row = beats->change + i * width;
            float along = step ? ctg_inner_product(row, beats->direction, width)
                               : copysignf(1, ctg_inner_product(row, beats->next_direction, width));
            ctg_add_scaled(beats->next_direction, beats->weights[i] * along, row, width);
        }
        float norm = sqrtf(ctg_inner_product(beats->next_direction, beats->next_direction, width));
        for (int k = 0; k < width; k++)
            beats->direction[k] = norm > 0 ? beats->next_direction[k] / norm : 0;
    }
}

/*
 * Fits one direction as far as it stands above the noise. Each beat gets the direction that the
 * others give, or it would fit its own noise, and the other heart's beat that overlaps it.
 */
static void fit_singular_vector(stack *beats) {
    int width = beats->width, count = beats->sequence->count;
    float along[CTG_MAX_DETECTIONS], own[CTG_MAX_DETECTIONS], fit[CTG_MAX_DETECTIONS];
    float total = 0, power = 0, noise = 0;
    for (int i = 0; i < count; i++) {
        along[i] = ctg_inner_product(beats->change + i * width, beats->direction, width);
        total += beats->weights[i] * along[i] * along[i];
    }
    if (!(total > 0))
        return;
    for (int i = 0; i < count; i++) {
        /* Without this beat, the direction would be less by `own` times its row. */
        const float *row = beats->change + i * width;
        float energy = ctg_inner_product(row, row, width);
        float between = ctg_inner_product(beats->elsewhere + i * width, beats->direction, width);
        own[i] = beats->weights[i] * along[i] / total;
        float product = along[i] - own[i] * energy;
        float norm = 1 - 2 * own[i] * along[i] + own[i] * own[i] * energy;
        fit[i] = norm > 1e-3f ? product / norm : 0;
        power += beats->weights[i] * fit[i] * product;
        noise += beats->weights[i] * between * between;
    }
    float gain = power > 0 ? fmaxf(1 - NOISE_MARGIN * noise / power, 0) : 0;
    for (int i = 0; i < count; i++) {
        float *row = beats->change + i * width, *fitted = beats->fitted + i * width;
        ctg_add_scaled(fitted, gain * fit[i], beats->direction, width);
        ctg_add_scaled(fitted, -gain * fit[i] * own[i], row, width);
        ctg_add_scaled(row, -along[i], beats->direction, width);
    }
}

static void add_changes(stack *beats, int middle, int most_rank, const ctg_lead_buffer *waveform) {
    beats->middle = middle;
    stack_changes(beats, waveform);
    /* With few beats, a singular vector is little more than one beat's noise. */
    int rank = ctg_min_int(most_rank, beats->sequence->count / 8);
    for (int r = 0; r < rank; r++) {
        find_singular_vector(beats);
        fit_singular_vector(beats);
    }
    for (int i = 0; i < beats->sequence->count; i++)
        for (int c = 0; c < waveform->leads; c++)
            overlap_add(beats, i, beats->fitted + i * beats->width + c * beats->taps,
                        beats->shape.qrs_reach - beats->middle, beats->taps,
                        ctg_buffer_lead(waveform, c));
}

static bool waveform_of_alike(const ctg_lead_buffer *signal, const ctg_lead_buffer *present,
                              const ctg_beat_sequence *sequence, ctg_waveform_shape shape,
                              ctg_lead_buffer *waveform, ctg_error *error) {
    stack beats = {.signal = signal, .present = present, .sequence = sequence, .shape = shape};
    beats.fewest_beats = sequence->count > 0 && sequence->items[0].is_odd ? 1 : 3;
    beats.taps = 2 * shape.qrs_reach + 1;
    beats.width = signal->leads * beats.taps;
    int cells = sequence->count * beats.width;
    if (!ctg_buffer_init(waveform, signal->leads, signal->length, error) ||
        !(beats.change =
              ctg_allocate(3 * (size_t)cells + 2 * (size_t)beats.width, sizeof(float), error)))
        return false;
    beats.elsewhere = beats.change + cells;
    beats.fitted = beats.elsewhere + cells;
    beats.direction = beats.fitted + cells;
    beats.next_direction = beats.direction + beats.width;

    for (int c = 0; c < signal->leads; c++) {
        float mean[MAX_CYCLE];
        mean_cycle(&beats, c, mean);
        for (int i = 0; i < sequence->count; i++)
            overlap_add(&beats, i, mean, shape.before, shape.before + shape.after + 1,
                        ctg_buffer_lead(waveform, c));
    }
    if (shape.rank > 0)
        add_changes(&beats, 0, shape.rank, waveform);
    /* The P and T waves move as the rate changes. */
    for (size_t z = 0; z < CTG_COUNT(SLOW_STRETCHES) && shape.rank > 0; z++)
        add_changes(&beats, SLOW_STRETCHES[z] * (beats.taps - 2 * FADE), 1, waveform);
    for (int c = 0; c <= signal->leads; c++)
        memset(ctg_buffer_lead(waveform, c) - CTG_BUFFER_MARGIN, 0,
               CTG_BUFFER_MARGIN * sizeof(float));
    ctg_zero_absent(waveform, present);
    free(beats.change);
    return true;
}

bool ctg_fit_waveform(const ctg_lead_buffer *signal, const ctg_lead_buffer *present,
                      const ctg_beat_sequence *sequence, ctg_waveform_shape shape,
                      ctg_lead_buffer *waveform, ctg_error *error) {
    ctg_beat_sequence usual = {0}, odd = {0};
    for (int i = 0; i < sequence->count; i++)
        ctg_insert_beat(sequence->items[i].is_odd ? &odd : &usual, sequence->items[i]);
    bool done = waveform_of_alike(signal, present, &usual, shape, waveform, error);
    if (!done || odd.count == 0)
        return done;

    /* A mean of so few takes the noise and the other heart with it, so it keeps to the QRS. */
    ctg_waveform_shape narrow = {2 * shape.qrs_reach, 2 * shape.qrs_reach, shape.qrs_reach,
                                 shape.rank};
    ctg_lead_buffer rest = {0}, odd_waveform = {0};
    done = ctg_buffer_clone(&rest, signal, error);
    if (done)
        ctg_buffer_add(&rest, -1, waveform);
    done = done && waveform_of_alike(&rest, present, &odd, narrow, &odd_waveform, error);
    if (done)
        ctg_buffer_add(waveform, 1, &odd_waveform);
    ctg_buffer_clear(&rest);
    ctg_buffer_clear(&odd_waveform);
    return done;
}
