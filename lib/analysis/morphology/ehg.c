/* Contractions in an electrohysterogram, from its band-passed power. The limits were set on 18
 * recordings of TPEHGT (Jager 2018).
 *
 * A contraction is a burst that lasts, on most leads. Averaging decibels, over seconds and over
 * leads, keeps an impulse or one loose electrode from passing for one. */
#include "analysis/morphology/ehg.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"

enum { FILTERS = 4, REST_STEP_S = 60, REST_REACH_S = 600, NEEDED_S = 120 };
static const double LOW_HZ = 0.2, HIGH_HZ = 1, SLOWEST_RATE_HZ = 2.5;
static const double BUTTERWORTH_Q[] = {0.5411961, 1.3065630}; /* Of the fourth order. */
static const double MIN_MEDIAN_SHARE = 0.33;                  /* Of a deflection's height. */
static const double FILTER_DELAY_S = 1, LEVEL_PERIOD_S = 35;

static const ctg_deflection_rule RULE = {
    .floor = 1.5,
    .valley_share = 0.5,
    .valley_depth = 1.7,
    .min_height = 3,
    .min_length_s = 15,
};

typedef struct {
    size_t index; /* In each block. */
    double rate_hz, start_s;
    int64_t samples;
    ctg_biquad filters[FILTERS];
    double last; /* The last sample; NaN at the start and in a gap. */

    double energy, summed; /* Of the second in hand, the one after `levels_db`. */
    bool has_moved;
    float *levels_db;
    size_t seconds, capacity;
} ehg_lead;

struct ctg_ehg {
    ehg_lead *leads;
    size_t count;
    double start_s, to_s;
};

static ehg_lead lead_of(const ctg_channel *channel, size_t index) {
    ehg_lead made = {index, channel->rate_hz, channel->start_s, .last = NAN};
    for (size_t i = 0; i < FILTERS / 2; i++) {
        made.filters[i] = ctg_biquad_highpass(LOW_HZ, BUTTERWORTH_Q[i], made.rate_hz);
        made.filters[FILTERS / 2 + i] = ctg_biquad_lowpass(HIGH_HZ, BUTTERWORTH_Q[i], made.rate_hz);
    }
    return made;
}

ctg_ehg *ctg_ehg_new(const ctg_channel *channels, const size_t *indices, size_t count,
                     double from_s, double to_s, ctg_error *error) {
    double first_s = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const ctg_channel *channel = &channels[indices[i]];
        first_s = fmin(first_s, channel->start_s);
        if (channel->rate_hz >= SLOWEST_RATE_HZ)
            continue;
        ctg_error_set(error, 0, "channel %s has %g samples a second, and a uterine lead needs %g",
                      channel->label, channel->rate_hz, SLOWEST_RATE_HZ);
        return NULL;
    }
    ctg_ehg *ehg = ctg_allocate(1, sizeof *ehg, error);
    ehg_lead *leads = ehg ? ctg_allocate(count, sizeof *leads, error) : NULL;
    if (!leads) {
        free(ehg);
        return NULL;
    }
    *ehg = (ctg_ehg){leads, count, ceil(fmax(from_s, first_s) * CTG_TRACE_HZ) / CTG_TRACE_HZ, to_s};
    for (size_t i = 0; i < count; i++)
        leads[i] = lead_of(&channels[indices[i]], indices[i]);
    return ehg;
}

void ctg_ehg_free(ctg_ehg *ehg) {
    if (!ehg)
        return;
    for (size_t i = 0; i < ehg->count; i++)
        free(ehg->leads[i].levels_db);
    free(ehg->leads);
    free(ehg);
}

/* A lead that holds one value is off or saturated, whatever its filters still ring with. */
static bool close_second(ehg_lead *state, ctg_error *error) {
    if (!CTG_RESERVE(state->levels_db, state->capacity, state->seconds + 1, error))
        return false;
    double level_db = state->has_moved ? 10 * log10(state->energy / state->summed) : NAN;
    state->levels_db[state->seconds++] = isfinite(level_db) ? (float)level_db : NAN;
    state->energy = state->summed = 0;
    state->has_moved = false;
    return true;
}

static void take_sample(ehg_lead *state, double value) {
    if (!isnan(value)) {
        for (size_t i = 0; isnan(state->last) && i < FILTERS; i++)
            ctg_biquad_settle(&state->filters[i], i == 0 ? value : 0);
        double filtered = value;
        for (size_t i = 0; i < FILTERS; i++)
            filtered = ctg_biquad_step(&state->filters[i], filtered);
        state->energy += filtered * filtered;
        state->summed++;
        state->has_moved |= fabs(value - state->last) > 0;
    }
    state->last = value;
}

bool ctg_ehg_push(ctg_ehg *ehg, const ctg_samples *block, ctg_error *error) {
    for (ehg_lead *state = ehg->leads; state < ehg->leads + ehg->count; state++) {
        ctg_samples samples = block[state->index];
        for (size_t i = 0; i < samples.count; i++) {
            double time_s = state->start_s + (double)state->samples++ / state->rate_hz;
            if (time_s < ehg->start_s || time_s >= ehg->to_s)
                continue;
            while ((double)state->seconds + 1 <= time_s - ehg->start_s)
                if (!close_second(state, error))
                    return false;
            take_sample(state, samples.values[i]);
        }
    }
    return true;
}

double ctg_ehg_start_s(const ctg_ehg *ehg) {
    return ehg->start_s;
}

double ctg_ehg_end_s(const ctg_ehg *ehg) {
    double end_s = ehg->start_s;
    for (const ehg_lead *state = ehg->leads; state < ehg->leads + ehg->count; state++)
        end_s =
            fmax(end_s, fmin(state->start_s + (double)state->samples / state->rate_hz, ehg->to_s));
    return end_s;
}

/* Fills `smooth` from `levels_db`, and leaves NaN where that has it. */
static void smooth_present(const double *levels_db, size_t count, double *smooth) {
    memcpy(smooth, levels_db, count * sizeof *smooth);
    if (ctg_interpolate_gaps(smooth, count))
        ctg_smooth(smooth, count, LEVEL_PERIOD_S);
    for (size_t i = 0; i < count; i++)
        smooth[i] = isnan(levels_db[i]) ? NAN : smooth[i];
}

/* The resting level is the median of the twenty minutes around. */
static void find_rest(const double *levels_db, size_t count, double *rest) {
    for (size_t i = 0; i < count; i++) {
        ctg_span around = ctg_widened((ctg_span){i, i}, REST_REACH_S, REST_REACH_S, count);
        bool is_node = i % REST_STEP_S == 0 && ctg_count_present(levels_db, around) >= NEEDED_S;
        rest[i] = is_node ? ctg_span_quantile(levels_db, around, 0.5) : NAN;
    }
    ctg_interpolate_gaps(rest, count);
}

/* Smoothing spreads an impulse into a deflection, but most of that deflection's own seconds are at
 * rest. */
static void drop_impulses(const double *excess_db, ctg_deflections *deflections) {
    size_t kept = 0;
    for (size_t i = 0; i < deflections->count; i++)
        if (ctg_span_quantile(excess_db, deflections->items[i].span, 0.5) >
            MIN_MEDIAN_SHARE * deflections->items[i].height)
            deflections->items[kept++] = deflections->items[i];
    deflections->count = kept;
}

enum { MEAN, LEAD_COUNT, LEVELS, REST, ARRAYS };

/* Each lead counts from its own median, so that the loss of one makes no step. */
static void average_leads(const ctg_ehg *ehg, double start_s, size_t count,
                          double *arrays[ARRAYS]) {
    double *levels_db = arrays[LEVELS];
    for (const ehg_lead *state = ehg->leads; state < ehg->leads + ehg->count; state++) {
        for (size_t i = 0; i < count; i++) {
            double at = round(start_s - ehg->start_s + FILTER_DELAY_S) + (double)i;
            levels_db[i] =
                at >= 0 && at < (double)state->seconds ? state->levels_db[(size_t)at] : NAN;
        }
        double usual_db = ctg_span_quantile(levels_db, (ctg_span){0, count}, 0.5);
        for (size_t i = 0; i < count; i++) {
            arrays[MEAN][i] += isnan(levels_db[i]) ? 0 : levels_db[i] - usual_db;
            arrays[LEAD_COUNT][i] += !isnan(levels_db[i]);
        }
    }
    for (size_t i = 0; i < count; i++)
        arrays[MEAN][i] = arrays[LEAD_COUNT][i] > 0 ? arrays[MEAN][i] / arrays[LEAD_COUNT][i] : NAN;
}

bool ctg_ehg_contractions(const ctg_ehg *ehg, double start_s, size_t count, bool *has_signal,
                          ctg_deflections *contractions, ctg_error *error) {
    double *memory = ctg_allocate(ARRAYS * count, sizeof *memory, error), *arrays[ARRAYS];
    if (!memory)
        return false;
    for (size_t a = 0; a < ARRAYS; a++)
        arrays[a] = memory + a * count;
    double *raw_db = arrays[MEAN], *smooth_db = arrays[LEVELS];
    average_leads(ehg, start_s, count, arrays);
    smooth_present(raw_db, count, smooth_db);
    find_rest(smooth_db, count, arrays[REST]);
    for (size_t i = 0; i < count; i++) {
        raw_db[i] -= arrays[REST][i];
        smooth_db[i] -= arrays[REST][i];
        has_signal[i] = !isnan(smooth_db[i]);
    }
    bool done = ctg_find_deflections(smooth_db, count, &RULE, contractions, error);
    drop_impulses(raw_db, contractions);
    free(memory);
    return done;
}
