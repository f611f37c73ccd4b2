/* Gates such as 'pooled:ccc>=0.95', and their verdicts on a study. */
#ifndef CTG_FORMATS_STUDY_GATES_H
#define CTG_FORMATS_STUDY_GATES_H

#include "formats/study/comparison.h"
#include "formats/tables/junit.h"

/** All zeros is empty. */
typedef struct {
    ctg_junit_case *items;
    size_t count, capacity;
} ctg_gate_results;

/** Before any work: returns false if a gate is misspelt, or names a column that no row has. */
bool ctg_gates_check(const ctg_compare_settings *settings, ctg_error *error);

/**
 * Gives a verdict for each gate on each row that it applies to, and one that was not run for each
 * failed pair. Returns false if a gate applies to no row, or names a column that these rows lack.
 */
bool ctg_gates_judge(const ctg_study *study, ctg_gate_results *verdicts, ctg_error *error);

/** Adds the verdict that `subject` could not be compared. False if memory runs out. */
bool ctg_gate_results_add_trouble(ctg_gate_results *verdicts, const char *subject,
                                  const char *message, ctg_error *error);

void ctg_gate_results_clear(ctg_gate_results *verdicts);

#endif
