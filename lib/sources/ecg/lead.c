/*
 * QRS detection in direct ECG leads. It has the stages of Pan and Tompkins (1985): a band-pass
 * filter, an energy envelope, peak detection and a decision rule. The rule here also uses the shape
 * of each peak and the peaks that follow it. This file chooses the leads, runs the stages, and
 * decides which intervals count as measured.
 *
 * The constants were set on records 100, 119, 208 and 209 of MIT-BIH and on the scalp leads r01,
 * r04 and r07 that ctg-accuracy(7) lists.
 */
#include "sources/ecg/lead.h"

#include <math.h>

#include "sources/ecg/lead_label.h"
#include "sources/ecg/lead_output.h"
#include "sources/ecg/qrs_classifier.h"

static const double LIVE_AHEAD_S = 1;
static const double SCAN_MARGIN_S = 2; /* What the filters keep beyond what the classifier uses. */
/* No heart beats twice within the spacing, a share of the shortest interval searched. */
static const double SPACING_SHARE = 0.72;
/* An interval this many times the usual one has room for a beat that was not seen. */
static const double MISSED_BEAT_RATIO = 1.4;
static const double LONGEST_PAUSE_S = 8;
static const double RANGE_MARGIN = 1.1; /* One interval may be this far beyond the range. */
static const double DISTURBED_QUALITY = 0.6;
static const double MARK_SHIFT_S = 0.1; /* A beat's time is closer than this to its peak's. */

/* What has come since the last beat. */
typedef struct {
    double start_s; /* NaN if no interval can end at the next beat. */
    double start_quality;
    bool has_doubt, has_flat;
} interval;

typedef struct {
    const ctg_method_setup *setup;
    size_t channels[CTG_MAX_DIRECT_LEADS];
    ctg_peak_detector detector;
    ctg_qrs_classifier classifier;
    ctg_lead_output output;
    int64_t next_peak, checked; /* The latter is a working sample. */
    interval open;
} lead_state;

static void close_lead(void *opaque) {
    lead_state *state = opaque;
    for (size_t l = 0; state && l < CTG_MAX_DIRECT_LEADS; l++)
        ctg_lead_filter_clear(&state->detector.leads[l]);
    free(state);
}

static bool has_scalp_lead(const ctg_method_setup *setup) {
    for (size_t c = 0; c < setup->channel_count; c++)
        if (ctg_lead_kind_of(setup->channels[c].label) == CTG_SCALP_LEAD)
            return true;
    return false;
}

/* Beside a scalp lead, any other ECG is likely the mother's. */
static const char *reason_to_omit(const lead_state *state, const ctg_channel *channel) {
    const ctg_method_setup *setup = state->setup;
    ctg_lead_kind kind = ctg_lead_kind_of(channel->label);
    bool wants_scalp = setup->analysis.subject != CTG_ADULT;
    bool has_other = false;
    for (size_t c = 0; c < setup->channel_count; c++)
        has_other |= ctg_lead_kind_of(setup->channels[c].label) != CTG_SCALP_LEAD;
    if (has_scalp_lead(setup) && has_other && (kind == CTG_SCALP_LEAD) != wants_scalp)
        return "it may show another heart";
    if (state->detector.lead_count == CTG_MAX_DIRECT_LEADS)
        return "there are too many";
    if (state->detector.lead_count > 0 &&
        channel->rate_hz != setup->channels[state->channels[0]].rate_hz)
        return "its sampling rate is not the first lead's";
    return NULL;
}

static bool choose_leads(lead_state *state, ctg_error *error) {
    const ctg_method_setup *setup = state->setup;
    for (size_t c = 0; c < setup->channel_count; c++) {
        const ctg_channel *channel = &setup->channels[c];
        const char *reason = reason_to_omit(state, channel);
        if (reason) {
            ctg_warn(setup->warnings, "lead %s is left out, as %s; choose with `channels`",
                     channel->label, reason);
            continue;
        }
        size_t lead = state->detector.lead_count++;
        state->channels[lead] = c;
        ctg_lead_output_use(&state->output, channel);
        ctg_subject subject = ctg_lead_kind_of(channel->label) == CTG_ADULT_LEAD
                                  ? CTG_ADULT
                                  : setup->analysis.subject;
        if (!ctg_lead_filter_init(&state->detector.leads[lead], channel->rate_hz,
                                  setup->analysis.subject, subject,
                                  CTG_LEAD_BEHIND_S + CTG_LEAD_AHEAD_S + SCAN_MARGIN_S, error))
            return false;
    }
    return true;
}

static void *open_lead(const ctg_method_setup *setup, ctg_error *error) {
    lead_state *state = ctg_allocate(1, sizeof *state, error);
    if (!state)
        return NULL;
    state->setup = setup;

    state->classifier.detector = &state->detector;
    state->classifier.ahead_s = setup->analysis.live ? LIVE_AHEAD_S : CTG_LEAD_AHEAD_S;
    state->output = ctg_lead_output_start(setup);
    state->open.start_s = NAN;
    if (!choose_leads(state, error)) {
        close_lead(state);
        return NULL;
    }
    ctg_peak_detector_start(&state->detector, SPACING_SHARE * 60 / setup->analysis.max_bpm);
    return state;
}

static double seconds_at(const lead_state *state, int64_t sample) {
    return (double)sample / state->detector.leads[0].rate_hz;
}

static void check_leads(lead_state *state, int64_t end) {
    if (state->checked < end) {
        ctg_lead_faults faults = ctg_faults_between(&state->detector, state->checked, end);
        state->open.has_flat |= faults.has_flat;
        if (faults.has_missing)
            state->open.start_s = NAN;
        state->checked = end;
    }
    if (seconds_at(state, state->checked) - state->open.start_s > LONGEST_PAUSE_S)
        state->open.start_s = NAN;
}

/* A long interval is a pause only if the leads were live and quiet throughout. */
static bool is_measured(const lead_state *state, double length_s, double usual_s) {
    const ctg_analysis *analysis = &state->setup->analysis;
    double longest_s = RANGE_MARGIN * 60 / analysis->min_bpm;
    if (!(length_s * RANGE_MARGIN >= 60 / analysis->max_bpm) || fmin(length_s, usual_s) > longest_s)
        return false;
    if (isnan(usual_s))
        return !state->open.has_doubt;
    return length_s < MISSED_BEAT_RATIO * usual_s ||
           !(state->open.has_doubt || state->open.has_flat);
}

static bool take_beat(lead_state *state, const ctg_qrs_decision *decision, ctg_error *error) {
    double length_s = decision->time_s - state->open.start_s;
    ctg_beat beat = {decision->time_s, NAN, decision->quality, 0};
    if (is_measured(state, length_s, decision->usual_s)) {
        beat.rr_ms = 1000 * length_s;
        beat.quality = fmin(beat.quality, state->open.start_quality);
    }
    if (state->open.has_doubt)
        beat.quality *= DISTURBED_QUALITY;
    state->open = (interval){.start_s = decision->time_s, .start_quality = decision->quality};
    /* The pipeline counts from the first channel's first sample. */
    const ctg_channel *channels = state->setup->channels;
    beat.time_s += channels[state->channels[0]].start_s - channels[0].start_s;
    return ctg_lead_output_beat(&state->output, beat, error);
}

static bool classify_peaks(lead_state *state, ctg_error *error) {
    const ctg_peak_detector *detector = &state->detector;
    int64_t end =
        detector->scanned - llround(state->classifier.ahead_s * detector->leads[0].rate_hz);
    for (; state->next_peak < detector->peak_count; state->next_peak++) {
        int64_t at = ctg_peak_at(detector, state->next_peak)->at;
        if (at >= end)
            break;
        check_leads(state, at);
        ctg_qrs_decision decision = ctg_classify_peak(&state->classifier, state->next_peak);
        state->open.has_doubt |= decision.kind == CTG_PEAK_DOUBTFUL;
        if (decision.kind == CTG_PEAK_QRS && !take_beat(state, &decision, error))
            return false;
    }
    check_leads(state, end);
    return !isnan(state->open.start_s) ||
           ctg_lead_output_lost(&state->output, seconds_at(state, end) - MARK_SHIFT_S, error);
}

static size_t block_length(const lead_state *state) {
    return CTG_LEAD_BLOCK * state->detector.leads[0].stride;
}

/* Takes `count` samples of each lead from `first` on, or with no block missing ones. */
static bool take_samples(lead_state *state, const ctg_samples *block, size_t first, size_t count,
                         ctg_error *error) {
    for (size_t l = 0; l < state->detector.lead_count; l++) {
        const ctg_samples *lead = block ? &block[state->channels[l]] : NULL;
        ctg_samples rest = {0};
        if (lead && first < lead->count)
            rest = (ctg_samples){lead->values + first, lead->count - first};
        ctg_lead_filter_push(&state->detector.leads[l], rest, count);
    }
    while (ctg_peak_detector_step(&state->detector))
        if (!classify_peaks(state, error))
            return false;
    return true;
}

static bool push_lead(void *opaque, const ctg_samples *block, ctg_error *error) {
    lead_state *state = opaque;
    size_t count = 0;
    for (size_t l = 0; l < state->detector.lead_count; l++)
        count = ctg_max_size(count, block[state->channels[l]].count);
    for (size_t i = 0; i < count; i += block_length(state))
        if (!take_samples(state, block, i, ctg_min_size(count - i, block_length(state)), error))
            return false;
    return true;
}

static bool finish_lead(void *opaque, ctg_error *error) {
    lead_state *state = opaque;
    double end_s = seconds_at(state, state->detector.leads[0].count) + SCAN_MARGIN_S;
    while (seconds_at(state, state->checked) < end_s)
        if (!take_samples(state, NULL, 0, block_length(state), error))
            return false;
    return true;
}

const ctg_method ctg_ecg_lead = {
    .source = "ecg",
    .name = "match",
    .gives = CTG_TRACE | CTG_BEATS,
    .min_rate_hz = 100,
    .min_duration_s = 4,
    .open = open_lead,
    .push = push_lead,
    .finish = finish_lead,
    .close = close_lead,
};
