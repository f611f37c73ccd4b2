/*
 * A moving fetus adds its muscles' activity, stretches the skin over the limb, and turns its heart.
 * The mother tenses her muscles and drags on every electrode. Both muscles have the same spectrum.
 */
#include "synth/electrode_motion.h"

#include "core/array.h"
#include "synth/coloured_noise.h"
#include "synth/labour.h"
#include "synth/motion.h"

static const double MUSCLE_HZ = 60, SKIN_HZ = 3, SKIN_TOP_HZ = 10, UTERINE_HZ = 0.5,
                    UTERINE_Q = 1.5, UTERINE_TOP_HZ = 4;
static const double PUSH_UV = 40, PUSH_REACH = 0.4; /* The skin's potential, over a limb. */
static const double ARTEFACT_UV = 200, ARTEFACT_COMMON_SHARE = 0.7;
static const double TENSING = 5; /* What her motion adds to her muscle noise, as a multiple. */
static const double UTERINE_UV = 60, UTERINE_TENSING = 1;

/* A roll leaves the heart turned. In any other motion it swings back. */
static const double LEAST_DEGREES[] = {0, 15, 3, 2, 5, 2}, MOST_DEGREES[] = {3, 60, 12, 8, 15, 8};

/* The potentials of stretched skin and of the uterus have next to nothing in the muscles' band. */
typedef struct {
    ctg_coloured_noise noise;
    ctg_biquad low_pass;
} slow_noise;

typedef struct {
    ctg_motion_schedule mover;
    gsl_rng *rng;
    ctg_vector3 axes[3]; /* Where its last roll left it. */
    ctg_vector3 turn_axis;
    double full_radians, radians;
    bool is_rolling;
    ctg_vector3 field[CTG_MAX_ELECTRODES]; /* Of the muscles at work. */
    double skin_uv[CTG_MAX_ELECTRODES];
    ctg_coloured_noise muscle[3];
    slow_noise skin;
} body;

struct ctg_electrode_motion {
    ctg_electrode_layout layout;
    body bodies[CTG_MAX_FETUSES + 1];
    slow_noise motion_artefacts[CTG_MAX_ELECTRODES], uterine[CTG_MAX_ELECTRODES];
    ctg_events contractions;
    size_t next_contraction;
    gsl_rng *uterine_rng;
};

void ctg_electrode_motion_free(ctg_electrode_motion *motion) {
    if (!motion)
        return;
    for (size_t b = 0; b < CTG_COUNT(motion->bodies); b++) {
        free(motion->bodies[b].mover.items);
        gsl_rng_free(motion->bodies[b].rng);
    }
    ctg_events_clear(&motion->contractions);
    gsl_rng_free(motion->uterine_rng);
    free(motion);
}

ctg_electrode_motion *ctg_electrode_motion_new(const ctg_physiology_options *options,
                                               const ctg_electrode_layout *layout,
                                               ctg_error *error) {
    ctg_electrode_motion *motion = ctg_allocate(1, sizeof *motion, error);
    if (!motion)
        return NULL;
    motion->layout = *layout;
    motion->uterine_rng = ctg_random_new(options->seed, "womb", 0, error);
    bool done = motion->uterine_rng && ctg_add_contractions(options, &motion->contractions, error);
    slow_noise skin = {ctg_band_noise(SKIN_HZ, layout->rate_hz),
                       ctg_biquad_lowpass(SKIN_TOP_HZ, CTG_Q_BUTTERWORTH, layout->rate_hz)};
    slow_noise uterine = {
        ctg_filtered_noise(ctg_biquad_bandpass(UTERINE_HZ, UTERINE_Q, layout->rate_hz),
                           (size_t)(10 * layout->rate_hz)),
        ctg_biquad_lowpass(UTERINE_TOP_HZ, CTG_Q_BUTTERWORTH, layout->rate_hz)};
    for (size_t c = 0; c < layout->count; c++) {
        motion->motion_artefacts[c] = skin;
        motion->uterine[c] = uterine;
    }
    for (size_t b = 0; done && b < CTG_COUNT(motion->bodies); b++) {
        body *mover = &motion->bodies[b];
        mover->axes[0].x = mover->axes[1].y = mover->axes[2].z = 1;
        mover->skin = skin;
        for (size_t a = 0; a < 3; a++)
            mover->muscle[a] = ctg_band_noise(MUSCLE_HZ, layout->rate_hz);
        mover->rng = ctg_random_new(options->seed, "limbs", b, error);
        done = mover->rng && ctg_plan_motion(options, b, &mover->mover, error);
    }
    if (done)
        return motion;
    ctg_electrode_motion_free(motion);
    return NULL;
}

static double next_slow(slow_noise *slow, gsl_rng *rng) {
    return ctg_biquad_step(&slow->low_pass, ctg_next_noise(&slow->noise, rng));
}

static ctg_vector3 minus(ctg_vector3 a, ctg_vector3 b) {
    return (ctg_vector3){a.x - b.x, a.y - b.y, a.z - b.z};
}

/* A limb kicks close to the wall. The trunk lies deeper, and is felt more widely. */
static void place_muscles(body *fetus, const ctg_electrode_layout *layout, ctg_motion_type type) {
    ctg_vector3 place;
    place.x = ctg_random_uniform(fetus->rng, -0.45, 0.45);
    place.y = ctg_random_uniform(fetus->rng, 0.1, 0.35) + (type == CTG_KICK ? 0.25 : 0);
    place.z = ctg_random_uniform(fetus->rng, -0.45, 0.45);
    double power = 0;
    for (size_t c = 0; c < layout->count; c++) {
        ctg_vector3 at = layout->places[c];
        fetus->field[c] = minus(ctg_lead_field(place, at), ctg_lead_field(place, layout->back));
        power += ctg_vector3_dot(fetus->field[c], fetus->field[c]) / (double)layout->count;
        double apart = hypot(at.x - place.x, at.z - place.z) / PUSH_REACH;
        fetus->skin_uv[c] = PUSH_UV * exp(-apart * apart / 2);
    }
    double gain = layout->fetal_muscle_uv / sqrt(power);
    for (size_t c = 0; c < layout->count; c++) {
        ctg_vector3 field = fetus->field[c];
        fetus->field[c] = (ctg_vector3){gain * field.x, gain * field.y, gain * field.z};
    }
}

/* Returns the motion under way, if any, having turned the body with it. */
static const ctg_motion *move(body *mover, double time_s, bool *is_new) {
    const ctg_motion *motion = ctg_motion_at(&mover->mover, time_s, is_new);
    if (!motion) {
        for (size_t a = 0; mover->is_rolling && a < 3; a++)
            mover->axes[a] = ctg_vector3_rotate(mover->axes[a], mover->turn_axis, mover->radians);
        mover->is_rolling = false;
        mover->radians = 0;
        return NULL;
    }
    if (*is_new) {
        mover->is_rolling = motion->type == CTG_ROLL;
        mover->turn_axis = ctg_random_direction(mover->rng);
        mover->full_radians =
            M_PI / 180 *
            ctg_random_uniform(mover->rng, LEAST_DEGREES[motion->type], MOST_DEGREES[motion->type]);
    }
    double progress = (time_s - motion->start_s) / (motion->end_s - motion->start_s);
    mover->radians =
        mover->full_radians * (1 - cos((mover->is_rolling ? 1 : 2) * M_PI * progress)) / 2;
    return motion;
}

static void add_fetus(body *fetus, const ctg_electrode_layout *layout, double time_s,
                      double *added_uv) {
    bool is_new;
    const ctg_motion *motion = move(fetus, time_s, &is_new);
    if (!motion)
        return;
    if (is_new)
        place_muscles(fetus, layout, motion->type);
    ctg_vector3 moment;
    moment.x = ctg_next_noise(&fetus->muscle[0], fetus->rng);
    moment.y = ctg_next_noise(&fetus->muscle[1], fetus->rng);
    moment.z = ctg_next_noise(&fetus->muscle[2], fetus->rng);
    double amplitude = ctg_motion_amplitude(motion, time_s),
           push = next_slow(&fetus->skin, fetus->rng);
    for (size_t c = 0; c < layout->count; c++)
        added_uv[c] +=
            amplitude * (ctg_vector3_dot(fetus->field[c], moment) + push * fetus->skin_uv[c]);
}

/* Returns the amplitude of her motion. */
static double add_mother(ctg_electrode_motion *model, double time_s, double *added_uv) {
    body *mother = &model->bodies[CTG_THE_MOTHER];
    bool is_new;
    const ctg_motion *motion = move(mother, time_s, &is_new);
    if (!motion)
        return 0;
    for (size_t c = 0; is_new && c < model->layout.count; c++)
        mother->skin_uv[c] = ARTEFACT_UV * ctg_random_uniform(mother->rng, 0.5, 1.5);
    double amplitude = ctg_motion_amplitude(motion, time_s);
    double common = sqrt(ARTEFACT_COMMON_SHARE) * next_slow(&mother->skin, mother->rng);
    for (size_t c = 0; c < model->layout.count; c++) {
        double own =
            sqrt(1 - ARTEFACT_COMMON_SHARE) * next_slow(&model->motion_artefacts[c], mother->rng);
        added_uv[c] += amplitude * mother->skin_uv[c] * (common + own);
    }
    return amplitude;
}

/* Returns how far the uterus is contracted, from 0 to 1. */
static double add_uterine(ctg_electrode_motion *model, double time_s, double *added_uv) {
    const ctg_events *spans = &model->contractions;
    while (model->next_contraction < spans->count &&
           spans->items[model->next_contraction].end_s <= time_s)
        model->next_contraction++;
    if (model->next_contraction == spans->count ||
        time_s < spans->items[model->next_contraction].start_s)
        return 0;
    double shape = ctg_event_shape(&spans->items[model->next_contraction], time_s);
    for (size_t c = 0; c < model->layout.count; c++)
        added_uv[c] += shape * UTERINE_UV * next_slow(&model->uterine[c], model->uterine_rng);
    return shape;
}

double ctg_electrode_motion_step(ctg_electrode_motion *motion, double time_s, double *added_uv) {
    memset(added_uv, 0, motion->layout.count * sizeof *added_uv);
    for (size_t f = 0; f < CTG_MAX_FETUSES; f++)
        add_fetus(&motion->bodies[f], &motion->layout, time_s, added_uv);
    double amplitude = add_mother(motion, time_s, added_uv);
    return 1 + TENSING * amplitude + UTERINE_TENSING * add_uterine(motion, time_s, added_uv);
}

ctg_vector3 ctg_electrode_motion_rotate(const ctg_electrode_motion *motion, size_t who,
                                        ctg_vector3 moment) {
    const body *mover = &motion->bodies[who];
    const ctg_vector3 *axes = mover->axes;
    ctg_vector3 lying = {moment.x * axes[0].x + moment.y * axes[1].x + moment.z * axes[2].x,
                         moment.x * axes[0].y + moment.y * axes[1].y + moment.z * axes[2].y,
                         moment.x * axes[0].z + moment.y * axes[1].z + moment.z * axes[2].z};
    return mover->radians == 0 ? lying
                               : ctg_vector3_rotate(lying, mover->turn_axis, mover->radians);
}
