/* Compares one test with its reference. */
#ifndef CTG_FORMATS_STUDY_PAIR_H
#define CTG_FORMATS_STUDY_PAIR_H

#include "formats/study/comparison.h"

/** Loads what is not loaded, and gives the comparison its figures or its failure. */
void ctg_compare_pair(ctg_comparison *pair, const ctg_compare_settings *settings, int threads);

#endif
