#include "formats/study/folder_sides.h"

#include "core/array.h"
#include "formats/input/folder.h"
#include "formats/stream/names.h"

/* Tables and annotations have endings without number; every other format has its own. */
static const char RESULT_ENDINGS[] = " csv tsv txt tab asc json jsonl ndjson atr qrs fqrs ann ";

static const char *file_of(const ctg_side *side) {
    return strrchr(side->path, '/') + 1;
}

static const char *ending_of(const ctg_side *side) {
    char bare[sizeof side->record.name];
    ctg_record_name(side->path, 0, false, bare, sizeof bare);
    return file_of(side) + strlen(bare);
}

static int by_name(const void *left, const void *right) {
    const ctg_side *a = left, *b = right;
    int order = strcmp(a->record.name, b->record.name);
    return order ? order : strcmp(a->path, b->path);
}

static bool list_files(ctg_sides *files, const char *folder, const ctg_side_options *options,
                       ctg_warnings *warnings, ctg_error *error) {
    ctg_inputs found = {0};
    bool done = ctg_search_files(folder, options->files, &found, warnings, error);
    for (size_t i = 0; done && i < found.count; i++) {
        char name[sizeof files->items->record.name];
        ctg_record_name(found.paths[i], found.depths[i], false, name, sizeof name);
        done = ctg_sides_add(files, found.paths[i], name, options, error) != NULL;
    }
    ctg_inputs_clear(&found);
    if (done && files->count == 0)
        return CTG_FAIL(error, "holds no files%s%s", options->files ? " like " : "",
                        options->files ? options->files : "");
    if (done)
        qsort(files->items, files->count, sizeof *files->items, by_name);
    return done;
}

/*
 * Of one record's files, those of the highest rank are its candidates. A test's recording outranks
 * the truth that lies beside it, which would agree with itself and pass any gate.
 */
static int rank_of(const ctg_side *file, bool is_test, ctg_compared compared) {
    enum { PART, OTHER_KIND, SECOND_BEST, BEST };
    if (compared == CTG_COMPARE_MOVEMENTS)
        compared = is_test ? CTG_COMPARE_VALUES : CTG_COMPARE_EVENTS;
    if (ctg_has_ending(file->path, " dat mat "))
        return PART;
    if (strcasestr(file_of(file), ".events."))
        return compared == CTG_COMPARE_EVENTS ? BEST : OTHER_KIND;
    bool is_result = ctg_has_ending(file->path, RESULT_ENDINGS);
    if (compared == CTG_COMPARE_EVENTS)
        return is_result && !strcasestr(file_of(file), ".beats.") ? SECOND_BEST : OTHER_KIND;
    return is_result != is_test ? BEST : SECOND_BEST;
}

/* Returns the file that stands for the record. */
static ctg_side *choose_file(ctg_side *files, size_t count, bool is_test, ctg_compared compared,
                             ctg_warnings *warnings) {
    ctg_side *best = files, *rival = NULL;
    size_t whole_files = rank_of(files, is_test, compared) > 0;
    for (ctg_side *file = files + 1; file < files + count; file++) {
        int rank = rank_of(file, is_test, compared), lead = rank - rank_of(best, is_test, compared);
        whole_files += rank > 0;
        rival = lead > 0 ? NULL : lead == 0 ? file : rival;
        best = lead > 0 ? file : best;
    }
    const char *side = is_test ? "test" : "reference";
    best->has_failed = rival != NULL;
    if (rival)
        ctg_error_set(&best->error, 0, "this or %s may be the %s; choose with `%s-files`",
                      file_of(rival), side, side);
    else if (whole_files > 1)
        ctg_warn(
            warnings,
            "where a record has several files, *%s is taken for the %s; choose with `%s-files`",
            ending_of(best), side, side);
    return best;
}

bool ctg_list_folder(ctg_sides *sides, const char *folder, const ctg_side_options *options,
                     bool is_test, ctg_compared compared, ctg_warnings *warnings,
                     ctg_error *error) {
    ctg_sides files = {0};
    bool done = list_files(&files, folder, options, warnings, error) &&
                CTG_RESERVE(sides->items, sides->capacity, sides->count + files.count, error);
    for (size_t first = 0, end = 0; done && first < files.count; first = end) {
        while (end < files.count &&
               strcmp(files.items[end].record.name, files.items[first].record.name) == 0)
            end++;
        ctg_side *chosen =
            choose_file(files.items + first, end - first, is_test, compared, warnings);
        sides->items[sides->count++] = *chosen;
        *chosen = (ctg_side){0};
    }
    ctg_sides_clear(&files);
    return done;
}
