/*
 * Multiple-hypothesis detection. Candidates come from the components of all the leads, from other
 * choices of the mother, from subsets of the leads and from neighbouring windows. One score ranks
 * them all, and the search ends as soon as one is sure, so a clear window costs a single pass.
 */
#include "sources/abdominal/fetal_qrs.h"

#include <math.h>

#include "core/array.h"
#include "sources/abdominal/candidate_score.h"
#include "sources/abdominal/template_search.h"

enum { MAX_SUBSETS = 8, MOTHERS = 3 };
static const double SAME_BEAT = 0.05 * CTG_WORKING_HZ;
static const float SAME_SEQUENCE = 0.9f; /* Share of the beats in common. */
static const float SAME_RATE = 0.1f;     /* Relative difference. */
static const float OTHER_HEART = 0.5f; /* Two sequences that share less are of different sources. */

/* These trade time for thoroughness, and reject nothing. */
static const float SURE_PROBABILITY = 0.97f;
static const float SURE_SHARE = 0.9f;       /* Of the window, in intervals between true beats. */
static const float WORTH_EXTENDING = 0.1f;  /* Probability of a subset's candidate. */
static const float STRONG_RUNNER_UP = 0.3f; /* Its score over the winner's. */

/* All the leads may show an ectopic beat that some miss. Set on simulated ventricular beats. */
static const float SUBSET_WORTH = 0.95f;

static const float TWIN_SHARE = 0.6f; /* Of the window, that each twin must be expected to cover. */
static const float MOST_LOCKED = 0.3f; /* More is a second wave of the same heart. */

/* A heart alone that is both faster and narrower than this is not taken for the mother's. */
static const float FETAL_BPM = 100.0f, FETAL_HZ = 24.0f;

/*
 * The expected time in true intervals less that in false ones, among the beats that would be given.
 * A count of beats would favour a sequence with false beats between the true ones, and an unbounded
 * interval one that skips every other beat. Where the mother's beats were missed they were not
 * cancelled, and may have been taken for the fetus's, so her coverage counts too.
 */
static float expected_gain(const ctg_candidate *candidate) {
    float gain = 0;
    for (int i = 0; i < candidate->fetus.count; i++)
        gain += fmaxf(2 * candidate->fetus.items[i].quality - 1, 0);
    return gain * ctg_maternal_completeness(candidate) *
           (candidate->is_of_subset ? SUBSET_WORTH : 1) / fmaxf(candidate->fetal.bpm, FETAL_BPM);
}

/* The expected share of the window that lies in intervals between true beats. */
static float expected_share(const ctg_candidate *candidate) {
    double sum = 0;
    for (int i = 1; i < candidate->fetus.count; i++) {
        const ctg_qrs *beat = &candidate->fetus.items[i];
        sum += beat->follows ? beat->quality * (beat->at - beat[-1].at) : 0;
    }
    return (float)sum / fmaxf(candidate->recorded, 1);
}

static bool is_sure(const ctg_candidate *candidate) {
    return candidate->probability >= SURE_PROBABILITY && expected_share(candidate) >= SURE_SHARE;
}

/* Of the candidates from `first` on, of which there is at least one. */
static const ctg_candidate *best_from(const ctg_candidates *candidates, size_t first) {
    const ctg_candidate *best = &candidates->items[first];
    for (size_t i = first + 1; i < candidates->count; i++) {
        const ctg_candidate *other = &candidates->items[i];
        float lead = expected_gain(other) - expected_gain(best);
        if (lead > 0 || (lead == 0 && other->probability > best->probability))
            best = other;
    }
    return best;
}

static bool is_finished(const ctg_candidates *candidates) {
    return !candidates->is_exhaustive && candidates->count > 0 && is_sure(best_from(candidates, 0));
}

static bool are_same(const ctg_beat_sequence *a, const ctg_beat_sequence *b) {
    return fminf(ctg_shared_beats(a, b, SAME_BEAT), ctg_shared_beats(b, a, SAME_BEAT)) >
           SAME_SEQUENCE;
}

static bool are_independent(const ctg_beat_sequence *a, const ctg_beat_sequence *b) {
    return ctg_shared_beats(a, b, SAME_BEAT) < OTHER_HEART && ctg_locked_share(a, b) < MOST_LOCKED;
}

/*
 * A sequence that holds another's beats, at the same rate, is of the same heart. So it is as likely
 * to be a fetus's, or one that left out the ectopic beats would win by its regular rhythm.
 */
static void inherit_probability(ctg_candidate *whole, const ctg_candidate *part) {
    if (part->probability > whole->probability && 2 * part->fetus.count > whole->fetus.count &&
        fabsf(whole->fetal.bpm - part->fetal.bpm) < SAME_RATE * part->fetal.bpm &&
        ctg_shared_beats(&part->fetus, &whole->fetus, SAME_BEAT) > SAME_SEQUENCE)
        ctg_set_probability(whole, part->probability);
}

static bool add_candidate(const ctg_qrs_leads *leads, const ctg_lead_buffer *rest,
                          const ctg_beat_sequence *mother, const ctg_beat_sequence *fetus,
                          ctg_candidates *candidates, ctg_error *error) {
    /* Candidates are large and most windows have one, so the list grows by one at a time. */
    ctg_candidate *items = realloc(candidates->items, (candidates->count + 1) * sizeof *items);
    if (!items)
        return CTG_NO_MEMORY(error);
    candidates->items = items;
    ctg_candidate *candidate = &items[candidates->count];
    *candidate =
        (ctg_candidate){.mother = *mother, .fetus = *fetus, .is_of_subset = leads->is_subset};
    if (!ctg_refine_candidate(leads, rest, candidate, error))
        return false;
    ctg_score_candidate(candidate);
    for (size_t i = 0; i < candidates->count; i++) {
        inherit_probability(candidate, &items[i]);
        inherit_probability(&items[i], candidate);
    }
    candidates->count++;
    return true;
}

/* Adds the winner of a search with `mother` cancelled, and each strong runner-up of another source.
 */
static bool search_residual(const ctg_qrs_leads *leads, const ctg_beat_sequence *mother,
                            const ctg_beat_sequence *seed, ctg_candidates *candidates,
                            ctg_error *error) {
    ctg_beat_sequence found[CTG_SEARCH_RESULTS];
    ctg_lead_buffer rest = {0};
    bool done = ctg_detect_fetus(leads, mother, seed, &rest, found, error) &&
                add_candidate(leads, &rest, mother, &found[0], candidates, error);
    for (int i = 1; done && i < CTG_SEARCH_RESULTS; i++) {
        bool is_wanted = found[i].count > 0 && found[i].score > STRONG_RUNNER_UP * found[0].score &&
                         ctg_locked_share(&found[i], mother) < MOST_LOCKED;
        for (int k = 0; k < i && is_wanted; k++)
            is_wanted = are_independent(&found[i], &found[k]);
        if (is_wanted)
            done = add_candidate(leads, &rest, mother, &found[i], candidates, error);
    }
    ctg_buffer_clear(&rest);
    return done;
}

/*
 * Where the fetal beats are the larger, the first heart found is the fetus's or a blend of both. So
 * the mother is also sought after cancelling the clearest narrow beats, and after cancelling that
 * first heart.
 */
static bool find_mother(const ctg_qrs_leads *leads, ctg_beat_sequence *mothers, int attempt,
                        ctg_error *error) {
    if (attempt != 1)
        return ctg_detect_mother(leads, attempt ? &mothers[0] : NULL, NULL, &mothers[attempt],
                                 error);
    const ctg_beat_sequence none = {0};
    ctg_beat_sequence narrow[CTG_SEARCH_RESULTS];
    ctg_lead_buffer rest = {0};
    bool done = ctg_detect_fetus(leads, &none, NULL, &rest, narrow, error);
    ctg_buffer_clear(&rest);
    return done && ctg_detect_mother(leads, narrow, NULL, &mothers[attempt], error);
}

static bool may_be_fetal(ctg_qrs_traits traits) {
    return traits.bpm > FETAL_BPM && traits.frequency_hz > FETAL_HZ;
}

static bool search_leads(const ctg_qrs_leads *leads, int attempts, ctg_candidates *candidates,
                         ctg_error *error) {
    ctg_beat_sequence mothers[MOTHERS];
    for (int m = 0; m < attempts && !is_finished(candidates); m++) {
        if (!find_mother(leads, mothers, m, error))
            return false;
        bool is_new = m == 0 || mothers[m].count > 0;
        for (int k = 0; k < m && is_new; k++)
            is_new = !are_same(&mothers[m], &mothers[k]);
        if (is_new && !search_residual(leads, &mothers[m], NULL, candidates, error))
            return false;
    }
    return true;
}

/* Adds the candidate that all the leads give, starting from the beats of both hearts. */
static bool extend(const ctg_qrs_leads *leads, const ctg_beat_sequence *maternal_seed,
                   const ctg_beat_sequence *fetal_seed, ctg_candidates *candidates,
                   ctg_error *error) {
    ctg_beat_sequence mother, fetus = *fetal_seed; /* The seed may move as the list grows. */
    return ctg_detect_mother(leads, NULL, maternal_seed, &mother, error) &&
           search_residual(leads, &mother, &fetus, candidates, error);
}

/* Each lead alone, or groups of them if there are many. The best is then tried in all the leads. */
static bool search_subsets(const ctg_qrs_leads *leads, ctg_candidates *candidates,
                           ctg_error *error) {
    int total = leads->band.leads, subsets = ctg_min_int(total, MAX_SUBSETS);
    size_t first = candidates->count;
    for (int s = 0; s < subsets && !is_finished(candidates); s++) {
        int from = s * total / subsets, to = (s + 1) * total / subsets;
        ctg_qrs_leads subset = ctg_qrs_subset(leads, from, to - from);
        if (!search_leads(&subset, total > subsets ? 1 : MOTHERS, candidates, error))
            return false;
    }
    if (candidates->count == first)
        return true;
    const ctg_candidate *best = best_from(candidates, first);
    return best->probability < WORTH_EXTENDING ||
           extend(leads, &best->mother, &best->fetus, candidates, error);
}

bool ctg_search_candidates(const ctg_qrs_leads *leads, ctg_candidates *candidates,
                           ctg_error *error) {
    return search_leads(leads, MOTHERS, candidates, error) &&
           (leads->band.leads == 1 || search_subsets(leads, candidates, error));
}

/* The beats of `sequence` that fall within `length` samples, once moved by `offset`. */
static void move_beats(const ctg_beat_sequence *sequence, double offset, int length,
                       ctg_beat_sequence *moved) {
    moved->count = 0;
    moved->score = 0;
    for (int i = 0; i < sequence->count; i++) {
        ctg_qrs beat = sequence->items[i];
        beat.at += offset;
        beat.follows &= moved->count > 0;
        if (beat.at >= 0 && beat.at <= length - 1)
            moved->items[moved->count++] = beat;
    }
}

bool ctg_continue_hearts(const ctg_qrs_leads *leads, const ctg_hearts *neighbour, double offset,
                         ctg_candidates *candidates, ctg_error *error) {
    ctg_beat_sequence mother, fetus;
    move_beats(&neighbour->mother, offset, leads->band.length, &mother);
    move_beats(&neighbour->fetus, offset, leads->band.length, &fetus);
    return fetus.count == 0 || extend(leads, &mother, &fetus, candidates, error);
}

/* The probability of `best`, given that it and a candidate with the two hearts exchanged cannot
 * both be right. */
static float exclusive_probability(const ctg_candidates *candidates, const ctg_candidate *best) {
    float p = best->probability, q = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        const ctg_candidate *other = &candidates->items[i];
        if (ctg_shared_beats(&other->fetus, &best->mother, SAME_BEAT) > SAME_SEQUENCE &&
            ctg_shared_beats(&other->mother, &best->fetus, SAME_BEAT) > OTHER_HEART)
            q = fmaxf(q, other->probability);
    }
    return p * (1 - q) / fmaxf(1 - p * q, 1e-6f);
}

void ctg_choose_hearts(const ctg_candidates *candidates, ctg_hearts *hearts) {
    ctg_candidate best = *best_from(candidates, 0);
    bool has_two_hearts = expected_gain(&best) > 0;
    ctg_set_probability(&best, exclusive_probability(candidates, &best));
    /* With no fetus to judge the others by, the first mother found is the likeliest. */
    bool has_fetus = expected_gain(&best) > 0;
    const ctg_candidate *chosen = has_fetus ? &best : &candidates->items[0];
    *hearts =
        (ctg_hearts){.mother = chosen->mother, .fetus = best.fetus, .is_sure = is_sure(&best)};
    ctg_drop_unlikely_beats(&hearts->fetus);
    if (!has_fetus && (has_two_hearts || may_be_fetal(chosen->maternal))) {
        hearts->mother.count = 0;
        hearts->has_unnamed_heart = true;
    }
    for (size_t i = 0; i < candidates->count; i++) {
        const ctg_candidate *other = &candidates->items[i];
        float covered = ctg_covered_samples(&other->fetus, 0, INFINITY);
        hearts->has_unnamed_heart |= !has_fetus && covered > other->recorded / 2 &&
                                     ctg_heart_probability(other) > 0.9f &&
                                     are_independent(&other->fetus, &chosen->mother);
        hearts->has_twin |= fminf(expected_share(other), expected_share(&best)) > TWIN_SHARE &&
                            are_independent(&other->fetus, &chosen->fetus) &&
                            are_independent(&other->fetus, &chosen->mother);
    }
}

void ctg_candidates_clear(ctg_candidates *candidates) {
    free(candidates->items);
    *candidates = (ctg_candidates){0};
}
