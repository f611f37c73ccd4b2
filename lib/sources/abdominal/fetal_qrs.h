/* Finds the mother's beats and the fetus's in a window of abdominal leads. */
#ifndef CTG_ABDOMINAL_FETAL_QRS_H
#define CTG_ABDOMINAL_FETAL_QRS_H

#include "sources/abdominal/qrs_detection.h"

/** The candidates of one window, in the order in which they were made. All zeros is empty. */
typedef struct {
    ctg_candidate *items;
    size_t count;
    bool is_exhaustive; /**< Go on searching when a sure one is found, as training does. */
} ctg_candidates;

/** What a window holds. Either sequence is empty if that heart is not seen. */
typedef struct {
    ctg_beat_sequence mother, fetus;
    bool is_sure;           /**< A further search is unlikely to better it. */
    bool has_twin;          /**< A second fetal heart is plain. */
    bool has_unnamed_heart; /**< A heart was seen that could be the mother's or a fetus's. */
} ctg_hearts;

/** Adds candidates until one is sure, or all have been tried. False if memory runs out. */
bool ctg_search_candidates(const ctg_qrs_leads *leads, ctg_candidates *candidates,
                           ctg_error *error);

/**
 * Adds the candidate that carries on the hearts of an overlapping window, which starts `offset`
 * samples after this one. False if memory runs out.
 */
bool ctg_continue_hearts(const ctg_qrs_leads *leads, const ctg_hearts *neighbour, double offset,
                         ctg_candidates *candidates, ctg_error *error);

/** Fills `hearts` from the best of the candidates. */
void ctg_choose_hearts(const ctg_candidates *candidates, ctg_hearts *hearts);

void ctg_candidates_clear(ctg_candidates *candidates);

#endif
