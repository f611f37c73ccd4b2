#include "synth/random.h"

#include <math.h>

#include <gsl/gsl_randist.h>

#include "core/array.h"

static const double HOUR_S = 3600;
static const double MAX_BUSY_SHARE = 0.9;

gsl_rng *ctg_random_new(int seed, const char *purpose, size_t index, ctg_error *error) {
    /* FNV-1a, with the seed last and every step invertible, so that no two seeds collide. */
    const uint32_t prime = 16777619U;
    uint32_t hash = 2166136261U;
    for (; *purpose; purpose++)
        hash = (hash ^ (uint8_t)*purpose) * prime;
    hash = (hash ^ (uint32_t)index) * prime;
    hash = (hash ^ (uint32_t)seed) * prime;

    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    if (rng)
        gsl_rng_set(rng, hash);
    else
        ctg_error_set(error, 0, "out of memory");
    return rng;
}

double ctg_random_normal(gsl_rng *rng) {
    return gsl_ran_gaussian_ziggurat(rng, 1);
}

double ctg_random_uniform(gsl_rng *rng, double low, double high) {
    return low + (high - low) * gsl_rng_uniform(rng);
}

double ctg_random_gauss_markov(gsl_rng *rng, double value, double step_s, double memory_s) {
    double kept = exp(-step_s / memory_s);
    return kept * value + sqrt(1 - kept * kept) * ctg_random_normal(rng);
}

static const ctg_episode *pick_kind(gsl_rng *rng, const ctg_episode *kinds, size_t count,
                                    double total_per_hour) {
    double pick = ctg_random_uniform(rng, 0, total_per_hour);
    size_t k = 0;
    for (; k + 1 < count && pick >= kinds[k].per_hour; k++)
        pick -= kinds[k].per_hour;
    return &kinds[k];
}

static double to_millisecond(double time_s) {
    return round(time_s * 1000) / 1000;
}

bool ctg_random_episodes(gsl_rng *rng, const ctg_episode *kinds, size_t count, double duration_s,
                         ctg_events *events, ctg_error *error) {
    double per_hour = 0, busy_s = 0;
    for (size_t k = 0; k < count; k++) {
        if (!(kinds[k].per_hour >= 0))
            return CTG_FAIL(error, "%g %s events an hour: the number must be 0 or more",
                            kinds[k].per_hour, kinds[k].kind);
        per_hour += kinds[k].per_hour;
        busy_s += kinds[k].per_hour * (kinds[k].shortest_s + kinds[k].longest_s) / 2;
        if (busy_s > MAX_BUSY_SHARE * HOUR_S)
            return CTG_FAIL(error, "there is no room for %g %s events an hour; ask for fewer",
                            kinds[k].per_hour, kinds[k].kind);
    }
    double end_s = 0;
    while (per_hour > 0) {
        /* A gamma law seldom gives a pause too short to tell two episodes apart. */
        double pause_s = gsl_ran_gamma(rng, 2, (HOUR_S - busy_s) / per_hour / 2);
        const ctg_episode *kind = pick_kind(rng, kinds, count, per_hour);
        double start_s = to_millisecond(end_s + pause_s);
        end_s =
            to_millisecond(start_s + ctg_random_uniform(rng, kind->shortest_s, kind->longest_s));
        if (end_s > duration_s)
            break;
        if (!ctg_events_add(events, kind->kind, NULL, start_s, end_s, error))
            return false;
    }
    return true;
}
