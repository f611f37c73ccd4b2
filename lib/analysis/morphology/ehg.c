/* A contraction is a burst that lasts, on most leads. Averaging decibels, over seconds and over
 * leads, keeps a knock or one loose electrode from passing for one. */
#include "analysis/morphology/ehg.h"

#include <math.h>

#include "core/array.h"
#include "dsp/biquad.h"

enum { FILTERS = 4, REST_STEP_S = 60, REST_REACH_S = 600, NEEDED_S = 120 };
static const double LOW_HZ = 0.2, HIGH_HZ = 1, SLOWEST_RATE_HZ = 2.5;
static const double BUTTERWORTH_Q[] = {0.5411961, 1.3065630}; /* Of the fourth order. */
static const double KNOCK_SHARE = 0.33;                       /* Of a hump's height. */
static const double FILTER_DELAY_S = 1, LEVEL_PERIOD_S = 35;

static const ctg_hump_rule RULE = {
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
} lead;

struct ctg_ehg {
    lead *leads;
    size_t count;
    double start_s, to_s;
};

static lead lead_of(const ctg_channel *channel, size_t index) {
    lead made = {index, channel->rate_hz, channel->start_s, .last = NAN};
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
    lead *leads = ehg ? ctg_allocate(count, sizeof *leads, error) : NULL;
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
static bool close_second(lead *wire, ctg_error *error) {
    if (!CTG_RESERVE(wire->levels_db, wire->capacity, wire->seconds + 1, error))
        return false;
    double level_db = wire->has_moved ? 10 * log10(wire->energy / wire->summed) : NAN;
    wire->levels_db[wire->seconds++] = isfinite(level_db) ? (float)level_db : NAN;
    wire->energy = wire->summed = 0;
    wire->has_moved = false;
    return true;
}

static void take_sample(lead *wire, double value) {
    if (!isnan(value)) {
        for (size_t i = 0; isnan(wire->last) && i < FILTERS; i++)
            ctg_biquad_settle(&wire->filters[i], i == 0 ? value : 0);
        double filtered = value;
        for (size_t i = 0; i < FILTERS; i++)
            filtered = ctg_biquad_step(&wire->filters[i], filtered);
        wire->energy += filtered * filtered;
        wire->summed++;
        wire->has_moved |= fabs(value - wire->last) > 0;
    }
    wire->last = value;
}

bool ctg_ehg_push(ctg_ehg *ehg, const ctg_samples *block, ctg_error *error) {
    for (lead *wire = ehg->leads; wire < ehg->leads + ehg->count; wire++) {
        ctg_samples samples = block[wire->index];
        for (size_t i = 0; i < samples.count; i++) {
            double time_s = wire->start_s + (double)wire->samples++ / wire->rate_hz;
            if (time_s < ehg->start_s || time_s >= ehg->to_s)
                continue;
            while ((double)wire->seconds + 1 <= time_s - ehg->start_s)
                if (!close_second(wire, error))
                    return false;
            take_sample(wire, samples.values[i]);
        }
    }
    return true;
}

double ctg_ehg_start_s(const ctg_ehg *ehg) {
    return ehg->start_s;
}

double ctg_ehg_end_s(const ctg_ehg *ehg) {
    double end_s = ehg->start_s;
    for (const lead *wire = ehg->leads; wire < ehg->leads + ehg->count; wire++)
        end_s = fmax(end_s, fmin(wire->start_s + (double)wire->samples / wire->rate_hz, ehg->to_s));
    return end_s;
}

/* Fills `smooth` from `levels_db`, and leaves NaN where that has it. */
static void smooth_present(const double *levels_db, size_t count, double *smooth) {
    memcpy(smooth, levels_db, count * sizeof *smooth);
    if (ctg_bridge(smooth, count))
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
    ctg_bridge(rest, count);
}

/* Smoothing spreads a knock into a hump, but most of that hump's own seconds are at rest. */
static void drop_knocks(const double *excess_db, ctg_humps *humps) {
    size_t kept = 0;
    for (size_t i = 0; i < humps->count; i++)
        if (ctg_span_quantile(excess_db, humps->items[i].span, 0.5) >
            KNOCK_SHARE * humps->items[i].height)
            humps->items[kept++] = humps->items[i];
    humps->count = kept;
}

enum { MEAN, VOTERS, LEVELS, REST, ARRAYS };

/* Each lead counts from its own median, so that the loss of one makes no step. */
static void average_leads(const ctg_ehg *ehg, double start_s, size_t count,
                          double *arrays[ARRAYS]) {
    double *levels_db = arrays[LEVELS];
    for (const lead *wire = ehg->leads; wire < ehg->leads + ehg->count; wire++) {
        for (size_t i = 0; i < count; i++) {
            double at = round(start_s - ehg->start_s + FILTER_DELAY_S) + (double)i;
            levels_db[i] =
                at >= 0 && at < (double)wire->seconds ? wire->levels_db[(size_t)at] : NAN;
        }
        double usual_db = ctg_span_quantile(levels_db, (ctg_span){0, count}, 0.5);
        for (size_t i = 0; i < count; i++) {
            arrays[MEAN][i] += isnan(levels_db[i]) ? 0 : levels_db[i] - usual_db;
            arrays[VOTERS][i] += !isnan(levels_db[i]);
        }
    }
    for (size_t i = 0; i < count; i++)
        arrays[MEAN][i] = arrays[VOTERS][i] > 0 ? arrays[MEAN][i] / arrays[VOTERS][i] : NAN;
}

bool ctg_ehg_contractions(const ctg_ehg *ehg, double start_s, size_t count, bool *watched,
                          ctg_humps *contractions, ctg_error *error) {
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
        watched[i] = !isnan(smooth_db[i]);
    }
    bool done = ctg_find_humps(smooth_db, count, &RULE, contractions, error);
    drop_knocks(raw_db, contractions);
    free(memory);
    return done;
}
