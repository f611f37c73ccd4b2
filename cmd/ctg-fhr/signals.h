/* --signals: the separated sources of abdominal leads, as a file. */
#ifndef CTG_CMD_FHR_SIGNALS_H
#define CTG_CMD_FHR_SIGNALS_H

#include "cmd/common/batch.h"
#include "formats/stream/output.h"

/** The blocks wait in a temporary file, as a writer pulls its samples. Start as all zeros. */
typedef struct {
    const char *path;
    ctg_output output;
    FILE *spool;
    ctg_channel *channels; /**< Three for each lead. */
    size_t channel_count;
    float *stored;
    double *values; /**< A chunk for each channel. */
} fhr_signals;

/** Checks the path against the other options, and opens it. */
bool fhr_signals_open(fhr_signals *signals, const ctg_settings *settings, ctg_error *error);

ctg_separation_sink fhr_signals_sink(fhr_signals *signals);

/** Writes and closes the file, once the job's recording has been analysed. */
bool fhr_signals_write(fhr_signals *signals, const ctg_job *job, ctg_error *error);

/** Leaves no file, unless it has been written. */
void fhr_signals_clear(fhr_signals *signals);

#endif
