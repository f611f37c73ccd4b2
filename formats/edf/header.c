#include "formats/edf/header.h"

#include <math.h>
#include <strings.h>

#include "core/array.h"
#include "formats/edf/fields.h"
#include "formats/edf/identification.h"
#include "formats/stream/utf8.h"

enum { MAX_SIGNALS = 9999 };
static const double MIN_RECORD_S = 1e-7, MAX_SAMPLES = 1e15;

typedef struct {
    char text[EDF_TEXT_SIZE];
} field_text;

static field_text text_of(const uint8_t *header, edf_field field) {
    field_text copy;
    ctg_utf8_copy(copy.text, sizeof copy.text, (const char *)header + field.offset, field.width);
    for (char *at = copy.text; *at; at++)
        if ((uint8_t)*at < ' ')
            *at = ' ';
    return copy;
}

/* NaN unless the whole field is one finite number. A comma is a decimal point. */
static double number_of(const uint8_t *header, edf_field field) {
    field_text copy = text_of(header, field);
    char *comma = strchr(copy.text, ','), *end = NULL;
    if (comma)
        *comma = '.';
    double value = strtod(copy.text, &end);
    bool is_decimal = !copy.text[strspn(copy.text, "0123456789+-.eE")];
    return is_decimal && end > copy.text && !*end && isfinite(value) ? value : NAN;
}

static bool is_count(double value, double most) {
    return value >= 0 && value <= most && value == floor(value);
}

static bool is_bdf(const uint8_t *header) {
    return memcmp(header, "\377BIOSEMI", EDF_VERSION.width) == 0;
}

ctg_likeness edf_probe(ctg_bytes head, const char *path) {
    (void)path;
    if (head.count >= EDF_VERSION.width && is_bdf(head.data))
        return CTG_CERTAIN;
    if (head.count < EDF_PART_BYTES || number_of(head.data, EDF_VERSION) != 0)
        return CTG_UNLIKE;
    double signals = number_of(head.data, EDF_SIGNAL_COUNT);
    if (number_of(head.data, EDF_HEADER_BYTES) == EDF_PART_BYTES * (signals + 1))
        return CTG_CERTAIN;
    /* A text table may start with a 0 and spaces too, but has lines. */
    return signals >= 1 && !memchr(head.data, '\n', EDF_PART_BYTES) ? CTG_CERTAIN : CTG_UNLIKE;
}

/* The number after `key` in one of our notes, if it is there and within `most` of 0. */
static double noted(const char *note, const char *key, double most, double otherwise) {
    const char *at = strstr(note, key);
    double value = at ? strtod(at + strlen(key), NULL) : NAN;
    return fabs(value) <= most ? value : otherwise;
}

static void read_patient(const uint8_t *bytes, ctg_record *record) {
    field_text patient = text_of(bytes, EDF_PATIENT);
    const char *parts[EDF_SUBFIELDS];
    edf_split_patient(patient.text, parts);
    ctg_utf8_copy(record->patient_id, sizeof record->patient_id, parts[EDF_CODE],
                  strlen(parts[EDF_CODE]));
    ctg_utf8_copy(record->patient_name, sizeof record->patient_name, parts[EDF_NAME],
                  strlen(parts[EDF_NAME]));
}

static void read_description(const uint8_t *bytes, edf_header *header, ctg_record *record) {
    field_text recording = text_of(bytes, EDF_RECORDING), variant = text_of(bytes, EDF_VARIANT);
    header->is_discontinuous =
        strlen(variant.text) >= 5 && memcmp(variant.text + 1, "DF+D", 4) == 0;
    header->start =
        edf_clock_from_fields(text_of(bytes, EDF_DATE).text, text_of(bytes, EDF_TIME).text,
                              recording.text, &record->warnings);
    read_patient(bytes, record);
    const char *note = strstr(recording.text, EDF_OUR_EQUIPMENT);
    if (!note)
        return;
    header->is_ours = true;
    header->is_trace = strstr(note, " trace") != NULL;
    header->is_audio = strstr(note, " audio") != NULL;
    const char *date = strstr(note, EDF_OUR_DATE);
    if (date && !header->start.is_known)
        header->start =
            edf_clock_from_note(date + strlen(EDF_OUR_DATE), text_of(bytes, EDF_TIME).text);
    header->origin_s = noted(note, " origin=", CTG_MAX_DURATION_S, 0);
}

static bool find_rate(const uint8_t *bytes, const edf_header *header, size_t index,
                      ctg_error *error) {
    edf_signal *signal = &header->signals[index];
    ctg_channel *channel = &signal->channel;
    /* Such a sample is at its data record's own time, and has no rate. */
    if (header->record_s == 0 && header->is_discontinuous && signal->samples == 1)
        return true;
    if (!(header->record_s >= MIN_RECORD_S && header->record_s <= CTG_MAX_DURATION_S))
        return CTG_FAIL(error,
                        "the duration of a data record is '%s', which gives no sampling rate",
                        text_of(bytes, EDF_DURATION).text);
    double power = edf_denominator(header->record_s);
    double ticks = power > 1 ? round(header->record_s * power) : header->record_s;
    channel->rate_hz = (double)signal->samples * power / ticks;
    if (channel->rate_hz > CTG_MAX_RATE_HZ)
        return CTG_FAIL(error, "signal %zu (%s) has a rate of %g Hz; the limit is %.0f", index + 1,
                        channel->label, channel->rate_hz, CTG_MAX_RATE_HZ);
    return true;
}

static void read_channel(const uint8_t *bytes, const edf_header *header, size_t index,
                         ctg_warnings *warnings) {
    size_t count = header->signal_count;
    edf_signal *signal = &header->signals[index];
    ctg_channel *channel = &signal->channel;
    edf_range range = {number_of(bytes, edf_signal_field(EDF_PHYSICAL_MIN, index, count)),
                       number_of(bytes, edf_signal_field(EDF_PHYSICAL_MAX, index, count)),
                       number_of(bytes, edf_signal_field(EDF_DIGITAL_MIN, index, count)),
                       number_of(bytes, edf_signal_field(EDF_DIGITAL_MAX, index, count))};
    field_text unit = text_of(bytes, edf_signal_field(EDF_UNIT, index, count));
    if (edf_scale_of(range, &signal->scale))
        ctg_utf8_copy(channel->unit, sizeof channel->unit, unit.text, strlen(unit.text));
    else
        ctg_warn(warnings,
                 "signal %zu (%s) has no usable physical and digital range; its values are the "
                 "stored integers, without a unit",
                 index + 1, channel->label);

    field_text note = text_of(bytes, edf_signal_field(EDF_TRANSDUCER, index, count));
    if (strncmp(note.text, EDF_OUR_TRANSDUCER, strlen(EDF_OUR_TRANSDUCER)) != 0)
        note.text[0] = '\0';
    signal->missing_code = strstr(note.text, " minimum=missing") ? range.digital_min : NAN;
    channel->samples = (int64_t)fmax(noted(note.text, " samples=", MAX_SAMPLES, -1), -1);
    channel->start_s = header->origin_s + noted(note.text, " delay=", CTG_MAX_DURATION_S, 0);
}

static bool read_signal(const uint8_t *bytes, edf_header *header, size_t index,
                        ctg_warnings *warnings, ctg_error *error) {
    edf_signal *signal = &header->signals[index];
    field_text label = text_of(bytes, edf_signal_field(EDF_LABEL, index, header->signal_count));
    edf_field samples_field = edf_signal_field(EDF_SAMPLES, index, header->signal_count);
    double samples = number_of(bytes, samples_field);
    if (!is_count(samples, INFINITY))
        return CTG_FAIL(error,
                        "signal %zu (%s) has '%s' samples in a data record, which is no count",
                        index + 1, label.text, text_of(bytes, samples_field).text);
    if ((double)header->record_bytes + samples * (double)header->sample_bytes >
        EDF_MAX_RECORD_BYTES)
        return CTG_FAIL(error, "signal %zu (%s) takes a data record past the limit of %d MiB",
                        index + 1, label.text, EDF_MAX_RECORD_BYTES >> 20);
    signal->samples = (size_t)samples;
    signal->offset = header->record_bytes;
    header->record_bytes += signal->samples * header->sample_bytes;
    signal->is_annotations = strcasecmp(label.text, EDF_ANNOTATIONS_LABEL) == 0 ||
                             strcasecmp(label.text, "BDF Annotations") == 0;
    if (signal->is_annotations)
        return true;
    if (signal->samples == 0) {
        ctg_warn(warnings, "signal %zu (%s) has no samples and is left out", index + 1, label.text);
        return true;
    }
    ctg_utf8_copy(signal->channel.label, sizeof signal->channel.label, label.text,
                  strlen(label.text));
    read_channel(bytes, header, index, warnings);
    return find_rate(bytes, header, index, error);
}

/* The count of signals fixes the header's length, unless only the stated one fits the file. */
static void settle_length(const uint8_t *bytes, edf_header *header, int64_t file_bytes,
                          ctg_warnings *warnings) {
    double stated = number_of(bytes, EDF_HEADER_BYTES), needed = (double)header->header_bytes;
    if (stated == needed)
        return;
    if (stated > needed && is_count(stated, INT32_MAX) && header->record_count >= 0 &&
        stated + (double)header->record_count * (double)header->record_bytes == (double)file_bytes)
        header->header_bytes = (size_t)stated;
    ctg_warn(warnings,
             "the header gives its length as '%s' bytes, and its signals take %.0f; the data are "
             "read from byte %zu",
             text_of(bytes, EDF_HEADER_BYTES).text, needed, header->header_bytes);
}

static bool peek_header(ctg_stream *stream, size_t wanted, ctg_bytes *bytes, ctg_error *error) {
    return ctg_stream_peek(stream, wanted, bytes, error) &&
           (bytes->count >= wanted ||
            CTG_FAIL(error, "the EDF header is cut short: it needs %zu bytes, and there are %zu",
                     wanted, bytes->count));
}

bool edf_read_header(ctg_stream *stream, edf_header *header, ctg_record *record,
                     struct ctg_metadata *metadata, ctg_error *error) {
    ctg_bytes bytes;
    if (!peek_header(stream, EDF_PART_BYTES, &bytes, error))
        return false;
    if (!is_bdf(bytes.data) && number_of(bytes.data, EDF_VERSION) != 0)
        return CTG_FAIL(error, "is not EDF or BDF: it starts with neither version 0 nor BIOSEMI");
    double signals = number_of(bytes.data, EDF_SIGNAL_COUNT);
    if (!is_count(signals, MAX_SIGNALS) || signals == 0)
        return CTG_FAIL(error, "the header gives '%s' as its number of signals",
                        text_of(bytes.data, EDF_SIGNAL_COUNT).text);
    double records = number_of(bytes.data, EDF_RECORD_COUNT);
    *header = (edf_header){.signal_count = (size_t)signals,
                           .header_bytes = EDF_PART_BYTES * ((size_t)signals + 1),
                           .sample_bytes = is_bdf(bytes.data) ? 3 : 2,
                           .record_count = is_count(records, INT32_MAX) ? (int64_t)records : -1,
                           .record_s = number_of(bytes.data, EDF_DURATION)};
    if (!peek_header(stream, header->header_bytes, &bytes, error) ||
        !(header->signals = ctg_allocate(header->signal_count, sizeof(edf_signal), error)))
        return false;
    read_description(bytes.data, header, record);
    if (metadata &&
        !edf_read_identification(text_of(bytes.data, EDF_PATIENT).text,
                                 text_of(bytes.data, EDF_RECORDING).text, metadata, error))
        return false;
    for (size_t s = 0; s < header->signal_count; s++)
        if (!read_signal(bytes.data, header, s, &record->warnings, error))
            return false;
    if (header->record_bytes == 0)
        return CTG_FAIL(error, "none of its signals has any samples");
    settle_length(bytes.data, header, ctg_stream_size(stream), &record->warnings);
    size_t taken = 0;
    return ctg_stream_read(stream, NULL, header->header_bytes, &taken, error);
}
