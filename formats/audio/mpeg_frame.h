/* The frame header of MPEG audio, layers I to III (ISO/IEC 11172-3 and 13818-3, and "MPEG 2.5"). */
#ifndef CTG_FORMATS_AUDIO_MPEG_FRAME_H
#define CTG_FORMATS_AUDIO_MPEG_FRAME_H

#include "formats/stream/stream.h"

enum { CTG_MPEG_HEADER_BYTES = 4, CTG_MPEG_MAX_BYTES = 2881, CTG_MPEG_MAX_SAMPLES = 1152 };

typedef struct {
    int layer, rate_hz, channels, bits_a_second;
    size_t bytes, samples;
    bool is_index;           /**< It holds no sound, but a Xing, Info or VBRI header. */
    int64_t promised_frames; /**< By the index; 0 if it does not say. */
} ctg_mpeg_frame;

/** Whether a frame of known length starts here. It need not be whole. */
bool ctg_mpeg_parse(ctg_bytes bytes, ctg_mpeg_frame *frame);

/** Whether a frame starts here whose header does not give its length. libsndfile reads those. */
bool ctg_mpeg_is_free_format(ctg_bytes bytes);

/** Whether `count` whole frames of one kind start here, or at least two that reach the end. */
bool ctg_mpeg_is_run(ctg_bytes bytes, int count);

#endif
