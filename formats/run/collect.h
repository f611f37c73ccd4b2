/* Runs an analysis on all of its inputs, into a collector. */
#ifndef CTG_FORMATS_RUN_COLLECT_H
#define CTG_FORMATS_RUN_COLLECT_H

#include "formats/run/collector.h"
#include "formats/run/run.h"

/**
 * `run` has its options and operands. Returns whether anything could be analysed; every failure is
 * in the collector.
 */
bool ctg_collect(ctg_run *run, ctg_collector *collector);

#endif
