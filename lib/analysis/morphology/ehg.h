/* Contractions from the uterus's electrical signal, of which only a level a second is kept. */
#ifndef CTG_MORPHOLOGY_EHG_H
#define CTG_MORPHOLOGY_EHG_H

#include "analysis/morphology/event_candidates.h"
#include "ctg/recording.h"

typedef struct ctg_ehg ctg_ehg;

/** Returns NULL if a lead is sampled too slowly. Free with ctg_ehg_free(), which takes NULL. */
ctg_ehg *ctg_ehg_new(const ctg_channel *channels, const size_t *indices, size_t count,
                     double from_s, double to_s, ctg_error *error);
void ctg_ehg_free(ctg_ehg *ehg);

/** `block` has an entry for each of the channels, leads or not. False if memory runs out. */
bool ctg_ehg_push(ctg_ehg *ehg, const ctg_samples *block, ctg_error *error);

/** The time that the samples so far cover, within the chosen time. */
double ctg_ehg_start_s(const ctg_ehg *ehg);
double ctg_ehg_end_s(const ctg_ehg *ehg);

/**
 * Fills an empty list with the contractions in the `count` seconds from `start_s`, and sets
 * `has_signal` for each. A height is decibels above the resting level. False if memory runs out.
 */
bool ctg_ehg_contractions(const ctg_ehg *ehg, double start_s, size_t count, bool *has_signal,
                          ctg_deflections *contractions, ctg_error *error);

#endif
