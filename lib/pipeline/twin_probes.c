/* Runs a method on each channel. Channels whose samples correlate are copies of one probe. Two
 * probes that give the same rate are in coincidence, as monitors call it. The limits are set by
 * hand. */
#include "pipeline/twin_probes.h"

#include <math.h>

#include "core/array.h"
#include "pipeline/catalogue.h"
#include "pipeline/gated_method.h"

enum {
    MAX_PROBES = 32,
    COINCIDENCE_ROWS = 120, /* Twins' rates cross often, but do not stay together for 30 s. */
    MIN_COINCIDENCE_ROWS = 8,
};
static const double CORRELATION_HZ = 1000; /* Samples a second that the correlation looks at. */
/* Two probes receive different scatterers, so their waveforms differ even on one heart. */
static const double COPY_CORRELATION = 0.9;
static const double SAME_RATE_BPM = 1.5, SAME_RATE_SHARE = 0.9;

typedef struct {
    ctg_gated_method gated;
    ctg_trace trace;
    ctg_beats beats;
    double sum, products[MAX_PROBES]; /* Of its samples, and of those times each earlier probe's. */
} probe;

typedef struct {
    const ctg_method_setup *setup;
    probe *probes;
    size_t count;
    size_t stride, skip; /* Between samples looked at, and until the next. */
    double sample_count;
    size_t rows_given;
    size_t paired, same, pairing_start; /* Rows in the current test for one heart. */
    bool tested, warned;
} probe_set;

/* The probes that are reported. `second` is NULL unless there are twins. */
typedef struct {
    probe *first, *second;
} probe_choice;

static void close_probes(void *state) {
    probe_set *set = state;
    for (size_t p = 0; set && set->probes && p < set->count; p++) {
        ctg_gated_close(&set->probes[p].gated);
        ctg_trace_clear(&set->probes[p].trace);
        ctg_beats_clear(&set->probes[p].beats);
    }
    if (set)
        free(set->probes);
    free(set);
}

static bool start_probes(probe_set *set, ctg_error *error) {
    const ctg_method_setup *setup = set->setup;
    const ctg_method *method =
        ctg_find_method(setup->analysis.source, setup->analysis.method, error);
    if (set->count > MAX_PROBES)
        return CTG_FAIL(error, "%zu channels are too many to search; choose with `channels`",
                        set->count);
    if (!method || !(set->probes = ctg_allocate(set->count, sizeof(probe), error)))
        return false;
    for (size_t p = 0; p < set->count; p++) {
        if (setup->channels[p].rate_hz != setup->channels[0].rate_hz)
            return CTG_FAIL(error, "the probes differ in sampling rate; choose with `channels`");
        ctg_method_setup own = *setup;
        own.channels = &setup->channels[p];
        own.channel_count = 1;
        own.trace = &set->probes[p].trace;
        own.beats = setup->beats ? &set->probes[p].beats : NULL;
        if (!ctg_gated_open(&set->probes[p].gated, method, &own, error))
            return false;
    }
    return true;
}

static void *open_probes(const ctg_method_setup *setup, ctg_error *error) {
    probe_set *set = ctg_allocate(1, sizeof *set, error);
    if (!set)
        return NULL;
    set->setup = setup;
    set->count = setup->channel_count;
    set->stride = (size_t)ceil(setup->channels[0].rate_hz / CORRELATION_HZ);
    if (start_probes(set, error))
        return set;
    close_probes(set);
    return NULL;
}

static void add_to_covariances(probe_set *set, const ctg_samples *block) {
    size_t i = set->skip;
    for (; i < block[0].count; i += set->stride) {
        double samples[MAX_PROBES];
        for (size_t p = 0; p < set->count; p++) {
            samples[p] = isnan(block[p].values[i]) ? 0 : block[p].values[i];
            set->probes[p].sum += samples[p];
            for (size_t q = 0; q <= p; q++)
                set->probes[p].products[q] += samples[p] * samples[q];
        }
        set->sample_count++;
    }
    set->skip = i - block[0].count;
}

static double covariance(const probe_set *set, const probe *later, const probe *earlier) {
    return later->products[earlier - set->probes] - later->sum * earlier->sum / set->sample_count;
}

static bool is_copy(const probe_set *set, const probe *later, const probe *earlier) {
    /* Mains hum that dominates two probes does not make them copies, if their rates differ. */
    size_t paired = 0, apart = 0;
    for (size_t i = 0; i < ctg_min_size(later->trace.count, earlier->trace.count); i++) {
        double difference = fabs(later->trace.fhr_bpm[i] - earlier->trace.fhr_bpm[i]);
        paired += difference >= 0;
        apart += difference > 2 * SAME_RATE_BPM;
    }
    double spread = sqrt(covariance(set, later, later) * covariance(set, earlier, earlier));
    return fabs(covariance(set, later, earlier)) > COPY_CORRELATION * spread && 4 * apart <= paired;
}

static size_t rows_with_rate(const probe *candidate) {
    size_t rows = 0;
    for (size_t i = 0; i < candidate->trace.count; i++)
        rows += candidate->trace.status[i] == CTG_STATUS_OK;
    return rows;
}

/* Live, a probe keeps its column while it searches: it cannot be known that it never finds. */
static bool is_in_use(const probe_set *set, const probe *candidate) {
    if (set->setup->analysis.live)
        return covariance(set, candidate, candidate) > 0;
    return rows_with_rate(candidate) > 0;
}

static probe_choice choose_probes(const probe_set *set) {
    probe *distinct[MAX_PROBES] = {set->probes};
    size_t count = 0;
    for (size_t p = 0; p < set->count; p++) {
        bool is_new = is_in_use(set, &set->probes[p]);
        for (size_t d = 0; is_new && d < count; d++)
            is_new = !is_copy(set, &set->probes[p], distinct[d]);
        if (is_new)
            distinct[count++] = &set->probes[p];
    }
    ctg_warnings *warnings = set->setup->warnings;
    const ctg_channel *channels = set->setup->channels;
    const char *first = channels[distinct[0] - set->probes].label;
    if (distinct[0] != set->probes)
        ctg_warn(warnings, "no heartbeat on channel %s; fhr_bpm is from channel %s",
                 channels[0].label, first);
    if (count > 2)
        ctg_warn(warnings,
                 "more than two channels hold different signals; %s and %s are reported, and "
                 "`channels` chooses others",
                 first, channels[distinct[1] - set->probes].label);
    if (count > 1 && set->setup->beats)
        ctg_warn(warnings, "two probes; the beats are channel %s's, and `channels` chooses another",
                 first);
    return (probe_choice){distinct[0], count > 1 ? distinct[1] : NULL};
}

static void test_coincidence(probe_set *set) {
    if (!set->warned && (double)set->same >= SAME_RATE_SHARE * (double)set->paired) {
        ctg_warn(
            set->setup->warnings,
            "both probes follow one heart, first from about %.0f s; the twin may be unrecorded",
            set->setup->origin_s + (double)set->pairing_start / CTG_TRACE_HZ);
        set->warned = true;
    }
    set->tested = true;
    set->paired = set->same = 0;
}

static void count_coincidence(probe_set *set, const ctg_trace_row *row) {
    double difference = fabs(row->fhr_bpm - row->fhr2_bpm);
    if (isnan(difference))
        return;
    if (set->paired++ == 0)
        set->pairing_start = set->rows_given;
    set->same += difference <= SAME_RATE_BPM;
    if (set->paired == COINCIDENCE_ROWS)
        test_coincidence(set);
}

/* Moves the first `rows` rows, and all beats, from the probes to the result. */
static bool move_results(probe_set *set, size_t rows, ctg_error *error) {
    const ctg_method_setup *setup = set->setup;
    probe_choice chosen = choose_probes(set);
    for (size_t i = 0; i < rows; i++, set->rows_given++) {
        ctg_trace_row row = ctg_trace_lost_row();
        if (i < chosen.first->trace.count)
            row = ctg_trace_get(&chosen.first->trace, i);
        if (chosen.second && i < chosen.second->trace.count)
            row.fhr2_bpm = chosen.second->trace.fhr_bpm[i];
        count_coincidence(set, &row);
        if (setup->trace && !ctg_trace_append(setup->trace, &row, error))
            return false;
    }
    for (size_t i = 0; i < chosen.first->beats.count; i++)
        if (!ctg_beats_append(setup->beats, chosen.first->beats.items[i], error))
            return false;
    for (size_t p = 0; p < set->count; p++) {
        ctg_trace *trace = &set->probes[p].trace;
        ctg_trace_crop(trace, trace->start_s + (double)rows / CTG_TRACE_HZ, INFINITY);
        set->probes[p].beats.count = 0;
    }
    return true;
}

static bool push_probes(void *state, const ctg_samples *block, ctg_error *error) {
    probe_set *set = state;
    add_to_covariances(set, block);
    size_t rows = SIZE_MAX;
    for (size_t p = 0; p < set->count; p++) {
        if (!ctg_gated_push(&set->probes[p].gated, &block[p], error))
            return false;
        rows = ctg_min_size(rows, set->probes[p].trace.count);
    }
    return !set->setup->analysis.live || rows == 0 || move_results(set, rows, error);
}

static bool finish_probes(void *state, ctg_error *error) {
    probe_set *set = state;
    size_t rows = 0;
    for (size_t p = 0; p < set->count; p++) {
        if (!ctg_gated_push(&set->probes[p].gated, NULL, error))
            return false;
        rows = ctg_max_size(rows, set->probes[p].trace.count);
    }
    if (!move_results(set, rows, error))
        return false;
    if (!set->tested && set->paired >= MIN_COINCIDENCE_ROWS)
        test_coincidence(set);
    return true;
}

const ctg_method ctg_twin_probes = {
    .open = open_probes,
    .push = push_probes,
    .finish = finish_probes,
    .close = close_probes,
};
