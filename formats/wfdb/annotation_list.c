#include "formats/wfdb/annotation_list.h"

#include <stdio.h>

#include "core/array.h"
#include "formats/stream/utf8.h"
#include "formats/wfdb/header.h"

enum { WORD_BYTES = 2, SKIP_BYTES = 4, MAX_ANNOTATIONS = 30000000, AHEAD_BYTES = 4096 };
static const int64_t MAX_TICK = (int64_t)(CTG_MAX_DURATION_S * CTG_MAX_RATE_HZ);

/* A word, and the bytes that belong to it. */
typedef struct {
    unsigned code, value;
    const uint8_t *operand;
    size_t size;
} entry;

static uint32_t word_at(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

static entry entry_at(const uint8_t *bytes) {
    uint32_t word = word_at(bytes);
    entry e = {word >> WFDB_VALUE_BITS, word & WFDB_MAX_VALUE, bytes + WORD_BYTES, WORD_BYTES};
    if (e.code == WFDB_SKIP)
        e.size += SKIP_BYTES;
    if (e.code == WFDB_TEXT)
        e.size += e.value + e.value % 2;
    return e;
}

static bool is_end(entry e) {
    return e.code == 0 && e.value == 0;
}

static bool is_undefined(entry e) {
    return e.code > WFDB_LAST_TYPE && e.code < WFDB_SKIP;
}

static bool is_all_zero(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (bytes[i])
            return false;
    return true;
}

bool wfdb_annotations_plausible(ctg_bytes head, bool is_all) {
    size_t typed = 0, empty = 0;
    for (size_t at = 0; at + WORD_BYTES <= head.count;) {
        entry e = entry_at(head.data + at);
        if (is_end(e))
            return typed >= empty && is_all_zero(head.data + at, head.count - at);
        if (is_undefined(e) || (at == 0 && e.code > WFDB_SKIP))
            return false;
        empty += e.code == WFDB_NOTHING;
        typed += e.code != WFDB_NOTHING && e.code <= WFDB_LAST_TYPE;
        at += e.size;
    }
    return !is_all && typed > empty;
}

typedef struct {
    wfdb_annotation_list *list;
    int64_t tick;
    uint8_t channel; /* Carries over from one annotation to the next. */
} decoder;

static bool set_text(wfdb_annotation *annotation, entry e, ctg_error *error) {
    char text[2 * WFDB_MAX_VALUE + 1]; /* Latin-1 doubles in UTF-8. */
    size_t length = strnlen((const char *)e.operand, e.value);
    while (length > 0 && e.operand[length - 1] < ' ')
        length--;
    ctg_utf8_copy(text, sizeof text, (const char *)e.operand, length);
    free(annotation->text);
    annotation->text = text[0] ? strdup(text) : NULL;
    return annotation->text || !text[0] || CTG_NO_MEMORY(error);
}

static bool apply(decoder *d, entry e, ctg_error *error) {
    wfdb_annotation_list *list = d->list;
    if (e.code == WFDB_SKIP)
        d->tick += (int32_t)(word_at(e.operand) << 16 | word_at(e.operand + WORD_BYTES));
    else if (e.code < WFDB_SKIP)
        d->tick += e.value;
    if (llabs(d->tick) > MAX_TICK)
        return CTG_FAIL(error, "has times past the limit of %.0f s", CTG_MAX_DURATION_S);
    if (e.code == WFDB_CHANNEL)
        d->channel = (uint8_t)e.value;
    if (e.code < WFDB_SKIP) {
        if (list->count == MAX_ANNOTATIONS)
            return CTG_FAIL(error, "is past the limit of %d annotations", MAX_ANNOTATIONS);
        if (!CTG_RESERVE(list->items, list->capacity, list->count + 1, error))
            return false;
        list->items[list->count] =
            (wfdb_annotation){d->tick, NULL, (uint32_t)list->count, (uint8_t)e.code, 0, d->channel};
        list->count++;
    }
    if (list->count == 0)
        return true;
    wfdb_annotation *last = &list->items[list->count - 1];
    last->channel = d->channel;
    if (e.code == WFDB_SUBTYPE)
        last->subtype = (uint8_t)e.value;
    return e.code != WFDB_TEXT || set_text(last, e, error);
}

static bool decode(ctg_stream *stream, wfdb_annotation_list *list, ctg_warnings *warnings,
                   ctg_error *error) {
    decoder d = {list, 0, 0};
    for (ctg_bytes bytes; ctg_stream_peek(stream, AHEAD_BYTES, &bytes, error);) {
        long long position = ctg_stream_position(stream);
        if (bytes.count < WORD_BYTES || bytes.count < entry_at(bytes.data).size) {
            ctg_warn(warnings, "has no end mark and may be cut short; %lld bytes were read",
                     position);
            return true;
        }
        entry e = entry_at(bytes.data);
        if (is_end(e)) {
            if (!is_all_zero(bytes.data, ctg_min_size(bytes.count, AHEAD_BYTES)))
                ctg_warn(warnings, "data follows the end mark at byte %lld, and was not read",
                         position);
            return true;
        }
        if (is_undefined(e))
            return CTG_FAIL(error,
                            "byte %lld has the undefined code %u; the file is damaged, or "
                            "is not WFDB annotations in MIT format",
                            position, e.code);
        if (!apply(&d, e, error))
            return false;
        ctg_stream_consume(stream, e.size);
    }
    return false;
}

static bool take_clock(wfdb_annotation_list *list, const char *number, ctg_error *error) {
    char *end;
    list->clock_hz = strtod(number, &end);
    return (!*end && list->clock_hz >= WFDB_MIN_RATE_HZ && list->clock_hz <= CTG_MAX_RATE_HZ) ||
           CTG_FAIL(error, "its time resolution '%.40s' is not a rate from %g to %.0f Hz", number,
                    WFDB_MIN_RATE_HZ, CTG_MAX_RATE_HZ);
}

/* code symbol description */
static void take_definition(wfdb_annotation_list *list, const char *text) {
    char *symbol;
    long code = strtol(text, &symbol, 10);
    symbol += strspn(symbol, " \t");
    if (code > 0 && code <= WFDB_LAST_TYPE && *symbol)
        ctg_utf8_copy(list->symbols[code], sizeof list->symbols[code], symbol,
                      strcspn(symbol, " \t"));
}

/* Notes at tick 0 describe the file. Each is acted on and blanked. */
static bool take_preamble(wfdb_annotation_list *list, ctg_error *error) {
    bool in_definitions = false;
    for (size_t i = 0; i < list->count && list->items[i].tick == 0; i++) {
        wfdb_annotation *note = &list->items[i];
        if (note->code != WFDB_NOTE || !note->text)
            continue;
        size_t prefix = strlen(WFDB_CLOCK_NOTE);
        if (strncmp(note->text, WFDB_CLOCK_NOTE, prefix) == 0) {
            if (!take_clock(list, note->text + prefix, error))
                return false;
        } else if (strcmp(note->text, "## annotation type definitions") == 0) {
            in_definitions = true;
        } else if (strcmp(note->text, "## end of definitions") == 0) {
            in_definitions = false;
        } else if (in_definitions) {
            take_definition(list, note->text);
        } else {
            continue;
        }
        note->code = WFDB_NOTHING;
    }
    return true;
}

static int by_time(const void *left, const void *right) {
    const wfdb_annotation *a = left, *b = right;
    if (a->tick != b->tick)
        return a->tick < b->tick ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void tidy(wfdb_annotation_list *list, ctg_warnings *warnings) {
    size_t kept = 0, early = 0;
    bool is_ordered = true;
    for (size_t i = 0; i < list->count; i++) {
        wfdb_annotation annotation = list->items[i];
        if (annotation.code == WFDB_NOTHING || annotation.tick < 0) {
            early += annotation.code != WFDB_NOTHING;
            free(annotation.text);
            continue;
        }
        is_ordered = is_ordered && (kept == 0 || annotation.tick >= list->items[kept - 1].tick);
        list->items[kept++] = annotation;
    }
    list->count = kept;
    if (early)
        ctg_warn(warnings, "annotations before the record's start were left out: %zu", early);
    if (!is_ordered) {
        ctg_warn(warnings, "the annotations are not in order of time; they were sorted");
        qsort(list->items, list->count, sizeof *list->items, by_time);
    }
}

bool wfdb_annotations_read(ctg_stream *stream, wfdb_annotation_list *list, ctg_warnings *warnings,
                           ctg_error *error) {
    static const char standard[WFDB_LAST_TYPE + 2] = WFDB_SYMBOLS;
    for (unsigned code = 0; code <= WFDB_LAST_TYPE; code++) {
        if (standard[code] == ' ')
            snprintf(list->symbols[code], sizeof list->symbols[code], "[%u]", code);
        else
            list->symbols[code][0] = standard[code];
    }
    if (!decode(stream, list, warnings, error) || !take_preamble(list, error))
        return false;
    tidy(list, warnings);
    return true;
}

void wfdb_annotations_clear(wfdb_annotation_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i].text);
    free(list->items);
    *list = (wfdb_annotation_list){0};
}
