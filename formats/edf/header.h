/* Reads the header of EDF and BDF, as the standard has it and as devices write it. */
#ifndef CTG_FORMATS_EDF_HEADER_H
#define CTG_FORMATS_EDF_HEADER_H

#include "formats/edf/clock.h"
#include "formats/edf/scale.h"
#include "formats/stream/format.h"

typedef struct {
    bool is_annotations;
    size_t offset, samples; /**< In a data record: its first byte, and how many samples. */
    ctg_channel channel;    /**< `samples` is -1 unless our note says where the padding starts. */
    edf_scale scale;
    double missing_code; /**< NaN if there is none. */
} edf_signal;

typedef struct {
    size_t header_bytes, sample_bytes, record_bytes;
    int64_t record_count; /**< As declared; -1 if it is not. */
    double record_s;
    bool is_discontinuous;
    ctg_wall_clock start;
    edf_signal *signals; /**< The caller frees these. */
    size_t signal_count;

    /* From the notes in our own files. */
    bool is_ours, is_trace, is_audio;
    double origin_s; /**< The time of the first data record, if the file is an excerpt. */
} edf_header;

static inline bool edf_is_channel(const edf_signal *signal) {
    return !signal->is_annotations && signal->samples > 0;
}

/** The stored integer of a sample, of two or three bytes. */
static inline int32_t edf_code_at(const uint8_t *at, size_t sample_bytes) {
    if (sample_bytes == 2)
        return (int16_t)(at[0] | at[1] << 8);
    return ((at[0] | at[1] << 8 | at[2] << 16) ^ 0x800000) - 0x800000;
}

ctg_likeness edf_probe(ctg_bytes head, const char *path);

/** Takes the header from the stream. `record` gets the patient, and warnings. `metadata` may be
 * NULL. */
bool edf_read_header(ctg_stream *stream, edf_header *header, ctg_record *record,
                     struct ctg_metadata *metadata, ctg_error *error);

#endif
