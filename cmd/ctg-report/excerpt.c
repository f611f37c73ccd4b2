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

static ctg_read read_and_keep(void *state, ctg_samples *block, ctg_error *error) {
    report_excerpt *excerpt = state;
    ctg_read result = excerpt->source.read(excerpt->source.state, block, error);
    for (size_t c = 0; result == CTG_READ_OK && c < excerpt->count; c++)
        if (!keep_samples(&excerpt->channels[c], block[excerpt->channels[c].index], error))
            return CTG_READ_FAILED;
    return result;
}

static void add_channel(report_excerpt *excerpt, size_t index) {
    const ctg_channel *channel = &excerpt->source.channels[index];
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

/* A selection does not say which channels it took, and labels may repeat. So it is made from a
 * copy in which each channel's count of samples is its number. */
static bool add_listed(report_excerpt *excerpt, const char *list, ctg_error *error) {
    ctg_recording numbered = excerpt->source;
    ctg_channel *channels = ctg_allocate(numbered.channel_count, sizeof *channels, error);
    if (!channels)
        return false;
    for (size_t c = 0; c < numbered.channel_count; c++) {
        channels[c] = numbered.channels[c];
        channels[c].start_s = 0;
        channels[c].samples = (int64_t)c;
    }
    numbered.channels = channels;
    ctg_recording *selection = ctg_selection_new(&numbered, list, 0, INFINITY, error);
    bool done = selection != NULL;
    for (size_t c = 0; done && c < selection->channel_count; c++)
        add_channel(excerpt, (size_t)selection->channels[c].samples);
    ctg_selection_free(selection);
    free(channels);
    return done;
}

bool report_excerpt_tap(report_excerpt *excerpt, ctg_recording *recording, const char *channels,
                        double from_s, double to_s, ctg_error *error) {
    *excerpt = (report_excerpt){.source = *recording, .from_s = from_s, .to_s = to_s};
    if (channels && !add_listed(excerpt, channels, error))
        return false;
    for (size_t c = 0; !channels && c < recording->channel_count; c++)
        if (ctg_channel_role(&recording->channels[c]) == CTG_ROLE_NONE)
            add_channel(excerpt, c);
    recording->read = read_and_keep;
    recording->state = excerpt;
    return true;
}

void report_excerpt_clear(report_excerpt *excerpt) {
    for (size_t c = 0; c < excerpt->count; c++)
        free(excerpt->channels[c].values);
    *excerpt = (report_excerpt){0};
}
