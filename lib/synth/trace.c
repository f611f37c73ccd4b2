/* What a monitor prints: each heart's rate from its latest interval, and the toco. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/range.h"
#include "synth/labour.h"
#include "synth/motion.h"
#include "synth/random.h"
#include "synth/renderer.h"

enum { BLOCK_SIZE = 1024, MAX_TRACES = CTG_MAX_FETUSES + 2 };
static const double STEPS_A_BPM = 4, STEPS_A_TOCO_UNIT = 2;
static const double TONE = 12, TONE_WANDER = 1.5, TONE_MEMORY_S = 300;
static const double BREATHING = 0.8, BREATHING_HZ = 0.27;

/* One channel. It draws a heart, the marker, or else the toco. */
typedef struct {
    const ctg_beats *beats;
    bool is_marker;
    ctg_events spans; /* The heart's dropouts, the presses, or the contractions. */
    size_t next_beat, next_span;
} trace_channel;

typedef struct {
    trace_channel traces[MAX_TRACES];
    double strength, wander;
    gsl_rng *rng;
} monitor;

ctg_trace_signal ctg_trace_signal_defaults(void) {
    return (ctg_trace_signal){.strength = 50, .felt_share = 0.8};
}

static const ctg_event *span_at(trace_channel *channel, double time_s) {
    const ctg_events *spans = &channel->spans;
    while (channel->next_span < spans->count && spans->items[channel->next_span].end_s <= time_s)
        channel->next_span++;
    bool is_inside =
        channel->next_span < spans->count && spans->items[channel->next_span].start_s <= time_s;
    return is_inside ? &spans->items[channel->next_span] : NULL;
}

static double rate_at(trace_channel *channel, double time_s) {
    const ctg_beats *beats = channel->beats;
    while (channel->next_beat + 1 < beats->count &&
           (channel->next_beat == 0 || beats->items[channel->next_beat + 1].time_s <= time_s))
        channel->next_beat++;
    if (beats->count == 0 || span_at(channel, time_s))
        return NAN;
    return round(STEPS_A_BPM * 60000 / beats->items[channel->next_beat].rr_ms) / STEPS_A_BPM;
}

static double toco_at(monitor *model, trace_channel *channel, double time_s) {
    const ctg_event *contraction = span_at(channel, time_s);
    model->wander =
        ctg_random_gauss_markov(model->rng, model->wander, 1 / CTG_TRACE_HZ, TONE_MEMORY_S);
    double toco = TONE + TONE_WANDER * model->wander +
                  BREATHING * sin(2 * M_PI * BREATHING_HZ * time_s) +
                  (contraction ? model->strength * ctg_event_shape(contraction, time_s) : 0);
    return round(STEPS_A_TOCO_UNIT * toco) / STEPS_A_TOCO_UNIT;
}

static void draw(void *state, size_t channel, int64_t first, double *values) {
    monitor *model = state;
    trace_channel *drawing = &model->traces[channel];
    for (int i = 0; i < BLOCK_SIZE; i++) {
        double time_s = (double)(first + i) / CTG_TRACE_HZ;
        if (drawing->is_marker)
            values[i] = span_at(drawing, time_s) != NULL;
        else
            values[i] = drawing->beats ? rate_at(drawing, time_s) : toco_at(model, drawing, time_s);
    }
}

static void close_monitor(void *state) {
    monitor *model = state;
    for (size_t i = 0; i < MAX_TRACES; i++)
        ctg_events_clear(&model->traces[i].spans);
    gsl_rng_free(model->rng);
    free(model);
}

static bool plan_dropouts(trace_channel *channel, ctg_physiology *physiology, size_t fetus,
                          double per_hour, ctg_error *error) {
    const ctg_episode dropout = {"signal_loss", per_hour, 3, 15};
    ctg_events *truth = &physiology->fetus[fetus].events;
    gsl_rng *rng = ctg_random_new(physiology->options.seed, dropout.kind, fetus, error);
    bool done = rng && (physiology->options.fetuses > 0
                            ? ctg_random_episodes(rng, &dropout, 1, physiology->options.duration_s,
                                                  &channel->spans, error)
                            : ctg_events_add(&channel->spans, dropout.kind, NULL, 0,
                                             physiology->options.duration_s, error) != NULL);
    for (size_t i = 0; done && i < channel->spans.count; i++)
        done = ctg_events_add(truth, dropout.kind, NULL, channel->spans.items[i].start_s,
                              channel->spans.items[i].end_s, error);
    ctg_events_sort(truth);
    gsl_rng_free(rng);
    return done;
}

/* She feels the first fetus's stronger movements, and takes a moment to press the button. */
static bool plan_presses(trace_channel *channel, ctg_physiology *physiology, double felt_share,
                         ctg_error *error) {
    const double shortest_delay_s = 0.4, longest_delay_s = 1.5, press_s = 0.5;
    double weakest = pow(10, CTG_STRENGTH_SPREAD_DB * gsl_cdf_ugaussian_Qinv(felt_share) / 20);
    ctg_events *truth = &physiology->fetus[0].events;
    ctg_motion_schedule fetus;
    gsl_rng *rng = ctg_random_new(physiology->options.seed, "presses", 0, error);
    bool done = ctg_plan_motion(&physiology->options, 0, &fetus, error) && rng;
    for (size_t i = 0; done && i < fetus.count; i++) {
        double at_s =
            fetus.items[i].start_s + ctg_random_uniform(rng, shortest_delay_s, longest_delay_s);
        at_s = round(at_s * CTG_TRACE_HZ) / CTG_TRACE_HZ;
        if (fetus.items[i].strength >= weakest && at_s + press_s <= physiology->options.duration_s)
            done = ctg_events_add(&channel->spans, "press", NULL, at_s, at_s + press_s, error) &&
                   ctg_events_add(truth, "press", NULL, at_s, at_s + press_s, error);
    }
    channel->is_marker = true;
    ctg_events_sort(truth);
    gsl_rng_free(rng);
    free(fetus.items);
    return done;
}

static ctg_channel channel_of(const char *label, double duration_s) {
    ctg_channel channel = {.rate_hz = CTG_TRACE_HZ,
                           .samples = (int64_t)ceil(duration_s * CTG_TRACE_HZ)};
    snprintf(channel.label, sizeof channel.label, "%s", label);
    return channel;
}

ctg_recording *ctg_synth_trace(ctg_physiology *physiology, const ctg_trace_signal *signal,
                               ctg_error *error) {
    if (!ctg_in_range("the strength of contractions", signal->strength, 0, 100, error) ||
        !ctg_in_range("the share that is felt", signal->felt_share, 0, 1, error))
        return NULL;
    monitor *model = ctg_allocate(1, sizeof *model, error);
    if (!model)
        return NULL;
    const ctg_physiology_options *options = &physiology->options;
    ctg_channel channels[MAX_TRACES];
    size_t count = 0;
    model->strength = signal->strength;
    model->rng = ctg_random_new(options->seed, "toco", 0, error);
    bool done = model->rng != NULL;
    for (; done && count < (options->fetuses > 1 ? CTG_MAX_FETUSES : 1); count++) {
        channels[count] = channel_of(count ? "fhr2_bpm" : "fhr_bpm", options->duration_s);
        model->traces[count].beats = &physiology->fetus[count].beats;
        done = plan_dropouts(&model->traces[count], physiology, count, signal->dropouts_per_hour,
                             error);
    }
    if (done && !signal->without_toco) {
        channels[count] = channel_of("toco", options->duration_s);
        done = ctg_add_contractions(options, &model->traces[count++].spans, error);
    }
    if (done && options->motion.movements_per_hour > 0) {
        channels[count] = channel_of("marker", options->duration_s);
        done = plan_presses(&model->traces[count++], physiology, signal->felt_share, error);
    }
    if (!done) {
        close_monitor(model);
        return NULL;
    }
    ctg_signal_model drawing = {CTG_TRACE_HZ, BLOCK_SIZE, draw, close_monitor, model};
    return ctg_render(&drawing, channels, count, error);
}
