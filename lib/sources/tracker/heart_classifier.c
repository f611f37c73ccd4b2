/*
 * A slow rhythm alone is the fetus's. It becomes the mother's once an unrelated one at a fetal rate
 * has kept up beside it, and stays hers for as long as it goes on, with or without the fetus.
 * The constants were set on simulation, as no real recording of both hearts was at hand.
 */
#include "sources/tracker/heart_classifier.h"

#include "core/array.h"

enum { PAST_ROWS = 120 };

/* To know the mother takes this many rows of two rhythms among those past and foreseen, and this
 * share of as many as hold hers alone. */
static const double CONFIRMING_SHARE = 0.25;
static const int CONFIRMING_ROWS = 20;
static const int LIVE_CONFIRMING_ROWS = 8;
/* Her rate is remembered this long unheard, and known again within this share. */
static const int MEMORY_ROWS = 240;
static const double MATERNAL_SPREAD = 0.12;
static const double MATERNAL_UPDATE = 0.02;
/* Two readings this close are of one rhythm, or of its harmonic. */
static const double SAME_SPREAD = 0.05;
static const double HARMONIC_SPREAD = 0.03;
/* A course of the rate is unbroken across a step of this share and a gap of this many rows. */
static const double COURSE_STEP = 0.15;
static const int COURSE_GAP_ROWS = 16;

struct ctg_heart_classifier {
    double usual_min_bpm;
    ctg_row_estimates *estimates; /* The latest `kept`, in a ring. */
    int64_t kept, count, look_ahead;
    double mother_bpm; /* NaN unless she is known. */
    int64_t mother_row;
    double fetal_bpm; /* The last rate given. */
    int64_t fetal_row;
    int64_t usual_rows; /* At a usual rate or above, in its unbroken course. */
    double top_bpm;     /* The highest rate of that course. */
};

ctg_heart_classifier *ctg_heart_classifier_new(const ctg_pulse_profile *profile, int look_ahead,
                                               ctg_error *error) {
    ctg_heart_classifier *classifier = ctg_allocate(1, sizeof *classifier, error);
    if (!classifier)
        return NULL;
    *classifier = (ctg_heart_classifier){.usual_min_bpm = profile->usual_min_bpm,
                                         .kept = PAST_ROWS + look_ahead + 1,
                                         .look_ahead = look_ahead,
                                         .mother_bpm = NAN,
                                         .fetal_bpm = NAN};
    classifier->estimates =
        ctg_allocate((size_t)classifier->kept, sizeof(ctg_row_estimates), error);
    if (classifier->estimates)
        return classifier;
    ctg_heart_classifier_free(classifier);
    return NULL;
}

void ctg_heart_classifier_free(ctg_heart_classifier *classifier) {
    if (!classifier)
        return;
    free(classifier->estimates);
    free(classifier);
}

/* False if either is NaN. */
static bool near(double bpm, double other_bpm, double spread) {
    return fabs(bpm - other_bpm) <= spread * other_bpm;
}

/* A slow heart's own bursts repeat at multiples of its rate, and a fast heart at fractions. */
static bool related(double bpm, double slow_bpm) {
    double halves = round(2 * bpm / slow_bpm);
    return near(bpm, slow_bpm, SAME_SPREAD) || near(bpm, halves * slow_bpm / 2, HARMONIC_SPREAD);
}

static bool shows_second_rhythm(const ctg_heart_classifier *classifier,
                                const ctg_row_estimates *estimates) {
    (void)classifier;
    return !isnan(estimates->slow_bpm + estimates->residual.bpm) &&
           !related(estimates->residual.bpm, estimates->slow_bpm);
}

static bool shows_two_hearts(const ctg_heart_classifier *classifier,
                             const ctg_row_estimates *estimates) {
    return estimates->slow_bpm < classifier->usual_min_bpm &&
           shows_second_rhythm(classifier, estimates);
}

static bool shows_fetus_in_residual(const ctg_heart_classifier *classifier,
                                    const ctg_row_estimates *estimates) {
    return estimates->residual.bpm >= classifier->usual_min_bpm &&
           shows_two_hearts(classifier, estimates);
}

/* The mixture's estimator must agree, as the maternal estimator may take two bursts of a very slow
 * heart for beats. */
static bool shows_two_slow_hearts(const ctg_heart_classifier *classifier,
                                  const ctg_row_estimates *estimates) {
    return estimates->residual.bpm < classifier->usual_min_bpm &&
           near(estimates->mixture.bpm, estimates->slow_bpm, SAME_SPREAD) &&
           shows_two_hearts(classifier, estimates);
}

/* A fetus at just twice her rate proves nothing, but casts doubt on the slower reading. */
static bool shows_usual_above(const ctg_heart_classifier *classifier,
                              const ctg_row_estimates *estimates) {
    return estimates->mixture.bpm >= classifier->usual_min_bpm &&
           !near(estimates->mixture.bpm, estimates->slow_bpm, 2 * MATERNAL_SPREAD);
}

/* Whether the rhythm at `slow_bpm` shows something often, against how often nothing lies beneath.
 */
static bool keeps_showing(const ctg_heart_classifier *classifier, double slow_bpm,
                          bool (*shows)(const ctg_heart_classifier *, const ctg_row_estimates *)) {
    int showing = 0, alone = 0;
    for (int64_t i = 0; i < classifier->kept && i < classifier->count; i++) {
        const ctg_row_estimates *estimates = &classifier->estimates[i];
        if (!near(estimates->slow_bpm, slow_bpm, MATERNAL_SPREAD))
            continue;
        showing += shows(classifier, estimates);
        alone += isnan(estimates->residual.bpm) ||
                 near(estimates->residual.bpm, slow_bpm, MATERNAL_SPREAD);
    }
    return showing >= fmax(classifier->look_ahead ? CONFIRMING_ROWS : LIVE_CONFIRMING_ROWS,
                           CONFIRMING_SHARE * alone);
}

static bool continues_course(const ctg_heart_classifier *classifier, int64_t row, double bpm) {
    return row - classifier->fetal_row <= COURSE_GAP_ROWS &&
           near(bpm, classifier->fetal_bpm, COURSE_STEP);
}

/* A rate that has come down from the usual range is a deceleration, whatever else is heard. */
static bool is_known_fetal(const ctg_heart_classifier *classifier, int64_t row, double bpm) {
    return classifier->usual_rows >= CONFIRMING_ROWS && continues_course(classifier, row, bpm);
}

/* Returns whether the slow rhythm is the mother's. */
static bool follow_mother(ctg_heart_classifier *classifier, int64_t row, double slow_bpm) {
    if (row - classifier->mother_row > MEMORY_ROWS)
        classifier->mother_bpm = NAN;
    if (near(slow_bpm, classifier->mother_bpm, MATERNAL_SPREAD))
        classifier->mother_bpm += MATERNAL_UPDATE * (slow_bpm - classifier->mother_bpm);
    else if (!isnan(slow_bpm) && !is_known_fetal(classifier, row, slow_bpm) &&
             keeps_showing(classifier, slow_bpm, shows_fetus_in_residual))
        classifier->mother_bpm = slow_bpm;
    else
        return false;
    classifier->mother_row = row;
    return true;
}

static void follow_fetus(ctg_heart_classifier *classifier, int64_t row, double bpm) {
    if (!continues_course(classifier, row, bpm)) {
        classifier->usual_rows = 0;
        classifier->top_bpm = 0;
    }
    classifier->top_bpm = fmax(classifier->top_bpm, bpm);
    classifier->usual_rows += bpm >= classifier->usual_min_bpm;
    classifier->fetal_bpm = bpm;
    classifier->fetal_row = row;
}

static bool is_fetal_residual(const ctg_heart_classifier *classifier, int64_t row,
                              const ctg_row_estimates *estimates) {
    double bpm = estimates->residual.bpm;
    if (isnan(bpm) || near(bpm, estimates->slow_bpm, SAME_SPREAD))
        return false;
    /* In step with her, the fetus is partly cancelled too, and the mixture's rate is the better. */
    const ctg_rate_estimate *mixture = &estimates->mixture;
    if (mixture->bpm >= classifier->usual_min_bpm &&
        mixture->quality > estimates->residual.quality &&
        continues_course(classifier, row, mixture->bpm) &&
        !near(mixture->bpm, bpm, HARMONIC_SPREAD))
        return false;
    return continues_course(classifier, row, bpm) || shows_fetus_in_residual(classifier, estimates);
}

/* Whether the mixture's rate is, or may well be, the mother's. */
static bool is_suspect(const ctg_heart_classifier *classifier, int64_t row,
                       const ctg_row_estimates *estimates) {
    double bpm = estimates->mixture.bpm;
    if (near(bpm, classifier->mother_bpm, MATERNAL_SPREAD))
        return true;
    if (is_known_fetal(classifier, row, bpm))
        return false;
    /* Two slow hearts that beat by turns sound like one at twice the rate. */
    if (!isnan(classifier->mother_bpm))
        return classifier->fetal_bpm < classifier->usual_min_bpm &&
               near(bpm, 2 * estimates->slow_bpm, SAME_SPREAD) &&
               !near(bpm, estimates->residual.bpm, SAME_SPREAD);
    /* Of two slow rhythms, nothing says which is hers. */
    return bpm < classifier->usual_min_bpm &&
           (keeps_showing(classifier, bpm, shows_two_slow_hearts) ||
            keeps_showing(classifier, bpm, shows_usual_above));
}

/* Of two hearts, the slower may be the mother's, and so may one that has kept to her range. Returns
 * the other's rate if `bpm` is of such a heart, or NaN. */
static double second_heart(const ctg_heart_classifier *classifier,
                           const ctg_row_estimates *estimates, double bpm) {
    double other_bpm =
        near(bpm, estimates->slow_bpm, SAME_SPREAD) ? estimates->residual.bpm : estimates->slow_bpm;
    bool may_be_hers = bpm < other_bpm || classifier->top_bpm <= CTG_MOTHER_MAX_BPM;
    return may_be_hers && shows_second_rhythm(classifier, estimates) &&
                   keeps_showing(classifier, estimates->slow_bpm, shows_second_rhythm)
               ? other_bpm
               : NAN;
}

static ctg_classified_row classify(ctg_heart_classifier *classifier, int64_t index) {
    const ctg_row_estimates *estimates = &classifier->estimates[index % classifier->kept];
    bool is_maternal = follow_mother(classifier, index, estimates->slow_bpm);
    bool residual = is_maternal && is_fetal_residual(classifier, index, estimates);
    ctg_rate_estimate reading = residual ? estimates->residual : estimates->mixture;
    ctg_classified_row classified = {ctg_trace_lost_row(), NAN, NAN, reading.beat_quality,
                                     residual};
    classified.row.quality = 0;
    classified.row.mhr_bpm = is_maternal ? estimates->slow_bpm : NAN;
    if (isnan(reading.bpm))
        return classified;
    if (!residual && is_suspect(classifier, index, estimates)) {
        classified.row.status = CTG_STATUS_MATERNAL;
        classified.row.raw_bpm = reading.bpm;
        return classified;
    }
    if (!isnan(reading.other_bpm)) {
        classified.row.status = CTG_STATUS_ARTEFACT;
        classified.row.raw_bpm = reading.bpm;
        classified.other_bpm = reading.other_bpm;
        return classified;
    }
    classified.row.status = CTG_STATUS_OK;
    classified.row.fhr_bpm = reading.bpm;
    classified.row.quality = reading.quality;
    follow_fetus(classifier, index, reading.bpm);
    classified.second_heart_bpm = second_heart(classifier, estimates, reading.bpm);
    return classified;
}

bool ctg_heart_classifier_step(ctg_heart_classifier *classifier, const ctg_row_estimates *estimates,
                               ctg_classified_row *classified) {
    classifier->estimates[classifier->count++ % classifier->kept] = *estimates;
    if (classifier->count <= classifier->look_ahead)
        return false;
    *classified = classify(classifier, classifier->count - 1 - classifier->look_ahead);
    return true;
}
