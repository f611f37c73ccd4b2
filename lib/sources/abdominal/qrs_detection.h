/* Detects the mother's QRS complexes, cancels them, and detects others in what is left. */
#ifndef CTG_ABDOMINAL_QRS_DETECTION_H
#define CTG_ABDOMINAL_QRS_DETECTION_H

#include "sources/abdominal/beat_tracking.h"
#include "sources/abdominal/candidate.h"
#include "sources/abdominal/lead_buffer.h"

/** Leads in the band of the QRS complexes, each scaled by its usual size. */
typedef struct {
    ctg_lead_buffer band, present;
    ctg_interval_model fetal_intervals;
    bool is_subset;
} ctg_qrs_leads;

/* Each function that takes `error` returns false if memory runs out. */

/** Takes what ctg_preprocess_leads() gives. `present` is shared, so clear only the `band`
 * afterwards. */
bool ctg_qrs_leads_init(ctg_qrs_leads *leads, const ctg_lead_buffer *preprocessed,
                        const ctg_lead_buffer *present, ctg_interval_model fetal_intervals,
                        ctg_error *error);

/** `count` leads from `first` on, which share the memory of `leads`. */
ctg_qrs_leads ctg_qrs_subset(const ctg_qrs_leads *leads, int first, int count);

/**
 * Fills `mother` with the clearest heart at a mother's low frequencies, or empties it. `ignored`
 * is cancelled first. The search starts from the beats of `seed`. Either may be NULL.
 */
bool ctg_detect_mother(const ctg_qrs_leads *leads, const ctg_beat_sequence *ignored,
                       const ctg_beat_sequence *seed, ctg_beat_sequence *mother, ctg_error *error);

/**
 * Fills `found` with a first estimate of the clearest sequences that are left when `mother` is
 * cancelled: CTG_SEARCH_RESULTS of them, some perhaps empty. With a `seed`, only the first is made,
 * from those beats. Makes `rest` what is left, which the caller clears.
 */
bool ctg_detect_fetus(const ctg_qrs_leads *leads, const ctg_beat_sequence *mother,
                      const ctg_beat_sequence *seed, ctg_lead_buffer *rest,
                      ctg_beat_sequence *found, ctg_error *error);

/**
 * Completes a candidate, all but its probability, from its mother and a first estimate of its
 * fetus. `rest` is what ctg_detect_fetus() left.
 */
bool ctg_refine_candidate(const ctg_qrs_leads *leads, const ctg_lead_buffer *rest,
                          ctg_candidate *candidate, ctg_error *error);

#endif
