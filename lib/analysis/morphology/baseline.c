/* The baseline, as an iteratively reweighted median (Boudet 2019, Comput Biol Med 114:103468). Each
 * sample is weighted by the stability of the rate around it. Passes over narrowing windows then
 * reduce the weight of samples far from the last estimate. */
#include "analysis/morphology/baseline.h"

#include <math.h>

#include "core/array.h"

enum {
    SAMPLE_S = 4,
    SAMPLES_A_NODE = 6,
    NODE_S = SAMPLE_S * SAMPLES_A_NODE,
    BINS = 400,
    PASSES = 5
};
enum { CHANGE_NODES = 600 / NODE_S, MEDIANS_IN_REACH = 8, RECOVERY_S = 30 };
enum { NEEDED_S = 120, NEEDED_WITHIN_S = 600, NEAREST_SIGNAL_S = 60 };

/* Set by the F1 of accelerations and decelerations on 44 traces of FHRMA. */
static const double LEVEL_PERIOD_S = 10, SLOPE_PERIOD_S = 40, MEAN_SLOPE_PERIOD_S = 50;
static const double HALF_WEIGHT_BPM_PER_S = 0.25;
static const double WIDEST_S = 4800,
                    NARROWEST_S = 180;  /* Either side, in the first and last pass. */
static const double TOLERANCE_BPM = 11; /* A sample this far from the last estimate counts half. */
static const double UPPER_LEVEL_BPM = 18, SLOW_BPM = 120, COMMON_SHARE = 0.8;
static const double KEPT_CHANGE_BPM = 11, UNDONE_CHANGE_BPM = 15;

typedef struct {
    double bpm, stability, weight;
    bool is_in_contraction;
} rate_sample;

typedef struct {
    rate_sample *samples;
    size_t sample_count;
    double *nodes;   /* The estimate at every NODE_S; NaN if there are no samples. */
    double *scratch; /* Room for a value a node. */
    size_t node_count;
} weighted_samples;

/* How fast the rate is changing about each second, in bpm a second. */
static double *find_mean_slope(const double *bpm, size_t count, ctg_error *error) {
    double *slope = ctg_smoothed(bpm, count, SLOPE_PERIOD_S, error);
    if (!slope)
        return NULL;
    for (size_t i = 0; i < count; i++)
        slope[i] = isnan(bpm[i]) ? NAN : fabs(slope[ctg_min_size(i + 1, count - 1)] - slope[i]);
    if (ctg_interpolate_gaps(slope, count))
        ctg_smooth(slope, count, MEAN_SLOPE_PERIOD_S);
    return slope;
}

static bool take_samples(const double *bpm, size_t count, rate_sample *samples, ctg_error *error) {
    double *level = ctg_smoothed(bpm, count, LEVEL_PERIOD_S, error);
    double *slope = level ? find_mean_slope(bpm, count, error) : NULL;
    bool done = slope != NULL;
    for (size_t v = 0; done && v < count / SAMPLE_S; v++) {
        ctg_span span = {v * SAMPLE_S, (v + 1) * SAMPLE_S};
        size_t middle = span.start + SAMPLE_S / 2, present = ctg_count_present(bpm, span);
        double relative_slope = present > 0 ? slope[middle] / HALF_WEIGHT_BPM_PER_S : 0;
        double stability = (double)present / SAMPLE_S / (1 + relative_slope * relative_slope);
        samples[v] =
            (rate_sample){fmin(fmax(level[middle], 0), BINS - 2), stability, stability, false};
    }
    free(level);
    free(slope);
    return done;
}

/* Shared between two bins, so that the median is finer than they are. */
static void add_to_histogram(double *bins, double bpm, double weight) {
    int bin = (int)bpm;
    bins[bin] += weight * (bin + 1 - bpm);
    bins[bin + 1] += weight * (bpm - bin);
}

/* Fills `bins`, which are zero, with the samples near a node. Returns their weight. */
static double build_histogram(const weighted_samples *set, size_t node, size_t reach,
                              bool between_contractions, double bins[BINS]) {
    double total = 0, per_sample = 1 / (double)reach;
    size_t centre = node * SAMPLES_A_NODE;
    ctg_span near = ctg_widened((ctg_span){centre, centre}, reach, reach, set->sample_count);
    double distance = (double)near.start + 0.5 - (double)centre;
    for (const rate_sample *sample = set->samples + near.start; sample < set->samples + near.end;
         sample++) {
        double weight = (1 - fabs(distance++) * per_sample) * sample->weight;
        if (between_contractions && sample->is_in_contraction)
            continue;
        add_to_histogram(bins, sample->bpm, weight);
        total += weight;
    }
    return total;
}

/* The rate below which lies `weight` of the samples; NaN if that is none. */
static double histogram_quantile(const double bins[BINS], double weight) {
    for (int bin = 0; weight > 0 && bin < BINS; bin++) {
        if (bins[bin] >= weight)
            return bin - 0.5 + weight / bins[bin];
        weight -= bins[bin];
    }
    return NAN;
}

/*
 * Where decelerations fill most of the time their floor is the median, and the recoveries would
 * pass for accelerations. So the first pass prefers a much higher level if that is the one between
 * contractions, or if it is common and the median is slow.
 */
static double weighted_median(const weighted_samples *set, size_t node, size_t reach,
                              bool is_first) {
    double bins[BINS] = {0}, total = build_histogram(set, node, reach, false, bins);
    double median_bpm = histogram_quantile(bins, total / 2);
    if (!is_first)
        return median_bpm;
    double common_bpm =
        median_bpm < SLOW_BPM ? histogram_quantile(bins, COMMON_SHARE * total) : NAN;
    memset(bins, 0, sizeof bins);
    total = build_histogram(set, node, reach, true, bins);
    double higher_bpm = fmax(common_bpm, histogram_quantile(bins, total / 2));
    return higher_bpm > median_bpm + UPPER_LEVEL_BPM ? higher_bpm : median_bpm;
}

static double estimate_at(const weighted_samples *set, double time_s) {
    size_t node = (size_t)(time_s / NODE_S);
    double past = time_s / NODE_S - (double)node;
    return set->nodes[node] * (1 - past) + set->nodes[node + 1] * past;
}

static void reweight(weighted_samples *set) {
    for (size_t v = 0; v < set->sample_count; v++) {
        rate_sample *sample = &set->samples[v];
        double distance =
            (sample->bpm - estimate_at(set, ((double)v + 0.5) * SAMPLE_S)) / TOLERANCE_BPM;
        double squared = distance * distance;
        sample->weight = sample->stability > 0 ? sample->stability / (1 + squared * squared) : 0;
    }
}

/*
 * By both guidelines a change is of the baseline only once it has lasted ten minutes. This undoes
 * deep falls (`sign` 1) or high rises (-1) that are shorter, or are cut short by the trace's end.
 */
static void undo_brief_changes(weighted_samples *set, double sign) {
    if (set->node_count < CHANGE_NODES)
        return;
    size_t windows = set->node_count - CHANGE_NODES + 1;
    for (size_t first = 0; first < windows; first++) {
        double extreme = -INFINITY;
        for (size_t node = first; node < first + CHANGE_NODES; node++)
            if (sign * set->nodes[node] > extreme)
                extreme = sign * set->nodes[node];
        set->scratch[first] = extreme;
    }
    for (size_t node = 0; node < set->node_count; node++) {
        ctg_span around = ctg_widened((ctg_span){node, node}, CHANGE_NODES - 1, 1, windows);
        double extreme = INFINITY;
        for (size_t first = around.start; first < around.end; first++)
            if (set->scratch[first] < extreme)
                extreme = set->scratch[first];
        double depth = extreme - sign * set->nodes[node];
        double undone = (depth - KEPT_CHANGE_BPM) / (UNDONE_CHANGE_BPM - KEPT_CHANGE_BPM);
        if (undone > 0)
            set->nodes[node] += sign * depth * fmin(undone, 1);
    }
}

/* Undoing a change leaves spikes at its edges. A running median removes them and keeps steps. */
static void remove_spikes(weighted_samples *set) {
    enum { REACH = 3 };
    memcpy(set->scratch, set->nodes, set->node_count * sizeof *set->scratch);
    for (size_t node = REACH; node + REACH < set->node_count; node++)
        set->nodes[node] =
            ctg_span_quantile(set->scratch, (ctg_span){node - REACH, node + REACH + 1}, 0.5);
}

static void iterate(weighted_samples *set) {
    for (int pass = 0; pass < PASSES; pass++) {
        double reach_s = WIDEST_S * pow(NARROWEST_S / WIDEST_S, pass / (PASSES - 1.0));
        /* A wide window's median changes slowly, so lines between a few medians do. */
        size_t stride = (size_t)ceil(reach_s / NODE_S / MEDIANS_IN_REACH);
        if (pass > 0)
            reweight(set);
        for (size_t node = 0; node < set->node_count; node++)
            set->nodes[node] =
                node % stride == 0 || node + 1 == set->node_count
                    ? weighted_median(set, node, (size_t)(reach_s / SAMPLE_S), pass == 0)
                    : NAN;
        if (!ctg_interpolate_gaps(set->nodes, set->node_count))
            return;
        undo_brief_changes(set, 1);
        undo_brief_changes(set, -1);
    }
    remove_spikes(set);
}

static void mark_contractions(weighted_samples *set, const ctg_deflections *contractions) {
    for (size_t c = 0; c < contractions->count; c++) {
        ctg_span span = contractions->items[c].span;
        size_t end = ctg_min_size((span.end + RECOVERY_S) / SAMPLE_S, set->sample_count);
        for (size_t v = span.start / SAMPLE_S; v < end; v++)
            set->samples[v].is_in_contraction = true;
    }
}

/* Moves a count of the seconds with signal within `reach` of `i - 1` on to `i`. */
static size_t slide(const double *bpm, size_t count, size_t i, size_t reach, size_t present) {
    if (i == 0)
        return ctg_count_present(bpm, (ctg_span){0, ctg_min_size(reach + 1, count)});
    if (i + reach < count && !isnan(bpm[i + reach]))
        present++;
    if (i > reach && !isnan(bpm[i - reach - 1]))
        present--;
    return present;
}

double *ctg_find_baseline(const double *bpm, size_t count, const ctg_deflections *contractions,
                          ctg_error *error) {
    weighted_samples set = {.sample_count = count / SAMPLE_S, .node_count = count / NODE_S + 2};
    set.samples = ctg_allocate(set.sample_count, sizeof *set.samples, error);
    set.nodes = ctg_allocate(set.node_count, sizeof *set.nodes, error);
    set.scratch = ctg_allocate(set.node_count, sizeof *set.scratch, error);
    double *baseline = NULL;
    if (set.samples && set.nodes && set.scratch && take_samples(bpm, count, set.samples, error)) {
        mark_contractions(&set, contractions);
        iterate(&set);
        baseline = ctg_allocate(count, sizeof *baseline, error);
    }
    for (size_t i = 0, around = 0, near = 0; baseline && i < count; i++) {
        around = slide(bpm, count, i, NEEDED_WITHIN_S, around);
        near = slide(bpm, count, i, NEAREST_SIGNAL_S, near);
        baseline[i] = around >= NEEDED_S && near > 0 ? estimate_at(&set, (double)i + 0.5) : NAN;
    }
    free(set.samples);
    free(set.nodes);
    free(set.scratch);
    return baseline;
}
