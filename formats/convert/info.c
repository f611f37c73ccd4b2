/* --info. Samples are counted by reading them, as headers are often wrong or silent. */
#include "core/array.h"
#include "formats/convert/convert.h"

bool convert_count_samples(const ctg_recording *recording, size_t *counts, ctg_error *error) {
    ctg_samples *block = ctg_allocate(recording->channel_count, sizeof *block, error);
    ctg_read result = CTG_READ_FAILED;
    while (block && (result = recording->read(recording->state, block, error)) == CTG_READ_OK)
        for (size_t c = 0; counts && c < recording->channel_count; c++)
            counts[c] += block[c].count;
    free(block);
    return result == CTG_READ_END;
}

/* With `number` 0, begins the table instead. */
static bool write_channel(const ctg_job *job, size_t number, const ctg_channel *channel,
                          size_t samples, ctg_error *error) {
    const ctg_field row[] = {
        ctg_count("channel", number),    ctg_text("label", channel->label),
        ctg_text("unit", channel->unit), ctg_number("rate_hz", channel->rate_hz, CTG_EXACT),
        ctg_count("samples", samples),   ctg_text("record", job->record->name),
    };
    return number == 0 ? ctg_sink_begin(job->sink, job->record, CTG_FIELDS(row), error)
                       : ctg_sink_row(job->sink, CTG_FIELDS(row), error);
}

bool convert_list_channels(const ctg_job *job, const ctg_recording *recording, ctg_error *error) {
    ctg_record *record = job->record;
    const ctg_channel none = {0};
    if (!recording) {
        bool has_beats = record->kinds & CTG_BEATS;
        ctg_warn(&record->warnings, "has no channels; it holds %zu %s",
                 has_beats ? record->beats.count : record->events.count,
                 has_beats ? "beats" : "events");
        return write_channel(job, 0, &none, 0, error);
    }
    size_t *counts = ctg_allocate(recording->channel_count, sizeof *counts, error);
    bool done = counts && convert_count_samples(recording, counts, error) &&
                write_channel(job, 0, &none, 0, error);
    for (size_t c = 0; done && c < recording->channel_count; c++)
        done = write_channel(job, c + 1, &recording->channels[c], counts[c], error);
    free(counts);
    return done;
}
