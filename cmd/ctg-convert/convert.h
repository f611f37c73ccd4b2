/* What the parts of ctg-convert share. */
#ifndef CTG_CMD_CONVERT_H
#define CTG_CMD_CONVERT_H

#include "cmd/common/batch.h"
#include "formats/audio/wav_writer.h"

enum { UNCHOSEN = -1 };
enum { TO_CSV, TO_JSON, TO_EDF, TO_WAV, TO_WFDB };

typedef struct {
    cli_settings shared;
    bool info, index;
    int format;
    int kind; /**< The position of the kind's bit, or UNCHOSEN. */
    bool patient_name;
    ctg_wav_encoding encoding;
    double full_scale;
    double clock_hz;
    bool has_record_column; /**< The one input has. */
    size_t *records_begun;  /**< Counted where the one output holds one, and so on one thread. */
} convert_settings;

/** Reads a recording to its end. `counts`, unless NULL, gains each channel's number of samples. */
bool convert_count_samples(const ctg_recording *recording, size_t *counts, ctg_error *error);

/** Writes a row for each channel. `recording` is NULL for a record that has none. */
bool convert_list_channels(const cli_job *job, const ctg_recording *recording, ctg_error *error);

/** The work of --index. */
bool convert_index(cli_job *job, ctg_error *error);

/** Keeps the record's events that touch the chosen time. */
void convert_crop_events(const cli_job *job);

/** `recording` is NULL for events alone. */
bool convert_to_edf(const cli_job *job, const ctg_recording *recording, bool is_trace,
                    ctg_error *error);
bool convert_to_wav(const cli_job *job, const ctg_recording *recording, ctg_error *error);

#endif
