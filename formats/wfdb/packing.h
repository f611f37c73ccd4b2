/* How each WFDB signal format lays integers out in bytes. */
#ifndef CTG_FORMATS_WFDB_PACKING_H
#define CTG_FORMATS_WFDB_PACKING_H

#include <stddef.h>
#include <stdint.h>

enum { WFDB_DIFFERENCES = 8, WFDB_MAX_GROUP_BYTES = 4, WFDB_MAX_GROUP_SAMPLES = 3 };

typedef struct {
    int format;
    int bits; /**< The lowest value of this width marks a missing sample. */
    /** The fewest bytes that hold whole samples, and how many those are. 0 for FLAC. */
    size_t group_bytes, group_samples;
    uint8_t tail_samples[WFDB_MAX_GROUP_BYTES]; /**< In a last group of so many bytes. */
    void (*unpack)(const uint8_t *bytes, size_t groups, int32_t *samples);
} wfdb_packing;

/** NULL if there is no such format. */
const wfdb_packing *wfdb_packing_of(int format);

#endif
