/* A WFDB header: a record line, then a line for each signal or for each segment. */
#ifndef CTG_FORMATS_WFDB_HEADER_H
#define CTG_FORMATS_WFDB_HEADER_H

#include "formats/stream/format.h"

#define WFDB_NAME_SIZE 256
#define WFDB_MAX_HEADER_BYTES (1 << 22)
/** Samples in one frame, over all signals. */
#define WFDB_MAX_FRAME_SAMPLES 262144
#define WFDB_MIN_RATE_HZ 1e-6

typedef struct {
    char file[WFDB_NAME_SIZE];
    int format;       /**< 0 if the signal is not stored. */
    size_t per_frame; /**< Samples in a frame. */
    int64_t skew;     /**< Stored frames that come before the signal's time 0. */
    int64_t offset;   /**< Bytes in the file before the samples. */
    double gain, baseline;
    bool is_calibrated;
    int32_t initial;     /**< What differences are added to. */
    uint16_t checksum;   /**< 0 if none is given. */
    ctg_channel channel; /**< With its label, unit and rate. */
} wfdb_signal;

typedef struct {
    char name[WFDB_NAME_SIZE]; /**< "~" for a gap. */
    int64_t frames;
} wfdb_segment_line;

/** All zeros is empty. It has signals or segments, never both. */
typedef struct {
    double frame_hz;
    int64_t frames; /**< 0 if not given. */
    char start_time[32];
    wfdb_signal *signals;
    size_t signal_count;
    wfdb_segment_line *segments;
    size_t segment_count;
} wfdb_header;

/**
 * Parses the rest of `stream` without taking it. `rate_hz`, if above 0, stands in for a rate that
 * the header lacks. Clear the header whether or not this fails.
 */
bool wfdb_header_read(ctg_stream *stream, double rate_hz, wfdb_header *header,
                      ctg_warnings *warnings, ctg_error *error);

/** As wfdb_header_read(), of a file other than the user's, whose name goes into `error`. */
bool wfdb_header_load(const char *path, const ctg_read_options *options, wfdb_header *header,
                      ctg_warnings *warnings, ctg_error *error);

void wfdb_header_clear(wfdb_header *header);

#endif
