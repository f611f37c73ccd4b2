#include "ecg/fetal_qrs.h"

#include <math.h>

#include "core/array.h"
#include "ecg/candidate_score.h"
#include "ecg/condition.h"
#include "ecg/review.h"
#include "ecg/search.h"
#include "ecg/waveform.h"

static const ctg_waveform_shape MATERNAL_SHAPE = {
    .before = 130, .after = 230, .qrs_reach = 40, .rank = 3};
static const ctg_waveform_shape FETAL_SHAPE = {.before = 40, .after = 40, .qrs_reach = 20};
static const double MOTHER_MIN_BPM = 35, MOTHER_MAX_BPM = 190;
static const float MATERNAL_SPREAD = 0.04f; /* Her intervals change more, as she breathes. */

static const double LOWEST_HZ = 7.0; /* Below this lie wander and most of the P and T waves. */
static const double HIGHEST_HZ = 110.0;
static const double MATERNAL_HZ =
    22.0; /* Her QRS complex is mostly below this, and a fetal one above. */
static const double MATERNAL_FLOOR = 0.2; /* Whitening further would raise the fetus to her size. */
static const double MATERNAL_NOISE_S = 2.0;
static const double FIRST_NOISE_S =
    0.3; /* Reach of the noise estimate, while the fetal beats are in it. */
static const double FINAL_NOISE_S = 0.2;
static const double GUIDE_LEVEL_S = 0.5;

typedef struct {
    const ctg_lead_buffer *present;
    ctg_lead_buffer band; /* The leads, in the band of the QRS complexes. */
    ctg_rhythm fetal_rhythm;
} scene;

/* Makes `rest` the scene less the waveform of `sequence`, as fitted with `other` taken out. */
static bool cancel(const scene *view, const ctg_beat_sequence *sequence, ctg_waveform_shape shape,
                   const ctg_lead_buffer *other, ctg_lead_buffer *rest, ctg_error *error) {
    ctg_lead_buffer waveform = {0};
    if (!ctg_buffer_clone(rest, &view->band, error))
        return false;
    if (other)
        ctg_buffer_add(rest, -1, other);
    bool done = ctg_waveform(rest, view->present, sequence, shape, &waveform, error);
    if (done)
        ctg_buffer_add(rest, -1, &waveform);
    if (done && other)
        ctg_buffer_add(rest, 1, other);
    ctg_buffer_clear(&waveform);
    return done;
}

static bool find_mother(const scene *view, const ctg_lead_buffer *signal, ctg_beat_sequence *mother,
                        ctg_error *error) {
    ctg_lead_buffer low = {0}, guides = {0};
    ctg_field field = {0};
    ctg_matcher matcher = {.field = &field,
                           .rhythm = ctg_rhythm_between(MOTHER_MIN_BPM, MOTHER_MAX_BPM),
                           .qrs_reach = CTG_MAX_QRS_REACH};
    matcher.rhythm.spread = MATERNAL_SPREAD;
    bool done = ctg_buffer_clone(&low, signal, error);
    if (done)
        ctg_buffer_band(&low, 0, MATERNAL_HZ);
    done =
        done && ctg_equalise(&low, error) &&
        ctg_whiten_leads(&low, &low, MATERNAL_FLOOR, &field.signal, NULL, &field.mixture, error) &&
        ctg_field_weigh(&field, &field.signal, MATERNAL_NOISE_S, NULL, view->present, error) &&
        ctg_buffer_clone(&guides, &field.signal, error);
    guides.leads = ctg_min_int(guides.leads, 2);
    done = done && ctg_level(&guides, 2, error) && ctg_matcher_init(&matcher, error) &&
           ctg_search(&matcher, &guides, mother, error);
    if (done && !ctg_stands_out(mother, low.length))
        mother->count = 0;
    if (done) {
        ctg_centre(mother, &low);
        ctg_review(mother, &matcher, &low, NULL);
    }
    ctg_matcher_clear(&matcher);
    ctg_field_clear(&field);
    ctg_buffer_clear(&guides);
    ctg_buffer_clear(&low);
    return done;
}

/* `fetal`, which may be NULL, is what is known of the fetal ECG, and so is no part of the noise. */
static bool fetal_field(const scene *view, const ctg_lead_buffer *rest,
                        const ctg_lead_buffer *fetal, const ctg_beat_sequence *mother,
                        ctg_field *field, ctg_error *error) {
    ctg_lead_buffer noise = {0}, white_noise = {0};
    bool done = ctg_buffer_clone(&noise, rest, error);
    if (done && fetal)
        ctg_buffer_add(&noise, -1, fetal);
    done = done &&
           ctg_whiten_leads(rest, &noise, 1e-4, &field->signal, &white_noise, &field->mixture,
                            error) &&
           ctg_whiten_spectrum(&field->signal, &white_noise, error) &&
           ctg_field_weigh(field, &white_noise, fetal ? FINAL_NOISE_S : FIRST_NOISE_S, mother,
                           view->present, error);
    ctg_buffer_clear(&noise);
    ctg_buffer_clear(&white_noise);
    return done;
}

/* The independent sources of the field, in two bands. */
static bool fetal_guides(const ctg_field *field, ctg_lead_buffer *guides, ctg_error *error) {
    const double bands_hz[][2] = {{0, 40}, {20, 70}};
    int size = field->signal.leads, length = field->signal.length;
    bool done = ctg_buffer_init(guides, (int)CTG_COUNT(bands_hz) * size, length, error);
    for (int b = 0; done && b < (int)CTG_COUNT(bands_hz); b++) {
        ctg_lead_buffer band = {0}, sources = {0};
        done = ctg_buffer_clone(&band, &field->weighted, error);
        if (done)
            ctg_buffer_band(&band, bands_hz[b][0], bands_hz[b][1]);
        done =
            done && ctg_level(&band, 1, error) && ctg_independent_sources(&band, &sources, error);
        for (int c = 0; done && c < size; c++)
            ctg_add_scaled(ctg_buffer_lead(guides, b * size + c), 1, ctg_buffer_lead(&sources, c),
                           length);
        ctg_buffer_clear(&band);
        ctg_buffer_clear(&sources);
    }
    return done && ctg_level(guides, GUIDE_LEVEL_S, error);
}

static bool find_fetus(const scene *view, const ctg_beat_sequence *mother, ctg_lead_buffer *rest,
                       ctg_beat_sequence *fetus, ctg_error *error) {
    ctg_lead_buffer guides = {0};
    ctg_field field = {0};
    ctg_matcher matcher = {
        .field = &field, .rhythm = view->fetal_rhythm, .qrs_reach = FETAL_SHAPE.qrs_reach};
    bool done = cancel(view, mother, MATERNAL_SHAPE, NULL, rest, error) &&
                fetal_field(view, rest, NULL, mother, &field, error) &&
                fetal_guides(&field, &guides, error) && ctg_matcher_init(&matcher, error) &&
                ctg_search(&matcher, &guides, fetus, error);
    ctg_matcher_clear(&matcher);
    ctg_field_clear(&field);
    ctg_buffer_clear(&guides);
    return done;
}

/* Cancels the mother again, now that the fetal beats need not bend her waveform. */
static bool refine_fetus(const scene *view, const ctg_beat_sequence *mother, ctg_lead_buffer *rest,
                         ctg_beat_sequence *fetus, ctg_error *error) {
    ctg_lead_buffer fetal = {0};
    ctg_field field = {0};
    ctg_matcher matcher = {
        .field = &field, .rhythm = view->fetal_rhythm, .qrs_reach = FETAL_SHAPE.qrs_reach};
    bool done = ctg_waveform(rest, view->present, fetus, FETAL_SHAPE, &fetal, error);
    ctg_buffer_clear(rest);
    ctg_beat_sequence wary = *mother;
    for (int i = 0; i < wary.count; i++)
        wary.items[i].may_hide = ctg_is_beat_due(fetus, wary.items[i].at, MATERNAL_SHAPE.after);
    done = done && cancel(view, &wary, MATERNAL_SHAPE, &fetal, rest, error) &&
           fetal_field(view, rest, &fetal, mother, &field, error) &&
           ctg_matcher_init(&matcher, error) && ctg_match_again(&matcher, true, fetus, error) &&
           ctg_match_again(&matcher, true, fetus, error);
    if (done) {
        ctg_centre(fetus, rest);
        ctg_review(fetus, &matcher, rest, mother);
    }
    ctg_matcher_clear(&matcher);
    ctg_field_clear(&field);
    ctg_buffer_clear(&fetal);
    return done;
}

/* Sets `mother` to a heart that lies behind `front` and is more like a mother's, if there is one.
 */
static bool look_behind(const scene *view, const ctg_beat_sequence *front,
                        ctg_beat_sequence *mother, bool *is_found, ctg_error *error) {
    ctg_beat_sequence behind = {0};
    ctg_lead_buffer rest = {0};
    bool done = cancel(view, front, FETAL_SHAPE, NULL, &rest, error) &&
                find_mother(view, &rest, &behind, error);
    *is_found = done && ctg_fetal_likeness(ctg_traits_of(&behind, &rest)) <
                            ctg_fetal_likeness(ctg_traits_of(front, &view->band));
    if (*is_found)
        *mother = behind;
    ctg_buffer_clear(&rest);
    return done;
}

/*
 * In some leads the fetal beats are the larger, and the first heart found is the fetus's or a blend
 * of both. Clears `is_sure` if it may be so and no other heart is found.
 */
static bool identify_mother(const scene *view, ctg_beat_sequence *mother, bool *is_sure,
                            ctg_error *error) {
    if (!find_mother(view, &view->band, mother, error))
        return false;
    *is_sure = !ctg_may_be_fetal(ctg_traits_of(mother, &view->band));
    if (*is_sure)
        return true;
    const ctg_beat_sequence none = {0};
    ctg_beat_sequence narrow;
    ctg_lead_buffer rest = {0};
    bool done = find_fetus(view, &none, &rest, &narrow, error) &&
                look_behind(view, &narrow, mother, is_sure, error);
    ctg_buffer_clear(&rest);
    return done;
}

/* Sets `is_rival` if what it finds and rejects is a heart more like a mother's than `mother`. */
static bool identify_fetus(const scene *view, const ctg_beat_sequence *mother,
                           ctg_beat_sequence *fetus, bool *is_rival, ctg_error *error) {
    ctg_lead_buffer rest = {0};
    bool done = find_fetus(view, mother, &rest, fetus, error) &&
                refine_fetus(view, mother, &rest, fetus, error);
    *is_rival = false;
    if (done && !ctg_is_fetus(fetus, &rest, mother, &view->band)) {
        *is_rival = mother->count > 0 && ctg_stands_out(fetus, rest.length) &&
                    ctg_fetal_likeness(ctg_traits_of(fetus, &rest)) <
                        ctg_fetal_likeness(ctg_traits_of(mother, &view->band));
        fetus->count = 0;
    }
    ctg_buffer_clear(&rest);
    return done;
}

static bool identify_both(const scene *view, ctg_beat_sequence *mother, ctg_beat_sequence *fetus,
                          ctg_error *error) {
    bool is_sure, is_rival;
    if (!identify_mother(view, mother, &is_sure, error) ||
        !identify_fetus(view, mother, fetus, &is_rival, error))
        return false;
    if (is_rival) {
        ctg_beat_sequence other;
        bool is_found;
        if (!look_behind(view, mother, &other, &is_found, error) ||
            (is_found && !identify_fetus(view, &other, fetus, &is_rival, error)))
            return false;
        if (fetus->count > 0)
            *mother = other;
    }
    /* A lone heart that could be either is given as neither. */
    if (!is_sure && fetus->count == 0)
        mother->count = 0;
    return true;
}

bool ctg_find_hearts(const ctg_lead_buffer *leads, const ctg_lead_buffer *present, double min_bpm,
                     double max_bpm, ctg_hearts *hearts, ctg_error *error) {
    scene view = {.present = present, .fetal_rhythm = ctg_rhythm_between(min_bpm, max_bpm)};
    if (!ctg_buffer_clone(&view.band, leads, error))
        return false;
    ctg_buffer_band(&view.band, LOWEST_HZ, HIGHEST_HZ);
    ctg_blank(&view.band, present);
    bool done = ctg_equalise(&view.band, error) &&
                identify_both(&view, &hearts->mother, &hearts->fetus, error);
    ctg_buffer_clear(&view.band);
    return done;
}
