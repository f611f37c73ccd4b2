/* The baseline, as an iteratively reweighted median (Boudet 2019, Comput Biol Med 114:103468). Each
 * sample is weighted by the stability of the rate around it. The first pass also favours usual
 * rates and the time between contractions, which decides where a trace has two levels. Passes over
 * narrowing windows then reduce the weight of samples far from the last estimate. */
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
enum { CHANGE_S = 600, CHANGE_NODES = CHANGE_S / NODE_S, CHANGE_SAMPLES = CHANGE_S / SAMPLE_S };
enum { MEDIANS_IN_REACH = 8, ONSET_S = 15, RECOVERY_S = 30, LONGEST_GAP_SAMPLES = 60 / SAMPLE_S };
enum { NEEDED_S = 120, NEEDED_WITHIN_S = 600, NEAREST_SIGNAL_S = 60 };

/* Set by the F1 of accelerations and decelerations on 44 traces of FHRMA. */
static const double LEVEL_PERIOD_S = 10, MEAN_SLOPE_PERIOD_S = 50;
enum { WIDEST_S = 4800, NARROWEST_S = 180 }; /* Either side. */
static const double KEPT_CHANGE_BPM = 11, UNDONE_CHANGE_BPM = 15;
static const double STEP_BPM = 3; /* From one node to the next, within a step. */
/* The F1 hardly depends on it. Set on simulated decelerations that fill most of the time. */
static const double CONTRACTION_WEIGHT = 0.01;
/* The guidelines' normal baseline, and their upper limit of normal variability. */
static const double SLOW_BPM = 110, FAST_BPM = 160, STEADY_RANGE_BPM = 25;

typedef struct {
    double bpm, stability, weight;
} rate_sample;

typedef struct {
    const ctg_baseline_parameters *parameters;
    rate_sample *samples;
    size_t sample_count;
    double *nodes;   /* The estimate at every NODE_S; NaN if there are no samples. */
    double *scratch; /* Room for a value a node, and CHANGE_NODES more. */
    size_t node_count;
} weighted_samples;

/* How fast the rate is changing about each second, in bpm a second. */
static double *find_mean_slope(const double *bpm, size_t count, double period_s, ctg_error *error) {
    double *slope = ctg_smoothed(bpm, count, period_s, error);
    if (!slope)
        return NULL;
    for (size_t i = 0; i < count; i++)
        slope[i] = isnan(bpm[i]) ? NAN : fabs(slope[ctg_min_size(i + 1, count - 1)] - slope[i]);
    if (ctg_interpolate_gaps(slope, count))
        ctg_smooth(slope, count, MEAN_SLOPE_PERIOD_S);
    return slope;
}

/* 1 at no distance, a half at `limit`, and soon 0 beyond it. */
static double closeness(double distance, double limit) {
    double squared = distance * distance / (limit * limit);
    return 1 / (1 + squared * squared);
}

static bool take_samples(const double *bpm, size_t count, weighted_samples *set, ctg_error *error) {
    const ctg_baseline_parameters *parameters = set->parameters;
    double *level = ctg_smoothed(bpm, count, LEVEL_PERIOD_S, error);
    double *slope = level ? find_mean_slope(bpm, count, parameters->slope_period_s, error) : NULL;
    bool done = slope != NULL;
    for (size_t v = 0; done && v < set->sample_count; v++) {
        ctg_span span = {v * SAMPLE_S, (v + 1) * SAMPLE_S};
        size_t middle = span.start + SAMPLE_S / 2, present = ctg_count_present(bpm, span);
        double relative_slope = present > 0 ? slope[middle] / parameters->slope_limit_bpm_per_s : 0;
        rate_sample *sample = &set->samples[v];
        sample->bpm = fmin(fmax(level[middle], 0), BINS - 2);
        sample->stability = (double)present / SAMPLE_S / (1 + relative_slope * relative_slope);
        sample->weight = sample->stability * closeness(sample->bpm - parameters->usual_bpm,
                                                       parameters->usual_limit_bpm);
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

/* The rate below which lies `weight` of the samples; NaN if that is none. */
static double histogram_quantile(const double bins[BINS], double weight) {
    for (int bin = 0; weight > 0 && bin < BINS; bin++) {
        if (bins[bin] >= weight)
            return bin - 0.5 + weight / bins[bin];
        weight -= bins[bin];
    }
    return NAN;
}

/* Of the samples near a node, under a triangular window. */
static double weighted_median(const weighted_samples *set, size_t node, size_t reach) {
    double bins[BINS] = {0}, total = 0, per_sample = 1 / (double)reach;
    size_t centre = node * SAMPLES_A_NODE;
    ctg_span near = ctg_widened((ctg_span){centre, centre}, reach, reach, set->sample_count);
    double distance = (double)near.start + 0.5 - (double)centre;
    for (size_t v = near.start; v < near.end; v++) {
        double weight = (1 - fabs(distance++) * per_sample) * set->samples[v].weight;
        add_to_histogram(bins, set->samples[v].bpm, weight);
        total += weight;
    }
    return histogram_quantile(bins, total / 2);
}

static double estimate_at(const weighted_samples *set, double time_s) {
    size_t node = (size_t)(time_s / NODE_S);
    double past = time_s / NODE_S - (double)node;
    return set->nodes[node] * (1 - past) + set->nodes[node + 1] * past;
}

static double distance_of(const weighted_samples *set, size_t sample) {
    return set->samples[sample].bpm - estimate_at(set, ((double)sample + 0.5) * SAMPLE_S);
}

static void reweight(weighted_samples *set) {
    for (size_t v = 0; v < set->sample_count; v++)
        set->samples[v].weight =
            set->samples[v].stability *
            closeness(distance_of(set, v), set->parameters->distance_limit_bpm);
}

/* The median of these samples, if 80% of them lie within normal variability; otherwise NaN. */
static double steady_level(const weighted_samples *set, ctg_span samples) {
    static const double TAIL_SHARE = 0.1;
    double bins[BINS] = {0}, total = 0;
    for (size_t v = samples.start; v < samples.end; v++) {
        if (set->samples[v].stability > 0) {
            add_to_histogram(bins, set->samples[v].bpm, 1);
            total++;
        }
    }
    double range_bpm = histogram_quantile(bins, (1 - TAIL_SHARE) * total) -
                       histogram_quantile(bins, TAIL_SHARE * total);
    return range_bpm <= STEADY_RANGE_BPM ? histogram_quantile(bins, total / 2) : NAN;
}

/*
 * By both guidelines a change that lasts ten minutes is one of the baseline. The passes would find
 * only its middle, so a steady rise (`sign` 1) or fall (-1) that long is taken whole.
 */
static void adopt_lasting_changes(weighted_samples *set, double sign) {
    for (size_t start = 0; start < set->sample_count; start++) {
        size_t end = start;
        for (size_t v = start; v < set->sample_count && v - end <= LONGEST_GAP_SAMPLES; v++) {
            if (v > start && set->samples[v].stability == 0)
                continue;
            if (set->samples[v].stability == 0 || sign * distance_of(set, v) <= KEPT_CHANGE_BPM)
                break;
            end = v + 1;
        }
        double bpm =
            end - start >= CHANGE_SAMPLES ? steady_level(set, (ctg_span){start, end}) : NAN;
        size_t end_node = end == set->sample_count ? set->node_count : end / SAMPLES_A_NODE + 1;
        for (size_t node = (start + SAMPLES_A_NODE - 1) / SAMPLES_A_NODE;
             !isnan(bpm) && node < end_node; node++)
            set->nodes[node] = bpm;
        start = end;
    }
}

/*
 * Whether the level at the trace's start or end may have lasted, or last, beyond it. That is
 * believed of a normal rate at the start. At the end it may be a deceleration under way, unless it
 * has been the baseline before.
 */
static bool continues_beyond(const weighted_samples *set, size_t edge) {
    double bpm = set->nodes[edge];
    size_t alike = 0;
    for (size_t node = 0; node + CHANGE_NODES < edge; node++)
        alike += fabs(set->nodes[node] - bpm) <= KEPT_CHANGE_BPM;
    return bpm >= SLOW_BPM && bpm <= FAST_BPM && (edge == 0 || alike >= CHANGE_NODES);
}

/* The highest (`sign` 1) or lowest (-1) of these nodes, times `sign`. */
static double extreme_of(const weighted_samples *set, ctg_span nodes, double sign) {
    double extreme = -INFINITY;
    for (size_t node = nodes.start; node < nodes.end; node++)
        if (sign * set->nodes[node] > extreme)
            extreme = sign * set->nodes[node];
    return extreme;
}

/*
 * Undoes deep falls (`sign` 1) or high rises (-1) of under ten minutes, by a morphological closing
 * or opening. Window `w` ends with node `w`.
 */
static void undo_brief_changes(weighted_samples *set, double sign) {
    size_t count = set->node_count;
    if (count < CHANGE_NODES)
        return;
    size_t first = continues_beyond(set, 0) ? 0 : CHANGE_NODES - 1;
    size_t end = continues_beyond(set, count - 1) ? count + CHANGE_NODES - 1 : count;
    for (size_t w = first; w < end; w++)
        set->scratch[w] =
            extreme_of(set, ctg_widened((ctg_span){w, w}, CHANGE_NODES - 1, 1, count), sign);
    for (size_t node = 0; node < count; node++) {
        double extreme = INFINITY;
        for (size_t w = ctg_max_size(node, first); w < ctg_min_size(node + CHANGE_NODES, end); w++)
            if (set->scratch[w] < extreme)
                extreme = set->scratch[w];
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
        double reach_s = WIDEST_S * pow((double)NARROWEST_S / WIDEST_S, pass / (PASSES - 1.0));
        /* A wide window's median changes slowly, so lines between a few medians do. */
        size_t stride = (size_t)ceil(reach_s / NODE_S / MEDIANS_IN_REACH);
        if (pass > 0)
            reweight(set);
        for (size_t node = 0; node < set->node_count; node++)
            set->nodes[node] = node % stride == 0 || node + 1 == set->node_count
                                   ? weighted_median(set, node, (size_t)(reach_s / SAMPLE_S))
                                   : NAN;
        if (!ctg_interpolate_gaps(set->nodes, set->node_count))
            return;
        undo_brief_changes(set, 1);
        undo_brief_changes(set, -1);
        adopt_lasting_changes(set, 1);
        adopt_lasting_changes(set, -1);
    }
    remove_spikes(set);
}

static void discount_contractions(weighted_samples *set, const ctg_deflections *contractions) {
    size_t v = 0;
    for (size_t c = 0; c < contractions->count; c++) {
        ctg_span span = ctg_widened(contractions->items[c].span, ONSET_S, RECOVERY_S, SIZE_MAX);
        size_t end = ctg_min_size(span.end / SAMPLE_S, set->sample_count);
        for (v = ctg_max_size(v, span.start / SAMPLE_S); v < end; v++)
            set->samples[v].weight *= CONTRACTION_WEIGHT;
    }
}

/* The second in `span` that best parts a rate at `before_bpm` from one at `after_bpm`. */
static size_t find_change_point(const double *bpm, ctg_span span, double before_bpm,
                                double after_bpm) {
    size_t best = span.start;
    double cost = 0, least_cost = 0;
    for (size_t i = span.start; i < span.end; i++) {
        cost += isnan(bpm[i]) ? 0 : fabs(bpm[i] - before_bpm) - fabs(bpm[i] - after_bpm);
        if (cost < least_cost) {
            least_cost = cost;
            best = i + 1;
        }
    }
    return best;
}

/* A step of the estimate may be as far from the rate's as the last window reaches. The difference
 * would pass for an event, so each step is moved to the rate's. */
static void align_steps(const weighted_samples *set, const double *bpm, size_t count,
                        double *baseline) {
    for (size_t node = 0; node + 1 < set->node_count; node++) {
        size_t last = node;
        while (last + 1 < set->node_count &&
               fabs(set->nodes[last + 1] - set->nodes[last]) > STEP_BPM)
            last++;
        double before_bpm = set->nodes[node], after_bpm = set->nodes[last];
        if (fabs(after_bpm - before_bpm) > STEADY_RANGE_BPM && last * NODE_S < count) {
            ctg_span step = {node * NODE_S, last * NODE_S};
            size_t change = find_change_point(
                bpm, ctg_widened(step, NARROWEST_S, NARROWEST_S, count), before_bpm, after_bpm);
            for (size_t i = ctg_min_size(step.start, change); i < ctg_max_size(step.end, change);
                 i++)
                if (!isnan(baseline[i]))
                    baseline[i] = i < change ? before_bpm : after_bpm;
        }
        node = last;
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
                          const ctg_baseline_parameters *parameters, ctg_error *error) {
    weighted_samples set = {.parameters = parameters,
                            .sample_count = count / SAMPLE_S,
                            .node_count = count / NODE_S + 2};
    set.samples = ctg_allocate(set.sample_count, sizeof *set.samples, error);
    set.nodes = ctg_allocate(set.node_count, sizeof *set.nodes, error);
    set.scratch = ctg_allocate(set.node_count + CHANGE_NODES, sizeof *set.scratch, error);
    double *baseline = NULL;
    if (set.samples && set.nodes && set.scratch && take_samples(bpm, count, &set, error)) {
        discount_contractions(&set, contractions);
        iterate(&set);
        baseline = ctg_allocate(count, sizeof *baseline, error);
    }
    for (size_t i = 0, around = 0, near = 0; baseline && i < count; i++) {
        around = slide(bpm, count, i, NEEDED_WITHIN_S, around);
        near = slide(bpm, count, i, NEAREST_SIGNAL_S, near);
        baseline[i] = around >= NEEDED_S && near > 0 ? estimate_at(&set, (double)i + 0.5) : NAN;
    }
    if (baseline)
        align_steps(&set, bpm, count, baseline);
    free(set.samples);
    free(set.nodes);
    free(set.scratch);
    return baseline;
}
