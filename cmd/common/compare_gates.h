/* Gates such as 'pooled:ccc>=0.95', and their verdicts on a study. */
#ifndef CTG_CMD_COMPARE_GATES_H
#define CTG_CMD_COMPARE_GATES_H

#include "cmd/common/compare.h"
#include "formats/tables/junit.h"

/** All zeros is empty. */
typedef struct {
    ctg_junit_case *items;
    size_t count, capacity;
} cli_verdicts;

/** Before any work: returns false if a gate is misspelt, or names a column that no row has. */
bool cli_gates_check(const cli_compare_settings *settings, ctg_error *error);

/**
 * Gives a verdict for each gate on each row that it applies to, and one that was not run for each
 * failed pair. Returns false if a gate applies to no row, or names a column that these rows lack.
 */
bool cli_gates_judge(const cli_study *study, cli_verdicts *verdicts, ctg_error *error);

/** Adds the verdict that `subject` could not be compared. False if memory runs out. */
bool cli_verdicts_add_trouble(cli_verdicts *verdicts, const char *subject, const char *message,
                              ctg_error *error);

/** Prints a line for each failed gate, and returns the exit status that the verdicts call for. */
int cli_verdicts_report(const cli_verdicts *verdicts, const cli_messages *messages);

void cli_verdicts_clear(cli_verdicts *verdicts);

#endif
