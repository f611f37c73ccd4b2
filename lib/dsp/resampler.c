#include "dsp/resampler.h"

#include <math.h>
#include <pthread.h>

#include <soxr.h>

#include "core/array.h"
#include "core/loading.h"
#include "dsp/decimator.h"
#include "dsp/vector.h"

/* Most of libsoxr's cost goes with its input's rate. So audio is first decimated, to no less than
 * this many times the new rate, which keeps the new band within the decimator's flat part. */
static const double DECIMATED_RATIO = 1.5;
static const double MIN_DECIMATED_HZ = 8000;

/* Output samples from `first` up to `end` stand for missing input. */
typedef struct {
    int64_t first, end;
} gap;

struct ctg_resampler {
    soxr_t soxr;              /* NULL if the rates are equal. */
    ctg_decimator *decimator; /* May be NULL. */
    double ratio;
    int64_t taken, given;
    double last_present;
    double *bridged, *output;
    size_t bridged_capacity, output_capacity;
    gap *gaps;
    size_t gap_count, gap_capacity;
};

static struct {
    __typeof__(soxr_create) *create;
    __typeof__(soxr_delete) *delete;
    __typeof__(soxr_io_spec) *io_spec;
    __typeof__(soxr_process) *process;
    __typeof__(soxr_quality_spec) *quality_spec;
    __typeof__(soxr_runtime_spec) *runtime_spec;
} libsoxr;

/* Guards the tables that libsoxr builds for all its instances when one is made. */
static pthread_mutex_t creation_lock = PTHREAD_MUTEX_INITIALIZER;

static bool load_libsoxr(ctg_error *error) {
    static const ctg_symbol symbols[] = {
        CTG_SYMBOL(libsoxr, soxr_, create),       CTG_SYMBOL(libsoxr, soxr_, delete),
        CTG_SYMBOL(libsoxr, soxr_, io_spec),      CTG_SYMBOL(libsoxr, soxr_, process),
        CTG_SYMBOL(libsoxr, soxr_, quality_spec), CTG_SYMBOL(libsoxr, soxr_, runtime_spec),
    };
    static ctg_library library = CTG_LIBRARY(CTG_SOXR_SONAME, symbols);
    return ctg_load(&library, error);
}

static soxr_t create_soxr(double from_hz, double to_hz, soxr_datatype_t input, ctg_error *error) {
    soxr_io_spec_t io = libsoxr.io_spec(input, SOXR_FLOAT64_I);
    soxr_quality_spec_t quality = libsoxr.quality_spec(SOXR_MQ, 0);
    quality.passband_end = 0.8;
    soxr_runtime_spec_t runtime = libsoxr.runtime_spec(1);
    runtime.log2_min_dft_size = 8; /* Short transforms hold back less of a live signal. */
    soxr_error_t problem = NULL;
    soxr_t soxr = libsoxr.create(from_hz, to_hz, 1, &problem, &io, &quality, &runtime);
    if (!soxr)
        ctg_error_set(error, 0, "cannot resample from %g to %g Hz: %s", from_hz, to_hz,
                      soxr_strerror(problem));
    return soxr;
}

ctg_resampler *ctg_resampler_new(double from_hz, double to_hz, ctg_error *error) {
    ctg_resampler *resampler = ctg_allocate(1, sizeof *resampler, error);
    if (!resampler || from_hz == to_hz)
        return resampler;
    resampler->ratio = to_hz / from_hz;

    double factor = fmin(floor(from_hz / (DECIMATED_RATIO * to_hz)), CTG_MAX_DECIMATION);
    bool decimates = factor >= 2 && from_hz >= MIN_DECIMATED_HZ;
    if (decimates)
        resampler->decimator = ctg_decimator_new((size_t)factor, error);

    pthread_mutex_lock(&creation_lock);
    if ((!decimates || resampler->decimator) && load_libsoxr(error))
        resampler->soxr = decimates ? create_soxr(from_hz / factor, to_hz, SOXR_FLOAT32_I, error)
                                    : create_soxr(from_hz, to_hz, SOXR_FLOAT64_I, error);
    pthread_mutex_unlock(&creation_lock);
    if (resampler->soxr)
        return resampler;
    ctg_resampler_free(resampler);
    return NULL;
}

void ctg_resampler_free(ctg_resampler *resampler) {
    if (!resampler)
        return;
    if (resampler->soxr)
        libsoxr.delete(resampler->soxr);
    ctg_decimator_free(resampler->decimator);
    free(resampler->bridged);
    free(resampler->output);
    free(resampler->gaps);
    free(resampler);
}

CTG_VECTORISED static bool any_missing(const double *values, size_t count) {
    int64_t missing = 0;
    for (size_t i = 0; i < count; i++)
        missing |= isnan(values[i]) != 0;
    return missing != 0;
}

static bool note_missing(ctg_resampler *resampler, int64_t index, ctg_error *error) {
    gap span = {(int64_t)floor((double)index * resampler->ratio),
                (int64_t)ceil((double)(index + 1) * resampler->ratio)};
    if (resampler->gap_count && resampler->gaps[resampler->gap_count - 1].end >= span.first) {
        resampler->gaps[resampler->gap_count - 1].end = span.end;
        return true;
    }
    if (!CTG_RESERVE(resampler->gaps, resampler->gap_capacity, resampler->gap_count + 1, error))
        return false;
    resampler->gaps[resampler->gap_count++] = span;
    return true;
}

/* Points `input` at a copy in which each missing sample holds the last present one. */
static bool bridge(ctg_resampler *resampler, ctg_samples *input, ctg_error *error) {
    if (!CTG_RESERVE(resampler->bridged, resampler->bridged_capacity, input->count, error))
        return false;
    for (size_t i = 0; i < input->count; i++) {
        if (!isnan(input->values[i]))
            resampler->last_present = input->values[i];
        else if (!note_missing(resampler, resampler->taken + (int64_t)i, error))
            return false;
        resampler->bridged[i] = resampler->last_present;
    }
    input->values = resampler->bridged;
    return true;
}

static void blank_gaps(ctg_resampler *resampler, size_t count) {
    int64_t start = resampler->given, end = start + (int64_t)count;
    size_t kept = 0;
    for (size_t g = 0; g < resampler->gap_count; g++) {
        gap span = resampler->gaps[g];
        for (int64_t i = span.first > start ? span.first : start; i < span.end && i < end; i++)
            resampler->output[i - start] = NAN;
        if (span.end > end)
            resampler->gaps[kept++] = span;
    }
    resampler->gap_count = kept;
}

/* Appends to the output, of which `made` samples are there. NULL `values` end the signal. */
static bool run_soxr(ctg_resampler *resampler, const void *values, size_t count, size_t room,
                     size_t *made, ctg_error *error) {
    size_t more = 0;
    soxr_error_t problem = libsoxr.process(resampler->soxr, values, count, NULL,
                                           resampler->output + *made, room - *made, &more);
    *made += more;
    return !problem || CTG_FAIL(error, "cannot resample: %s", problem);
}

static bool convert(ctg_resampler *resampler, const ctg_samples *input, size_t room, size_t *made,
                    ctg_error *error) {
    const float *decimated = NULL;
    size_t count = 0;
    if (!resampler->decimator && input)
        return run_soxr(resampler, input->values, input->count, room, made, error);
    if (resampler->decimator &&
        (!ctg_decimate(resampler->decimator, input, &decimated, &count, error) ||
         !run_soxr(resampler, decimated, count, room, made, error)))
        return false;
    return input || run_soxr(resampler, NULL, 0, room, made, error);
}

bool ctg_resample(ctg_resampler *resampler, const ctg_samples *input, ctg_samples *output,
                  ctg_error *error) {
    ctg_samples next = input ? *input : (ctg_samples){NULL, 0};
    *output = next;
    if (!resampler->soxr || (input && next.count == 0))
        return true;
    if (input && any_missing(next.values, next.count) && !bridge(resampler, &next, error))
        return false;
    if (input)
        resampler->last_present = next.values[next.count - 1];
    resampler->taken += (int64_t)next.count;

    size_t room =
        (size_t)((int64_t)((double)resampler->taken * resampler->ratio) - resampler->given + 4);
    if (!CTG_RESERVE(resampler->output, resampler->output_capacity, room, error))
        return false;
    size_t made = 0;
    if (!convert(resampler, input ? &next : NULL, room, &made, error))
        return false;
    /* The decimator rounds its count up, which may add a sample at the end. */
    int64_t due = llround((double)resampler->taken * resampler->ratio) - resampler->given;
    if (resampler->decimator && !input)
        made = ctg_min_size(made, (size_t)due);
    blank_gaps(resampler, made);
    resampler->given += (int64_t)made;
    *output = (ctg_samples){resampler->output, made};
    return true;
}
