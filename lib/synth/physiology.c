/* The course of each heart's rate, and the beats that follow from it. */
#include <math.h>

#include "core/array.h"
#include "core/range.h"
#include "ctg/synth.h"
#include "synth/labour.h"
#include "synth/motion.h"
#include "synth/random.h"

static const double SLOWEST_BPM = 25, FASTEST_BPM = 320;
static const double MOTHER_VARIABILITY_BPM = 2.5;
static const double AROUSAL_PER_BPM = 0.02; /* A moving fetus varies more as its rate rises. */
static const double EARLIEST_COUPLING = 0.55, LATEST_COUPLING = 0.8; /* Of the normal interval. */

/* A part of the variability: a damped oscillation, or a wander if it has no frequency. */
typedef struct {
    double frequency_hz, memory_s;
    double share; /* Of the variance. */
} time_scale;

static const time_scale TIME_SCALES[] = {
    {0, 120, 0.25},   /* Drift of the baseline. */
    {0.04, 25, 0.45}, /* The two or three cycles a minute seen on a monitor. */
    {0.1, 15, 0.24},  /* The baroreflex. */
    {0.35, 3, 0.04},  /* Movement. */
    {0.8, 2, 0.02},   /* Breathing movements, and change from beat to beat. */
};

typedef struct {
    gsl_rng *rng;
    double baseline_bpm, variability_bpm;
    double in_phase[CTG_COUNT(TIME_SCALES)], quadrature[CTG_COUNT(TIME_SCALES)];
    const ctg_events *events; /* In order, with the amplitude as the first measure. */
    size_t next_event;
    gsl_rng *ectopy;
    double ectopics_per_hour, ventricular_share;
    double sinusoid_bpm, sinusoid_per_minute;
    double arousal_per_bpm;
} rate_course;

ctg_physiology_options ctg_physiology_defaults(void) {
    return (ctg_physiology_options){
        .seed = 1,
        .duration_s = 60,
        .fetuses = 1,
        .baseline_bpm = {140, 125},
        .variability_bpm = 4,
        .accelerations_per_hour = 12,
        .decelerations_per_hour = 3,
        .mother_bpm = 80,
        .ventricular_share = 0.2,
        .labour = {.depth_bpm = 30, .length_s = 90, .lag_s = 35},
        .sinusoid_per_minute = 4,
        .motion = {.response_share = 0.7},
    };
}

static bool is_acceleration(const ctg_event *event) {
    return strcmp(event->kind, "acceleration") == 0;
}

static double event_change_bpm(rate_course *course, double time_s) {
    for (; course->next_event < course->events->count; course->next_event++) {
        const ctg_event *event = &course->events->items[course->next_event];
        if (time_s < event->end_s)
            return (is_acceleration(event) ? 1 : -1) * event->measures[0] *
                   ctg_event_shape(event, time_s);
    }
    return 0;
}

/* Moves the variability on by `step_s` and returns it, with unit variance. */
static double vary(rate_course *course, double step_s) {
    double sum = 0;
    for (size_t i = 0; i < CTG_COUNT(TIME_SCALES); i++) {
        const time_scale *scale = &TIME_SCALES[i];
        double turn = 2 * M_PI * scale->frequency_hz * step_s;
        double x = course->in_phase[i] * cos(turn) - course->quadrature[i] * sin(turn);
        double y = course->in_phase[i] * sin(turn) + course->quadrature[i] * cos(turn);
        course->in_phase[i] = ctg_random_gauss_markov(course->rng, x, step_s, scale->memory_s);
        course->quadrature[i] = ctg_random_gauss_markov(course->rng, y, step_s, scale->memory_s);
        sum += sqrt(scale->share) * course->in_phase[i];
    }
    return sum;
}

/*
 * Decides what the beat due in `interval_s` is, and sets `early_s` to how much sooner it comes. Two
 * premature beats never follow one another.
 */
static char next_label(rate_course *course, char last, double interval_s, double *early_s) {
    *early_s = 0;
    if (course->ectopics_per_hour == 0)
        return 0;
    double share = course->ectopics_per_hour * interval_s / 3600;
    if (last != 'N' || gsl_rng_uniform(course->ectopy) * (1 - share) >= share)
        return 'N';
    double coupling = ctg_random_uniform(course->ectopy, EARLIEST_COUPLING, LATEST_COUPLING);
    *early_s = (1 - coupling) * interval_s;
    return gsl_rng_uniform(course->ectopy) < course->ventricular_share ? 'V' : 'A';
}

static bool add_beats(rate_course *course, double duration_s, ctg_beats *beats, ctg_error *error) {
    for (size_t i = 0; i < CTG_COUNT(TIME_SCALES); i++) {
        course->in_phase[i] = ctg_random_normal(course->rng);
        course->quadrature[i] = ctg_random_normal(course->rng);
    }
    double interval_s = 60 / course->baseline_bpm, last_s = NAN;
    double exact_s = ctg_random_uniform(course->rng, 0, interval_s);
    double early_s;
    char label = next_label(course, 0, interval_s, &early_s);
    while (true) {
        /* On a grid of 0.1 ms, so that the truth as printed is the truth as rendered. */
        double time_s = round((exact_s - early_s) * 1e4) / 1e4;
        if (time_s >= duration_s)
            return true;
        ctg_beat beat = {time_s, round((time_s - last_s) * 1e4) / 10, 1, label};
        if (!ctg_beats_append(beats, beat, error))
            return false;
        double change_bpm = event_change_bpm(course, time_s + interval_s / 2);
        double spread_bpm =
            course->variability_bpm * (1 + course->arousal_per_bpm * fmax(change_bpm, 0));
        double bpm = course->baseline_bpm + spread_bpm * vary(course, interval_s) + change_bpm;
        bpm += course->sinusoid_bpm / 2 * sin(2 * M_PI * course->sinusoid_per_minute * time_s / 60);
        interval_s = 60 / fmin(fmax(bpm, SLOWEST_BPM), FASTEST_BPM);
        /* An atrial beat resets the pacemaker. A ventricular one leaves it to keep its time. */
        exact_s += interval_s - (label == 'A' ? early_s : 0);
        label = next_label(course, label, interval_s, &early_s);
        last_s = time_s;
    }
}

static bool add_events(const ctg_physiology_options *options, size_t fetus, ctg_events *events,
                       ctg_error *error) {
    const ctg_episode kinds[] = {
        {"acceleration", options->accelerations_per_hour, 25, 60},
        {"deceleration", options->decelerations_per_hour, 30, 100},
    };
    gsl_rng *timing = ctg_random_new(options->seed, "event times", fetus, error);
    gsl_rng *size = ctg_random_new(options->seed, "event sizes", fetus, error);
    bool done =
        timing && size && ctg_events_measure(events, "amplitude_bpm", error) == 0 &&
        ctg_random_episodes(timing, kinds, CTG_COUNT(kinds), options->duration_s, events, error);
    for (size_t i = 0; done && i < events->count; i++) {
        ctg_event *event = &events->items[i];
        /* A deceleration is a share of the baseline, so that a slow heart does not stop. */
        double amplitude_bpm = is_acceleration(event) ? ctg_random_uniform(size, 18, 32)
                                                      : ctg_random_uniform(size, 0.15, 0.45) *
                                                            options->baseline_bpm[fetus];
        event->measures[0] = round(amplitude_bpm);
    }
    gsl_rng_free(timing);
    gsl_rng_free(size);
    return done && ctg_add_periodic_decelerations(options, events, error) &&
           ctg_add_responses(options, fetus, events, error);
}

static bool mark_premature_beats(ctg_record *heart, ctg_error *error) {
    for (size_t i = 0; i < heart->beats.count; i++) {
        const ctg_beat *beat = &heart->beats.items[i];
        const char *type = beat->label == 'A' ? "atrial" : "ventricular";
        if ((beat->label == 'A' || beat->label == 'V') &&
            !ctg_events_add(&heart->events, "premature_beat", type, beat->time_s, beat->time_s,
                            error))
            return false;
    }
    ctg_events_sort(&heart->events);
    return true;
}

static bool simulate_heart(const ctg_physiology_options *options, size_t index, rate_course course,
                           ctg_record *heart, ctg_error *error) {
    course.events = &heart->events;
    course.rng = ctg_random_new(options->seed, "rate", index, error);
    course.ectopy = ctg_random_new(options->seed, "ectopy", index, error);
    bool done = course.rng && course.ectopy &&
                add_beats(&course, options->duration_s, &heart->beats, error) &&
                mark_premature_beats(heart, error);
    gsl_rng_free(course.ectopy);
    gsl_rng_free(course.rng);
    return done;
}

static bool check(const ctg_physiology_options *options, ctg_error *error) {
    for (size_t i = 0; i < CTG_MAX_FETUSES; i++)
        if (!ctg_in_range("a baseline in bpm", options->baseline_bpm[i], 30, 300, error))
            return false;
    return ctg_in_range("the seed", options->seed, 0, INT32_MAX, error) &&
           ctg_in_range("the duration in s", options->duration_s, 0.1, CTG_MAX_SYNTH_S, error) &&
           ctg_in_range("the number of fetuses", options->fetuses, 0, CTG_MAX_FETUSES, error) &&
           ctg_in_range("the variability in bpm", options->variability_bpm, 0, 25, error) &&
           ctg_in_range("the ectopic beats an hour", options->ectopics_per_hour, 0, 3000, error) &&
           ctg_in_range("the ventricular share", options->ventricular_share, 0, 1, error) &&
           ctg_in_range("the sinusoid in bpm", options->sinusoid_bpm, 0, 60, error) &&
           ctg_in_range("its cycles a minute", options->sinusoid_per_minute, 0.5, 20, error) &&
           ctg_labour_check(&options->labour, error) && ctg_motion_check(&options->motion, error) &&
           ctg_in_range("the mother's rate in bpm", options->mother_bpm, 30, 200, error);
}

bool ctg_simulate(const ctg_physiology_options *options, ctg_physiology *physiology,
                  ctg_error *error) {
    *physiology = (ctg_physiology){.options = *options, .mother.kinds = CTG_BEATS};
    for (size_t i = 0; i < CTG_MAX_FETUSES; i++)
        physiology->fetus[i].kinds = CTG_BEATS | CTG_EVENTS;

    rate_course mother = {.baseline_bpm = options->mother_bpm,
                          .variability_bpm = MOTHER_VARIABILITY_BPM};
    bool done = check(options, error) &&
                simulate_heart(options, CTG_MAX_FETUSES, mother, &physiology->mother, error);
    for (size_t i = 0; done && i < (size_t)options->fetuses; i++) {
        rate_course course = {.baseline_bpm = options->baseline_bpm[i],
                              .variability_bpm = options->variability_bpm,
                              .ectopics_per_hour = options->ectopics_per_hour,
                              .ventricular_share = options->ventricular_share,
                              .sinusoid_bpm = options->sinusoid_bpm,
                              .sinusoid_per_minute = options->sinusoid_per_minute};
        if (options->motion.movements_per_hour > 0)
            course.arousal_per_bpm = AROUSAL_PER_BPM;
        done = add_events(options, i, &physiology->fetus[i].events, error) &&
               simulate_heart(options, i, course, &physiology->fetus[i], error) &&
               ctg_add_contractions(options, &physiology->fetus[i].events, error);
    }
    for (size_t i = 0; done && i < (options->fetuses > 1 ? CTG_MAX_FETUSES : 1); i++)
        done = ctg_add_motion(options, i, &physiology->fetus[i].events, error);
    if (!done)
        ctg_physiology_clear(physiology);
    return done;
}

void ctg_physiology_clear(ctg_physiology *physiology) {
    for (size_t i = 0; i < CTG_MAX_FETUSES; i++)
        ctg_record_clear(&physiology->fetus[i]);
    ctg_record_clear(&physiology->mother);
    *physiology = (ctg_physiology){0};
}
