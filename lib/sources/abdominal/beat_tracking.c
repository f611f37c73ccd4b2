/*
 * Beat tracking by dynamic programming over peaks (as in Ellis 2007), with a list Viterbi search.
 * Each peak keeps the few best sequences that end at it, and each of those has its own running
 * interval. Scores are log odds against noise, so any two can be compared.
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/beat_tracking.h"

#include <math.h>

#include "core/array.h"
#include "dsp/vector.h"
#include "sources/abdominal/lead_buffer.h"

enum { SURVIVORS = 4, STEPS = 128, NONE = -1 };
static const float STEPS_PER_UNIT = 400; /* Of an interval's relative change. */

static const float LARGEST_REGULAR_CHANGE = 0.15f;

static const float START_COST = 14.0f;  /* Of taking up a heart after noise. */
static const float SKIP_COST = 4.0f;    /* Of one beat missing from a regular rhythm. */
static const float SWITCH_COST = 3.0f;  /* Of the last odd interval coming again. */
static const float CREDIT_PER_S = 2.0f; /* For going on, as a heart that is there tends to stay. */
static const float LONGEST_CREDIT_S = 0.45f; /* More would favour slow sequences of noise. */
static const float RATE_GAIN = 0.5f; /* How far the running interval moves to each new one. */
static const float FIRST_SPREAD = 0.02f;
static const float FIRST_IRREGULAR = 0.02f;
static const float LEAST_SPREAD = 0.008f;
static const float TAIL_SHARE = 0.1f; /* Of regular intervals, which spread more widely. */
static const float TAIL_SPREAD = 0.05f;
static const float CLEAR_EVIDENCE = 6.0f;

typedef struct {
    float score;
    float usual; /* The running interval; 0 until there has been one. */
    float other; /* The last that was far from it, which may recur or become the rule. */
    int before;  /* Index of the path that this one extends. */
    bool follows;
} path;

/* What bounds a path's extensions, as a column of each over all the paths. Nearly every extension
 * loses, and the bound shows that for many at once. */
enum { END, SCORE, LEAST_GAIN, PER_USUAL, PER_OTHER, BOUND, COLUMNS };

typedef struct {
    const ctg_interval_model *model;
    float log_density[STEPS + 1]; /* By relative change; the last is for any larger one. */
    float *credit;                /* For each whole interval. */
    path *paths;                  /* SURVIVORS for each peak, best first. */
    float *columns[COLUMNS];
} trellis;

ctg_interval_model ctg_interval_prior(double min_bpm, double max_bpm) {
    /* A premature beat comes sooner than the fastest sustained rate would bring it. */
    const double earliest = 0.84, latest = 1.05, minute = 60.0 * CTG_WORKING_HZ;
    return (ctg_interval_model){(float)(earliest * minute / max_bpm),
                                (float)(latest * minute / min_bpm), FIRST_SPREAD, FIRST_IRREGULAR};
}

void ctg_fit_interval_model(ctg_interval_model *model, const ctg_beat_sequence *sequence) {
    const float prior_beats = 10;
    float usual = 0, change_sum = prior_beats * model->spread, regular = prior_beats;
    float irregular = 0.5f;
    for (int i = 1; i < sequence->count; i++) {
        const ctg_qrs *beat = &sequence->items[i];
        float interval = (float)(beat->at - beat[-1].at);
        if (!beat->follows || usual == 0) {
            usual = beat->follows ? interval : 0;
            continue;
        }
        float change = fabsf(interval / usual - 1);
        if (change < LARGEST_REGULAR_CHANGE) {
            change_sum += change;
            regular++;
            usual += RATE_GAIN * (interval - usual);
        } else {
            /* Only clear beats may raise the irregular share. */
            irregular += fminf(beat->evidence, beat[-1].evidence) > CLEAR_EVIDENCE ? 1.0f : 0.0f;
            usual = ctg_usual_interval(sequence, i, 2);
        }
    }
    model->spread = fmaxf(change_sum / regular, LEAST_SPREAD);
    model->irregular = irregular / (irregular + regular);
}

static void tabulate(trellis *grid) {
    const float irregular_range = 1.5f;
    /* These are densities of relative change, and a peak's evidence is for one sample. */
    for (int samples = 1; samples <= (int)grid->model->longest; samples++)
        grid->credit[samples] =
            CREDIT_PER_S * fminf((float)samples / CTG_WORKING_HZ, LONGEST_CREDIT_S) -
            logf((float)samples);
    float spread = grid->model->spread, irregular = grid->model->irregular;
    for (int step = 0; step <= STEPS; step++) {
        float change = ((float)step + 0.5f) / STEPS_PER_UNIT;
        float regular = (1 - TAIL_SHARE) * expf(-change / spread) / (2 * spread) +
                        TAIL_SHARE * expf(-change / TAIL_SPREAD) / (2 * TAIL_SPREAD);
        grid->log_density[step] = logf((1 - irregular) * regular + irregular / irregular_range);
    }
}

static float log_density(const trellis *grid, float interval, float predicted) {
    float steps = fabsf(interval - predicted) * STEPS_PER_UNIT;
    return grid->log_density[steps < STEPS * predicted ? (int)(steps / predicted) : STEPS];
}

/* The most probable path to a beat that comes `interval` after the end of `from`. */
static path extend(const trellis *grid, const path *from, float interval) {
    if (from->usual == 0)
        return (path){from->score, interval, 0, NONE, true};
    path next = {log_density(grid, interval, from->usual), from->usual, from->other, NONE, true};
    if (fabsf(interval - from->usual) < LARGEST_REGULAR_CHANGE * from->usual) {
        next.usual += RATE_GAIN * (interval - from->usual);
    } else {
        float recurs = log_density(grid, interval, from->other) - SWITCH_COST;
        float skips = log_density(grid, interval - from->usual, from->usual) - SKIP_COST;
        next.other = interval;
        if (recurs > next.score && recurs > skips)
            next = (path){recurs, interval, from->usual, NONE, true};
        else if (skips > next.score)
            next.score = skips;
    }
    next.score += from->score;
    return next;
}

static void keep_if_among_best(path *kept, path candidate) {
    int place = SURVIVORS - 1;
    if (candidate.score <= kept[place].score)
        return;
    for (; place > 0 && candidate.score > kept[place - 1].score; place--)
        kept[place] = kept[place - 1];
    kept[place] = candidate;
}

/* Sets BOUND to more than each path can score, before credit, by going on to a peak `at`. The log
 * density is convex in the change, so it lies under the line from its first step to its last. */
CTG_VECTORISED static void bound_extensions(const trellis *grid, int first, int end, float at) {
    const float rounding = 0.05f, fall = (grid->log_density[0] - grid->log_density[STEPS]) / STEPS;
    const float top = grid->log_density[0] + fall, slope = fall * STEPS_PER_UNIT;
    float *const *column = grid->columns, *restrict bound = column[BOUND];
    const float *ends = column[END], *scores = column[SCORE], *least_gains = column[LEAST_GAIN];
    const float *per_usual = column[PER_USUAL], *per_other = column[PER_OTHER];
    for (int s = first; s < end; s++) {
        float interval = at - ends[s], beats = interval * per_usual[s];
        float keeps = top - slope * fabsf(beats - 1);
        float skips = top - slope * fabsf(beats - 2) - SKIP_COST;
        float recurs = top - slope * fabsf(interval * per_other[s] - 1) - SWITCH_COST;
        bound[s] = scores[s] + rounding +
                   ctg_greater(ctg_greater(keeps, skips), ctg_greater(recurs, least_gains[s]));
    }
}

static void note_path(trellis *grid, int s, double at) {
    const path *made = &grid->paths[s];
    grid->columns[END][s] = (float)at;
    grid->columns[SCORE][s] = made->score;
    grid->columns[LEAST_GAIN][s] = made->usual > 0 ? grid->log_density[STEPS] : 0;
    grid->columns[PER_USUAL][s] = made->usual > 0 ? 1 / made->usual : 0;
    grid->columns[PER_OTHER][s] = made->other > 0 ? 1 / made->other : 0;
}

static float best_bound(const float *bound) {
    float best = bound[0];
    for (int s = 1; s < SURVIVORS; s++)
        best = ctg_greater(bound[s], best);
    return best;
}

/* Extends the paths that end at peaks `earliest` to `latest`. `fresh` is a new start at this peak,
 * which any other path must better. */
static void extend_to_peak(trellis *grid, const ctg_qrs *peaks, int peak, int earliest, int latest,
                           path fresh) {
    path *kept = &grid->paths[peak * SURVIVORS];
    const float *bound = grid->columns[BOUND];
    for (int s = 0; s < SURVIVORS; s++)
        kept[s] = s == 0 ? fresh : (path){.score = -INFINITY};
    bound_extensions(grid, earliest * SURVIVORS, (latest + 1) * SURVIVORS, (float)peaks[peak].at);
    for (int p = latest; p >= earliest; p--) {
        float interval = (float)(peaks[peak].at - peaks[p].at);
        float credit = grid->credit[(int)interval];
        float needed = ctg_greater(kept[SURVIVORS - 1].score, fresh.score) - credit;
        if (best_bound(&bound[p * SURVIVORS]) <= needed)
            continue;
        path best = {.score = needed, .before = NONE};
        for (int s = p * SURVIVORS; s < (p + 1) * SURVIVORS; s++) {
            if (bound[s] <= best.score)
                continue;
            path next = extend(grid, &grid->paths[s], interval);
            if (next.score > best.score) {
                best = next;
                best.before = s;
            }
        }
        best.score += credit;
        if (best.before != NONE)
            keep_if_among_best(kept, best);
    }
    for (int s = 0; s < SURVIVORS; s++) {
        kept[s].score += peaks[peak].evidence;
        note_path(grid, peak * SURVIVORS + s, peaks[peak].at);
    }
}

static void trace_back(const trellis *grid, const ctg_qrs *peaks, int last,
                       ctg_beat_sequence *sequence) {
    sequence->count = 0;
    for (int s = last; s != NONE && sequence->count < CTG_MAX_DETECTIONS; s = grid->paths[s].before)
        sequence->count++;
    for (int s = last, i = sequence->count - 1; i >= 0; s = grid->paths[s].before, i--) {
        sequence->items[i] = peaks[s / SURVIVORS];
        sequence->items[i].follows = i > 0 && grid->paths[s].follows;
        int before = grid->paths[s].before;
        sequence->items[i].support =
            grid->paths[s].score - (before == NONE ? 0 : grid->paths[before].score);
    }
}

static void choose(trellis *grid, const ctg_qrs *peaks, int count, ctg_beat_sequence *sequence) {
    const ctg_interval_model *model = grid->model;
    int best = NONE, passed = 0, earliest = 0;
    sequence->score = 0;
    for (int peak = 0;; peak++) {
        for (; passed < peak &&
               (peak == count || peaks[peak].at - peaks[passed].at >= model->shortest);
             passed++)
            if (grid->paths[passed * SURVIVORS].score > sequence->score) {
                best = passed * SURVIVORS;
                sequence->score = grid->paths[best].score;
            }
        if (peak == count)
            break;
        while (peaks[peak].at - peaks[earliest].at > model->longest)
            earliest++;
        extend_to_peak(grid, peaks, peak, earliest, passed - 1,
                       (path){sequence->score - START_COST, 0, 0, best, false});
    }
    trace_back(grid, peaks, best, sequence);
}

bool ctg_track_beats(const ctg_interval_model *model, const ctg_qrs *peaks, int count,
                     ctg_beat_sequence *sequence, ctg_error *error) {
    size_t paths = (size_t)count * SURVIVORS;
    trellis grid = {.model = model};
    grid.paths = ctg_allocate(paths, sizeof(path), error);
    grid.credit = ctg_allocate((size_t)model->longest + 1, sizeof(float), error);
    float *cells = ctg_allocate(paths * COLUMNS, sizeof(float), error);
    bool done = grid.paths && grid.credit && cells;
    if (done) {
        for (size_t c = 0; c < COLUMNS; c++)
            grid.columns[c] = cells + c * paths;
        tabulate(&grid);
        choose(&grid, peaks, count, sequence);
    }
    free(grid.paths);
    free(grid.credit);
    free(cells);
    return done;
}
