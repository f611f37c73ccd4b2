/*
 * Maternal QRS detection, cancellation by the singular vectors of her stacked beats, and fetal QRS
 * detection by ICA and matched filters. Cancellation and ICA follow Varanini and others (2014).
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/qrs_detection.h"

#include <math.h>

#include "core/array.h"
#include "sources/abdominal/beat_validation.h"
#include "sources/abdominal/preprocessing.h"
#include "sources/abdominal/template_search.h"
#include "sources/abdominal/waveform.h"

static const ctg_waveform_shape MATERNAL_SHAPE = {
    .before = 130, .after = 230, .qrs_reach = 40, .rank = 3};
static const ctg_waveform_shape FETAL_SHAPE = {.before = 40, .after = 40, .qrs_reach = 20};
static const double MOTHER_MIN_BPM = 35, MOTHER_MAX_BPM = 190;
static const float MATERNAL_SPREAD = 0.04f; /* Her intervals change more, as she breathes. */

static const double LOWEST_HZ = 7.0; /* Below this lie wander and most of the P and T waves. */
static const double HIGHEST_HZ = 110.0;
/* Her QRS complex is mostly below this, and a fetal one above. */
static const double MATERNAL_HZ = 22.0;
static const double MATERNAL_FLOOR = 0.2; /* Whitening further would raise the fetus to her size. */
static const double MATERNAL_NOISE_S = 2.0;
/* Reach of the noise estimate, while the fetal beats are in it. */
static const double FIRST_NOISE_S = 0.3;
static const double FINAL_NOISE_S = 0.2;
static const double NORMALISING_S = 0.5;
/* The most that a search for the mother scores in noise alone. */
static const float NOISE_SCORE = 30.0f, NOISE_SCORE_PER_S = 1.0f;

bool ctg_qrs_leads_init(ctg_qrs_leads *leads, const ctg_lead_buffer *preprocessed,
                        const ctg_lead_buffer *present, ctg_interval_model fetal_intervals,
                        ctg_error *error) {
    *leads = (ctg_qrs_leads){.present = *present, .fetal_intervals = fetal_intervals};
    if (!ctg_buffer_clone(&leads->band, preprocessed, error))
        return false;
    ctg_buffer_band(&leads->band, LOWEST_HZ, HIGHEST_HZ);
    ctg_zero_absent(&leads->band, present);
    return ctg_equalise(&leads->band, error);
}

static ctg_lead_buffer some_leads(const ctg_lead_buffer *buffer, int first, int count) {
    return (ctg_lead_buffer){ctg_buffer_lead(buffer, first) - CTG_BUFFER_MARGIN, count,
                             buffer->length};
}

ctg_qrs_leads ctg_qrs_subset(const ctg_qrs_leads *leads, int first, int count) {
    return (ctg_qrs_leads){some_leads(&leads->band, first, count),
                           some_leads(&leads->present, first, count), leads->fetal_intervals, true};
}

/* Makes `rest` the leads less the waveform of `sequence`, as fitted with `other` taken out. */
static bool cancel(const ctg_qrs_leads *leads, const ctg_beat_sequence *sequence,
                   ctg_waveform_shape shape, const ctg_lead_buffer *other, ctg_lead_buffer *rest,
                   ctg_error *error) {
    ctg_lead_buffer waveform = {0};
    if (!ctg_buffer_clone(rest, &leads->band, error))
        return false;
    if (other)
        ctg_buffer_add(rest, -1, other);
    bool done = ctg_fit_waveform(rest, &leads->present, sequence, shape, &waveform, error);
    if (done)
        ctg_buffer_add(rest, -1, &waveform);
    if (done && other)
        ctg_buffer_add(rest, 1, other);
    ctg_buffer_clear(&waveform);
    return done;
}

static bool search_for_mother(ctg_matched_filter *filter, ctg_beat_sequence *mother,
                              ctg_error *error) {
    ctg_lead_buffer sources = {0};
    ctg_beat_sequence found[CTG_SEARCH_RESULTS];
    bool done = ctg_buffer_clone(&sources, &filter->weighting->signal, error);
    sources.leads = ctg_min_int(sources.leads, 2);
    done = done && ctg_normalise_power(&sources, 2, error) &&
           ctg_search_template(filter, &sources, found, error);
    if (done)
        *mother = found[0];
    ctg_buffer_clear(&sources);
    return done;
}

bool ctg_detect_mother(const ctg_qrs_leads *leads, const ctg_beat_sequence *ignored,
                       const ctg_beat_sequence *seed, ctg_beat_sequence *mother, ctg_error *error) {
    ctg_lead_buffer low = {0};
    ctg_noise_weighting weighting = {0};
    ctg_matched_filter filter = {.weighting = &weighting,
                                 .intervals = ctg_interval_prior(MOTHER_MIN_BPM, MOTHER_MAX_BPM),
                                 .qrs_reach = CTG_MAX_QRS_REACH};
    filter.intervals.spread = MATERNAL_SPREAD;
    bool done = ignored ? cancel(leads, ignored, FETAL_SHAPE, NULL, &low, error)
                        : ctg_buffer_clone(&low, &leads->band, error);
    if (done)
        ctg_buffer_band(&low, 0, MATERNAL_HZ);
    done = done && ctg_equalise(&low, error) &&
           ctg_whiten_leads(&low, &low, MATERNAL_FLOOR, &weighting.signal, NULL, &weighting.mixture,
                            error) &&
           ctg_weigh_by_noise(&weighting, &weighting.signal, MATERNAL_NOISE_S, NULL,
                              &leads->present, error) &&
           ctg_matched_filter_init(&filter, error) &&
           (seed ? ctg_refine_template(&filter, seed, mother, error)
                 : search_for_mother(&filter, mother, error));
    if (done) {
        if (mother->score < NOISE_SCORE + NOISE_SCORE_PER_S * (float)low.length / CTG_WORKING_HZ)
            mother->count = 0;
        ctg_centre_beats(mother, &low);
        ctg_validate_beats(mother, &filter, &low, NULL);
    }
    ctg_matched_filter_clear(&filter);
    ctg_noise_weighting_clear(&weighting);
    ctg_buffer_clear(&low);
    return done;
}

/*
 * `fetal` is what is known of the fetal ECG, and so is no part of the noise. `components` becomes
 * the signal whitened over leads alone, which keeps the shape of a beat. Either may be NULL.
 */
static bool weigh_residual(const ctg_qrs_leads *leads, const ctg_lead_buffer *rest,
                           const ctg_lead_buffer *fetal, const ctg_beat_sequence *mother,
                           ctg_noise_weighting *weighting, ctg_lead_buffer *components,
                           ctg_error *error) {
    ctg_lead_buffer noise = {0}, white_noise = {0};
    bool done = ctg_buffer_clone(&noise, rest, error);
    if (done && fetal)
        ctg_buffer_add(&noise, -1, fetal);
    done = done &&
           ctg_whiten_leads(rest, &noise, 1e-4, &weighting->signal, &white_noise,
                            &weighting->mixture, error) &&
           (!components || ctg_buffer_clone(components, &weighting->signal, error)) &&
           ctg_whiten_spectrum(&weighting->signal, &white_noise, error) &&
           ctg_weigh_by_noise(weighting, &white_noise, fetal ? FINAL_NOISE_S : FIRST_NOISE_S,
                              mother, &leads->present, error);
    ctg_buffer_clear(&noise);
    ctg_buffer_clear(&white_noise);
    return done;
}

/* The independent sources of the weighted signal, in two bands. */
static bool fetal_sources(const ctg_noise_weighting *weighting, ctg_lead_buffer *sources,
                          ctg_error *error) {
    const double bands_hz[][2] = {{0, 40}, {20, 70}};
    int size = weighting->signal.leads, length = weighting->signal.length;
    bool done = ctg_buffer_init(sources, (int)CTG_COUNT(bands_hz) * size, length, error);
    for (int b = 0; done && b < (int)CTG_COUNT(bands_hz); b++) {
        ctg_lead_buffer band = {0}, components = {0};
        done = ctg_buffer_clone(&band, &weighting->weighted, error);
        if (done)
            ctg_buffer_band(&band, bands_hz[b][0], bands_hz[b][1]);
        done = done && ctg_normalise_power(&band, 1, error) &&
               ctg_independent_sources(&band, &components, error);
        for (int c = 0; done && c < size; c++)
            ctg_add_scaled(ctg_buffer_lead(sources, b * size + c), 1,
                           ctg_buffer_lead(&components, c), length);
        ctg_buffer_clear(&band);
        ctg_buffer_clear(&components);
    }
    return done && ctg_normalise_power(sources, NORMALISING_S, error);
}

bool ctg_detect_fetus(const ctg_qrs_leads *leads, const ctg_beat_sequence *mother,
                      const ctg_beat_sequence *seed, ctg_lead_buffer *rest,
                      ctg_beat_sequence *found, ctg_error *error) {
    ctg_lead_buffer sources = {0};
    ctg_noise_weighting weighting = {0};
    ctg_matched_filter filter = {.weighting = &weighting,
                                 .intervals = leads->fetal_intervals,
                                 .qrs_reach = FETAL_SHAPE.qrs_reach};
    for (int i = 0; i < CTG_SEARCH_RESULTS; i++)
        found[i].count = 0;
    bool done = cancel(leads, mother, MATERNAL_SHAPE, NULL, rest, error) &&
                weigh_residual(leads, rest, NULL, mother, &weighting, NULL, error) &&
                ctg_matched_filter_init(&filter, error) &&
                (seed ? ctg_refine_template(&filter, seed, found, error)
                      : fetal_sources(&weighting, &sources, error) &&
                            ctg_search_template(&filter, &sources, found, error));
    ctg_matched_filter_clear(&filter);
    ctg_noise_weighting_clear(&weighting);
    ctg_buffer_clear(&sources);
    return done;
}

enum { TRAIT_REACH = 40, TRAIT_WIDTH = 2 * TRAIT_REACH + 1 };

/*
 * Makes two means, each of half the beats, in which a beat that is louder than most counts for
 * less. Returns a beat's median energy, noise included.
 */
static float half_means(const ctg_beat_sequence *sequence, const float *lead,
                        float halves[2][TRAIT_WIDTH]) {
    float energies[CTG_MAX_DETECTIONS];
    double sorted[CTG_MAX_DETECTIONS];
    for (int i = 0; i < sequence->count; i++) {
        const float *beat = lead + (int)sequence->items[i].at - TRAIT_REACH;
        sorted[i] = energies[i] = ctg_inner_product(beat, beat, TRAIT_WIDTH);
    }
    float usual = ctg_quantile_or_zero(sorted, sequence->count, 0.5);
    for (int i = 0; i < sequence->count; i++)
        if (!sequence->items[i].is_odd)
            ctg_add_shifted(halves[i / 2 % 2],
                            (energies[i] > usual ? usual / energies[i] : 1) * 2 /
                                (float)sequence->count,
                            lead, sequence->items[i].at - TRAIT_REACH, TRAIT_WIDTH);
    return usual;
}

/* The width is taken chiefly from the leads in which the beats stand above the noise. */
static ctg_qrs_traits traits_of(const ctg_beat_sequence *sequence, const ctg_lead_buffer *signal) {
    double energy = 0, clear_power = 0, clear_slope_power = 0;
    for (int c = 0; c < signal->leads; c++) {
        /* The product of the two halves is free of the noise that is in each. */
        float halves[2][TRAIT_WIDTH] = {{0}};
        double usual = half_means(sequence, ctg_buffer_lead(signal, c), halves), power = 0,
               slope_power = 0;
        for (int k = 1; k < TRAIT_WIDTH; k++) {
            power += halves[0][k] * halves[1][k];
            slope_power += (halves[0][k] - halves[0][k - 1]) * (halves[1][k] - halves[1][k - 1]);
        }
        if (!(power > 0 && slope_power > 0 && usual > 0))
            continue;
        energy += power;
        clear_power += power * power / (usual * usual);
        clear_slope_power += slope_power * power / (usual * usual);
    }
    float interval = ctg_usual_interval(sequence, 0, CTG_MAX_DETECTIONS);
    if (!(energy > 0 && interval > 0))
        return (ctg_qrs_traits){0};
    return (ctg_qrs_traits){
        60 * CTG_WORKING_HZ / interval,
        (float)(sqrt(clear_slope_power / clear_power) * CTG_WORKING_HZ / (2 * M_PI)),
        (float)sqrt(energy)};
}

/* Cancels the mother again, now that the fetal beats need not bend her waveform. */
bool ctg_refine_candidate(const ctg_qrs_leads *leads, const ctg_lead_buffer *rest,
                          ctg_candidate *candidate, ctg_error *error) {
    ctg_beat_sequence *fetus = &candidate->fetus, mother = candidate->mother;
    ctg_lead_buffer fetal = {0}, better_rest = {0}, components = {0};
    ctg_noise_weighting weighting = {0};
    ctg_matched_filter filter = {.weighting = &weighting,
                                 .intervals = leads->fetal_intervals,
                                 .qrs_reach = FETAL_SHAPE.qrs_reach};
    for (int i = 0; i < mother.count; i++)
        mother.items[i].may_hide = ctg_is_beat_due(fetus, mother.items[i].at, MATERNAL_SHAPE.after);
    bool done =
        ctg_fit_waveform(rest, &leads->present, fetus, FETAL_SHAPE, &fetal, error) &&
        cancel(leads, &mother, MATERNAL_SHAPE, &fetal, &better_rest, error) &&
        weigh_residual(leads, &better_rest, &fetal, &mother, &weighting, &components, error) &&
        ctg_matched_filter_init(&filter, error) &&
        ctg_redetect_beats(&filter, true, fetus, error) &&
        ctg_redetect_beats(&filter, true, fetus, error);
    if (done) {
        ctg_centre_beats(fetus, &better_rest);
        ctg_validate_beats(fetus, &filter, &better_rest, &mother);
        candidate->maternal = traits_of(&mother, &leads->band);
        /* Interference that the leads share would hide the width, but the size must compare with
         * hers. */
        candidate->fetal = traits_of(fetus, &components);
        candidate->fetal.size = traits_of(fetus, &better_rest).size;
        candidate->recorded = (float)ctg_recorded_samples(&leads->present, 0, rest->length);
    }
    ctg_matched_filter_clear(&filter);
    ctg_noise_weighting_clear(&weighting);
    ctg_buffer_clear(&fetal);
    ctg_buffer_clear(&better_rest);
    ctg_buffer_clear(&components);
    return done;
}
