/* The standard trace from the rates that a monitor has already measured. */
#ifndef CTG_MONITOR_MONITOR_H
#define CTG_MONITOR_MONITOR_H

#include "core/method.h"

extern const ctg_method ctg_trace_monitor;

#endif
