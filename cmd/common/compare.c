#include "cmd/common/compare.h"

#include <math.h>

#include "cmd/common/compare_steps.h"
#include "cmd/common/compare_times.h"
#include "cmd/common/ordered.h"
#include "cmd/common/progress.h"
#include "cmd/common/session.h"
#include "core/array.h"

cli_comparison *cli_add_comparison(cli_study *study, const char *name, ctg_error *error) {
    if (!CTG_RESERVE(study->items, study->capacity, study->count + 1, error))
        return NULL;
    cli_comparison *comparison = &study->items[study->count++];
    *comparison = (cli_comparison){.alignment = {study->settings->clock, NAN, NULL},
                                   .whole = {.start_s = NAN, .end_s = NAN}};
    snprintf(comparison->record.name, sizeof comparison->record.name, "%s", name);
    return comparison;
}

cli_figures *cli_add_part(cli_comparison *comparison, const char *kind, ctg_error *error) {
    if (!CTG_RESERVE(comparison->parts, comparison->part_capacity, comparison->part_count + 1,
                     error))
        return NULL;
    cli_figures *part = &comparison->parts[comparison->part_count];
    *part = (cli_figures){.start_s = NAN, .end_s = NAN};
    if (kind && !(part->kind = strdup(kind))) {
        ctg_error_set(error, 0, "out of memory");
        return NULL;
    }
    comparison->part_count++;
    return part;
}

const cli_figures *cli_find_part(const cli_comparison *comparison, const char *kind) {
    for (size_t p = 0; p < comparison->part_count; p++)
        if (comparison->parts[p].kind && strcmp(comparison->parts[p].kind, kind) == 0)
            return &comparison->parts[p];
    return NULL;
}

static int by_kind(const void *left, const void *right) {
    return strcmp(((const cli_figures *)left)->kind, ((const cli_figures *)right)->kind);
}

void cli_sort_parts(cli_comparison *comparison) {
    if (comparison->part_count > 0)
        qsort(comparison->parts, comparison->part_count, sizeof *comparison->parts, by_kind);
}

typedef struct {
    cli_study *study;
    int threads_each;
    cli_progress progress;
} study_work;

static void work_on_pair(void *context, size_t index, void *part) {
    (void)part;
    const study_work *work = context;
    cli_compare_pair(&work->study->items[index], work->study->settings, work->threads_each);
}

static bool count_pair(void *context, size_t index, void *part) {
    (void)part;
    study_work *work = context;
    cli_progress_show(&work->progress, index + 1);
    return true;
}

static bool compare_pairs(cli_study *study, ctg_error *error) {
    const cli_settings *shared = study->settings->shared;
    size_t threads = ctg_min_size((size_t)shared->jobs, study->count);
    study_work work = {study, shared->jobs / (int)threads,
                       cli_progress_start(&shared->messages, NULL, study->count)};
    const cli_ordered plan = {study->count, threads, 1, &work, work_on_pair, count_pair};
    bool done = cli_run_ordered(&plan, error);
    cli_progress_erase(&work.progress);
    return done;
}

/* Fails the pairs that are not of the first one's sort, and returns that sort. */
static cli_compared keep_alike(cli_study *study) {
    cli_compared first = CLI_BY_KIND;
    for (cli_comparison *pair = study->items; pair < study->items + study->count; pair++) {
        if (!cli_has_failed(pair) && first == CLI_BY_KIND)
            first = pair->compared;
        if (!cli_has_failed(pair) && pair->compared != first) {
            pair->test.has_failed = true;
            ctg_error_set(&pair->test.error, 0,
                          "this pair holds %s, and the first holds %s; choose "
                          "with --as",
                          cli_compared_name(pair->compared), cli_compared_name(first));
        }
        study->failed_count += cli_has_failed(pair);
    }
    return first;
}

static bool pool_values(const cli_study *study, cli_comparison *pool, ctg_error *error) {
    ctg_agreement_options options = cli_agreement_options(study->settings);
    ctg_pair_tally *tallies = ctg_allocate(study->count, sizeof *tallies, error);
    size_t count = 0;
    for (const cli_comparison *pair = study->items; tallies && pair < pool; pair++)
        if (!cli_has_failed(pair))
            tallies[count++] = pair->whole.values.tally;
    bool done = tallies && ctg_agree_pooled(tallies, count, &options, &pool->whole.values, error);
    free(tallies);
    return done;
}

/* Pools the pairs that come before `pool`, into its whole or its part of one kind. */
static bool pool_matches(const cli_study *study, const cli_comparison *pool, cli_figures *figures,
                         ctg_error *error) {
    ctg_agreement_options options = cli_agreement_options(study->settings);
    ctg_match_tally *tallies = ctg_allocate(study->count, sizeof *tallies, error);
    size_t count = 0;
    for (const cli_comparison *pair = study->items; tallies && pair < pool; pair++) {
        const cli_figures *part = figures->kind ? cli_find_part(pair, figures->kind) : &pair->whole;
        if (part && !cli_has_failed(pair))
            tallies[count++] = part->matches.tally;
    }
    bool done = tallies && ctg_score_matches(tallies, count, &options, &figures->matches, error);
    free(tallies);
    return done;
}

static bool pool_kinds(const cli_study *study, cli_comparison *pool, ctg_error *error) {
    for (const cli_comparison *pair = study->items; pair < pool; pair++) {
        for (size_t p = 0; p < pair->part_count && !cli_has_failed(pair); p++) {
            if (cli_find_part(pool, pair->parts[p].kind))
                continue;
            cli_figures *part = cli_add_part(pool, pair->parts[p].kind, error);
            if (!part || !pool_matches(study, pool, part, error))
                return false;
        }
    }
    cli_sort_parts(pool);
    return true;
}

static bool add_pool(cli_study *study, cli_compared compared, ctg_error *error) {
    size_t count = study->count;
    cli_comparison *pool = cli_add_comparison(study, "pooled", error);
    if (!pool)
        return false;
    pool->compared = compared;
    pool->pooled_count = count - study->failed_count;
    pool->alignment.clock = (ctg_test_clock){NAN, NAN};
    if (study->failed_count > 0)
        ctg_warn(&pool->record.warnings, "the pooled figures lack %zu of %zu records",
                 study->failed_count, count);
    if (compared == CLI_VALUES)
        return pool_values(study, pool, error);
    return pool_matches(study, pool, &pool->whole, error) && pool_kinds(study, pool, error);
}

/* A shared option need serve only one side of one pair. */
static void warn_of_unused(cli_study *study) {
    unsigned unused = study->failed_count < study->count ? ~0U : 0;
    for (const cli_comparison *pair = study->items; pair < study->items + study->count; pair++)
        if (!cli_has_failed(pair))
            unused &= pair->reference.unused_options & pair->test.unused_options;
    ctg_warn_of_options(&study->warnings, unused, "");
}

static bool has_kind(const cli_study *study, const char *kind) {
    for (size_t i = 0; i < study->count; i++)
        if (cli_find_part(&study->items[i], kind))
            return true;
    return false;
}

/* A misspelt kind gets no row, and would so escape every gate. */
static bool check_kinds(cli_study *study, ctg_error *error) {
    char *list = strdup(study->settings->kinds), *rest = list;
    bool done = list || CTG_NO_MEMORY(error);
    for (const char *kind; done && (kind = strsep(&rest, ","));) {
        if (has_kind(study, kind))
            continue;
        if (study->settings->gates.count > 0)
            done =
                CTG_FAIL(error, "--kinds: neither side has any '%s' for the gates to judge", kind);
        else
            ctg_warn(&study->warnings, "--kinds: neither side has any '%s'", kind);
    }
    free(list);
    return done;
}

bool cli_study_run(cli_study *study, const cli_compare_settings *settings, ctg_error *error) {
    *study = (cli_study){.settings = settings};
    if (!cli_plan_study(study, error))
        return false;
    study->place = NULL;
    if (!compare_pairs(study, error))
        return false;
    cli_compared compared = keep_alike(study);
    warn_of_unused(study);
    if (study->settings->kinds && study->failed_count == 0 && !check_kinds(study, error))
        return false;
    return !study->is_study || compared == CLI_BY_KIND || add_pool(study, compared, error);
}

static void print_side(const cli_side *side, const cli_messages *messages) {
    cli_warnings(messages, side->path, &side->record.warnings, NULL);
    if (side->has_failed)
        cli_error(messages, side->path, &side->error);
}

void cli_study_print_messages(const cli_study *study, const cli_messages *messages) {
    cli_warnings(messages, study->settings->manifest, &study->manifest.warnings, NULL);
    cli_warnings(messages, NULL, &study->warnings, NULL);
    for (const cli_comparison *c = study->items; c < study->items + study->count; c++) {
        print_side(&c->reference, messages);
        bool is_repeat = c->reference.has_failed && c->test.has_failed &&
                         strcmp(c->reference.path, c->test.path) == 0 &&
                         strcmp(c->reference.error.message, c->test.error.message) == 0;
        if (!is_repeat)
            print_side(&c->test, messages);
        size_t first = c->own_warnings;
        cli_warnings(messages, c->record.name, &c->record.warnings, &first);
    }
}

static bool is_not_input(char *input, const char *path, ctg_error *error) {
    const cli_settings reading = {.operands = &input, .operand_count = input != NULL};
    return cli_check_not_input(&reading, path, error);
}

bool cli_study_check_output(const cli_study *study, const char *path, ctg_error *error) {
    bool is_free = is_not_input((char *)study->settings->manifest, path, error);
    for (size_t i = 0; is_free && i < study->count; i++)
        is_free = is_not_input(study->items[i].reference.path, path, error) &&
                  is_not_input(study->items[i].test.path, path, error);
    return is_free;
}

void cli_study_clear(cli_study *study) {
    for (size_t i = 0; i < study->count; i++) {
        cli_comparison *comparison = &study->items[i];
        for (size_t p = 0; p < comparison->part_count; p++)
            free(comparison->parts[p].kind);
        free(comparison->parts);
        cli_pairs_clear(comparison);
        cli_side_clear(&comparison->reference);
        cli_side_clear(&comparison->test);
        ctg_record_clear(&comparison->record);
    }
    free(study->items);
    ctg_manifest_clear(&study->manifest);
    ctg_warnings_clear(&study->warnings);
    *study = (cli_study){0};
}
