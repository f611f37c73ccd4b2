#include "formats/study/study.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/ordered.h"
#include "formats/input/file_set.h"
#include "formats/study/pair.h"
#include "formats/study/plan.h"
#include "formats/study/times.h"

typedef struct {
    ctg_study *study;
    int threads_each;
} study_work;

static void work_on_pair(void *context, size_t index, void *part) {
    (void)part;
    const study_work *work = context;
    ctg_compare_pair(&work->study->items[index], work->study->settings, work->threads_each);
}

static void show_progress(const ctg_study *study, size_t done) {
    ctg_observer *observer = study->settings->shared->observer;
    if (observer->progress)
        observer->progress(observer, done, study->count);
}

static bool count_pair(void *context, size_t index, void *part) {
    (void)part;
    const study_work *work = context;
    show_progress(work->study, index + 1);
    return true;
}

static bool compare_pairs(ctg_study *study, ctg_error *error) {
    const ctg_settings *shared = study->settings->shared;
    size_t threads = ctg_min_size((size_t)shared->jobs, study->count);
    study_work work = {study, shared->jobs / (int)threads};
    const ctg_ordered plan = {study->count, threads, 1, &work, work_on_pair, count_pair};
    show_progress(study, 0);
    return ctg_run_ordered(&plan, error);
}

/* Fails the pairs that are not of the first one's sort, and returns that sort. */
static ctg_compared keep_alike(ctg_study *study) {
    ctg_compared first = CTG_COMPARE_BY_KIND;
    for (ctg_comparison *pair = study->items; pair < study->items + study->count; pair++) {
        if (!ctg_comparison_failed(pair) && first == CTG_COMPARE_BY_KIND)
            first = pair->compared;
        if (!ctg_comparison_failed(pair) && pair->compared != first) {
            pair->test.has_failed = true;
            ctg_error_set(&pair->test.error, 0,
                          "this pair holds %s, and the first holds %s; choose with `as`",
                          ctg_compared_name(pair->compared), ctg_compared_name(first));
        }
        study->failed_count += ctg_comparison_failed(pair);
    }
    return first;
}

static bool pool_values(const ctg_study *study, ctg_comparison *pool, ctg_error *error) {
    ctg_agreement_options options = ctg_study_agreement_options(study->settings);
    ctg_pair_tally *tallies = ctg_allocate(study->count, sizeof *tallies, error);
    size_t count = 0;
    for (const ctg_comparison *pair = study->items; tallies && pair < pool; pair++)
        if (!ctg_comparison_failed(pair))
            tallies[count++] = pair->whole.values.tally;
    bool done = tallies && ctg_agree_pooled(tallies, count, &options, &pool->whole.values, error);
    free(tallies);
    return done;
}

/* Pools the pairs that come before `pool`, into its whole or its part of one kind. */
static bool pool_matches(const ctg_study *study, const ctg_comparison *pool, ctg_figures *figures,
                         ctg_error *error) {
    ctg_agreement_options options = ctg_study_agreement_options(study->settings);
    ctg_match_tally *tallies = ctg_allocate(study->count, sizeof *tallies, error);
    size_t count = 0;
    for (const ctg_comparison *pair = study->items; tallies && pair < pool; pair++) {
        const ctg_figures *part = figures->kind ? ctg_find_part(pair, figures->kind) : &pair->whole;
        if (part && !ctg_comparison_failed(pair))
            tallies[count++] = part->matches.tally;
    }
    bool done = tallies && ctg_score_matches(tallies, count, &options, &figures->matches, error);
    free(tallies);
    return done;
}

static bool pool_kinds(const ctg_study *study, ctg_comparison *pool, ctg_error *error) {
    for (const ctg_comparison *pair = study->items; pair < pool; pair++) {
        for (size_t p = 0; p < pair->part_count && !ctg_comparison_failed(pair); p++) {
            if (ctg_find_part(pool, pair->parts[p].kind))
                continue;
            ctg_figures *part = ctg_add_part(pool, pair->parts[p].kind, error);
            if (!part || !pool_matches(study, pool, part, error))
                return false;
        }
    }
    ctg_sort_parts(pool);
    return true;
}

static bool add_pool(ctg_study *study, ctg_compared compared, ctg_error *error) {
    size_t count = study->count;
    ctg_comparison *pool = ctg_add_comparison(study, "pooled", error);
    if (!pool)
        return false;
    pool->compared = compared;
    pool->pooled_count = count - study->failed_count;
    pool->alignment.clock = (ctg_test_clock){NAN, NAN};
    if (study->failed_count > 0)
        ctg_warn(&pool->record.warnings, "the pooled figures lack %zu of %zu records",
                 study->failed_count, count);
    if (compared == CTG_COMPARE_VALUES)
        return pool_values(study, pool, error);
    return pool_matches(study, pool, &pool->whole, error) && pool_kinds(study, pool, error);
}

/* A shared option need serve only one side of one pair. */
static void warn_of_unused(ctg_study *study) {
    unsigned unused = study->failed_count < study->count ? ~0U : 0;
    for (const ctg_comparison *pair = study->items; pair < study->items + study->count; pair++)
        if (!ctg_comparison_failed(pair))
            unused &= pair->reference.unused_options & pair->test.unused_options;
    ctg_warn_of_options(&study->warnings, unused, "");
}

static bool has_kind(const ctg_study *study, const char *kind) {
    for (size_t i = 0; i < study->count; i++)
        if (ctg_find_part(&study->items[i], kind))
            return true;
    return false;
}

/* A misspelt kind gets no row, and would so escape every gate. */
static bool check_kinds(ctg_study *study, ctg_error *error) {
    char *list = strdup(study->settings->kinds), *rest = list;
    bool done = list || CTG_NO_MEMORY(error);
    for (const char *kind; done && (kind = strsep(&rest, ","));) {
        if (has_kind(study, kind))
            continue;
        if (study->settings->gates.count > 0)
            done =
                CTG_FAIL(error, "`kinds`: neither side has any '%s' for the gates to judge", kind);
        else
            ctg_warn(&study->warnings, "`kinds`: neither side has any '%s'", kind);
    }
    free(list);
    return done;
}

bool ctg_study_run(ctg_study *study, const ctg_compare_settings *settings, ctg_error *error) {
    *study = (ctg_study){.settings = settings};
    if (!ctg_plan_study(study, error))
        return false;
    study->place = NULL;
    if (!compare_pairs(study, error))
        return false;
    ctg_compared compared = keep_alike(study);
    warn_of_unused(study);
    if (study->settings->kinds && study->failed_count == 0 && !check_kinds(study, error))
        return false;
    return !study->is_study || compared == CTG_COMPARE_BY_KIND || add_pool(study, compared, error);
}

static void print_side(const ctg_side *side, ctg_observer *observer) {
    ctg_report_warnings(observer, side->path, &side->record.warnings, NULL);
    if (side->has_failed)
        ctg_report_error(observer, side->path, &side->error);
}

void ctg_study_report(const ctg_study *study, ctg_observer *observer) {
    ctg_report_warnings(observer, study->settings->manifest, &study->manifest.warnings, NULL);
    ctg_report_warnings(observer, NULL, &study->warnings, NULL);
    for (const ctg_comparison *c = study->items; c < study->items + study->count; c++) {
        print_side(&c->reference, observer);
        bool is_repeat = c->reference.has_failed && c->test.has_failed &&
                         strcmp(c->reference.path, c->test.path) == 0 &&
                         strcmp(c->reference.error.message, c->test.error.message) == 0;
        if (!is_repeat)
            print_side(&c->test, observer);
        size_t first = c->own_warnings;
        ctg_report_warnings(observer, c->record.name, &c->record.warnings, &first);
    }
}

static bool is_not_input(char *input, const char *path, ctg_error *error) {
    return ctg_check_not_input(&input, input != NULL, path, error);
}

bool ctg_study_check_output(const ctg_study *study, const char *path, ctg_error *error) {
    bool is_free = is_not_input((char *)study->settings->manifest, path, error);
    for (size_t i = 0; is_free && i < study->count; i++)
        is_free = is_not_input(study->items[i].reference.path, path, error) &&
                  is_not_input(study->items[i].test.path, path, error);
    return is_free;
}

void ctg_study_clear(ctg_study *study) {
    for (size_t i = 0; i < study->count; i++) {
        ctg_comparison *comparison = &study->items[i];
        for (size_t p = 0; p < comparison->part_count; p++)
            free(comparison->parts[p].kind);
        free(comparison->parts);
        ctg_comparison_clear_pairs(comparison);
        ctg_side_clear(&comparison->reference);
        ctg_side_clear(&comparison->test);
        ctg_record_clear(&comparison->record);
    }
    free(study->items);
    ctg_manifest_clear(&study->manifest);
    ctg_warnings_clear(&study->warnings);
    *study = (ctg_study){0};
}
