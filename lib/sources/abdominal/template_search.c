/*
 * Estimates an unknown QRS template by iterated detection and averaging (Woody 1967), from several
 * starting points. After each round only the best are kept.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/template_search.h"

#include <math.h>

#include "core/array.h"

static const double SAME_BEAT = 0.03 * CTG_WORKING_HZ;
static const float SAME_SEQUENCE = 0.8f; /* Share of beats in common. */
static const int SHORTEST_GAP = 4 * CTG_WORKING_HZ;

static const float GAP_SCORE = 60.0f; /* That a sequence found in a gap must reach. */

bool ctg_normalise_power(ctg_lead_buffer *buffer, double reach_s, ctg_error *error) {
    int frames = (buffer->length + CTG_NOISE_FRAME - 1) / CTG_NOISE_FRAME;
    int reach = (int)lround(reach_s * CTG_WORKING_HZ / CTG_NOISE_FRAME / 2);
    ctg_lead_buffer work;
    if (!ctg_buffer_init(&work, 2, frames, error))
        return false;
    float *power = ctg_buffer_lead(&work, 0), *once = ctg_buffer_lead(&work, 1);
    for (int c = 0; c < buffer->leads; c++) {
        float *lead = ctg_buffer_lead(buffer, c);
        for (int f = 0; f < frames; f++)
            power[f] = ctg_inner_product(lead + f * CTG_NOISE_FRAME, lead + f * CTG_NOISE_FRAME,
                                         CTG_NOISE_FRAME) /
                       CTG_NOISE_FRAME;
        ctg_boxcar_mean(once, power, frames, reach);
        ctg_boxcar_mean(power, once, frames, reach);
        for (int f = 0; f < frames; f++) {
            float gain = power[f] > 1e-6f ? 1 / sqrtf(power[f]) : 0;
            for (int i = f * CTG_NOISE_FRAME; i < (f + 1) * CTG_NOISE_FRAME; i++)
                lead[i] *= gain;
        }
    }
    ctg_buffer_clear(&work);
    return true;
}

void ctg_centre_beats(ctg_beat_sequence *sequence, const ctg_lead_buffer *signal) {
    enum { REACH = 40, WIDTH = 2 * REACH + 1 };
    float energy[WIDTH] = {0};
    for (int c = 0; c < signal->leads; c++) {
        float sum[WIDTH] = {0};
        for (int i = 0; i < sequence->count; i++) {
            float beat[WIDTH] = {0};
            ctg_add_shifted(beat, 1, ctg_buffer_lead(signal, c), sequence->items[i].at - REACH,
                            WIDTH);
            ctg_add_scaled(sum, 1 / sqrtf(ctg_inner_product(beat, beat, WIDTH) + 1e-20f), beat,
                           WIDTH);
        }
        for (int k = 0; k < WIDTH; k++)
            energy[k] += sum[k] * sum[k];
    }
    /* Squaring again keeps the noise on either side from pulling towards the window's middle. */
    double moment = 0, total = 1e-20;
    for (int k = 0; k < WIDTH; k++) {
        moment += (double)energy[k] * energy[k] * (k - REACH);
        total += (double)energy[k] * energy[k];
    }
    int kept = 0;
    for (int i = 0; i < sequence->count; i++) {
        ctg_qrs beat = sequence->items[i];
        beat.at += moment / total;
        beat.follows &= kept > 0;
        if (beat.at >= 0 && beat.at <= signal->length - 1)
            sequence->items[kept++] = beat;
    }
    sequence->count = kept;
}

static int by_falling_score(const void *a, const void *b) {
    float first = ((const ctg_beat_sequence *)a)->score,
          second = ((const ctg_beat_sequence *)b)->score;
    return (first < second) - (first > second);
}

/* Keeps the best `wanted` sequences that differ from one another. Returns how many there are. */
static int shortlist(ctg_beat_sequence *sequences, int count, int wanted) {
    qsort(sequences, (size_t)count, sizeof *sequences, by_falling_score);
    int kept = 1;
    for (int t = 1; t < count && kept < wanted && sequences[t].count > 0; t++) {
        bool is_new = true;
        for (int k = 0; k < kept && is_new; k++)
            is_new = ctg_shared_beats(&sequences[t], &sequences[k], SAME_BEAT) < SAME_SEQUENCE;
        if (is_new)
            sequences[kept++] = sequences[t];
    }
    return kept;
}

/* Fills `found` with CTG_SEARCH_RESULTS sequences: the winner, then the others as they drop out. */
static bool search_span(ctg_matched_filter *filter, const ctg_lead_buffer *sources,
                        ctg_beat_sequence *found, ctg_error *error) {
    const int contenders[] = {6, CTG_SEARCH_RESULTS, 2, 1}; /* In each round. */
    int count = 2 * sources->leads;
    ctg_beat_sequence *sequences = ctg_allocate((size_t)count, sizeof *sequences, error);
    bool done = sequences != NULL;
    for (int t = 0; t < CTG_SEARCH_RESULTS; t++)
        found[t].count = 0;
    for (int t = 0; done && t < count; t++)
        done = ctg_track_source_peaks(filter, ctg_buffer_lead(sources, t / 2), t % 2 ? -1 : 1,
                                      &sequences[t], error);
    for (size_t round = 0; done && round < CTG_COUNT(contenders); round++) {
        count = shortlist(sequences, count, contenders[round]);
        for (int t = 0; done && t < count; t++) {
            ctg_centre_beats(&sequences[t], &filter->weighting->signal);
            done = ctg_redetect_beats(filter, false, &sequences[t], error);
        }
        if (contenders[round] > CTG_SEARCH_RESULTS)
            continue;
        qsort(sequences, (size_t)count, sizeof *sequences, by_falling_score);
        for (int t = 0; t < count; t++)
            found[t] = sequences[t];
    }
    free(sequences);
    return done;
}

/* Adds what a search of its own finds in each long gap. */
static bool search_gaps(ctg_matched_filter *filter, const ctg_lead_buffer *sources,
                        ctg_beat_sequence *sequence, ctg_error *error) {
    const int length = sources->length, clearance = (int)filter->intervals.shortest;
    bool done = true;
    for (int i = sequence->count; done && i >= 0; i--) {
        int from = i > 0 ? (int)sequence->items[i - 1].at + clearance : 0;
        filter->from = from / CTG_NOISE_FRAME * CTG_NOISE_FRAME;
        filter->to = i < sequence->count ? (int)sequence->items[i].at - clearance : length;
        if (filter->to - filter->from < SHORTEST_GAP)
            continue;
        ctg_beat_sequence found[CTG_SEARCH_RESULTS];
        done = search_span(filter, sources, found, error);
        for (int k = 0; done && found->score > GAP_SCORE && k < found->count; k++)
            ctg_insert_beat(sequence, found->items[k]);
    }
    filter->from = 0;
    filter->to = length;
    return done;
}

bool ctg_search_template(ctg_matched_filter *filter, const ctg_lead_buffer *sources,
                         ctg_beat_sequence *found, ctg_error *error) {
    return search_span(filter, sources, found, error) &&
           ctg_redetect_beats(filter, true, found, error) &&
           (found->count == 0 || search_gaps(filter, sources, found, error)) &&
           ctg_redetect_beats(filter, true, found, error);
}

/* A seed may cover only a few seconds, so the template is averaged twice before it may adapt. */
bool ctg_refine_template(ctg_matched_filter *filter, const ctg_beat_sequence *seed,
                         ctg_beat_sequence *found, ctg_error *error) {
    *found = *seed;
    ctg_centre_beats(found, &filter->weighting->signal);
    const bool adapts[] = {false, false, true, true};
    for (size_t round = 0; round < CTG_COUNT(adapts); round++)
        if (!ctg_redetect_beats(filter, adapts[round], found, error))
            return false;
    return true;
}
