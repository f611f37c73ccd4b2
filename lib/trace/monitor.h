/* The standard trace from the rates that a monitor has already measured. */
#ifndef CTG_TRACE_MONITOR_H
#define CTG_TRACE_MONITOR_H

#include "pipeline/method.h"

extern const ctg_method ctg_trace_monitor;

#endif
