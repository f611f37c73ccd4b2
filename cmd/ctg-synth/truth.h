/* The tables of true beats and events that go beside a simulated recording. */
#ifndef CTG_CMD_SYNTH_TRUTH_H
#define CTG_CMD_SYNTH_TRUTH_H

#include "cmd/common/messages.h"
#include "ctg/synth.h"
#include "formats/stream/output.h"

enum { SYNTH_TRUTH_FILES = 5 };

/** Files that are written but have not yet taken their names. All zeros is empty. */
typedef struct {
    ctg_output outputs[SYNTH_TRUTH_FILES];
    char paths[SYNTH_TRUTH_FILES][PATH_MAX];
} synth_truth;

/**
 * Writes `prefix`.beats.csv and its fellows, and names the physiology's records after them. Like
 * synth_truth_commit(), it prints why if it returns false.
 */
bool synth_truth_write(synth_truth *truth, const char *prefix, ctg_physiology *physiology,
                       bool has_mother, cli_messages *messages);

bool synth_truth_commit(synth_truth *truth, cli_messages *messages);

/** Drops the files that have not been committed. */
void synth_truth_abandon(synth_truth *truth);

#endif
