/* How much a beat's timing looks like that of a premature beat. */
#ifndef CTG_RHYTHM_NETWORK_H
#define CTG_RHYTHM_NETWORK_H

#include "rhythm/window.h"

/** From 0 to 1, for the window's own beat. It depends on ratios of intervals alone. */
double ctg_premature_score(const ctg_window *window);

#endif
