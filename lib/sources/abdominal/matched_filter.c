/*
 * A multichannel matched filter (Kay 1998, chapter 4). Its template is a weighted mean of the beats
 * found so far. Each peak of the output gets a log likelihood ratio under Student's t distribution.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/matched_filter.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"
#include "dsp/vector.h"

enum { MAX_TEMPLATE = CTG_MAX_COMPONENTS * (2 * CTG_MAX_QRS_REACH + 1) };
enum { SEGMENT = 100 * CTG_NOISE_FRAME }; /* Samples that share a template. */
enum { EXPECTED, DEVIATION, FRAME_LEADS };
static const int FEWEST_BEATS = 4;

static const float MIN_BEAT_SIZE = 2.5f; /* The least size that a beat is believed to have. */
static const float MAX_BEAT_SIZE =
    7.0f; /* Beyond this, the beats' own variation outweighs the noise. */
static const float DEGREES_OF_FREEDOM = 20.0f; /* Of Student's t. */
static const float SMALLEST_PEAK = 0.7f;
static const float WORST_EVIDENCE = 5.0f; /* Against a peak that is still tried. */
static const float MAX_SHARPNESS =
    16.0f; /* Peaks are taken to narrow no further with their height. */
static const float LOG_WIDEST = 1.5f;
static const float TAPER = 0.5f;         /* Share of a template's length that fades. */
static const int STRENGTH_REACH = 10;    /* Beats. */
static const float AVERAGING_S = 100.0f; /* A template's reach for one component of size 1. */
static const float LEAST_AVERAGING_S = 2.5f;

bool ctg_matched_filter_init(ctg_matched_filter *filter, ctg_error *error) {
    const ctg_noise_weighting *weighting = filter->weighting;
    int width = weighting->signal.leads * (2 * filter->qrs_reach + 1);
    filter->from = 0;
    filter->to = weighting->signal.length;
    filter->peaks = ctg_allocate((size_t)weighting->signal.length / 2 + 1, sizeof(ctg_qrs), error);
    filter->scratch = ctg_allocate((size_t)weighting->precision.length, sizeof(double), error);
    filter->marks = ctg_allocate((size_t)weighting->signal.length, sizeof(uint8_t), error);
    return filter->peaks && filter->scratch && filter->marks &&
           ctg_buffer_init(&filter->output, 1, weighting->signal.length, error) &&
           ctg_buffer_init(&filter->frames, FRAME_LEADS, weighting->precision.length, error) &&
           ctg_buffer_init(&filter->stack, 1, CTG_MAX_DETECTIONS * width, error);
}

void ctg_matched_filter_clear(ctg_matched_filter *filter) {
    free(filter->peaks);
    free(filter->scratch);
    free(filter->marks);
    filter->peaks = NULL;
    filter->scratch = NULL;
    filter->marks = NULL;
    ctg_buffer_clear(&filter->output);
    ctg_buffer_clear(&filter->frames);
    ctg_buffer_clear(&filter->stack);
}

float ctg_expected_size(const ctg_matched_filter *filter, double at) {
    return ctg_buffer_lead(&filter->frames, EXPECTED)[(int)(at / CTG_NOISE_FRAME)];
}

/* Student's t for both noise and beat, as real noise has spikes and real beats vary. */
static float evidence(float size, float expected) {
    float unit = expected > MAX_BEAT_SIZE ? MAX_BEAT_SIZE / expected : 1;
    float as_noise = size * unit, as_beat = (size - expected) * unit;
    return (DEGREES_OF_FREEDOM + 1) / 2 *
           logf((DEGREES_OF_FREEDOM + as_noise * as_noise) /
                (DEGREES_OF_FREEDOM + as_beat * as_beat));
}

/* Marks each of `count` samples that is a peak above SMALLEST_PEAK with 1, and the rest with 0. */
CTG_VECTORISED static void mark_peaks(const float *output, int count, uint8_t *restrict marks) {
    for (int i = 0; i < count; i++)
        marks[i] = (output[i] > SMALLEST_PEAK) & (output[i] > output[i - 1]) &
                   (output[i] >= output[i + 1]);
}

static bool choose_among_peaks(ctg_matched_filter *filter, const ctg_interval_model *intervals,
                               ctg_beat_sequence *sequence, ctg_error *error) {
    const float *output = ctg_buffer_lead(&filter->output, 0);
    int count = 0;
    const uint8_t *marks = filter->marks, *end = marks + filter->to;
    mark_peaks(output + filter->from, filter->to - filter->from, filter->marks + filter->from);
    for (const uint8_t *mark = marks + filter->from; (mark = memchr(mark, 1, (size_t)(end - mark)));
         mark++) {
        int i = (int)(mark - marks);
        ctg_qrs peak = {.size = output[i], .expected = ctg_expected_size(filter, i)};
        peak.evidence = evidence(peak.size, peak.expected);
        /* Laplace's approximation of the likelihood over all the times about the peak. */
        float curvature = (2 * output[i] - output[i - 1] - output[i + 1]) / output[i];
        float height = fminf(peak.expected * peak.size, MAX_SHARPNESS);
        peak.evidence += fminf(logf(2 * (float)M_PI / (curvature * height)) / 2, LOG_WIDEST);
        if (peak.evidence < -WORST_EVIDENCE)
            continue;
        peak.at = fmax(i + ctg_peak_offset(output[i - 1], output[i], output[i + 1]), 0);
        filter->peaks[count++] = peak;
    }
    return ctg_track_beats(intervals, filter->peaks, count, sequence, error);
}

bool ctg_track_source_peaks(ctg_matched_filter *filter, const float *source, float sign,
                            ctg_beat_sequence *sequence, ctg_error *error) {
    const int span = 3 * CTG_WORKING_HZ / 4; /* Most spans of this length hold a beat. */
    float *output = ctg_buffer_lead(&filter->output, 0);
    double *highest = filter->scratch;
    int spans = 0;
    for (int start = filter->from; start < filter->to; start += span) {
        float top = 0;
        for (int i = start; i < ctg_min_int(start + span, filter->to); i++) {
            output[i] = sign * source[i];
            top = output[i] > top ? output[i] : top;
        }
        if (top > 0)
            highest[spans++] = top;
    }
    float expected = fmaxf(ctg_quantile_or_zero(highest, spans, 0.5), MIN_BEAT_SIZE);
    for (int f = 0; f < filter->frames.length; f++)
        ctg_buffer_lead(&filter->frames, EXPECTED)[f] = expected;
    return choose_among_peaks(filter, &filter->intervals, sequence, error);
}

/* Stacks the beats, and weighs each by the inverse of its power, so that a noisy one counts less.
 */
static void stack_beats(const ctg_matched_filter *filter, const ctg_beat_sequence *sequence,
                        float *weights) {
    const ctg_noise_weighting *weighting = filter->weighting;
    int taps = 2 * filter->qrs_reach + 1, width = weighting->signal.leads * taps;
    float *stack = ctg_buffer_lead(&filter->stack, 0);
    double sorted[CTG_MAX_DETECTIONS];
    memset(stack, 0, (size_t)(sequence->count * width) * sizeof *stack);
    for (int i = 0; i < sequence->count; i++) {
        float *beat = stack + i * width;
        for (int c = 0; c < weighting->signal.leads; c++)
            ctg_add_shifted(beat + c * taps, 1, ctg_buffer_lead(&weighting->signal, c),
                            sequence->items[i].at - filter->qrs_reach, taps);
        sorted[i] = weights[i] = ctg_inner_product(beat, beat, width);
    }
    float usual = ctg_quantile_or_zero(sorted, sequence->count, 0.5);
    for (int i = 0; i < sequence->count; i++)
        weights[i] = sequence->items[i].is_odd ? 0 : weights[i] > usual ? usual / weights[i] : 1;
}

/*
 * The mean of the beats about a segment, less its own: a beat would match its own noise. Weights
 * halve at `reach` samples and then fall fast.
 */
static void make_template(const ctg_matched_filter *filter, const ctg_beat_sequence *sequence,
                          const float *weights, int start, float reach, float *template) {
    int taps = 2 * filter->qrs_reach + 1, width = filter->weighting->signal.leads * taps;
    float total = 0;
    memset(template, 0, (size_t)width * sizeof *template);
    for (int i = 0; i < sequence->count; i++) {
        float distance = fabsf((float)(sequence->items[i].at - start) - SEGMENT / 2.0f);
        if (distance < SEGMENT / 2.0f && sequence->count > 4 * FEWEST_BEATS)
            continue;
        float far = distance * distance / (reach * reach), weight = weights[i] / (1 + far * far);
        ctg_add_scaled(template, weight, ctg_buffer_lead(&filter->stack, 0) + i * width, width);
        total += weight;
    }
    for (int k = 0; k < taps; k++) {
        float edge = (float)ctg_min_int(k + 1, taps - k) / (TAPER * (float)filter->qrs_reach);
        for (int i = k; i < width; i += taps)
            template[i] *= (edge < 1 ? edge : 1) / (total + 1e-20f);
    }
}

/* Filters one segment, and notes for each frame the deviation that its noise gives the output. */
static void filter_segment(ctg_matched_filter *filter, const float *template, int start, int end) {
    const ctg_noise_weighting *weighting = filter->weighting;
    int taps = 2 * filter->qrs_reach + 1, first = start / CTG_NOISE_FRAME;
    int frames = (end - start + CTG_NOISE_FRAME - 1) / CTG_NOISE_FRAME;
    float *output = ctg_buffer_lead(&filter->output, 0) + start;
    float variance[SEGMENT / CTG_NOISE_FRAME + 2] = {0};
    memset(output, 0, (size_t)(end - start) * sizeof *output);
    for (int a = 0; a < weighting->signal.leads; a++) {
        ctg_add_correlation(output,
                            ctg_buffer_lead(&weighting->weighted, a) + start - filter->qrs_reach,
                            end - start, template + a * taps, taps);
        for (int b = 0; b <= a; b++) {
            float overlap = ctg_inner_product(template + a * taps, template + b * taps, taps);
            ctg_add_scaled(variance, a == b ? overlap : 2 * overlap,
                           ctg_buffer_lead(&weighting->precision, ctg_packed_index(a, b)) + first -
                               1,
                           frames + 2);
        }
    }
    for (int f = 0; f < frames; f++) {
        float mean = (variance[f] + 2 * variance[f + 1] + variance[f + 2]) / 4;
        ctg_buffer_lead(&filter->frames, DEVIATION)[first + f] = mean > 0 ? sqrtf(mean) : 0;
    }
}

/* Neighbouring samples are not independent, so the noise's true deviation has to be measured. */
static void standardise(ctg_matched_filter *filter, const ctg_beat_sequence *sequence) {
    const float median_of_normal = 0.6745f;
    float *output = ctg_buffer_lead(&filter->output, 0);
    double *sizes = filter->scratch;
    const float *deviation = ctg_buffer_lead(&filter->frames, DEVIATION);
    int count = 0, next = 0;
    for (int i = filter->from; i < filter->to; i += 2 * CTG_NOISE_FRAME) {
        while (next < sequence->count && sequence->items[next].at < i - filter->qrs_reach)
            next++;
        bool in_beat = next < sequence->count && sequence->items[next].at < i + filter->qrs_reach;
        if (!in_beat && deviation[i / CTG_NOISE_FRAME] > 0)
            sizes[count++] = fabsf(output[i]) / deviation[i / CTG_NOISE_FRAME];
    }
    float unit = ctg_quantile_or_zero(sizes, count, 0.5) / median_of_normal;
    for (int f = filter->from / CTG_NOISE_FRAME; f * CTG_NOISE_FRAME < filter->to; f++) {
        float gain = unit * deviation[f] > 1e-20f ? 1 / (unit * deviation[f]) : 0;
        for (int i = f * CTG_NOISE_FRAME; i < (f + 1) * CTG_NOISE_FRAME; i++)
            output[i] *= gain;
    }
}

/* A beat's size follows the noise at once, and the heart's own strength over some beats. */
static void expect_sizes(ctg_matched_filter *filter, const ctg_beat_sequence *sequence,
                         bool adapt) {
    const float *output = ctg_buffer_lead(&filter->output, 0);
    const float *deviation = ctg_buffer_lead(&filter->frames, DEVIATION);
    float *expected = ctg_buffer_lead(&filter->frames, EXPECTED);
    double strengths[CTG_MAX_DETECTIONS], sorted[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++) {
        int at = (int)lround(sequence->items[i].at);
        float size = fmaxf(output[at], fmaxf(output[at - 1], output[at + 1]));
        strengths[i] =
            deviation[at / CTG_NOISE_FRAME] > 0 ? size / deviation[at / CTG_NOISE_FRAME] : 0;
        sorted[i] = deviation[at / CTG_NOISE_FRAME];
    }
    float least = MIN_BEAT_SIZE / fmaxf(ctg_quantile_or_zero(sorted, sequence->count, 0.5), 1e-20f);
    float strength = 0;
    int reach = adapt ? STRENGTH_REACH : CTG_MAX_DETECTIONS;
    for (int f = filter->from / CTG_NOISE_FRAME; f * CTG_NOISE_FRAME < filter->to; f++) {
        if (strength == 0 || (adapt && f % (CTG_WORKING_HZ / CTG_NOISE_FRAME) == 0)) {
            int near = ctg_first_beat_from(sequence, f * CTG_NOISE_FRAME),
                first = ctg_max_int(near - reach, 0);
            int count = ctg_min_int(near + reach, sequence->count) - first;
            memcpy(sorted, strengths + first, (size_t)count * sizeof *sorted);
            strength = fmaxf(ctg_quantile_or_zero(sorted, count, 0.5), least);
        }
        expected[f] = strength * deviation[f];
    }
}

/* How far a template must reach for the noise in it to be a small part of its energy. */
static float averaging_reach(const ctg_matched_filter *filter, const ctg_beat_sequence *sequence) {
    double sizes[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++)
        sizes[i] = sequence->items[i].size;
    float size = fmaxf(ctg_quantile_or_zero(sizes, sequence->count, 0.5), 1);
    float reach_s = AVERAGING_S * (float)filter->weighting->signal.leads / (size * size);
    return CTG_WORKING_HZ * fmaxf(reach_s, LEAST_AVERAGING_S);
}

bool ctg_redetect_beats(ctg_matched_filter *filter, bool adapt, ctg_beat_sequence *sequence,
                        ctg_error *error) {
    if (sequence->count < FEWEST_BEATS) {
        sequence->count = 0;
        sequence->score = 0;
        return true;
    }
    float weights[CTG_MAX_DETECTIONS], template[MAX_TEMPLATE];
    float reach = adapt ? averaging_reach(filter, sequence) : INFINITY;
    stack_beats(filter, sequence, weights);
    for (int start = filter->from; start < filter->to; start += SEGMENT) {
        make_template(filter, sequence, weights, start, reach, template);
        filter_segment(filter, template, start, ctg_min_int(start + SEGMENT, filter->to));
    }
    standardise(filter, sequence);
    expect_sizes(filter, sequence, adapt);
    ctg_interval_model intervals = filter->intervals;
    ctg_fit_interval_model(&intervals, sequence);
    return choose_among_peaks(filter, &intervals, sequence, error);
}
