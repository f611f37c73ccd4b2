/* A study as the tools run it: with a progress bar, and an exit status from its gates. */
#ifndef CTG_CMD_GATES_H
#define CTG_CMD_GATES_H

#include "cmd/common/settings.h"
#include "formats/study/gates.h"
#include "formats/study/study.h"

/** As ctg_study_run(), under a progress bar. */
bool cli_run_study(ctg_study *study, const ctg_compare_settings *compare,
                   const cli_settings *settings, ctg_error *error);

/** Prints a line for each failed gate, and returns the exit status that the verdicts call for. */
int cli_report_gates(const ctg_gate_results *verdicts, const cli_messages *messages);

#endif
