#include "cmd/ctg-report/excerpt.h"

#include <math.h>

#include "core/array.h"
#include "ctg/role.h"

static bool keep_samples(report_kept_channel *kept, ctg_samples block, ctg_error *error) {
    double first = fmax(kept->first - kept->seen, 0);
    double end = fmin(kept->end - kept->seen, (double)block.count);
    kept->seen += (double)block.count;
    if (end <= first)
        return true;
    size_t count = (size_t)(end - first);
    if (!CTG_RESERVE(kept->values, kept->capacity, kept->count + count, error))
        return false;
    memcpy(kept->values + kept->count, block.values + (size_t)first, count * sizeof(double));
    kept->count += count;
    return true;
}

static bool keep_block(void *context, const ctg_samples *block, ctg_error *error) {
    report_excerpt *excerpt = context;
    for (size_t c = 0; c < excerpt->count; c++)
        if (!keep_samples(&excerpt->channels[c], block[excerpt->channels[c].index], error))
            return false;
    return true;
}

static void add_channel(report_excerpt *excerpt, size_t index) {
    const ctg_channel *channel = &excerpt->tap.source.channels[index];
    if (excerpt->count == CTG_MAX_PANELS) {
        excerpt->left_out++;
        return;
    }
    excerpt->channels[excerpt->count++] = (report_kept_channel){
        .index = index,
        .channel = *channel,
        .first = fmax(ceil((excerpt->from_s - channel->start_s) * channel->rate_hz - 1e-6), 0),
        .end = ceil((excerpt->to_s - channel->start_s) * channel->rate_hz - 1e-6)};
}

bool report_excerpt_tap(report_excerpt *excerpt, ctg_recording *recording, const char *channels,
                        double from_s, double to_s, ctg_error *error) {
    *excerpt = (report_excerpt){
        .tap = {*recording, keep_block, excerpt, false}, .from_s = from_s, .to_s = to_s};
    size_t count = 0, *indices = ctg_allocate(recording->channel_count, sizeof *indices, error);
    bool done = indices && ctg_find_channels(recording, channels, indices, &count, error);
    for (size_t i = 0; done && i < count; i++)
        if (channels || ctg_channel_role(&recording->channels[indices[i]]) == CTG_ROLE_NONE)
            add_channel(excerpt, indices[i]);
    free(indices);
    *recording = ctg_tapped(&excerpt->tap);
    return done;
}

void report_excerpt_clear(report_excerpt *excerpt) {
    for (size_t c = 0; c < excerpt->count; c++)
        free(excerpt->channels[c].values);
    *excerpt = (report_excerpt){0};
}
