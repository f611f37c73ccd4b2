/*
 * Fetal QRS detection in abdominal leads, by maternal cancellation and source separation after
 * Varanini and others (2014). This file cuts the leads into overlapping windows, analyses them, and
 * joins the results.
 */
#include "sources/abdominal/abdominal.h"

#include <math.h>
#include <strings.h>

#include "core/array.h"
#include "core/from_beats.h"
#include "core/parallel.h"
#include "core/rounding.h"
#include "sources/abdominal/abdominal_warnings.h"
#include "sources/abdominal/beat_tracking.h"
#include "sources/abdominal/lead_queue.h"
#include "sources/abdominal/preprocessing.h"
#include "sources/abdominal/source_separation.h"
#include "sources/abdominal/stitch_windows.h"
#include "sources/abdominal/whiten.h"

_Static_assert(CTG_SEPARATION_HZ == CTG_WORKING_HZ, "the sources are given at the working rate");

enum { MAX_THREADS = 32, WINDOWS_PER_THREAD = 8 };
static const size_t BATCH_LEADS = 128; /* Leads times windows held at once, if threads allow. */
static const double SLOWEST_BPM = 25;  /* A window's overlap must hold the longest interval. */
static const double FEW_BEATS_BPM = 60;

/* In samples. A window gives the beats of one step, and sees `ahead` beyond it. */
typedef struct {
    int64_t step, ahead, length;
} window_plan;

static const window_plan OFFLINE = {60 * CTG_WORKING_HZ, 5 * CTG_WORKING_HZ, 70 * CTG_WORKING_HZ};
static const window_plan LIVE = {2 * CTG_WORKING_HZ, 2 * CTG_WORKING_HZ, 40 * CTG_WORKING_HZ};

typedef struct {
    int64_t from, to;         /* The samples that it sees. */
    int64_t own_from, own_to; /* Those that it answers for. */
    ctg_candidates candidates;
    ctg_hearts hearts;
    ctg_sources sources;
    ctg_loss_tally tally;
    bool is_done;
    ctg_error error;
} window;

typedef struct {
    const ctg_method_setup *setup;
    window_plan plan;
    double min_bpm;
    int threads;
    ctg_lead_queue *queue;
    window *windows; /* One more than a batch. */
    size_t batch;
    size_t waiting;      /* 1 if the first window is in doubt, and waits for its successor. */
    ctg_hearts previous; /* Of the last window given. */
    int64_t previous_from;
    ctg_loss_tally tally;
    int64_t answered; /* Samples. */
    ctg_stitcher stitcher;
    size_t next_row;
} abdominal;

static void close_abdominal(void *state) {
    abdominal *run = state;
    if (!run)
        return;
    for (size_t w = 0; run->windows && w <= run->batch; w++) {
        ctg_candidates_clear(&run->windows[w].candidates);
        ctg_sources_clear(&run->windows[w].sources);
    }
    ctg_lead_queue_free(run->queue);
    free(run->windows);
    free(run);
}

static bool check(const ctg_method_setup *setup, ctg_error *error) {
    if (setup->channel_count > CTG_MAX_ABDOMINAL_LEADS)
        return CTG_FAIL(error,
                        "source abdominal takes up to %d leads, not %zu; choose with `channels`",
                        CTG_MAX_ABDOMINAL_LEADS, setup->channel_count);
    if (setup->analysis.subject != CTG_FETAL)
        return CTG_FAIL(error,
                        "source abdominal looks for a fetus; for an adult give `source=ecg`");
    if (setup->analysis.max_bpm < FEW_BEATS_BPM)
        return CTG_FAIL(error,
                        "source abdominal must search up to %g bpm at least; raise `max-bpm`",
                        FEW_BEATS_BPM);
    return true;
}

static void *open_abdominal(const ctg_method_setup *setup, ctg_error *error) {
    abdominal *run = check(setup, error) ? ctg_allocate(1, sizeof *run, error) : NULL;
    if (!run)
        return NULL;
    run->setup = setup;
    run->plan = setup->analysis.live ? LIVE : OFFLINE;
    run->min_bpm = fmax(setup->analysis.min_bpm, SLOWEST_BPM);
    run->threads = setup->analysis.live ? 1 : ctg_min_int(setup->analysis.threads, MAX_THREADS);
    size_t threads = (size_t)run->threads;
    size_t each = ctg_min_size(BATCH_LEADS / setup->channel_count / threads, WINDOWS_PER_THREAD);
    run->batch = threads == 1 ? 1 : threads * ctg_max_size(each, 1);
    run->windows = ctg_allocate(run->batch + 1, sizeof *run->windows, error);
    if (run->windows)
        run->queue = ctg_lead_queue_new(setup->channels, setup->channel_count, error);
    if (run->queue)
        return run;
    close_abdominal(run);
    return NULL;
}

/* A window's samples, which are held only while it is analysed. */
typedef struct {
    ctg_lead_buffer preprocessed, present;
    ctg_qrs_leads qrs;
} window_signals;

static bool load_signals(const abdominal *run, const window *part, window_signals *signals,
                         ctg_error *error) {
    ctg_interval_model intervals = ctg_interval_prior(run->min_bpm, run->setup->analysis.max_bpm);
    return ctg_lead_queue_copy(run->queue, part->from, part->to, &signals->preprocessed, error) &&
           ctg_preprocess_leads(&signals->preprocessed, &signals->present, error) &&
           ctg_qrs_leads_init(&signals->qrs, &signals->preprocessed, &signals->present, intervals,
                              error);
}

static void clear_signals(window_signals *signals) {
    ctg_buffer_clear(&signals->preprocessed);
    ctg_buffer_clear(&signals->present);
    ctg_buffer_clear(&signals->qrs.band);
}

/* Does what needs the samples, once the window's hearts are final. */
static bool complete_window(const abdominal *run, window *part, const window_signals *signals,
                            ctg_error *error) {
    ctg_candidates_clear(&part->candidates);
    ctg_tally_window(&signals->qrs, &part->hearts, (int)(part->own_from - part->from),
                     (int)(part->own_to - part->from), &part->tally);
    return !run->setup->analysis.separation.take ||
           ctg_separate(&signals->preprocessed, &signals->present, &part->hearts, &part->sources,
                        error);
}

static void search_window(void *context, size_t index) {
    const abdominal *run = context;
    window *part = &run->windows[run->waiting + index];
    window_signals signals = {0};
    ctg_error *error = &part->error;
    part->is_done = load_signals(run, part, &signals, error) &&
                    ctg_search_candidates(&signals.qrs, &part->candidates, error);
    if (part->is_done) {
        ctg_choose_hearts(&part->candidates, &part->hearts);
        part->is_done = !part->hearts.is_sure || complete_window(run, part, &signals, error);
    }
    clear_signals(&signals);
}

/* Completes a window in doubt, with the hearts of its neighbours as further candidates. `next` may
 * be NULL. */
static bool retry_from_neighbours(const abdominal *run, window *part, const window *next,
                                  ctg_error *error) {
    window_signals signals = {0};
    bool done =
        load_signals(run, part, &signals, error) &&
        ctg_continue_hearts(&signals.qrs, &run->previous, (double)(run->previous_from - part->from),
                            &part->candidates, error) &&
        (!next || ctg_continue_hearts(&signals.qrs, &next->hearts,
                                      (double)(next->from - part->from), &part->candidates, error));
    if (done)
        ctg_choose_hearts(&part->candidates, &part->hearts);
    done = done && complete_window(run, part, &signals, error);
    clear_signals(&signals);
    return done;
}

static double seconds(int64_t samples) {
    return (double)samples / CTG_WORKING_HZ;
}

static double maternal_bpm(const window *part, double time_s) {
    const ctg_beat_sequence *mother = &part->hearts.mother;
    int next = ctg_first_beat_from(mother, (time_s - seconds(part->from)) * CTG_WORKING_HZ);
    if (next == 0 || next == mother->count || !mother->items[next].follows)
        return NAN;
    return 60 * CTG_WORKING_HZ / (mother->items[next].at - mother->items[next - 1].at);
}

/* Adds the rows up to the last beat, and then those that no later beat's interval can reach. */
static bool add_rows(abdominal *run, const window *part, const ctg_beat *beats, int count,
                     ctg_error *error) {
    const ctg_method_setup *setup = run->setup;
    ctg_trace *trace = setup->trace;
    size_t first_row = run->next_row, first_index = trace->count;
    for (int i = 0; i < count; i++) {
        /* As it will be printed, so that the trace of the printed beats is this one. */
        ctg_beat beat = beats[i];
        beat.time_s += setup->channels[0].start_s;
        beat = ctg_rounded_beat(beat);
        beat.time_s -= setup->origin_s;
        if (!ctg_trace_up_to_beat(trace, &run->next_row, &beat, error))
            return false;
    }
    double longest_s =
        ctg_interval_prior(run->min_bpm, setup->analysis.max_bpm).longest / CTG_WORKING_HZ;
    ctg_beat none = {seconds(part->own_to), NAN, NAN, 0};
    if (part->own_to < part->to)
        none.time_s -= longest_s + 2 * CTG_STITCH_SLACK_S;
    if (!ctg_trace_up_to_beat(trace, &run->next_row, &none, error))
        return false;
    for (size_t r = 0; r < run->next_row - first_row; r++) {
        ctg_trace_row row = ctg_trace_get(trace, first_index + r);
        row.mhr_bpm = maternal_bpm(part, (double)(first_row + r) / CTG_TRACE_HZ);
        if (!ctg_trace_set(trace, first_index + r, &row, error))
            return false;
    }
    return true;
}

static bool give_results(abdominal *run, window *part, ctg_error *error) {
    const ctg_method_setup *setup = run->setup;
    run->previous = part->hearts;
    run->previous_from = part->from;
    ctg_add_tally(&run->tally, &part->tally);
    ctg_beat beats[CTG_MAX_DETECTIONS];
    int first,
        count = ctg_stitch_window(&run->stitcher, &part->hearts.fetus, seconds(part->from),
                                  seconds(part->own_from), seconds(part->own_to), beats, &first);
    for (int i = 0; setup->beats && i < count; i++)
        if (!ctg_beats_append(setup->beats, beats[i], error))
            return false;
    if (setup->trace && !add_rows(run, part, beats, count, error))
        return false;
    if (!setup->analysis.separation.take)
        return true;

    double start_s = setup->channels[0].start_s;
    for (int i = 0; i < count; i++) {
        beats[i].time_s += start_s;
        beats[i] = ctg_rounded_beat(beats[i]);
    }
    ctg_separated block = {.start_s = start_s + seconds(part->own_from),
                           .count = (size_t)(part->own_to - part->own_from),
                           .lead_count = setup->channel_count,
                           .beats = beats,
                           .beat_count = (size_t)count};
    bool done = ctg_sources_deliver(
        &part->sources, setup->channels, (int)(part->own_from - part->from),
        part->hearts.fetus.items + first, block, setup->analysis.separation, error);
    ctg_sources_clear(&part->sources);
    return done;
}

/* The last window reaches back to have its full length, and answers for all that is left. */
static size_t plan_batch(abdominal *run, int64_t length) {
    size_t count = 0;
    for (; count < run->batch && run->answered < length; count++) {
        window *part = &run->windows[run->waiting + count];
        int64_t end = run->answered + run->plan.step + run->plan.ahead;
        part->to = end < length ? end : length;
        part->from = part->to > run->plan.length ? part->to - run->plan.length : 0;
        part->own_from = run->answered;
        part->own_to = run->answered = end < length ? run->answered + run->plan.step : length;
    }
    return count;
}

/* A window sees the same neighbours wherever a batch ends, so the threads change no result. */
static bool run_batch(abdominal *run, int64_t length, ctg_error *error) {
    size_t count = plan_batch(run, length);
    ctg_parallel_for(count, run->threads, search_window, run);
    count += run->waiting;
    for (size_t w = 0; w < count; w++)
        if (!run->windows[w].is_done)
            return CTG_FAIL(error, "%s", run->windows[w].error.message);
    window *last = &run->windows[count - 1];
    run->waiting = !last->hearts.is_sure && !run->setup->analysis.live && run->answered < length;
    for (size_t w = 0; w + run->waiting < count; w++) {
        window *part = &run->windows[w];
        if ((!part->hearts.is_sure &&
             !retry_from_neighbours(run, part, part < last ? part + 1 : NULL, error)) ||
            !give_results(run, part, error))
            return false;
    }
    if (run->waiting && count > 1) {
        run->windows[0] = *last;
        last->candidates = (ctg_candidates){0};
    }
    ctg_lead_queue_discard(run->queue, run->answered - run->plan.length);
    return true;
}

static bool push_abdominal(void *state, const ctg_samples *block, ctg_error *error) {
    abdominal *run = state;
    if (!ctg_lead_queue_push(run->queue, block, error))
        return false;
    int64_t length = ctg_lead_queue_length(run->queue);
    while (run->answered + (int64_t)run->batch * run->plan.step + run->plan.ahead < length)
        if (!run_batch(run, length, error))
            return false;
    return true;
}

static bool finish_abdominal(void *state, ctg_error *error) {
    abdominal *run = state;
    if (!ctg_lead_queue_push(run->queue, NULL, error))
        return false;
    int64_t length = ctg_lead_queue_length(run->queue);
    while (run->answered < length)
        if (!run_batch(run, length, error))
            return false;
    const ctg_method_setup *setup = run->setup;
    /* The pipeline warns of a shorter recording. */
    if (seconds(length) >= ctg_ecg_abdominal.min_duration_s)
        ctg_warn_of_tally(&run->tally, setup->channels, setup->channel_count, setup->warnings);
    return true;
}

bool ctg_is_abdominal_lead(const ctg_channel *channel) {
    /* A sleep study's "Abdomen" is a breathing belt, and the womb's leads are on the abdomen too.
     */
    static const char *const others[] = {"resp", "effort", "belt",  "rip", "emg",
                                         "ehg",  "acc",    "sound", "pcg", "mic"};
    const char *label = channel->label;
    for (size_t i = 0; i < CTG_COUNT(others); i++)
        if (strcasestr(label, others[i]))
            return false;
    bool is_ecg = strcasestr(label, "ecg") || strcasestr(label, "ekg");
    if (strcasestr(label, "abd"))
        return is_ecg || strpbrk(label, "0123456789");
    return strncasecmp(label, "aecg", strlen("aecg")) == 0;
}

const ctg_method ctg_ecg_abdominal = {
    .source = "abdominal",
    .name = "separate",
    .gives = CTG_BEATS | CTG_TRACE,
    .finds_both_hearts = true,
    .min_rate_hz = 200,
    .min_duration_s = 5,
    .open = open_abdominal,
    .push = push_abdominal,
    .finish = finish_abdominal,
    .close = close_abdominal,
};
