/* Warns of a rate that is taken for a fetus's and keeps to an adult's range. A single heart gives
 * no sign of whose it is. */
#ifndef CTG_PIPELINE_SLOW_RATE_H
#define CTG_PIPELINE_SLOW_RATE_H

#include "core/method.h"

/** All zeros never warns. */
typedef struct {
    ctg_warnings *warnings; /**< NULL once it has warned, or if it never will. */
    bool is_live;
    double rated_s, slow_s;
} ctg_slow_rate_check;

ctg_slow_rate_check ctg_slow_rate_check_for(const ctg_method *method,
                                            const ctg_method_setup *setup);

/** Notes `seconds` at a rate, which may be NaN. */
void ctg_slow_rate_check_add(ctg_slow_rate_check *check, double bpm, double seconds);

void ctg_slow_rate_check_finish(ctg_slow_rate_check *check);

#endif
