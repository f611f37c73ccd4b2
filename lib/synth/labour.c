/* Nearly periodic contractions, and decelerations that are timed by them. Shapes and lengths were
 * chosen by hand. */
#include "synth/labour.h"

#include <math.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/random.h"

static const double HOUR_S = 3600;
static const double JITTER_SHARE = 0.05; /* Of the period, either way. */
static const double LONGEST_CONTRACTION_S = 80, BUSY_SHARE = 0.8;
static const double ABRUPT_S = 12, CLEARANCE_S = 10;
static const char *const TYPE_NAMES[] = {"variable", "early", "late"};

bool ctg_labour_check(const ctg_labour_options *labour, ctg_error *error) {
    if (!(ctg_in_range("the contractions an hour", labour->contractions_per_hour, 0, 60, error) &&
          ctg_in_range("the share with a deceleration", labour->share, 0, 1, error) &&
          ctg_in_range("the type of deceleration", labour->type, 0, CTG_LATE_DIP, error) &&
          ctg_in_range("the depth in bpm", labour->depth_bpm, 1, 150, error) &&
          ctg_in_range("the length in s", labour->length_s, 4, 1800, error) &&
          ctg_in_range("the lag in s", labour->lag_s, 0, 90, error)))
        return false;
    if (labour->share > 0 && labour->contractions_per_hour == 0)
        return CTG_FAIL(error, "decelerations with contractions need contractions; ask for some");
    if (labour->share > 0 &&
        labour->length_s * labour->contractions_per_hour > (1 - 2 * JITTER_SHARE) * HOUR_S)
        return CTG_FAIL(error,
                        "there is no room for decelerations of %g s at %g contractions an "
                        "hour; ask for fewer or shorter ones",
                        labour->length_s, labour->contractions_per_hour);
    return true;
}

bool ctg_add_contractions(const ctg_physiology_options *options, ctg_events *events,
                          ctg_error *error) {
    if (options->labour.contractions_per_hour == 0)
        return true;
    double period_s = HOUR_S / options->labour.contractions_per_hour;
    double half_s = round(fmin(LONGEST_CONTRACTION_S, BUSY_SHARE * period_s) / 2);
    gsl_rng *rng = ctg_random_new(options->seed, "contractions", 0, error);
    bool done = rng != NULL;
    for (int i = 0; done; i++) {
        double peak_s = round((i + 0.5 + ctg_random_uniform(rng, -1, 1) * JITTER_SHARE) * period_s);
        if (peak_s + half_s > options->duration_s)
            break;
        done = ctg_events_add(events, "contraction", NULL, peak_s - half_s, peak_s + half_s, error);
    }
    gsl_rng_free(rng);
    ctg_events_sort(events);
    return done;
}

/* The share is spread evenly, so that it holds in every stretch and not only on average. */
static bool has_deceleration(double share, size_t index) {
    return floor((double)(index + 1) * share + 1e-9) > floor((double)index * share + 1e-9);
}

static bool plan_decelerations(const ctg_physiology_options *options, ctg_events *planned,
                               ctg_error *error) {
    const ctg_labour_options *labour = &options->labour;
    ctg_events contractions = {0};
    bool done = ctg_add_contractions(options, &contractions, error);
    for (size_t i = 0; done && i < contractions.count; i++) {
        double middle_s = (contractions.items[i].start_s + contractions.items[i].end_s) / 2 +
                          (labour->type == CTG_LATE_DIP ? labour->lag_s : 0);
        double start_s = middle_s - labour->length_s / 2, end_s = start_s + labour->length_s;
        if (has_deceleration(labour->share, i) && start_s >= 0 && end_s <= options->duration_s)
            done = ctg_events_add(planned, "deceleration", TYPE_NAMES[labour->type], start_s, end_s,
                                  error);
    }
    ctg_events_clear(&contractions);
    return done;
}

static bool copy_event(ctg_events *events, const ctg_event *event, double amplitude_bpm,
                       ctg_error *error) {
    ctg_event *copy =
        ctg_events_add(events, event->kind, event->type, event->start_s, event->end_s, error);
    if (copy)
        copy->measures[0] = amplitude_bpm;
    return copy != NULL;
}

bool ctg_add_periodic_decelerations(const ctg_physiology_options *options, ctg_events *events,
                                    ctg_error *error) {
    ctg_events planned = {0}, merged = {0};
    bool done = plan_decelerations(options, &planned, error) &&
                ctg_events_measure(&merged, events->measure_names[0], error) == 0;
    for (size_t i = 0; done && i < planned.count; i++)
        done = copy_event(&merged, &planned.items[i], options->labour.depth_bpm, error);
    for (size_t i = 0, next = 0; done && i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        while (next < planned.count && planned.items[next].end_s + CLEARANCE_S < event->start_s)
            next++;
        if (next == planned.count || planned.items[next].start_s - CLEARANCE_S > event->end_s)
            done = copy_event(&merged, event, event->measures[0], error);
    }
    ctg_events_sort(&merged);
    ctg_events_clear(&planned);
    ctg_events_clear(events);
    *events = merged;
    return done;
}

double ctg_event_shape(const ctg_event *event, double time_s) {
    double length_s = event->end_s - event->start_s;
    double from_edge_s = fmin(time_s - event->start_s, event->end_s - time_s);
    double ramp = 3 * from_edge_s / length_s;
    if (strcmp(event->type, TYPE_NAMES[CTG_VARIABLE_DIP]) == 0)
        ramp = fmax(ramp, from_edge_s / ABRUPT_S);
    else if (event->type[0] || strcmp(event->kind, "contraction") == 0)
        ramp = 2 * from_edge_s / length_s;
    return (1 - cos(M_PI * fmin(fmax(ramp, 0), 1))) / 2;
}
