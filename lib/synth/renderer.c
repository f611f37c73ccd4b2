#include "synth/renderer.h"

#include "core/array.h"
#include "dsp/resampler.h"

typedef struct {
    ctg_recording recording;
    ctg_signal_model model;
    ctg_channel *channels;
    ctg_resampler **resamplers;
    double *drawn; /* A block for each channel. */
    int64_t next_drawn, samples_left;
} rendering;

/* The model draws on past the end, so the resamplers need no flush and the length is exact. */
static ctg_read read_block(void *state, ctg_samples *block, ctg_error *error) {
    rendering *render = state;
    const ctg_signal_model *model = &render->model;
    if (render->samples_left == 0)
        return CTG_READ_END;
    for (size_t c = 0; c < render->recording.channel_count; c++) {
        double *values = render->drawn + c * model->block_size;
        model->draw(model->state, c, render->next_drawn, values);
        ctg_samples drawn = {values, model->block_size};
        if (!ctg_resample(render->resamplers[c], &drawn, &block[c], error))
            return CTG_READ_FAILED;
        block[c].count = ctg_min_size(block[c].count, (size_t)render->samples_left);
    }
    render->next_drawn += (int64_t)model->block_size;
    render->samples_left -= (int64_t)block[0].count;
    return CTG_READ_OK;
}

static bool prepare(rendering *render, const ctg_channel *channels, size_t count,
                    ctg_error *error) {
    render->channels = ctg_allocate(count, sizeof *channels, error);
    render->resamplers = ctg_allocate(count, sizeof(ctg_resampler *), error);
    render->drawn = ctg_allocate(count * render->model.block_size, sizeof(double), error);
    if (!render->channels || !render->resamplers || !render->drawn)
        return false;
    memcpy(render->channels, channels, count * sizeof *channels);
    render->recording = (ctg_recording){
        .channels = render->channels, .channel_count = count, .read = read_block, .state = render};
    render->samples_left = channels[0].samples;
    for (size_t c = 0; c < count; c++) {
        render->resamplers[c] =
            ctg_resampler_new(render->model.rate_hz, channels[c].rate_hz, error);
        if (!render->resamplers[c])
            return false;
    }
    return true;
}

static void free_rendering(rendering *render) {
    for (size_t c = 0; render->resamplers && c < render->recording.channel_count; c++)
        ctg_resampler_free(render->resamplers[c]);
    render->model.close(render->model.state);
    free(render->channels);
    free(render->resamplers);
    free(render->drawn);
    free(render);
}

ctg_recording *ctg_render(const ctg_signal_model *model, const ctg_channel *channels, size_t count,
                          ctg_error *error) {
    rendering *render = ctg_allocate(1, sizeof *render, error);
    if (!render) {
        model->close(model->state);
        return NULL;
    }
    render->model = *model;
    if (prepare(render, channels, count, error))
        return &render->recording;
    free_rendering(render);
    return NULL;
}

void ctg_synth_free(ctg_recording *recording) {
    if (recording)
        free_rendering(recording->state);
}
