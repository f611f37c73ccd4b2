#include "formats/edf/layout.h"

#include <math.h>
#include <strings.h>

#include "core/array.h"
#include "formats/edf/fields.h"
#include "formats/edf/levels.h"
#include "formats/stream/output.h"

/* The standard advises records within the first size, and EDFlib reads none past the second. */
enum { ADVISED_RECORD_BYTES = 61440, LARGEST_RECORD_BYTES = 8 << 20, MAX_RECORDS = 99999999 };
/* Relative errors of a rate: what doubles cause, and the most that is let pass with a warning. */
static const double EXACT_RATE = 1e-14, NEAR_RATE = 1e-7;

typedef struct {
    double record_s, rate_error, bytes, records;
    bool is_padded;
} record_plan;

static record_plan try_duration(const edf_layout *layout, double record_s) {
    record_plan plan = {.record_s = record_s, .records = 1};
    for (size_t s = 0; s < layout->signal_count; s++) {
        const ctg_channel *channel = &layout->signals[s].channel;
        double ideal = channel->rate_hz * record_s, samples = fmax(round(ideal), 1);
        plan.rate_error = fmax(plan.rate_error, fabs(samples - ideal) / ideal);
        plan.bytes += samples * sizeof(int16_t);
        plan.records = fmax(plan.records, ceil((double)channel->samples / samples));
        plan.is_padded |= fmod((double)channel->samples, samples) != 0;
    }
    if (plan.records > MAX_RECORDS || plan.bytes > LARGEST_RECORD_BYTES)
        plan.rate_error = INFINITY;
    return plan;
}

/* Lower is better: exact rates count most, then the advised size, then needing no padding. */
static int demerits(record_plan plan) {
    return 4 * (plan.rate_error > EXACT_RATE) + 2 * (plan.bytes > ADVISED_RECORD_BYTES) +
           plan.is_padded;
}

/* For odd rates: tries each count of the slowest signal's samples, to eight characters. */
static record_plan search_durations(const edf_layout *layout) {
    enum { MAX_TRIES = 100000 };
    double slowest_hz = INFINITY;
    for (size_t s = 0; s < layout->signal_count; s++)
        slowest_hz = fmin(slowest_hz, layout->signals[s].channel.rate_hz);
    record_plan best = {.rate_error = INFINITY};
    for (int samples = 1; samples <= MAX_TRIES && best.rate_error > EXACT_RATE; samples++) {
        double ideal_s = samples / slowest_hz;
        double power = pow(10, fmax(6 - floor(log10(fmax(ideal_s, 1))), 0));
        record_plan plan = try_duration(layout, round(ideal_s * power) / power);
        if (plan.rate_error < best.rate_error && plan.record_s < 1e7)
            best = plan;
    }
    return best;
}

bool edf_plan_records(edf_layout *layout, ctg_warnings *warnings, ctg_error *error) {
    static const double usual_s[] = {1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01};
    record_plan best = try_duration(layout, usual_s[0]);
    for (size_t i = 1; i < CTG_COUNT(usual_s); i++) {
        record_plan plan = try_duration(layout, usual_s[i]);
        if (demerits(plan) < demerits(best))
            best = plan;
    }
    if (best.rate_error > EXACT_RATE)
        best = search_durations(layout);
    if (best.rate_error > NEAR_RATE)
        return CTG_FAIL(error, "no EDF data record holds a whole number of samples at each of "
                               "these rates; choose fewer with `channels`, or write CSV");
    if (best.rate_error > EXACT_RATE)
        ctg_warn(warnings, "EDF cannot hold the sampling rate exactly; it is off by %.2g of itself",
                 best.rate_error);
    layout->record_s = best.record_s;
    layout->record_count = (int64_t)best.records;
    for (size_t s = 0; s < layout->signal_count; s++)
        layout->signals[s].record_samples =
            (size_t)llround(layout->signals[s].channel.rate_hz * best.record_s);
    return true;
}

/* Copies at most `width` characters as printable ASCII, and ends them with a NUL. */
static void to_ascii(char *plain, size_t width, const char *text) {
    /* Latin-1 from U+00C0, without its accents. */
    static const char letters[] =
        "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
    size_t length = 0;
    for (; *text && length < width; text++) {
        uint8_t byte = (uint8_t)text[0], next = (uint8_t)text[1];
        if (strncmp(text, "\u00b5", 2) == 0 || strncmp(text, "\u03bc", 2) == 0)
            plain[length++] = 'u';
        else if (byte == 0xc3 && (next & 0xc0) == 0x80)
            plain[length++] = letters[next & 0x3f];
        else if (byte >= ' ' && byte <= '~')
            plain[length++] = *text;
        else if ((byte & 0xc0) != 0x80)
            plain[length++] = '_';
    }
    plain[length] = '\0';
}

static void put_text(char *header, edf_field field, const char *text) {
    memcpy(header + field.offset, text, strnlen(text, field.width));
}

static void put_number(char *header, edf_field field, double value) {
    char text[CTG_NUMBER_SIZE];
    edf_spell(value, text);
    put_text(header, field, text);
}

static void put_name(char *header, edf_field field, const char *text, ctg_warnings *warnings) {
    char plain[EDF_TEXT_SIZE];
    to_ascii(plain, field.width, text);
    if (strcasecmp(plain, EDF_ANNOTATIONS_LABEL) == 0 || strcasecmp(plain, "BDF Annotations") == 0)
        plain[3] = '_';
    if (strcmp(plain, text) != 0)
        ctg_warn(warnings, "'%s' is written as '%s', to fit an EDF header", text, plain);
    put_text(header, field, plain);
}

static void to_subfield(char *subfield, size_t width, const char *text) {
    to_ascii(subfield, width, text[0] ? text : "X");
    for (; *subfield; subfield++)
        if (*subfield == ' ')
            *subfield = '_';
}

static void put_patient(char *header, const edf_layout *layout, ctg_warnings *warnings) {
    char code[EDF_TEXT_SIZE], name[EDF_TEXT_SIZE], text[3 * EDF_TEXT_SIZE];
    to_subfield(code, EDF_PATIENT.width - strlen(" X X X"), layout->patient_id);
    to_subfield(name, EDF_PATIENT.width, layout->patient_name);
    int length = snprintf(text, sizeof text, "%s X X %s", code, name);
    if (length > (int)EDF_PATIENT.width || strlen(code) < strlen(layout->patient_id) ||
        strlen(name) < strlen(layout->patient_name))
        ctg_warn(warnings, "the patient's code or name is changed, to fit an EDF header");
    put_text(header, EDF_PATIENT, text);
}

/* Appends " key=seconds" to a note, unless that is 0. */
static void note_seconds(char note[EDF_TEXT_SIZE], const char *key, double seconds) {
    char number[CTG_NUMBER_SIZE];
    size_t used = strlen(note);
    ctg_format_number(round(seconds * 1e9) / 1e9, CTG_EXACT, number);
    if (strcmp(number, "0") != 0)
        snprintf(note + used, EDF_TEXT_SIZE - used, " %s=%s", key, number);
}

static void put_recording(char *header, const edf_layout *layout, ctg_warnings *warnings) {
    const char *other_date = layout->start.other_date;
    if (other_date[0])
        ctg_warn(warnings,
                 "EDF holds dates from 1985 to 2084, so other programs will find the date unknown; "
                 "these tools read it back as %s",
                 other_date);
    char text[EDF_TEXT_SIZE];
    snprintf(text, sizeof text, "Startdate %s X X" EDF_OUR_EQUIPMENT "%s%s%s%s",
             layout->start.startdate, layout->is_trace ? " trace" : "",
             layout->is_audio ? " audio" : "", other_date[0] ? EDF_OUR_DATE : "", other_date);
    note_seconds(text, "origin", layout->origin_s);
    put_text(header, EDF_RECORDING, text);
}

static void put_shape(char *header, size_t index, size_t count, edf_range range, size_t samples) {
    put_number(header, edf_signal_field(EDF_PHYSICAL_MIN, index, count), range.physical_min);
    put_number(header, edf_signal_field(EDF_PHYSICAL_MAX, index, count), range.physical_max);
    put_number(header, edf_signal_field(EDF_DIGITAL_MIN, index, count), range.digital_min);
    put_number(header, edf_signal_field(EDF_DIGITAL_MAX, index, count), range.digital_max);
    put_number(header, edf_signal_field(EDF_SAMPLES, index, count), (double)samples);
}

static void put_signal(char *header, const edf_layout *layout, size_t index,
                       ctg_warnings *warnings) {
    const edf_planned_signal *signal = &layout->signals[index];
    size_t count = layout->signal_count + 1;
    char note[EDF_TEXT_SIZE];
    snprintf(note, sizeof note, EDF_OUR_TRANSDUCER "samples=%lld%s",
             (long long)signal->channel.samples,
             signal->has_missing_code ? " minimum=missing" : "");
    note_seconds(note, "delay", signal->channel.start_s - layout->origin_s);
    put_text(header, edf_signal_field(EDF_TRANSDUCER, index, count), note);
    put_name(header, edf_signal_field(EDF_LABEL, index, count), signal->channel.label, warnings);
    put_name(header, edf_signal_field(EDF_UNIT, index, count), signal->channel.unit, warnings);
    put_shape(header, index, count, signal->range, signal->record_samples);
}

bool edf_write_header(FILE *file, const edf_layout *layout, ctg_warnings *warnings,
                      ctg_error *error) {
    size_t count = layout->signal_count + 1, bytes = EDF_PART_BYTES * (count + 1);
    char *header = ctg_allocate(bytes, 1, error);
    if (!header)
        return false;
    memset(header, ' ', bytes);
    put_text(header, EDF_VERSION, "0");
    put_patient(header, layout, warnings);
    put_recording(header, layout, warnings);
    put_text(header, EDF_DATE, layout->start.date);
    put_text(header, EDF_TIME, layout->start.time);
    put_number(header, EDF_HEADER_BYTES, (double)bytes);
    put_text(header, EDF_VARIANT, "EDF+C");
    put_number(header, EDF_RECORD_COUNT, (double)layout->record_count);
    put_number(header, EDF_DURATION, layout->record_s);
    put_number(header, EDF_SIGNAL_COUNT, (double)count);
    for (size_t s = 0; s < layout->signal_count; s++)
        put_signal(header, layout, s, warnings);
    put_text(header, edf_signal_field(EDF_LABEL, count - 1, count), EDF_ANNOTATIONS_LABEL);
    put_shape(header, count - 1, count, (edf_range){-1, 1, INT16_MIN, INT16_MAX},
              layout->annotation_bytes / sizeof(int16_t));
    bool done = fwrite(header, 1, bytes, file) == bytes || ctg_write_failed(error);
    free(header);
    return done;
}
