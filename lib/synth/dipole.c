/* The heart as a single current dipole in a uniform, unbounded conductor. Its waves are Gaussian in
 * time, as in the ECG model of McSharry et al. (2003). Their sizes and times were chosen by hand.
 */
#include "synth/dipole.h"

#include <math.h>

#include "core/array.h"

static const double BEFORE_S = 0.3, AFTER_S = 0.8; /* How far a beat's waves reach. */
static const double REACH_WIDTHS = 5;

/* A Gaussian wave. Times are an adult's, from the start of the ventricles' excitation. */
typedef struct {
    double centre_s, width_s;
    ctg_vector3 moment;
    bool is_recovery; /* The T wave, which comes later in a longer cycle. */
} wave;

static const wave NORMAL_WAVES[] = {
    {-0.115, 0.022, {0.06, -0.02, -0.08}, false}, /* P */
    {0.018, 0.008, {-0.15, 0.18, 0.05}, false},   /* Q */
    {0.042, 0.010, {0.72, 0.10, -0.68}, false},   /* R */
    {0.066, 0.009, {-0.12, -0.38, 0.25}, false},  /* S */
    {0.290, 0.045, {0.16, 0.12, -0.10}, true},    /* T */
};
/* Excitation that starts in a ventricle spreads slowly, along another axis and with no P wave. */
static const wave VENTRICULAR_WAVES[] = {
    {0.050, 0.018, {0.55, -0.85, -0.45}, false},
    {0.100, 0.020, {-0.35, 0.30, 0.50}, false},
    {0.310, 0.055, {-0.15, 0.22, 0.12}, true},
};

static const double ADULT_INTERVAL_S = 0.8, FETAL_INTERVAL_S = 0.43;
static const double FETAL_TIME_SCALE = 0.5, FETAL_RECOVERY_TIME_SCALE = 0.65;
static const double FETAL_RECOVERY_SIZE = 0.5;

double ctg_vector3_dot(ctg_vector3 a, ctg_vector3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static ctg_vector3 plus(ctg_vector3 a, double scale, ctg_vector3 b) {
    return (ctg_vector3){a.x + scale * b.x, a.y + scale * b.y, a.z + scale * b.z};
}

ctg_vector3 ctg_vector3_rotate(ctg_vector3 vector, ctg_vector3 axis, double radians) {
    ctg_vector3 across = {axis.y * vector.z - axis.z * vector.y,
                          axis.z * vector.x - axis.x * vector.z,
                          axis.x * vector.y - axis.y * vector.x};
    double cosine = cos(radians);
    ctg_vector3 turned = plus(plus((ctg_vector3){0}, cosine, vector), sin(radians), across);
    return plus(turned, ctg_vector3_dot(axis, vector) * (1 - cosine), axis);
}

ctg_vector3 ctg_random_direction(gsl_rng *rng) {
    double z = ctg_random_uniform(rng, -1, 1), angle = ctg_random_uniform(rng, 0, 2 * M_PI);
    return (ctg_vector3){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
}

ctg_vector3 ctg_lead_field(ctg_vector3 source, ctg_vector3 electrode) {
    ctg_vector3 path = plus(electrode, -1, source);
    return plus((ctg_vector3){0}, pow(ctg_vector3_dot(path, path), -1.5), path);
}

static ctg_vector3 add_beat(ctg_vector3 moment, const ctg_beat *beat, bool is_fetal,
                            double time_s) {
    bool is_ventricular = beat->label == 'V';
    const wave *waves = is_ventricular ? VENTRICULAR_WAVES : NORMAL_WAVES;
    size_t count = is_ventricular ? CTG_COUNT(VENTRICULAR_WAVES) : CTG_COUNT(NORMAL_WAVES);
    double usual_s = is_fetal ? FETAL_INTERVAL_S : ADULT_INTERVAL_S;
    double cycle = isnan(beat->rr_ms) ? 1 : fmin(beat->rr_ms / 1000 / usual_s, 2);
    for (size_t w = 0; w < count; w++) {
        double stretch = is_fetal ? FETAL_TIME_SCALE : 1, size = 1;
        if (waves[w].is_recovery) {
            stretch = (is_fetal ? FETAL_RECOVERY_TIME_SCALE : 1) * sqrt(cycle);
            size = is_fetal ? FETAL_RECOVERY_SIZE : 1;
        }
        double widths = ((time_s - beat->time_s) / stretch - waves[w].centre_s) / waves[w].width_s;
        if (fabs(widths) < REACH_WIDTHS)
            moment = plus(moment, size * exp(-widths * widths / 2), waves[w].moment);
    }
    return moment;
}

ctg_vector3 ctg_dipole_moment(ctg_dipole *dipole, double time_s) {
    const ctg_beats *beats = dipole->beats;
    while (dipole->first_beat < beats->count &&
           beats->items[dipole->first_beat].time_s < time_s - AFTER_S)
        dipole->first_beat++;
    ctg_vector3 moment = {0};
    for (size_t i = dipole->first_beat;
         i < beats->count && beats->items[i].time_s < time_s + BEFORE_S; i++)
        moment = add_beat(moment, &beats->items[i], dipole->is_fetal, time_s);
    return moment;
}
