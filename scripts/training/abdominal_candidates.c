/* Gives abdominal.py every candidate of a window, and its features, through ctypes. */
#include <string.h>

#include "ecg/candidate_score.h"
#include "ecg/condition.h"
#include "ecg/fetal_qrs.h"

const int candidate_bytes = sizeof(ctg_candidate), most_beats = CTG_MAX_DETECTIONS;
const int sequence_features = CTG_SEQUENCE_FEATURES, beat_features = CTG_BEAT_FEATURES;

/** `samples` has the leads end to end, at 500 Hz. Returns how many were `found`, or -1. */
int search(const float *samples, int lead_count, int length, ctg_candidate *found, int room);

double rate_bpm(const ctg_candidate *candidate);
int is_of_subset(const ctg_candidate *candidate);

/** Fills the features, and each fetal beat's time and features. Returns the number of beats. */
int describe(const ctg_candidate *candidate, float *features, double *times_s,
             float of_beats[][CTG_BEAT_FEATURES]);

int search(const float *samples, int lead_count, int length, ctg_candidate *found, int room) {
    ctg_lead_buffer buffer = {0}, present = {0};
    ctg_qrs_leads leads = {0};
    ctg_candidates candidates = {.is_exhaustive = true};
    ctg_error error;
    bool done = ctg_buffer_init(&buffer, lead_count, length, &error);
    for (int c = 0; done && c < lead_count; c++)
        memcpy(ctg_buffer_lead(&buffer, c), samples + c * length, (size_t)length * sizeof *samples);
    done = done && ctg_condition(&buffer, &present, &error) &&
           ctg_qrs_leads_init(&leads, &buffer, &present, ctg_rhythm_between(30, 240), &error) &&
           ctg_search_candidates(&leads, &candidates, &error);
    int count = done ? ctg_min_int((int)candidates.count, room) : -1;
    for (int i = 0; i < count; i++)
        found[i] = candidates.items[i];
    ctg_candidates_clear(&candidates);
    ctg_buffer_clear(&leads.band);
    ctg_buffer_clear(&present);
    ctg_buffer_clear(&buffer);
    return count;
}

int describe(const ctg_candidate *candidate, float *features, double *times_s,
             float of_beats[][CTG_BEAT_FEATURES]) {
    ctg_sequence_features(candidate, features);
    ctg_beat_features(&candidate->fetus, of_beats);
    for (int i = 0; i < candidate->fetus.count; i++)
        times_s[i] = candidate->fetus.items[i].at / CTG_WORKING_HZ;
    return candidate->fetus.count;
}

double rate_bpm(const ctg_candidate *candidate) {
    return candidate->fetal.bpm;
}

int is_of_subset(const ctg_candidate *candidate) {
    return candidate->is_of_subset;
}
