/* Turns an input into an open file that ffmpeg can seek in, so that it never sees a name. */
#ifndef CTG_FORMATS_AUDIO_HANDOVER_H
#define CTG_FORMATS_AUDIO_HANDOVER_H

#include "formats/audio/container.h"
#include "formats/stream/format.h"

typedef struct {
    int descriptor;      /**< The caller closes it, unless it is -1. */
    int64_t damage_byte; /**< Where bare frames break off, which ends the file; -1 if nowhere. */
    int64_t join_byte;   /**< Where another file starts that ffmpeg skips; -1 if nowhere. */
} ctg_handover;

bool ctg_hand_over(const ctg_input *input, const ctg_container *container, ctg_handover *handover,
                   ctg_error *error);

#endif
