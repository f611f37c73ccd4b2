#include "sources/abdominal/matcher.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

enum { MAX_TEMPLATE = CTG_MAX_COMPONENTS * (2 * CTG_MAX_QRS_REACH + 1) };
enum { SEGMENT = 100 * CTG_FRAME }; /* Samples that share a template. */
enum { EXPECTED, DEVIATION, SCRATCH, FRAME_LEADS };
static const int FEWEST_BEATS = 4;

static const float FAINTEST = 2.5f; /* The least size that a beat is believed to have. */
static const float CLEAREST = 7.0f; /* Beyond this, the beats' own variation outweighs the noise. */
static const float FREEDOM = 20.0f; /* Of Student's law. */
static const float SMALLEST_PEAK = 0.7f;
static const float WORST_EVIDENCE = 5.0f; /* Against a peak that is still tried. */
static const float SHARPEST = 16.0f; /* Peaks are taken to narrow no further with their height. */
static const float LOG_WIDEST = 1.5f;
static const float TAPER = 0.5f;         /* Share of a template's length that fades. */
static const int STRENGTH_REACH = 10;    /* Beats. */
static const float AVERAGING_S = 100.0f; /* A template's reach for one component of size 1. */
static const float LEAST_AVERAGING_S = 2.5f;

bool ctg_matcher_init(ctg_matcher *matcher, ctg_error *error) {
    const ctg_field *field = matcher->field;
    int width = field->signal.leads * (2 * matcher->qrs_reach + 1);
    matcher->from = 0;
    matcher->to = field->signal.length;
    matcher->peaks =
        ctg_allocate((size_t)field->signal.length / 2 + 1, sizeof(ctg_detection), error);
    return matcher->peaks && ctg_buffer_init(&matcher->output, 1, field->signal.length, error) &&
           ctg_buffer_init(&matcher->frames, FRAME_LEADS, field->precision.length, error) &&
           ctg_buffer_init(&matcher->stack, 1, CTG_MAX_DETECTIONS * width, error);
}

void ctg_matcher_clear(ctg_matcher *matcher) {
    free(matcher->peaks);
    matcher->peaks = NULL;
    ctg_buffer_clear(&matcher->output);
    ctg_buffer_clear(&matcher->frames);
    ctg_buffer_clear(&matcher->stack);
}

float ctg_expected_size(const ctg_matcher *matcher, double at) {
    return ctg_buffer_lead(&matcher->frames, EXPECTED)[(int)(at / CTG_FRAME)];
}

/* Student's law for both noise and beat, as real noise has spikes and real beats vary. */
static float evidence(float size, float expected) {
    float unit = expected > CLEAREST ? CLEAREST / expected : 1;
    float as_noise = size * unit, as_beat = (size - expected) * unit;
    return (FREEDOM + 1) / 2 *
           logf((FREEDOM + as_noise * as_noise) / (FREEDOM + as_beat * as_beat));
}

static bool choose_among_peaks(ctg_matcher *matcher, const ctg_rhythm *rhythm,
                               ctg_beat_sequence *sequence, ctg_error *error) {
    const float *output = ctg_buffer_lead(&matcher->output, 0);
    int count = 0;
    for (int i = matcher->from; i < matcher->to; i++) {
        if (!((output[i] > SMALLEST_PEAK) & (output[i] > output[i - 1]) &
              (output[i] >= output[i + 1])))
            continue;
        ctg_detection peak = {.size = output[i], .expected = ctg_expected_size(matcher, i)};
        peak.evidence = evidence(peak.size, peak.expected);
        /* Laplace's approximation of the likelihood over all the times about the peak. */
        float curvature = (2 * output[i] - output[i - 1] - output[i + 1]) / output[i];
        float height = fminf(peak.expected * peak.size, SHARPEST);
        peak.evidence += fminf(logf(2 * (float)M_PI / (curvature * height)) / 2, LOG_WIDEST);
        if (peak.evidence < -WORST_EVIDENCE)
            continue;
        peak.at = fmax(i + ctg_peak_offset(output[i - 1], output[i], output[i + 1]), 0);
        matcher->peaks[count++] = peak;
    }
    return ctg_rhythm_choose(rhythm, matcher->peaks, count, sequence, error);
}

bool ctg_match_peaks(ctg_matcher *matcher, const float *source, float sign,
                     ctg_beat_sequence *sequence, ctg_error *error) {
    const int span = 3 * CTG_WORKING_HZ / 4; /* Most spans of this length hold a beat. */
    float *output = ctg_buffer_lead(&matcher->output, 0);
    float *highest = ctg_buffer_lead(&matcher->frames, SCRATCH);
    int spans = 0;
    for (int start = matcher->from; start < matcher->to; start += span) {
        float top = 0;
        for (int i = start; i < ctg_min_int(start + span, matcher->to); i++) {
            output[i] = sign * source[i];
            top = output[i] > top ? output[i] : top;
        }
        if (top > 0)
            highest[spans++] = top;
    }
    float expected = fmaxf(ctg_float_quantile(highest, spans, 0.5), FAINTEST);
    for (int f = 0; f < matcher->frames.length; f++)
        ctg_buffer_lead(&matcher->frames, EXPECTED)[f] = expected;
    return choose_among_peaks(matcher, &matcher->rhythm, sequence, error);
}

/* Stacks the beats, and weighs each by the inverse of its power, so that a noisy one counts less.
 */
static void stack_beats(const ctg_matcher *matcher, const ctg_beat_sequence *sequence,
                        float *weights) {
    const ctg_field *field = matcher->field;
    int taps = 2 * matcher->qrs_reach + 1, width = field->signal.leads * taps;
    float *stack = ctg_buffer_lead(&matcher->stack, 0), sorted[CTG_MAX_DETECTIONS];
    memset(stack, 0, (size_t)(sequence->count * width) * sizeof *stack);
    for (int i = 0; i < sequence->count; i++) {
        float *beat = stack + i * width;
        for (int c = 0; c < field->signal.leads; c++)
            ctg_add_shifted(beat + c * taps, 1, ctg_buffer_lead(&field->signal, c),
                            sequence->items[i].at - matcher->qrs_reach, taps);
        sorted[i] = weights[i] = ctg_inner(beat, beat, width);
    }
    float usual = ctg_float_quantile(sorted, sequence->count, 0.5);
    for (int i = 0; i < sequence->count; i++)
        weights[i] = sequence->items[i].is_odd ? 0 : weights[i] > usual ? usual / weights[i] : 1;
}

/*
 * The mean of the beats about a segment, less its own: a beat must not vouch for itself. Weights
 * halve at `reach` samples and then fall fast.
 */
static void make_template(const ctg_matcher *matcher, const ctg_beat_sequence *sequence,
                          const float *weights, int start, float reach, float *template) {
    int taps = 2 * matcher->qrs_reach + 1, width = matcher->field->signal.leads * taps;
    float total = 0;
    memset(template, 0, (size_t)width * sizeof *template);
    for (int i = 0; i < sequence->count; i++) {
        float distance = fabsf((float)(sequence->items[i].at - start) - SEGMENT / 2.0f);
        if (distance < SEGMENT / 2.0f && sequence->count > 4 * FEWEST_BEATS)
            continue;
        float far = distance * distance / (reach * reach), weight = weights[i] / (1 + far * far);
        ctg_add_scaled(template, weight, ctg_buffer_lead(&matcher->stack, 0) + i * width, width);
        total += weight;
    }
    for (int k = 0; k < taps; k++) {
        float edge = (float)ctg_min_int(k + 1, taps - k) / (TAPER * (float)matcher->qrs_reach);
        for (int i = k; i < width; i += taps)
            template[i] *= (edge < 1 ? edge : 1) / (total + 1e-20f);
    }
}

/* Filters one segment, and notes for each frame the deviation that its noise gives the output. */
static void filter_segment(ctg_matcher *matcher, const float *template, int start, int end) {
    const ctg_field *field = matcher->field;
    int taps = 2 * matcher->qrs_reach + 1, first = start / CTG_FRAME;
    int frames = (end - start + CTG_FRAME - 1) / CTG_FRAME;
    float *output = ctg_buffer_lead(&matcher->output, 0) + start;
    float variance[SEGMENT / CTG_FRAME + 2] = {0};
    memset(output, 0, (size_t)(end - start) * sizeof *output);
    for (int a = 0; a < field->signal.leads; a++) {
        ctg_add_correlation(output,
                            ctg_buffer_lead(&field->weighted, a) + start - matcher->qrs_reach,
                            end - start, template + a * taps, taps);
        for (int b = 0; b <= a; b++) {
            float overlap = ctg_inner(template + a * taps, template + b * taps, taps);
            ctg_add_scaled(variance, a == b ? overlap : 2 * overlap,
                           ctg_buffer_lead(&field->precision, ctg_pair(a, b)) + first - 1,
                           frames + 2);
        }
    }
    for (int f = 0; f < frames; f++) {
        float mean = (variance[f] + 2 * variance[f + 1] + variance[f + 2]) / 4;
        ctg_buffer_lead(&matcher->frames, DEVIATION)[first + f] = mean > 0 ? sqrtf(mean) : 0;
    }
}

/* Neighbouring samples are not independent, so the noise's true deviation has to be measured. */
static void standardise(ctg_matcher *matcher, const ctg_beat_sequence *sequence) {
    const float median_of_normal = 0.6745f;
    float *output = ctg_buffer_lead(&matcher->output, 0);
    float *sizes = ctg_buffer_lead(&matcher->frames, SCRATCH);
    const float *deviation = ctg_buffer_lead(&matcher->frames, DEVIATION);
    int count = 0, next = 0;
    for (int i = matcher->from; i < matcher->to; i += 2 * CTG_FRAME) {
        while (next < sequence->count && sequence->items[next].at < i - matcher->qrs_reach)
            next++;
        bool in_beat = next < sequence->count && sequence->items[next].at < i + matcher->qrs_reach;
        if (!in_beat && deviation[i / CTG_FRAME] > 0)
            sizes[count++] = fabsf(output[i]) / deviation[i / CTG_FRAME];
    }
    float unit = ctg_float_quantile(sizes, count, 0.5) / median_of_normal;
    for (int f = matcher->from / CTG_FRAME; f * CTG_FRAME < matcher->to; f++) {
        float gain = unit * deviation[f] > 1e-20f ? 1 / (unit * deviation[f]) : 0;
        for (int i = f * CTG_FRAME; i < (f + 1) * CTG_FRAME; i++)
            output[i] *= gain;
    }
}

/* A beat's size follows the noise at once, and the heart's own strength over some beats. */
static void expect_sizes(ctg_matcher *matcher, const ctg_beat_sequence *sequence, bool follow) {
    const float *output = ctg_buffer_lead(&matcher->output, 0);
    const float *deviation = ctg_buffer_lead(&matcher->frames, DEVIATION);
    float *expected = ctg_buffer_lead(&matcher->frames, EXPECTED);
    float strengths[CTG_MAX_DETECTIONS], sorted[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++) {
        int at = (int)lround(sequence->items[i].at);
        float size = fmaxf(output[at], fmaxf(output[at - 1], output[at + 1]));
        strengths[i] = deviation[at / CTG_FRAME] > 0 ? size / deviation[at / CTG_FRAME] : 0;
        sorted[i] = deviation[at / CTG_FRAME];
    }
    float least = FAINTEST / fmaxf(ctg_float_quantile(sorted, sequence->count, 0.5), 1e-20f);
    float strength = 0;
    int reach = follow ? STRENGTH_REACH : CTG_MAX_DETECTIONS;
    for (int f = matcher->from / CTG_FRAME; f * CTG_FRAME < matcher->to; f++) {
        if (strength == 0 || (follow && f % (CTG_WORKING_HZ / CTG_FRAME) == 0)) {
            int near = ctg_first_beat_from(sequence, f * CTG_FRAME),
                first = ctg_max_int(near - reach, 0);
            int count = ctg_min_int(near + reach, sequence->count) - first;
            memcpy(sorted, strengths + first, (size_t)count * sizeof *sorted);
            strength = fmaxf(ctg_float_quantile(sorted, count, 0.5), least);
        }
        expected[f] = strength * deviation[f];
    }
}

/* How far a template must reach for the noise in it to be a small part of its energy. */
static float averaging_reach(const ctg_matcher *matcher, const ctg_beat_sequence *sequence) {
    float sizes[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++)
        sizes[i] = sequence->items[i].size;
    float size = fmaxf(ctg_float_quantile(sizes, sequence->count, 0.5), 1);
    float reach_s = AVERAGING_S * (float)matcher->field->signal.leads / (size * size);
    return CTG_WORKING_HZ * fmaxf(reach_s, LEAST_AVERAGING_S);
}

bool ctg_match_again(ctg_matcher *matcher, bool follow, ctg_beat_sequence *sequence,
                     ctg_error *error) {
    if (sequence->count < FEWEST_BEATS) {
        sequence->count = 0;
        sequence->score = 0;
        return true;
    }
    float weights[CTG_MAX_DETECTIONS], template[MAX_TEMPLATE];
    float reach = follow ? averaging_reach(matcher, sequence) : INFINITY;
    stack_beats(matcher, sequence, weights);
    for (int start = matcher->from; start < matcher->to; start += SEGMENT) {
        make_template(matcher, sequence, weights, start, reach, template);
        filter_segment(matcher, template, start, ctg_min_int(start + SEGMENT, matcher->to));
    }
    standardise(matcher, sequence);
    expect_sizes(matcher, sequence, follow);
    ctg_rhythm rhythm = matcher->rhythm;
    ctg_rhythm_learn(&rhythm, sequence);
    return choose_among_peaks(matcher, &rhythm, sequence, error);
}
