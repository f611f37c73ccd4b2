/* What a monitor's channel holds, going by the labels and units in common use. */
#ifndef CTG_ROLE_H
#define CTG_ROLE_H

#include "ctg/recording.h"

typedef enum {
    CTG_ROLE_NONE,
    CTG_ROLE_FHR,
    CTG_ROLE_FHR2,
    CTG_ROLE_MHR,
    CTG_ROLE_TOCO,
    CTG_ROLE_MARKER,
    CTG_ROLE_MOVEMENT,
    CTG_ROLE_QUALITY,
} ctg_role;

/**
 * Case, punctuation and a unit in the label do not matter. An unknown label in bpm is a fetal rate,
 * unless it speaks of the mother, a pulse or breathing.
 */
CTG_API ctg_role ctg_channel_role(const ctg_channel *channel);

#endif
