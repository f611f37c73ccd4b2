/* Compares tests with their references, so that every tool shows the same pairs and figures. */
#ifndef CTG_FORMATS_STUDY_STUDY_H
#define CTG_FORMATS_STUDY_STUDY_H

#include "formats/study/comparison.h"

/**
 * Finds the pairs, compares them and pools them. A pair that fails is kept as such, and the others
 * are done. Returns false if the study itself cannot be read. Clear it either way.
 */
bool ctg_study_run(ctg_study *study, const ctg_compare_settings *settings, ctg_error *error);

/** Reports every warning and failure, in order of input. */
void ctg_study_report(const ctg_study *study, ctg_observer *observer);

/** Returns false if writing to `path` would overwrite a file of the study. */
bool ctg_study_check_output(const ctg_study *study, const char *path, ctg_error *error);

void ctg_study_clear(ctg_study *study);

#endif
