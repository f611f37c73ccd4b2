#include "formats/wfdb/annotation_writer.h"

#include <math.h>

#include "formats/stream/format.h"
#include "formats/stream/output.h"
#include "formats/tables/field.h"
#include "formats/wfdb/codes.h"

typedef struct {
    FILE *file;
    int64_t tick; /* Of the last annotation. */
} annotation_writer;

static void put_word(FILE *file, uint32_t word) {
    fputc((int)(word & 0xff), file);
    fputc((int)(word >> 8 & 0xff), file);
}

static void put_code(FILE *file, uint32_t code, uint32_t value) {
    put_word(file, code << WFDB_VALUE_BITS | value);
}

static void put_skip(FILE *file, int32_t ticks) {
    put_code(file, WFDB_SKIP, 0);
    put_word(file, (uint32_t)ticks >> 16);
    put_word(file, (uint32_t)ticks);
}

static void put_annotation(annotation_writer *writer, uint32_t code, int64_t tick) {
    int64_t step = tick - writer->tick;
    while (step > WFDB_MAX_VALUE) {
        int32_t skipped = step < INT32_MAX ? (int32_t)step : INT32_MAX;
        put_skip(writer->file, skipped);
        step -= skipped;
    }
    put_code(writer->file, code, (uint32_t)step);
    writer->tick = tick;
}

static void put_clock(FILE *file, double clock_hz) {
    char number[CTG_NUMBER_SIZE];
    size_t length = strlen(WFDB_CLOCK_NOTE) + ctg_format_number(clock_hz, CTG_EXACT, number);
    put_code(file, WFDB_NOTE, 0);
    put_code(file, WFDB_TEXT, (uint32_t)length);
    fprintf(file, WFDB_CLOCK_NOTE "%s", number);
    if (length % 2)
        fputc(0, file);
    /* The WFDB library ends its preamble with an empty annotation, one tick back and one on. */
    put_skip(file, -1);
    put_code(file, WFDB_NOTHING, 1);
}

/* Noise of subtype -1 says that no signal can be read, until noise of subtype 0. */
static void put_gap(annotation_writer *writer, int64_t next_tick) {
    int64_t margin = next_tick - writer->tick > 2 ? 1 : 0;
    put_annotation(writer, WFDB_NOISE, writer->tick + margin);
    put_code(writer->file, WFDB_SUBTYPE, WFDB_MAX_VALUE);
    put_annotation(writer, WFDB_NOISE, next_tick - margin);
}

static uint32_t beat_code(char label) {
    static const char symbols[] = WFDB_SYMBOLS;
    if (!wfdb_is_beat(label))
        return label ? WFDB_UNCLASSIFIED : WFDB_NORMAL;
    return (uint32_t)(strchr(symbols, label) - symbols);
}

static bool check_times(const ctg_beats *beats, double clock_hz, ctg_error *error) {
    if (!(clock_hz > 0 && clock_hz <= CTG_MAX_RATE_HZ))
        return CTG_FAIL(error, "an annotation clock must be above 0 and at most %.0f Hz",
                        CTG_MAX_RATE_HZ);
    for (size_t i = 0; i < beats->count; i++) {
        double time_s = beats->items[i].time_s;
        if (!(time_s >= 0 && time_s <= CTG_MAX_DURATION_S))
            return CTG_FAIL(error, "the beat at %g s is outside the 0 to %.0f s of annotations",
                            time_s, CTG_MAX_DURATION_S);
        if (i > 0 && llround(time_s * clock_hz) <= llround(beats->items[i - 1].time_s * clock_hz))
            return CTG_FAIL(error, "two beats at %g s fall on one tick of a %g Hz clock", time_s,
                            clock_hz);
    }
    return true;
}

bool ctg_write_annotations(FILE *file, const ctg_record *record, double clock_hz,
                           ctg_error *error) {
    if (!check_times(&record->beats, clock_hz, error))
        return false;
    annotation_writer writer = {file, 0};
    put_clock(file, clock_hz);
    for (size_t i = 0; i < record->beats.count; i++) {
        const ctg_beat *beat = &record->beats.items[i];
        int64_t tick = llround(beat->time_s * clock_hz);
        if (i > 0 && isnan(beat->rr_ms))
            put_gap(&writer, tick);
        put_annotation(&writer, beat_code(beat->label), tick);
    }
    put_word(file, 0);
    return (fflush(file) == 0 && !ferror(file)) || ctg_write_failed(error);
}
