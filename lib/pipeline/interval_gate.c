#include "pipeline/interval_gate.h"

#include <math.h>

bool ctg_interval_gate_accepts(ctg_interval_gate *gate, double interval_ms) {
    bool accepted = gate->stored_ms == 0 || fabs(interval_ms - gate->stored_ms) <=
                                                gate->options.tolerance * gate->stored_ms;
    if (accepted || ++gate->rejections >= gate->options.relock_beats) {
        gate->stored_ms = interval_ms;
        gate->rejections = 0;
    }
    return accepted;
}
