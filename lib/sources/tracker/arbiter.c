/*
 * A slow rhythm alone is the fetus's. It becomes the mother's once an unrelated one at a fetal rate
 * has kept up beside it, and stays hers for as long as it goes on, with or without the fetus.
 */
#include "sources/tracker/arbiter.h"

#include "core/array.h"

enum { PAST_ROWS = 120 };

/* To know the mother takes this many rows of two rhythms among those past and foreseen, and this
 * share of as many as hold hers alone. */
static const double PROOF_SHARE = 0.25;
static const int PROOF_ROWS = 20;
static const int LIVE_PROOF_ROWS = 8;
/* Her rate is remembered this long unheard, and known again within this share. */
static const int MEMORY_ROWS = 240;
static const double HER_SPREAD = 0.12;
static const double HER_UPDATE = 0.02;
/* Two readings this close are of one rhythm, or of its harmonic. */
static const double SAME_SPREAD = 0.05;
static const double HARMONIC_SPREAD = 0.03;
/* A course of the rate is unbroken across a step of this share and a gap of this many rows. */
static const double COURSE_STEP = 0.15;
static const int COURSE_GAP_ROWS = 16;

struct ctg_arbiter {
    double usual_min_bpm;
    ctg_hearing *hearings; /* The latest `kept`, in a ring. */
    int64_t kept, count, foresight;
    double mother_bpm; /* NaN unless she is known. */
    int64_t mother_row;
    double fetal_bpm; /* The last rate given. */
    int64_t fetal_row;
    int64_t usual_rows; /* At a usual rate or above, in its unbroken course. */
    double top_bpm;     /* The highest rate of that course. */
};

ctg_arbiter *ctg_arbiter_new(const ctg_pulse_profile *profile, int foresight, ctg_error *error) {
    ctg_arbiter *arbiter = ctg_allocate(1, sizeof *arbiter, error);
    if (!arbiter)
        return NULL;
    *arbiter = (ctg_arbiter){.usual_min_bpm = profile->usual_min_bpm,
                             .kept = PAST_ROWS + foresight + 1,
                             .foresight = foresight,
                             .mother_bpm = NAN,
                             .fetal_bpm = NAN};
    arbiter->hearings = ctg_allocate((size_t)arbiter->kept, sizeof(ctg_hearing), error);
    if (arbiter->hearings)
        return arbiter;
    ctg_arbiter_free(arbiter);
    return NULL;
}

void ctg_arbiter_free(ctg_arbiter *arbiter) {
    if (!arbiter)
        return;
    free(arbiter->hearings);
    free(arbiter);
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

static bool shows_second_rhythm(const ctg_arbiter *arbiter, const ctg_hearing *heard) {
    (void)arbiter;
    return !isnan(heard->slow_bpm + heard->beneath.bpm) &&
           !related(heard->beneath.bpm, heard->slow_bpm);
}

static bool shows_two_hearts(const ctg_arbiter *arbiter, const ctg_hearing *heard) {
    return heard->slow_bpm < arbiter->usual_min_bpm && shows_second_rhythm(arbiter, heard);
}

static bool shows_fetus_beneath(const ctg_arbiter *arbiter, const ctg_hearing *heard) {
    return heard->beneath.bpm >= arbiter->usual_min_bpm && shows_two_hearts(arbiter, heard);
}

/* The plain meter must agree, as the scout may take two bursts of a very slow heart for beats. */
static bool shows_two_slow_hearts(const ctg_arbiter *arbiter, const ctg_hearing *heard) {
    return heard->beneath.bpm < arbiter->usual_min_bpm &&
           near(heard->plain.bpm, heard->slow_bpm, SAME_SPREAD) && shows_two_hearts(arbiter, heard);
}

/* A fetus at just twice her rate proves nothing, but casts doubt on the slower reading. */
static bool shows_usual_above(const ctg_arbiter *arbiter, const ctg_hearing *heard) {
    return heard->plain.bpm >= arbiter->usual_min_bpm &&
           !near(heard->plain.bpm, heard->slow_bpm, 2 * HER_SPREAD);
}

/* Whether the rhythm at `slow_bpm` shows something often, against how often nothing lies beneath.
 */
static bool keeps_showing(const ctg_arbiter *arbiter, double slow_bpm,
                          bool (*shows)(const ctg_arbiter *, const ctg_hearing *)) {
    int showing = 0, alone = 0;
    for (int64_t i = 0; i < arbiter->kept && i < arbiter->count; i++) {
        const ctg_hearing *heard = &arbiter->hearings[i];
        if (!near(heard->slow_bpm, slow_bpm, HER_SPREAD))
            continue;
        showing += shows(arbiter, heard);
        alone += isnan(heard->beneath.bpm) || near(heard->beneath.bpm, slow_bpm, HER_SPREAD);
    }
    return showing >= fmax(arbiter->foresight ? PROOF_ROWS : LIVE_PROOF_ROWS, PROOF_SHARE * alone);
}

static bool continues_course(const ctg_arbiter *arbiter, int64_t row, double bpm) {
    return row - arbiter->fetal_row <= COURSE_GAP_ROWS &&
           near(bpm, arbiter->fetal_bpm, COURSE_STEP);
}

/* A rate that has come down from the usual range is a deceleration, whatever else is heard. */
static bool is_known_fetal(const ctg_arbiter *arbiter, int64_t row, double bpm) {
    return arbiter->usual_rows >= PROOF_ROWS && continues_course(arbiter, row, bpm);
}

/* Returns whether the slow rhythm is the mother's. */
static bool follow_mother(ctg_arbiter *arbiter, int64_t row, double slow_bpm) {
    if (row - arbiter->mother_row > MEMORY_ROWS)
        arbiter->mother_bpm = NAN;
    if (near(slow_bpm, arbiter->mother_bpm, HER_SPREAD))
        arbiter->mother_bpm += HER_UPDATE * (slow_bpm - arbiter->mother_bpm);
    else if (!isnan(slow_bpm) && !is_known_fetal(arbiter, row, slow_bpm) &&
             keeps_showing(arbiter, slow_bpm, shows_fetus_beneath))
        arbiter->mother_bpm = slow_bpm;
    else
        return false;
    arbiter->mother_row = row;
    return true;
}

static void follow_fetus(ctg_arbiter *arbiter, int64_t row, double bpm) {
    if (!continues_course(arbiter, row, bpm)) {
        arbiter->usual_rows = 0;
        arbiter->top_bpm = 0;
    }
    arbiter->top_bpm = fmax(arbiter->top_bpm, bpm);
    arbiter->usual_rows += bpm >= arbiter->usual_min_bpm;
    arbiter->fetal_bpm = bpm;
    arbiter->fetal_row = row;
}

static bool is_fetal_beneath(const ctg_arbiter *arbiter, int64_t row, const ctg_hearing *heard) {
    double bpm = heard->beneath.bpm;
    if (isnan(bpm) || near(bpm, heard->slow_bpm, SAME_SPREAD))
        return false;
    /* In step with her, the fetus is partly cancelled too, and the plain reading is the better. */
    const ctg_reading *plain = &heard->plain;
    if (plain->bpm >= arbiter->usual_min_bpm && plain->quality > heard->beneath.quality &&
        continues_course(arbiter, row, plain->bpm) && !near(plain->bpm, bpm, HARMONIC_SPREAD))
        return false;
    return continues_course(arbiter, row, bpm) || shows_fetus_beneath(arbiter, heard);
}

/* Whether the plain reading is, or may well be, the mother's. */
static bool is_suspect(const ctg_arbiter *arbiter, int64_t row, const ctg_hearing *heard) {
    double bpm = heard->plain.bpm;
    if (near(bpm, arbiter->mother_bpm, HER_SPREAD))
        return true;
    if (is_known_fetal(arbiter, row, bpm))
        return false;
    /* Two slow hearts that beat by turns sound like one at twice the rate. */
    if (!isnan(arbiter->mother_bpm))
        return arbiter->fetal_bpm < arbiter->usual_min_bpm &&
               near(bpm, 2 * heard->slow_bpm, SAME_SPREAD) &&
               !near(bpm, heard->beneath.bpm, SAME_SPREAD);
    /* Of two slow rhythms, nothing says which is hers. */
    return bpm < arbiter->usual_min_bpm && (keeps_showing(arbiter, bpm, shows_two_slow_hearts) ||
                                            keeps_showing(arbiter, bpm, shows_usual_above));
}

/* Of two hearts, the slower may be the mother's, and so may one that has kept to her range. Returns
 * the other's rate if `bpm` is of such a heart, or NaN. */
static double second_heart(const ctg_arbiter *arbiter, const ctg_hearing *heard, double bpm) {
    double other_bpm =
        near(bpm, heard->slow_bpm, SAME_SPREAD) ? heard->beneath.bpm : heard->slow_bpm;
    bool may_be_hers = bpm < other_bpm || arbiter->top_bpm <= CTG_MOTHER_MAX_BPM;
    return may_be_hers && shows_second_rhythm(arbiter, heard) &&
                   keeps_showing(arbiter, heard->slow_bpm, shows_second_rhythm)
               ? other_bpm
               : NAN;
}

static ctg_ruling rule(ctg_arbiter *arbiter, int64_t index) {
    const ctg_hearing *heard = &arbiter->hearings[index % arbiter->kept];
    bool hers = follow_mother(arbiter, index, heard->slow_bpm);
    bool beneath = hers && is_fetal_beneath(arbiter, index, heard);
    ctg_reading reading = beneath ? heard->beneath : heard->plain;
    ctg_ruling ruling = {ctg_trace_lost_row(), NAN, NAN, reading.beat_trust, beneath};
    ruling.row.quality = 0;
    ruling.row.mhr_bpm = hers ? heard->slow_bpm : NAN;
    if (isnan(reading.bpm))
        return ruling;
    if (!beneath && is_suspect(arbiter, index, heard)) {
        ruling.row.status = CTG_STATUS_MATERNAL;
        ruling.row.raw_bpm = reading.bpm;
        return ruling;
    }
    if (!isnan(reading.other_bpm)) {
        ruling.row.status = CTG_STATUS_ARTEFACT;
        ruling.row.raw_bpm = reading.bpm;
        ruling.other_bpm = reading.other_bpm;
        return ruling;
    }
    ruling.row.status = CTG_STATUS_OK;
    ruling.row.fhr_bpm = reading.bpm;
    ruling.row.quality = reading.quality;
    follow_fetus(arbiter, index, reading.bpm);
    ruling.second_heart_bpm = second_heart(arbiter, heard, reading.bpm);
    return ruling;
}

bool ctg_arbiter_step(ctg_arbiter *arbiter, const ctg_hearing *hearing, ctg_ruling *ruling) {
    arbiter->hearings[arbiter->count++ % arbiter->kept] = *hearing;
    if (arbiter->count <= arbiter->foresight)
        return false;
    *ruling = rule(arbiter, arbiter->count - 1 - arbiter->foresight);
    return true;
}
