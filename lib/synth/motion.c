/* Movements as a renewal process in bouts, with log-normal strengths. The fetus's shares and
 * lengths were fitted to the movements that one woman felt (ctg-accuracy(7)); the rest were chosen
 * by hand. */
#include "synth/motion.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/random.h"

static const double HOUR_S = 3600;
static const double SHORTEST_PAUSE_S = 2; /* Anything closer is one movement. */
static const double BOUT_SHARE = 0.4;     /* Of the pauses: those within a bout of movements. */
static const double BOUT_PAUSE_S = 8;
static const double MODULATION_HZ = 0.35, STEPS_HZ = 1.8;

static const struct {
    const char *name;
    double share, shortest_s, longest_s;
    double rise_s, fall_s;
} TYPES[] = {
    [CTG_KICK] = {"kick", 0.65, 0.4, 1.3, 0.1, 0.3},
    [CTG_ROLL] = {"roll", 0.15, 2.5, 4.5, 1, 1},
    [CTG_STARTLE] = {"startle", 0.2, 0.9, 2.1, 0.05, 0.5},
    [CTG_COUGH] = {"cough", 0.3, 0.5, 2, 0.05, 0.3},
    [CTG_SHIFT] = {"shift", 0.55, 3, 10, 0.7, 1},
    [CTG_WALK] = {"walk", 0.15, 10, 30, 1, 1},
};
enum { TYPES_EACH = 3 };

bool ctg_motion_check(const ctg_motion_options *motion, ctg_error *error) {
    return ctg_in_range("the movements an hour", motion->movements_per_hour, 0, 300, error) &&
           ctg_in_range("the mother's motions an hour", motion->maternal_per_hour, 0, 200, error) &&
           ctg_in_range("the share that is answered", motion->response_share, 0, 1, error);
}

bool ctg_has_motion(const ctg_physiology_options *options) {
    return options->motion.movements_per_hour > 0 || options->motion.maternal_per_hour > 0;
}

static double to_millisecond(double time_s) {
    return round(time_s * 1000) / 1000;
}

static ctg_motion draw_motion(gsl_rng *rng, size_t first_type, double start_s) {
    size_t type = first_type;
    for (double pick = gsl_rng_uniform(rng);
         type + 1 < first_type + TYPES_EACH && pick >= TYPES[type].share; type++)
        pick -= TYPES[type].share;
    double length_s = ctg_random_uniform(rng, TYPES[type].shortest_s, TYPES[type].longest_s);
    double level_db = CTG_STRENGTH_SPREAD_DB * fmin(fmax(ctg_random_normal(rng), -2.5), 2.5);
    return (ctg_motion){.type = (ctg_motion_type)type,
                        .start_s = to_millisecond(start_s),
                        .end_s = to_millisecond(start_s + length_s),
                        .strength = round(100 * pow(10, level_db / 20)) / 100,
                        .phase = ctg_random_uniform(rng, 0, 2 * M_PI)};
}

/* Most pauses are long and some short, so that movements come in bouts with rests between. */
static double draw_pause(gsl_rng *rng, double mean_s, double bout_share) {
    double short_s = fmin(BOUT_PAUSE_S, mean_s);
    double long_s = (mean_s - bout_share * short_s) / (1 - bout_share);
    bool is_short = gsl_rng_uniform(rng) < bout_share;
    return SHORTEST_PAUSE_S + gsl_ran_exponential(rng, is_short ? short_s : long_s);
}

bool ctg_plan_motion(const ctg_physiology_options *options, size_t who, ctg_motion_schedule *mover,
                     ctg_error *error) {
    bool is_mother = who == CTG_THE_MOTHER;
    double per_hour =
        is_mother ? options->motion.maternal_per_hour : options->motion.movements_per_hour;
    *mover = (ctg_motion_schedule){0};
    if (per_hour == 0 || (!is_mother && who >= (size_t)options->fetuses))
        return true;
    size_t first_type = is_mother ? CTG_COUGH : CTG_KICK;
    double spare_s = HOUR_S / per_hour - SHORTEST_PAUSE_S;
    for (size_t t = first_type; t < first_type + TYPES_EACH; t++)
        spare_s -= TYPES[t].share * (TYPES[t].shortest_s + TYPES[t].longest_s) / 2;

    gsl_rng *rng = ctg_random_new(options->seed, "motion", who, error);
    bool done = rng != NULL;
    for (double end_s = 0; done;) {
        double start_s = end_s + draw_pause(rng, spare_s, is_mother ? 0 : BOUT_SHARE);
        ctg_motion motion = draw_motion(rng, first_type, start_s);
        end_s = motion.end_s;
        if (end_s > options->duration_s)
            break;
        done = CTG_RESERVE(mover->items, mover->capacity, mover->count + 1, error);
        if (done)
            mover->items[mover->count++] = motion;
    }
    gsl_rng_free(rng);
    return done;
}

static bool add_truth(const ctg_physiology_options *options, size_t who, const char *kind,
                      ctg_events *events, ctg_error *error) {
    ctg_motion_schedule mover;
    bool done = ctg_plan_motion(options, who, &mover, error);
    int strength = done ? ctg_events_measure(events, "strength", error) : -1;
    done = strength >= 0;
    for (size_t i = 0; done && i < mover.count; i++) {
        const ctg_motion *motion = &mover.items[i];
        ctg_event *event = ctg_events_add(events, kind, TYPES[motion->type].name, motion->start_s,
                                          motion->end_s, error);
        done = event != NULL;
        if (done)
            event->measures[strength] = motion->strength;
    }
    free(mover.items);
    ctg_events_sort(events);
    return done;
}

bool ctg_add_motion(const ctg_physiology_options *options, size_t fetus, ctg_events *events,
                    ctg_error *error) {
    return !ctg_has_motion(options) ||
           (add_truth(options, fetus, "movement", events, error) &&
            add_truth(options, CTG_THE_MOTHER, "maternal_motion", events, error));
}

bool ctg_add_responses(const ctg_physiology_options *options, size_t fetus, ctg_events *events,
                       ctg_error *error) {
    ctg_motion_schedule mover;
    bool done = ctg_plan_motion(options, fetus, &mover, error);
    gsl_rng *rng = done ? ctg_random_new(options->seed, "responses", fetus, error) : NULL;
    done = rng != NULL;
    size_t other = 0, other_count = events->count;
    double busy_until_s = 0;
    for (size_t i = 0; done && i < mover.count; i++) {
        bool is_answered = gsl_rng_uniform(rng) < options->motion.response_share;
        double start_s = to_millisecond(mover.items[i].start_s + ctg_random_uniform(rng, 1, 4));
        double end_s = to_millisecond(start_s + ctg_random_uniform(rng, 25, 50));
        double amplitude_bpm = round(ctg_random_uniform(rng, 18, 32));
        while (other < other_count && events->items[other].end_s < start_s)
            other++;
        if (!is_answered || start_s < busy_until_s || end_s > options->duration_s ||
            (other < other_count && events->items[other].start_s < end_s))
            continue;
        ctg_event *event = ctg_events_add(events, "acceleration", NULL, start_s, end_s, error);
        done = event != NULL;
        if (done)
            event->measures[0] = amplitude_bpm;
        busy_until_s = end_s;
    }
    gsl_rng_free(rng);
    free(mover.items);
    ctg_events_sort(events);
    return done;
}

const ctg_motion *ctg_motion_at(ctg_motion_schedule *mover, double time_s, bool *is_new) {
    for (; mover->next < mover->count && mover->items[mover->next].end_s <= time_s; mover->next++)
        mover->has_begun = false;
    *is_new = false;
    if (mover->next == mover->count || time_s < mover->items[mover->next].start_s)
        return NULL;
    *is_new = !mover->has_begun;
    mover->has_begun = true;
    return &mover->items[mover->next];
}

double ctg_motion_amplitude(const ctg_motion *motion, double time_s) {
    if (!motion)
        return 0;
    double since_s = time_s - motion->start_s;
    double ramp = fmin(since_s / TYPES[motion->type].rise_s,
                       (motion->end_s - time_s) / TYPES[motion->type].fall_s);
    double envelope = (1 - cos(M_PI * fmin(ramp, 1))) / 2;
    if (motion->type == CTG_ROLL || motion->type == CTG_SHIFT || motion->type == CTG_WALK) {
        double hz = motion->type == CTG_WALK ? STEPS_HZ : MODULATION_HZ;
        envelope *= 0.8 + 0.3 * sin(2 * M_PI * hz * since_s + motion->phase);
    }
    return motion->strength * envelope;
}
