/* A weighted median, after Boudet 2019. Each few seconds vote for their rate, by how calm the trace
 * is around them. Passes over narrowing windows then discount votes far from the last estimate. */
#include "analysis/morphology/baseline.h"

#include <math.h>

#include "core/array.h"

enum { VOTE_S = 4, VOTES_A_NODE = 6, NODE_S = VOTE_S * VOTES_A_NODE, BINS = 400, PASSES = 5 };
enum { CHANGE_NODES = 600 / NODE_S, ELECTIONS_IN_REACH = 8, AFTERMATH_S = 30 };
enum { NEEDED_S = 120, NEEDED_WITHIN_S = 600, NEAREST_SIGNAL_S = 60 };

static const double LEVEL_PERIOD_S = 10, SLOPE_PERIOD_S = 40, UNREST_PERIOD_S = 50;
static const double HALF_CALM_BPM_PER_S = 0.25;
static const double WIDEST_S = 4800,
                    NARROWEST_S = 180;  /* Either side, in the first and last pass. */
static const double TOLERANCE_BPM = 11; /* A vote this far from the last estimate counts half. */
static const double RIVAL_BPM = 18, SLOW_BPM = 120, COMMON_SHARE = 0.8;
static const double KEPT_CHANGE_BPM = 11, UNDONE_CHANGE_BPM = 15;

typedef struct {
    double bpm, calm, weight;
    bool is_in_contraction;
} vote;

typedef struct {
    vote *votes;
    size_t vote_count;
    double *nodes; /* The estimate at every NODE_S; NaN if nothing has voted. */
    double *rims;  /* Room for a value a node. */
    size_t node_count;
} ballot;

/* How fast the rate is changing about each second, in bpm a second. */
static double *find_unrest(const double *bpm, size_t count, ctg_error *error) {
    double *unrest = ctg_smoothed(bpm, count, SLOPE_PERIOD_S, error);
    if (!unrest)
        return NULL;
    for (size_t i = 0; i < count; i++)
        unrest[i] = isnan(bpm[i]) ? NAN : fabs(unrest[ctg_min_size(i + 1, count - 1)] - unrest[i]);
    if (ctg_bridge(unrest, count))
        ctg_smooth(unrest, count, UNREST_PERIOD_S);
    return unrest;
}

static bool cast_votes(const double *bpm, size_t count, vote *votes, ctg_error *error) {
    double *level = ctg_smoothed(bpm, count, LEVEL_PERIOD_S, error);
    double *unrest = level ? find_unrest(bpm, count, error) : NULL;
    bool done = unrest != NULL;
    for (size_t v = 0; done && v < count / VOTE_S; v++) {
        ctg_span span = {v * VOTE_S, (v + 1) * VOTE_S};
        size_t middle = span.start + VOTE_S / 2, present = ctg_count_present(bpm, span);
        double restless = present > 0 ? unrest[middle] / HALF_CALM_BPM_PER_S : 0;
        double calm = (double)present / VOTE_S / (1 + restless * restless);
        votes[v] = (vote){fmin(fmax(level[middle], 0), BINS - 2), calm, calm, false};
    }
    free(level);
    free(unrest);
    return done;
}

/* Shared between two bins, so that the median is finer than they are. */
static void tally(double *bins, double bpm, double weight) {
    int bin = (int)bpm;
    bins[bin] += weight * (bin + 1 - bpm);
    bins[bin + 1] += weight * (bpm - bin);
}

/* Fills `bins`, which are zero, with the votes near a node. Returns their weight. */
static double count_votes(const ballot *poll, size_t node, size_t reach, bool between_contractions,
                          double bins[BINS]) {
    double total = 0, per_vote = 1 / (double)reach;
    size_t centre = node * VOTES_A_NODE;
    ctg_span near = ctg_widened((ctg_span){centre, centre}, reach, reach, poll->vote_count);
    double distance = (double)near.start + 0.5 - (double)centre;
    for (const vote *voter = poll->votes + near.start; voter < poll->votes + near.end; voter++) {
        double weight = (1 - fabs(distance++) * per_vote) * voter->weight;
        if (between_contractions && voter->is_in_contraction)
            continue;
        tally(bins, voter->bpm, weight);
        total += weight;
    }
    return total;
}

/* The rate below which lies `weight` of the votes; NaN if that is none. */
static double rate_at(const double bins[BINS], double weight) {
    for (int bin = 0; weight > 0 && bin < BINS; bin++) {
        if (bins[bin] >= weight)
            return bin - 0.5 + weight / bins[bin];
        weight -= bins[bin];
    }
    return NAN;
}

/*
 * Where decelerations fill most of the time their floor wins the vote, and the recoveries would
 * pass for accelerations. So the first pass prefers a much higher level if that is the one between
 * contractions, or if it is common and the winner is slow.
 */
static double elect(const ballot *poll, size_t node, size_t reach, bool is_first) {
    double bins[BINS] = {0}, total = count_votes(poll, node, reach, false, bins);
    double median_bpm = rate_at(bins, total / 2);
    if (!is_first)
        return median_bpm;
    double common_bpm = median_bpm < SLOW_BPM ? rate_at(bins, COMMON_SHARE * total) : NAN;
    memset(bins, 0, sizeof bins);
    total = count_votes(poll, node, reach, true, bins);
    double higher_bpm = fmax(common_bpm, rate_at(bins, total / 2));
    return higher_bpm > median_bpm + RIVAL_BPM ? higher_bpm : median_bpm;
}

static double estimate_at(const ballot *poll, double time_s) {
    size_t node = (size_t)(time_s / NODE_S);
    double past = time_s / NODE_S - (double)node;
    return poll->nodes[node] * (1 - past) + poll->nodes[node + 1] * past;
}

static void discount_far_votes(ballot *poll) {
    for (size_t v = 0; v < poll->vote_count; v++) {
        vote *voter = &poll->votes[v];
        double distance =
            (voter->bpm - estimate_at(poll, ((double)v + 0.5) * VOTE_S)) / TOLERANCE_BPM;
        double squared = distance * distance;
        voter->weight = voter->calm > 0 ? voter->calm / (1 + squared * squared) : 0;
    }
}

/*
 * By both guidelines a change is of the baseline only once it has lasted ten minutes. This undoes
 * deep falls (`sign` 1) or high rises (-1) that are shorter, or are cut short by the trace's end.
 */
static void undo_brief_changes(ballot *poll, double sign) {
    if (poll->node_count < CHANGE_NODES)
        return;
    size_t windows = poll->node_count - CHANGE_NODES + 1;
    for (size_t first = 0; first < windows; first++) {
        double rim = -INFINITY;
        for (size_t node = first; node < first + CHANGE_NODES; node++)
            if (sign * poll->nodes[node] > rim)
                rim = sign * poll->nodes[node];
        poll->rims[first] = rim;
    }
    for (size_t node = 0; node < poll->node_count; node++) {
        ctg_span around = ctg_widened((ctg_span){node, node}, CHANGE_NODES - 1, 1, windows);
        double rim = INFINITY;
        for (size_t first = around.start; first < around.end; first++)
            if (poll->rims[first] < rim)
                rim = poll->rims[first];
        double depth = rim - sign * poll->nodes[node];
        double undone = (depth - KEPT_CHANGE_BPM) / (UNDONE_CHANGE_BPM - KEPT_CHANGE_BPM);
        if (undone > 0)
            poll->nodes[node] += sign * depth * fmin(undone, 1);
    }
}

/* Undoing a change leaves spikes at its edges. A running median removes them and keeps steps. */
static void remove_spikes(ballot *poll) {
    enum { REACH = 3 };
    memcpy(poll->rims, poll->nodes, poll->node_count * sizeof *poll->rims);
    for (size_t node = REACH; node + REACH < poll->node_count; node++)
        poll->nodes[node] =
            ctg_span_quantile(poll->rims, (ctg_span){node - REACH, node + REACH + 1}, 0.5);
}

static void hold_passes(ballot *poll) {
    for (int pass = 0; pass < PASSES; pass++) {
        double reach_s = WIDEST_S * pow(NARROWEST_S / WIDEST_S, pass / (PASSES - 1.0));
        /* A wide window's median changes slowly, so lines between a few elections do. */
        size_t stride = (size_t)ceil(reach_s / NODE_S / ELECTIONS_IN_REACH);
        if (pass > 0)
            discount_far_votes(poll);
        for (size_t node = 0; node < poll->node_count; node++)
            poll->nodes[node] = node % stride == 0 || node + 1 == poll->node_count
                                    ? elect(poll, node, (size_t)(reach_s / VOTE_S), pass == 0)
                                    : NAN;
        if (!ctg_bridge(poll->nodes, poll->node_count))
            return;
        undo_brief_changes(poll, 1);
        undo_brief_changes(poll, -1);
    }
    remove_spikes(poll);
}

static void mark_contractions(ballot *poll, const ctg_humps *contractions) {
    for (size_t c = 0; c < contractions->count; c++) {
        ctg_span span = contractions->items[c].span;
        size_t end = ctg_min_size((span.end + AFTERMATH_S) / VOTE_S, poll->vote_count);
        for (size_t v = span.start / VOTE_S; v < end; v++)
            poll->votes[v].is_in_contraction = true;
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

double *ctg_find_baseline(const double *bpm, size_t count, const ctg_humps *contractions,
                          ctg_error *error) {
    ballot poll = {.vote_count = count / VOTE_S, .node_count = count / NODE_S + 2};
    poll.votes = ctg_allocate(poll.vote_count, sizeof *poll.votes, error);
    poll.nodes = ctg_allocate(poll.node_count, sizeof *poll.nodes, error);
    poll.rims = ctg_allocate(poll.node_count, sizeof *poll.rims, error);
    double *baseline = NULL;
    if (poll.votes && poll.nodes && poll.rims && cast_votes(bpm, count, poll.votes, error)) {
        mark_contractions(&poll, contractions);
        hold_passes(&poll);
        baseline = ctg_allocate(count, sizeof *baseline, error);
    }
    for (size_t i = 0, around = 0, near = 0; baseline && i < count; i++) {
        around = slide(bpm, count, i, NEEDED_WITHIN_S, around);
        near = slide(bpm, count, i, NEAREST_SIGNAL_S, near);
        baseline[i] = around >= NEEDED_S && near > 0 ? estimate_at(&poll, (double)i + 0.5) : NAN;
    }
    free(poll.votes);
    free(poll.nodes);
    free(poll.rims);
    return baseline;
}
