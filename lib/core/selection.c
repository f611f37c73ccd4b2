#include "core/selection.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "core/array.h"

typedef struct {
    size_t index;       /* In the source. */
    int64_t first, end; /* The source's samples that are kept. */
    int64_t seen;
} pick;

typedef struct {
    ctg_recording recording; /* First, so that its address is the selection's. */
    const ctg_recording *source;
    ctg_channel *channels;
    pick *picks;
    ctg_samples *source_block;
} selection_state;

void ctg_describe_channels(const ctg_recording *recording, char *text, size_t size) {
    size_t used = 0;
    text[0] = '\0';
    for (size_t c = 0; c < recording->channel_count; c++) {
        int length = snprintf(text + used, size - used, "%s%zu %s", c ? ", " : "", c + 1,
                              recording->channels[c].label);
        if (used + (size_t)length + sizeof ", ..." > size) {
            snprintf(text + used, size - used, ", ...");
            return;
        }
        used += (size_t)length;
    }
}

static bool find_channel(const ctg_recording *recording, const char *name, size_t length,
                         size_t *index, ctg_error *error) {
    size_t matches = 0;
    if (length > 0 && strspn(name, "0123456789") >= length) {
        unsigned long number = strtoul(name, NULL, 10);
        matches = number >= 1 && number <= recording->channel_count;
        *index = number - 1;
    } else {
        for (size_t c = 0; length > 0 && c < recording->channel_count; c++) {
            const char *label = recording->channels[c].label;
            if (strlen(label) == length && strncasecmp(label, name, length) == 0) {
                *index = c;
                matches++;
            }
        }
    }
    if (matches == 1)
        return true;
    char known[320];
    ctg_describe_channels(recording, known, sizeof known);
    if (matches == 0)
        return CTG_FAIL(error, "no channel '%.*s'; the channels are %s", (int)length, name, known);
    return CTG_FAIL(error, "%zu channels are labelled '%.*s'; choose by number from %s", matches,
                    (int)length, name, known);
}

bool ctg_find_channels(const ctg_recording *recording, const char *list, size_t *indices,
                       size_t *count, ctg_error *error) {
    for (*count = 0; !list && *count < recording->channel_count; ++*count)
        indices[*count] = *count;
    for (const char *name = list; name;) {
        name += strspn(name, " ");
        size_t length = strcspn(name, ","), index = 0;
        const char *next = name[length] ? name + length + 1 : NULL;
        while (length > 0 && name[length - 1] == ' ')
            length--;
        if (!find_channel(recording, name, length, &index, error))
            return false;
        for (size_t i = 0; i < *count; i++)
            if (indices[i] == index)
                return CTG_FAIL(error, "channel %zu is chosen twice", index + 1);
        indices[(*count)++] = index;
        name = next;
    }
    return true;
}

static int64_t samples_before(const ctg_channel *channel, double time_s) {
    double count = ceil((time_s - channel->start_s) * channel->rate_hz - 1e-6);
    return (int64_t)fmin(fmax(count, 0), 0x1p62);
}

static int64_t clamp(int64_t value, int64_t low, int64_t high) {
    return value < low ? low : value > high ? high : value;
}

static ctg_read read_selection(void *state, ctg_samples *block, ctg_error *error) {
    selection_state *selection = state;
    size_t count = selection->recording.channel_count;
    for (;;) {
        bool more = false, any = false;
        for (size_t c = 0; c < count; c++)
            more |= selection->picks[c].seen < selection->picks[c].end;
        if (!more)
            return CTG_READ_END;
        const ctg_recording *source = selection->source;
        ctg_read result = source->read(source->state, selection->source_block, error);
        if (result != CTG_READ_OK)
            return result;
        for (size_t c = 0; c < count; c++) {
            pick *chosen = &selection->picks[c];
            ctg_samples all = selection->source_block[chosen->index];
            int64_t first = clamp(chosen->first - chosen->seen, 0, (int64_t)all.count);
            int64_t end = clamp(chosen->end - chosen->seen, first, (int64_t)all.count);
            block[c] =
                (ctg_samples){first ? all.values + first : all.values, (size_t)(end - first)};
            chosen->seen += (int64_t)all.count;
            any |= end > first;
        }
        if (any)
            return CTG_READ_OK;
    }
}

ctg_recording *ctg_selection_of(const ctg_recording *source, const size_t *indices, size_t count,
                                double from_s, double to_s, ctg_error *error) {
    selection_state *selection = ctg_allocate(1, sizeof *selection, error);
    if (!selection)
        return NULL;
    selection->source = source;
    selection->channels = ctg_allocate(count, sizeof(ctg_channel), error);
    selection->picks = ctg_allocate(count, sizeof(pick), error);
    selection->source_block = ctg_allocate(source->channel_count, sizeof(ctg_samples), error);
    if (!selection->channels || !selection->picks || !selection->source_block) {
        ctg_selection_free(&selection->recording);
        return NULL;
    }
    for (size_t c = 0; c < count; c++) {
        ctg_channel channel = source->channels[indices[c]];
        pick chosen = {indices[c], samples_before(&channel, from_s), samples_before(&channel, to_s),
                       0};
        channel.start_s += (double)chosen.first / channel.rate_hz;
        if (channel.samples >= 0)
            channel.samples = clamp(channel.samples, chosen.first, chosen.end) - chosen.first;
        selection->channels[c] = channel;
        selection->picks[c] = chosen;
    }
    selection->recording =
        (ctg_recording){selection->channels, count, source->is_audio, read_selection, selection};
    return &selection->recording;
}

ctg_recording *ctg_selection_new(const ctg_recording *source, const char *channels, double from_s,
                                 double to_s, ctg_error *error) {
    size_t count = 0, *indices = ctg_allocate(source->channel_count, sizeof *indices, error);
    ctg_recording *selection = NULL;
    if (indices && ctg_find_channels(source, channels, indices, &count, error))
        selection = ctg_selection_of(source, indices, count, from_s, to_s, error);
    free(indices);
    return selection;
}

void ctg_selection_free(ctg_recording *selection) {
    selection_state *state = (selection_state *)selection;
    if (!state)
        return;
    free(state->channels);
    free(state->picks);
    free(state->source_block);
    free(state);
}
