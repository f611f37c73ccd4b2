#include "formats/study/side_list.h"

#include <stdio.h>

#include "core/array.h"
#include "formats/input/ranges.h"
#include "formats/input/reader.h"
#include "formats/input/span_table.h"
#include "formats/stream/names.h"
#include "formats/study/movement_search.h"

static bool follow_reference(ctg_side *test, const ctg_side_loading *loading, ctg_error *error) {
    const ctg_settings *shared = loading->settings->shared;
    test->range = (ctg_time_range){shared->analysis.from_s, shared->analysis.to_s};
    if (!(shared->last_s > 0) && !shared->spans)
        return true;
    for (size_t r = 0; r < loading->reference_count; r++) {
        const ctg_side *reference = &loading->references[r];
        if (reference->has_failed || (loading->reference_count > 1 &&
                                      strcmp(reference->record.name, test->record.name) != 0))
            continue;
        if (!reference->is_loaded && shared->last_s > 0)
            return CTG_FAIL(error, "`last` cannot match a folder with one file of tests; give two "
                                   "folders, two files or `manifest`");
        if (!reference->is_loaded)
            return ctg_narrow_to_span(shared, reference->record.name, &test->range, error);
        test->range = reference->range;
        break;
    }
    return true;
}

/* Takes over what the reader's record owns. */
static void take_record(ctg_side *side, ctg_record *record, const ctg_pairing *pairing,
                        const ctg_side_loading *loading, const ctg_input_ranges *ranges,
                        size_t index) {
    side->has_failed =
        !(loading->clock ? follow_reference(side, loading, &side->error)
                         : ctg_range_of(ranges, index, record, &side->range, &side->error)) ||
        !(pairing->is_paired ? ctg_side_take_rows(side, record, pairing, loading, &side->error)
                             : ctg_side_take_data(side, record, loading, &side->error));
    side->record = *record;
    side->record.recording = (ctg_recording){0};
    side->record.kinds &= ~(unsigned)CTG_RECORDING;
    record->beats = (ctg_beats){0};
    record->trace = (ctg_trace){0};
    record->events = (ctg_events){0};
    record->warnings = (ctg_warnings){0};
}

ctg_side_loading ctg_side_loading_for(const ctg_compare_settings *settings,
                                      const ctg_side_options *reference,
                                      const ctg_side_options *test, ctg_test_clock clock,
                                      bool is_one_file) {
    ctg_side_loading loading = {.settings = settings,
                                .is_one_file = is_one_file,
                                .wants_movements = settings->compared == CTG_COMPARE_MOVEMENTS ||
                                                   ctg_is_movement_only_source(reference->source) ||
                                                   ctg_is_movement_only_source(test->source),
                                .is_shifted =
                                    settings->align || clock.offset_s != 0 || clock.drift_ppm != 0};
    const ctg_analysis analyses[] = {ctg_side_analysis(settings, reference),
                                     ctg_side_analysis(settings, test)};
    const ctg_read_options readings[] = {ctg_side_reading(settings, reference),
                                         ctg_side_reading(settings, test)};
    bool takes_columns =
        is_one_file && reference->column && ctg_read_alike(&readings[0], &readings[1]);
    for (size_t s = 0; s < CTG_COUNT(analyses); s++)
        takes_columns = takes_columns && !analyses[s].channels &&
                        (!analyses[s].source || strcmp(analyses[s].source, "trace") == 0);
    if (takes_columns) {
        loading.columns[0] = reference->column;
        loading.columns[1] = test->column;
    }
    return loading;
}

ctg_side *ctg_sides_add(ctg_sides *sides, const char *path, const char *name,
                        const ctg_side_options *options, ctg_error *error) {
    if (!CTG_RESERVE(sides->items, sides->capacity, sides->count + 1, error))
        return NULL;
    ctg_side *side = &sides->items[sides->count];
    *side = (ctg_side){.path = strdup(path), .options = *options};
    if (!side->path) {
        ctg_error_set(error, 0, "out of memory");
        return NULL;
    }
    if (name)
        snprintf(side->record.name, sizeof side->record.name, "%s", name);
    else
        ctg_record_name(path, 0, false, side->record.name, sizeof side->record.name);
    sides->count++;
    return side;
}

/* Returns the shared options that the side does not use, and warns of its own. */
static unsigned find_unused(const ctg_reader *reader, const ctg_read_options *reading,
                            const ctg_side_options *options, const ctg_side_loading *loading,
                            ctg_record *record) {
    unsigned unused = ctg_unused_options(reading, ctg_reader_format(reader), record);
    unsigned own = ctg_given_options(&options->reading);
    ctg_warn_of_options(&record->warnings, unused & own, loading->clock ? "test-" : "reference-");
    return unused & ~own;
}

bool ctg_sides_load(ctg_sides *sides, const char *path, const ctg_side_options *options,
                    const ctg_side_loading *loading, ctg_error *error) {
    ctg_pairing pairing = {.names = {loading->columns[0], loading->columns[1]}};
    unsigned used = 0, unused = 0;
    size_t first = sides->count;
    ctg_read_options reading = ctg_side_reading(loading->settings, options);
    reading.pairing = loading->columns[0] ? &pairing : NULL;
    reading.by_row = !loading->is_shifted;
    reading.used = &used;
    reading.takes_no_rows = true;
    reading.shares_rate = !loading->is_one_file && !(options->reading.rate_hz > 0);
    char name[sizeof sides->items->record.name];
    ctg_record_name(path, 0, false, name, sizeof name);
    ctg_error trouble;
    ctg_input_ranges ranges = {.settings = loading->settings->shared,
                               .analysis = ctg_side_analysis(loading->settings, options),
                               .path = loading->stand_in ? loading->stand_in : path,
                               .name = name,
                               .span_name = loading->span_name};
    ranges.analysis.threads = loading->threads;
    ctg_reader *reader = loading->clock || ctg_ranges_open(&ranges, &reading, &trouble)
                             ? ctg_reader_open_as(ranges.path, name, &reading, &trouble)
                             : NULL;
    bool has_memory = true;
    for (ctg_read result = CTG_READ_OK; result == CTG_READ_OK && has_memory;) {
        ctg_record *record = NULL;
        result = reader ? ctg_reader_next(reader, &record, &trouble) : CTG_READ_FAILED;
        if (result == CTG_READ_END)
            break;
        ctg_side *side = ctg_sides_add(sides, path, record ? record->name : name, options, error);
        if (!(has_memory = side != NULL))
            break;
        side->is_loaded = true;
        side->has_failed = result == CTG_READ_FAILED || !record;
        if (side->has_failed) {
            side->error = trouble;
            break;
        }
        if (sides->count == first + 1)
            unused = find_unused(reader, &reading, options, loading, record);
        side->unused_options = unused;
        take_record(side, record, &pairing, loading, &ranges, sides->count - first - 1);
    }
    free(pairing.rows);
    ctg_reader_close(reader);
    ctg_ranges_close(&ranges);
    return has_memory;
}

static ctg_side *choose_record(const ctg_sides *found, const char *name, bool may_choose,
                               ctg_error *error) {
    if (found->count == 1)
        return found->items;
    for (size_t i = 0; may_choose && i < found->count; i++)
        if (strcmp(found->items[i].record.name, name) == 0)
            return &found->items[i];
    if (found->count > 0 && found->items[found->count - 1].has_failed)
        return &found->items[found->count - 1];
    if (may_choose)
        ctg_error_set(error, 0,
                      "holds %zu records, and none is '%s'; name one in the manifest's "
                      "column record",
                      found->count, name);
    else
        ctg_error_set(error, 0, "holds %zu records; give it in place of its folder", found->count);
    return NULL;
}

void ctg_side_load(ctg_side *side, const ctg_side_loading *loading, bool may_choose) {
    ctg_sides found = {0};
    ctg_side *chosen = NULL;
    if (ctg_sides_load(&found, side->path, &side->options, loading, &side->error))
        chosen = choose_record(&found, side->record.name, may_choose, &side->error);
    side->is_loaded = side->has_failed = true;
    if (chosen) {
        for (size_t i = 0; i < side->record.warnings.count; i++)
            ctg_warn(&chosen->record.warnings, "%s", side->record.warnings.messages[i]);
        ctg_side_clear(side);
        *side = *chosen;
        *chosen = (ctg_side){0};
    }
    ctg_sides_clear(&found);
}

void ctg_sides_clear(ctg_sides *sides) {
    for (size_t i = 0; i < sides->count; i++)
        ctg_side_clear(&sides->items[i]);
    free(sides->items);
    *sides = (ctg_sides){0};
}
