/* What the parts of the analysis "convert" share. */
#ifndef CTG_FORMATS_CONVERT_CONVERT_H
#define CTG_FORMATS_CONVERT_CONVERT_H

#include "core/job.h"
#include "formats/audio/wav_writer.h"
#include "formats/tables/table.h"

enum { UNCHOSEN = -1 };
enum { TO_CSV, TO_JSON, TO_EDF, TO_WAV, TO_WFDB, TO_COUNT };

typedef struct {
    const char *name, *ending, *endings, *holds;
    unsigned kinds;
} convert_format;

extern const convert_format convert_formats[TO_COUNT];
extern const ctg_definition ctg_convert_definition;

typedef struct {
    ctg_settings shared;
    bool info, index;
    int format; /**< Any but CSV and JSON needs a sink that is a file. */
    int kind;   /**< The position of the kind's bit, or UNCHOSEN. */
    bool patient_name;
    ctg_wav_encoding encoding;
    double full_scale;
    double clock_hz;
    bool has_record_column; /**< The one input has. */
} convert_settings;

/** Unless a format is chosen, takes the one that the ending of `path` stands for, or CSV. */
bool convert_choose_format(convert_settings *settings, const char *path, ctg_error *error);

/** Reads a recording to its end. `counts`, unless NULL, gains each channel's number of samples. */
bool convert_count_samples(const ctg_recording *recording, size_t *counts, ctg_error *error);

/** Writes a row for each channel. `recording` is NULL for a record that has none. */
bool convert_list_channels(const ctg_job *job, const ctg_recording *recording, ctg_error *error);

/** The work of --index. */
bool convert_index(ctg_job *job, ctg_error *error);

/** Keeps the record's events that touch the chosen time. */
void convert_crop_events(const ctg_job *job);

/** `recording` is NULL for events alone. */
bool convert_to_edf(const ctg_job *job, const ctg_recording *recording, bool is_trace,
                    ctg_error *error);
bool convert_to_wav(const ctg_job *job, const ctg_recording *recording, ctg_error *error);

#endif
