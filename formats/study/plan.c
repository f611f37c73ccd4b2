#include "formats/study/plan.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/input/file_set.h"
#include "formats/stream/format.h"
#include "formats/stream/names.h"
#include "formats/study/folder_sides.h"
#include "formats/study/movements.h"

/* A column that is named for one side alone stands for both. */
static void share_column(ctg_side_options *reference, ctg_side_options *test) {
    reference->column = reference->column ? reference->column : test->column;
    test->column = test->column ? test->column : reference->column;
}

static void move_side(ctg_side *to, ctg_side *from) {
    *to = *from;
    *from = (ctg_side){0};
}

static bool add_pair(ctg_study *study, ctg_side *reference, ctg_side *test, ctg_error *error) {
    bool is_piped = strcmp(test->record.name, "stdin") == 0;
    ctg_comparison *pair =
        ctg_add_comparison(study, (is_piped ? reference : test)->record.name, error);
    if (pair) {
        move_side(&pair->reference, reference);
        move_side(&pair->test, test);
    }
    return pair != NULL;
}

static bool add_unmatched(ctg_study *study, ctg_side *side, bool is_test, ctg_error *error) {
    const ctg_settings *shared = study->settings->shared;
    ctg_comparison *pair = ctg_add_comparison(study, side->record.name, error);
    if (!pair)
        return false;
    if (!side->has_failed)
        ctg_error_set(&side->error, 0, "record '%s' has no %s in %s", side->record.name,
                      is_test ? "reference" : "test",
                      shared->operands[is_test ? 0 : shared->operand_count - 1]);
    side->has_failed = true;
    ctg_side_unload(side);
    move_side(is_test ? &pair->test : &pair->reference, side);
    return true;
}

/* Where a folder holds both sides and a record lacks one, what is left would agree with itself. */
static void check_self_pairs(ctg_study *study) {
    static const char OWN_REFERENCE[] = "is its own reference; add the file that is missing, or "
                                        "choose with `reference-files` and `test-files`";
    for (ctg_comparison *pair = study->items; pair < study->items + study->count; pair++) {
        ctg_side *test = &pair->test;
        if (ctg_comparison_failed(pair) || (pair->reference.is_loaded && test->is_loaded) ||
            ctg_sides_differ(&pair->reference.options, &test->options) ||
            !ctg_are_one_file(pair->reference.path, test->path))
            continue;
        test->has_failed = study->settings->gates.count > 0;
        if (test->has_failed)
            ctg_error_set(&test->error, 0, OWN_REFERENCE);
        else
            ctg_warn(&test->record.warnings, OWN_REFERENCE);
    }
}

static bool match_by_name(ctg_study *study, ctg_sides *references, ctg_sides *tests,
                          ctg_error *error) {
    for (size_t r = 0; r < references->count; r++) {
        ctg_side *reference = &references->items[r], *test = NULL;
        for (size_t i = 0; i < tests->count && !test; i++) {
            ctg_side *next = &tests->items[(r + i) % tests->count];
            if (next->path && strcmp(next->record.name, reference->record.name) == 0)
                test = next;
        }
        if (!(test ? add_pair(study, reference, test, error)
                   : add_unmatched(study, reference, false, error)))
            return false;
    }
    for (size_t t = 0; t < tests->count; t++)
        if (tests->items[t].path && !add_unmatched(study, &tests->items[t], true, error))
            return false;
    check_self_pairs(study);
    return true;
}

static bool list_operand(ctg_study *study, ctg_sides *sides, const char *path,
                         const ctg_side_options *options, const ctg_side_loading *loading,
                         ctg_error *error) {
    const ctg_compare_settings *settings = study->settings;
    study->place = path;
    if (!ctg_names_folder(path))
        return options->files ? CTG_FAIL(error, "is no folder, so has no files to choose among")
                              : ctg_sides_load(sides, path, options, loading, error);
    study->is_study = true;
    ctg_compared compared =
        loading->wants_movements ? CTG_COMPARE_MOVEMENTS : ctg_asked_to_compare(settings);
    return ctg_list_folder(sides, path, options, loading->clock != NULL, compared, &study->warnings,
                           error);
}

static bool plan_operands(ctg_study *study, const char *stand_in, ctg_error *error) {
    const ctg_compare_settings *settings = study->settings;
    const ctg_settings *shared = settings->shared;
    ctg_side_options of_reference = settings->reference, of_test = settings->test;
    share_column(&of_reference, &of_test);
    bool is_one_file =
        shared->operand_count == 1 || ctg_are_one_file(shared->operands[0], shared->operands[1]);
    ctg_side_loading loading =
        ctg_side_loading_for(settings, &of_reference, &of_test, settings->clock, is_one_file);
    loading.stand_in = stand_in;
    loading.threads = shared->jobs;
    ctg_sides references = {0}, tests = {0};
    bool done =
        list_operand(study, &references, shared->operands[0], &of_reference, &loading, error);
    loading.clock = &settings->clock;
    loading.references = references.items;
    loading.reference_count = references.count;
    for (size_t r = 0; r < references.count; r++)
        loading.follows_marks |=
            references.items[r].is_loaded && ctg_lists_movements(&references.items[r], settings);
    done = done && list_operand(study, &tests, shared->operands[shared->operand_count - 1],
                                &of_test, &loading, error);
    study->is_study |= references.count != 1 || tests.count != 1;
    done = done && (study->is_study ? match_by_name(study, &references, &tests, error)
                                    : add_pair(study, references.items, tests.items, error));
    ctg_sides_clear(&references);
    ctg_sides_clear(&tests);
    return done;
}

static bool copy_stream(ctg_stream *from, int descriptor, ctg_error *error) {
    for (ctg_bytes bytes; ctg_stream_peek(from, 1, &bytes, error);) {
        if (bytes.count == 0)
            return true;
        ssize_t written = write(descriptor, bytes.data, bytes.count);
        if (written <= 0)
            return CTG_FAIL(error, "cannot be held in a temporary file; set TMPDIR");
        ctg_stream_consume(from, (size_t)written);
    }
    return false;
}

/* A pipe that holds both sides is read twice, and so from a copy. */
static bool plan_pipe(ctg_study *study, ctg_error *error) {
    const ctg_settings *shared = study->settings->shared;
    study->place = shared->operands[0];
    ctg_stream *stream = ctg_stream_open(study->place, shared->reading.watch, error);
    int descriptor = stream ? ctg_temporary_file(error) : -1;
    char copy[32];
    snprintf(copy, sizeof copy, "/dev/fd/%d", descriptor);
    bool done = descriptor >= 0 && copy_stream(stream, descriptor, error) &&
                plan_operands(study, copy, error);
    if (descriptor >= 0)
        close(descriptor);
    ctg_stream_close(stream);
    return done;
}

static bool is_pipe(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

static bool add_listed(ctg_study *study, const ctg_manifest_row *row, const char *name,
                       const ctg_option *const *options, ctg_error *error) {
    if (fabs(row->offset_s) > CTG_MAX_DURATION_S || fabs(row->drift_ppm) > CTG_MAX_DRIFT_PPM)
        return CTG_FAIL_AT(error, row->line, "the offset or drift is beyond any clock's");
    ctg_compare_settings own = *study->settings;
    for (size_t o = 0; o < study->manifest.option_count; o++)
        if (row->values[o] && !ctg_set_member(options[o], &own, row->values[o], error)) {
            error->line = row->line;
            return false;
        }
    share_column(&own.reference, &own.test);
    ctg_sides sides = {0};
    bool done = ctg_sides_add(&sides, row->reference, name, &own.reference, error) &&
                ctg_sides_add(&sides, row->test, name, &own.test, error) &&
                add_pair(study, &sides.items[0], &sides.items[1], error);
    ctg_sides_clear(&sides);
    if (!done)
        return false;
    ctg_comparison *pair = &study->items[study->count - 1];
    ctg_test_clock *clock = &pair->alignment.clock;
    clock->offset_s = isnan(row->offset_s) ? clock->offset_s : row->offset_s;
    clock->drift_ppm = isnan(row->drift_ppm) ? clock->drift_ppm : row->drift_ppm;
    for (const ctg_comparison *earlier = study->items; earlier < pair; earlier++)
        if (strcmp(earlier->record.name, name) == 0)
            snprintf(pair->record.name, sizeof pair->record.name, "%.480s (line %ld)", name,
                     row->line);
    return true;
}

static bool plan_manifest(ctg_study *study, ctg_error *error) {
    const ctg_read_options *reading = &study->settings->shared->reading;
    /* The other reading options are for the files that it lists. */
    const ctg_read_options own = {.watch = reading->watch,
                                  .sheet = study->settings->manifest_sheet,
                                  .encoding = reading->encoding,
                                  .decimal = reading->decimal};
    ctg_manifest *manifest = &study->manifest;
    const ctg_option *options[CTG_MAX_MANIFEST_OPTIONS];
    manifest->option_count = ctg_pair_options(options, CTG_COUNT(options));
    for (size_t o = 0; o < manifest->option_count; o++)
        manifest->options[o] = options[o]->name;
    study->place = study->settings->manifest;
    study->is_study = true;
    bool done = ctg_manifest_read(study->place, &own, manifest, error);
    char **paths = done ? ctg_allocate(manifest->count, sizeof *paths, error) : NULL;
    for (size_t r = 0; paths && r < manifest->count; r++)
        paths[r] = manifest->rows[r].test;
    char **names = paths ? ctg_distinct_names(paths, manifest->count, error) : NULL;
    done = names != NULL;
    for (size_t r = 0; done && r < manifest->count; r++) {
        const ctg_manifest_row *row = &manifest->rows[r];
        done = add_listed(study, row, row->record ? row->record : names[r], options, error);
    }
    ctg_names_free(names, manifest->count);
    free(paths);
    return done;
}

bool ctg_plan_study(ctg_study *study, ctg_error *error) {
    const ctg_settings *shared = study->settings->shared;
    if (study->settings->manifest)
        return plan_manifest(study, error);
    if (shared->operand_count == 1 && is_pipe(shared->operands[0]))
        return plan_pipe(study, error);
    return plan_operands(study, NULL, error);
}
