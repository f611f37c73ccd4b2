/* The signals that ctg-synth can make. Each is one file, and one row of the table in main.c. */
#ifndef CTG_CMD_SYNTH_SIGNALS_H
#define CTG_CMD_SYNTH_SIGNALS_H

#include <stdio.h>

#include "cmd/common/options.h"
#include "ctg/synth.h"

typedef struct {
    const char *name;
    const char *endings;    /**< That its file may have, as for ctg_has_ending(). */
    ctg_option_group group; /**< Its own options. The functions below read the group's target. */

    void (*set_defaults)(void);
    /** Whether the signal holds the mother's beats, which are then part of the truth. */
    bool (*has_mother)(void);
    /** Writes the signal to `file`, and adds to the physiology the events that it brings. */
    bool (*write)(ctg_physiology *physiology, FILE *file, ctg_warnings *warnings, ctg_error *error);
} synth_signal;

extern const synth_signal synth_doppler;
extern const synth_signal synth_abdominal;
extern const synth_signal synth_sound;
extern const synth_signal synth_trace;
extern const synth_signal synth_array;
extern const synth_signal synth_accel;

/** Writes a simulated recording as EDF+, and frees it. Returns false if it is NULL. */
bool synth_write_edf(ctg_recording *recording, FILE *file, ctg_warnings *warnings,
                     ctg_error *error);

#endif
