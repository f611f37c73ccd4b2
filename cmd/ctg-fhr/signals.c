#include "cmd/ctg-fhr/signals.h"

#include <math.h>
#include <unistd.h>

#include "cmd/common/session.h"
#include "core/array.h"
#include "formats/edf/writer.h"
#include "formats/input/file_set.h"
#include "formats/stream/names.h"
#include "formats/stream/stream.h"
#include "formats/tables/samples.h"

enum { CHUNK = 1024, SOURCES = 3 };
static const char *const SOURCE_NAMES[SOURCES] = {"mECG", "fECG", "EMG"};

bool fhr_signals_open(fhr_signals *signals, const ctg_settings *settings, ctg_error *error) {
    const char *path = signals->path;
    if (!ctg_has_ending(path, " edf csv ") || strcasecmp(strrchr(path, '.'), ".gz") == 0)
        return CTG_FAIL(error, "--signals writes EDF+ or CSV; give it the ending .edf or .csv");
    if (settings->is_cohort)
        return CTG_FAIL(error, "--signals holds one recording; give one input");
    if (ctg_are_one_file(path, settings->output_path) ||
        (settings->output_path && strcmp(path, settings->output_path) == 0))
        return CTG_FAIL(error, "is named by both -o and --signals; choose another name for one");
    return ctg_check_not_input(settings->operands, settings->operand_count, path, error) &&
           ctg_output_open(&signals->output, path, false, error);
}

static bool spool_failed(ctg_error *error) {
    return ctg_temporary_failed("keep the signals in", error);
}

static bool start(fhr_signals *signals, const ctg_separated *block, ctg_error *error) {
    size_t count = SOURCES * block->lead_count;
    signals->channels = ctg_allocate(count, sizeof *signals->channels, error);
    signals->stored = ctg_allocate(CHUNK, sizeof *signals->stored, error);
    signals->values = ctg_allocate(count * CHUNK, sizeof *signals->values, error);
    if (!signals->channels || !signals->stored || !signals->values)
        return false;
    signals->channel_count = count;
    for (size_t c = 0; c < count; c++) {
        const ctg_channel *lead = block->leads[c % block->lead_count].channel;
        ctg_channel *channel = &signals->channels[c];
        *channel = (ctg_channel){.rate_hz = CTG_SEPARATION_HZ, .start_s = block->start_s};
        snprintf(channel->label, sizeof channel->label, "%s %.120s",
                 SOURCE_NAMES[c / block->lead_count], lead->label);
        memcpy(channel->unit, lead->unit, sizeof channel->unit);
    }
    int descriptor = ctg_temporary_file(error);
    if (descriptor < 0)
        return false;
    signals->spool = fdopen(descriptor, "w+");
    if (!signals->spool)
        close(descriptor);
    return signals->spool || spool_failed(error);
}

/* A chunk is its length, and then that many samples of each channel in turn. */
static bool take_block(void *context, const ctg_separated *block, ctg_error *error) {
    fhr_signals *signals = context;
    if (!signals->output.file)
        return CTG_FAIL(error, "--signals holds one recording, and this input has several");
    if (!signals->spool && !start(signals, block, error))
        return false;
    for (size_t first = 0; first < block->count; first += CHUNK) {
        size_t count = ctg_min_size(CHUNK, block->count - first);
        fwrite(&count, sizeof count, 1, signals->spool);
        for (size_t c = 0; c < signals->channel_count; c++) {
            const ctg_separated_lead *lead = &block->leads[c % block->lead_count];
            const float *const sources[SOURCES] = {lead->maternal, lead->fetal, lead->muscle};
            fwrite(sources[c / block->lead_count] + first, sizeof(float), count, signals->spool);
            signals->channels[c].samples += (int64_t)count;
        }
    }
    return fflush(signals->spool) == 0 && !ferror(signals->spool) ? true : spool_failed(error);
}

ctg_separation_sink fhr_signals_sink(fhr_signals *signals) {
    return (ctg_separation_sink){take_block, signals};
}

/* A float made a double would print with digits that it never had. */
static double to_six_digits(double value) {
    if (value == 0 || !isfinite(value))
        return value;
    double scale = pow(10, fmax(5 - floor(log10(fabs(value))), 0));
    return round(value * scale) / scale;
}

static ctg_read read_chunk(void *state, ctg_samples *block, ctg_error *error) {
    fhr_signals *signals = state;
    size_t count = 0;
    bool done = fread(&count, sizeof count, 1, signals->spool) == 1 && count <= CHUNK;
    if (!done && feof(signals->spool))
        return CTG_READ_END;
    for (size_t c = 0; done && c < signals->channel_count; c++) {
        double *values = signals->values + c * CHUNK;
        done = fread(signals->stored, sizeof(float), count, signals->spool) == count;
        for (size_t i = 0; done && i < count; i++)
            values[i] = to_six_digits(signals->stored[i]);
        block[c] = (ctg_samples){values, count};
    }
    return done || spool_failed(error) ? CTG_READ_OK : CTG_READ_FAILED;
}

static bool write_file(fhr_signals *signals, ctg_record *record, ctg_error *error) {
    const ctg_recording recording = {.channels = signals->channels,
                                     .channel_count = signals->channel_count,
                                     .read = read_chunk,
                                     .state = signals};
    rewind(signals->spool);
    if (ctg_has_ending(signals->path, " edf "))
        return ctg_write_edf(signals->output.file, record,
                             (ctg_edf_content){.recording = &recording, .is_computed = true},
                             error);
    ctg_writer table = ctg_writer_on(signals->output.file, NULL, CTG_CSV);
    bool done = ctg_write_samples(&table.sink, record, &recording, false, error);
    ctg_sink_end(&table.sink, record, CTG_NO_FIELDS);
    ctg_writer_clear(&table);
    return done;
}

bool fhr_signals_write(fhr_signals *signals, const ctg_job *job, ctg_error *error) {
    if (!signals->spool || !signals->output.file)
        return CTG_FAIL(error, "--signals needs one recording of abdominal leads; check --source");
    ctg_record record = {0};
    memcpy(record.start_time, job->record->start_time, sizeof record.start_time);
    ctg_error cause;
    bool done = write_file(signals, &record, &cause) && ctg_output_commit(&signals->output, &cause);
    ctg_report_warnings(job->observer, signals->path, &record.warnings, NULL);
    ctg_record_clear(&record);
    return done || CTG_FAIL(error, "%s: %s", signals->path, cause.message);
}

void fhr_signals_clear(fhr_signals *signals) {
    ctg_output_abandon(&signals->output);
    if (signals->spool)
        fclose(signals->spool);
    free(signals->channels);
    free(signals->stored);
    free(signals->values);
    *signals = (fhr_signals){0};
}
