#include "formats/study/pair.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#include "core/array.h"
#include "formats/study/movements.h"
#include "formats/study/times.h"

static const double FULL_COVERAGE_PCT = 90; /* Less is warned of. */
static const double OVERHANG_S = 10;        /* So is a test that outlasts its reference by more. */
static const double HALF_PCT = 50, MAX_WINDOWS = 1e6;

typedef struct {
    ctg_comparison *pair;
    const ctg_compare_settings *settings;
    ctg_agreement_options options;
    ctg_warnings *warnings;
} pair_job;

static double end_of(const ctg_series *series) {
    return series->start_s + (double)series->count / series->rate_hz;
}

static double start_time_s(const ctg_record *record) {
    struct tm date = {0};
    const char *fraction = strptime(record->start_time, "%Y-%m-%dT%H:%M:%S", &date);
    return fraction ? (double)timegm(&date) + strtod(fraction, NULL) : NAN;
}

static void warn_of_clock(const pair_job *job) {
    const ctg_comparison *pair = job->pair;
    const ctg_alignment *alignment = &pair->alignment;
    if (alignment->doubt)
        ctg_warn(job->warnings, "the alignment is weak: %s; an offset of %.3f s is used",
                 alignment->doubt, alignment->clock.offset_s);
    double offset_s = start_time_s(&pair->reference.record) - start_time_s(&pair->test.record);
    bool is_settled = job->settings->align ? !alignment->doubt : alignment->clock.offset_s != 0;
    if (!is_settled && fabs(offset_s) > 0)
        ctg_warn(
            job->warnings,
            "the reference starts at %s and the test at %s; to go by these, give `offset=%.3f`",
            pair->reference.record.start_time, pair->test.record.start_time, offset_s);
}

static bool add_windows(const pair_job *job, ctg_error *error) {
    const ctg_pairs *pairs = &job->pair->pairs;
    double window_s = job->settings->window_s;
    double last_s = pairs->count > 0 ? ctg_pair_time(job->pair, pairs->count - 1) : pairs->start_s;
    double first = floor(pairs->start_s / window_s), count = floor(last_s / window_s) - first + 1;
    if (count > MAX_WINDOWS)
        return CTG_FAIL(error, "would give over %.0f windows; lengthen `window`", MAX_WINDOWS);
    for (size_t w = 0; pairs->count > 0 && (double)w < count; w++) {
        ctg_figures *part = ctg_add_part(job->pair, NULL, error);
        if (!part)
            return false;
        part->start_s = (first + (double)w) * window_s;
        part->end_s = fmin(part->start_s + window_s, last_s + 1 / pairs->rate_hz);
        ctg_pairs within =
            ctg_comparison_pairs_between(job->pair, part->start_s, part->start_s + window_s);
        if (!ctg_agree(&within, &job->options, &part->values, error))
            return false;
    }
    return true;
}

/* Of the time that the test spans between --from and --to, how much the reference spans. */
static double shared_span_pct(const pair_job *job) {
    const ctg_series *reference = &job->pair->reference.series, *test = &job->pair->test.series;
    const ctg_time_range *range = &job->pair->reference.range;
    ctg_test_clock clock = job->pair->alignment.clock;
    double from_s = fmax(ctg_on_reference_clock(clock, test->start_s), range->from_s);
    double to_s = fmin(ctg_on_reference_clock(clock, end_of(test)), range->to_s);
    return 100 * (fmin(to_s, end_of(reference)) - fmax(from_s, reference->start_s)) /
           (to_s - from_s);
}

static void warn_of_loss(const pair_job *job, const ctg_agreement *samples) {
    if (samples->tally.pairs == 0)
        return;
    if (samples->coverage_pct < FULL_COVERAGE_PCT)
        ctg_warn(job->warnings,
                 "the test covers only %.1f%% of the reference, and most figures "
                 "describe that part alone",
                 samples->coverage_pct);
    if (samples->reference_lost_pct > HALF_PCT)
        ctg_warn(job->warnings,
                 "the reference is lost for %.1f%% of its time, and most figures describe the "
                 "rest alone",
                 samples->reference_lost_pct);
    double span_pct = shared_span_pct(job);
    if (span_pct < HALF_PCT)
        ctg_warn(job->warnings,
                 "the reference spans only %.1f%% of the test, and the rest is not compared",
                 span_pct);
}

static bool take_epochs(const pair_job *job, ctg_error *error) {
    ctg_agreement_options options = job->options;
    options.resamples = 0;
    return ctg_agree(&job->pair->pairs, &options, &job->pair->samples.values, error) &&
           ctg_comparison_to_epochs(job->pair, job->settings->epoch_s, error);
}

static bool compare_values(const pair_job *job, ctg_error *error) {
    ctg_comparison *pair = job->pair;
    const ctg_compare_settings *settings = job->settings;
    const ctg_series *reference = &pair->reference.series, *test = &pair->test.series;
    ctg_alignment *alignment = &pair->alignment;
    const ctg_agreement *whole = &pair->whole.values;
    bool is_as_written = pair->reference.times_s && pair->test.times_s && !settings->align &&
                         alignment->clock.offset_s == 0 && alignment->clock.drift_ppm == 0;
    if ((settings->align &&
         !ctg_align_series(reference, test, alignment->clock, &job->options, alignment, error)) ||
        !(is_as_written ? ctg_pair_rows(pair, error)
                        : ctg_pair(reference, test, alignment->clock, &pair->pairs, error)) ||
        (settings->epoch_s > 0 && !take_epochs(job, error)) ||
        !ctg_agree(&pair->pairs, &job->options, &pair->whole.values, error))
        return false;
    if (is_as_written && whole->tally.pairs == 0 && whole->tally.reference_rows > 0 &&
        whole->tally.test_rows > 0)
        ctg_warn(
            job->warnings,
            "no row has both values; to pair them by time, put each column in a file of its own");
    if (isnan(whole->pearson_r))
        ctg_warn(job->warnings, "some figures are empty: %s", whole->reason);
    warn_of_loss(job, settings->epoch_s > 0 ? &pair->samples.values : whole);
    return settings->window_s == 0 || settings->shared->summary || add_windows(job, error);
}

static bool compare_beats(const pair_job *job, ctg_error *error) {
    ctg_comparison *pair = job->pair;
    const ctg_beats *reference = &pair->reference.record.beats, *test = &pair->test.record.beats;
    const ctg_time_range *range = &job->pair->reference.range;
    ctg_alignment *alignment = &pair->alignment;
    if (job->settings->align &&
        !ctg_align_beats(reference, test, alignment->clock, &job->options, alignment, error))
        return false;
    /* A test's beat from before the reference began is no false one, unless it may be a match. */
    double from_s = range->from_s > 0 ? range->from_s : -job->options.tolerance_s;
    ctg_match_tally tally =
        ctg_match_beats(reference, test, alignment->clock, from_s, range->to_s, &job->options);
    if (tally.reference_count == 0)
        ctg_warn(job->warnings, "the reference has no beats");
    if (reference->count > 0 && test->count > 0) {
        double end_s = reference->items[reference->count - 1].time_s;
        double last_s =
            ctg_on_reference_clock(alignment->clock, test->items[test->count - 1].time_s);
        if (fmin(last_s, range->to_s) > end_s + OVERHANG_S)
            ctg_warn(job->warnings,
                     "the reference's last beat is at %.3f s, and the test's after it count as "
                     "extra; `to` leaves them out",
                     end_s);
    }
    return ctg_score_matches(&tally, 1, &job->options, &pair->whole.matches, error);
}

static bool add_kinds(const pair_job *job, const ctg_events *events, ctg_error *error) {
    const char *wanted = job->settings->kinds;
    for (size_t i = 0; i < events->count; i++) {
        const char *kind = events->items[i].kind;
        if ((!wanted || ctg_lists_kind(wanted, kind)) && !ctg_find_part(job->pair, kind) &&
            !ctg_add_part(job->pair, kind, error))
            return false;
    }
    return true;
}

/* Kinds that were typed by two people may differ in case alone. */
static void spell_alike(const ctg_comparison *pair, ctg_events *test) {
    for (size_t i = 0; i < test->count; i++) {
        char *kind = (char *)test->items[i].kind;
        for (size_t p = 0; p < pair->part_count && !ctg_find_part(pair, kind); p++)
            if (strcasecmp(kind, pair->parts[p].kind) == 0)
                memcpy(kind, pair->parts[p].kind, strlen(kind));
    }
}

static void warn_of_kinds(const pair_job *job, const ctg_match_tally *tallies) {
    const char *of_reference = NULL, *of_test = NULL;
    for (size_t k = 0; k < job->pair->part_count; k++) {
        if (tallies[k].reference_count > 0 && tallies[k].test_count > 0)
            return;
        *(tallies[k].test_count > 0 ? &of_test : &of_reference) = job->pair->parts[k].kind;
    }
    if (of_reference && of_test)
        ctg_warn(job->warnings,
                 "the sides share no kind of event: the reference has '%s', and the test '%s'; "
                 "give both a column 'kind' with the same names",
                 of_reference, of_test);
}

static bool match_lists(const pair_job *job, const ctg_events *reference, ctg_events *test,
                        bool has_lengths, ctg_error *error) {
    ctg_comparison *pair = job->pair;
    if (job->settings->align)
        return CTG_FAIL(
            error,
            "events are too few to align; align the traces, and give their `offset` and `drift`");
    if (!add_kinds(job, reference, error))
        return false;
    spell_alike(pair, test);
    if (!add_kinds(job, test, error))
        return false;
    ctg_sort_parts(pair);
    ctg_match_tally *tallies = ctg_allocate(pair->part_count, sizeof *tallies, error);
    ctg_agreement_options options = job->options;
    options.resamples = 0; /* Kinds are not records to resample. */
    bool done = tallies != NULL;
    for (size_t k = 0; done && k < pair->part_count; k++) {
        done = ctg_match_events(reference, test, pair->parts[k].kind, pair->alignment.clock,
                                &options, &tallies[k], error);
        if (!has_lengths)
            tallies[k].length.sum_s = tallies[k].length.absolute_s = tallies[k].length.squares_s2 =
                NAN;
        done = done && ctg_score_matches(&tallies[k], 1, &options, &pair->parts[k].matches, error);
    }
    if (done)
        warn_of_kinds(job, tallies);
    done =
        done && ctg_score_matches(tallies, pair->part_count, &options, &pair->whole.matches, error);
    free(tallies);
    return done;
}

static bool has_movements(const ctg_comparison *pair) {
    return pair->reference.has_movements || pair->test.has_movements;
}

static bool compare_events(const pair_job *job, ctg_error *error) {
    ctg_comparison *pair = job->pair;
    if (!has_movements(pair))
        return match_lists(job, &pair->reference.record.events, &pair->test.record.events, true,
                           error);
    ctg_events_sort(&pair->reference.record.events);
    ctg_events_sort(&pair->test.record.events);
    ctg_events reference = {0}, test = {0};
    pair_job lenient = *job;
    bool done = ctg_movements_to_compare(&pair->reference, job->settings, &reference, error) &&
                ctg_movements_to_compare(&pair->test, job->settings, &test, error);
    bool has_presses =
        ctg_allow_late_presses(&reference, &test, job->settings->press_delay_s, &lenient.options);
    done = done && match_lists(&lenient, &reference, &test, !has_presses, error);
    ctg_events_clear(&reference);
    ctg_events_clear(&test);
    return done;
}

static const char *contents_of(const ctg_side *side) {
    if (side->supplied & CTG_RECORDING)
        return "a recording";
    return side->supplied & CTG_TRACE ? "a trace" : side->supplied & CTG_BEATS ? "beats" : "events";
}

static bool decide_what(ctg_comparison *pair, const ctg_compare_settings *settings,
                        ctg_error *error) {
    unsigned of_reference = pair->reference.supplied, of_test = pair->test.supplied;
    pair->compared = ctg_asked_to_compare(settings);
    if (has_movements(pair) && !ctg_needs_values(settings))
        pair->compared = CTG_COMPARE_EVENTS;
    if (pair->compared != CTG_COMPARE_BY_KIND)
        return true;
    bool needs_values = pair->test.options.column || settings->window_s > 0 ||
                        settings->epoch_s > 0 || settings->keeps_pairs;
    if (of_reference != CTG_EVENTS && of_test != CTG_EVENTS) {
        pair->compared = of_reference & of_test & CTG_BEATS && !needs_values ? CTG_COMPARE_BEATS
                                                                             : CTG_COMPARE_VALUES;
        return true;
    }
    pair->compared = CTG_COMPARE_EVENTS;
    if (!(of_reference & of_test & CTG_EVENTS) ||
        (of_reference | of_test) & (CTG_RECORDING | CTG_TRACE))
        return CTG_FAIL(error,
                        "cannot compare %s with the reference, which holds %s; to find events on "
                        "both sides, give `as=events`",
                        contents_of(&pair->test), contents_of(&pair->reference));
    return !needs_values ||
           CTG_FAIL(error, "holds events, which have no columns, windows, epochs or pairs");
}

static void gather_warnings(ctg_comparison *pair, const ctg_side *side, const char *label) {
    for (size_t i = 0; i < side->record.warnings.count; i++)
        ctg_warn(&pair->record.warnings, "%s: %s", label, side->record.warnings.messages[i]);
    pair->own_warnings = pair->record.warnings.count;
}

static bool compare(ctg_comparison *pair, const ctg_compare_settings *settings, ctg_error *error) {
    static bool (*const steps[])(const pair_job *,
                                 ctg_error *) = {[CTG_COMPARE_VALUES] = compare_values,
                                                 [CTG_COMPARE_BEATS] = compare_beats,
                                                 [CTG_COMPARE_EVENTS] = compare_events};
    pair_job job = {pair, settings, ctg_study_agreement_options(settings), &pair->record.warnings};
    gather_warnings(pair, &pair->reference, "reference");
    gather_warnings(pair, &pair->test, "test");
    pair->record.source = pair->test.record.source;
    pair->record.method = pair->test.record.method;
    if (!decide_what(pair, settings, error) || !steps[pair->compared](&job, error))
        return false;
    warn_of_clock(&job);
    return true;
}

void ctg_compare_pair(ctg_comparison *pair, const ctg_compare_settings *settings, int threads) {
    ctg_side *sides[] = {&pair->reference, &pair->test};
    bool is_one_file = sides[0]->path && sides[1]->path && !strcmp(sides[0]->path, sides[1]->path);
    ctg_side_loading loading = ctg_side_loading_for(
        settings, &sides[0]->options, &sides[1]->options, pair->alignment.clock, is_one_file);
    loading.threads = threads;
    loading.references = &pair->reference;
    loading.reference_count = 1;
    loading.span_name = pair->record.name;
    for (size_t s = 0; s < CTG_COUNT(sides); s++, loading.clock = &pair->alignment.clock) {
        loading.follows_marks = s > 0 && ctg_lists_movements(sides[0], settings);
        if (!ctg_comparison_failed(pair) && !sides[s]->is_loaded)
            ctg_side_load(sides[s], &loading, settings->manifest != NULL);
    }
    if (!ctg_comparison_failed(pair))
        pair->test.has_failed = !compare(pair, settings, &pair->test.error);
    if (!settings->keeps_pairs && !settings->keeps_sides)
        ctg_comparison_clear_pairs(pair);
    for (size_t s = 0; s < CTG_COUNT(sides) && !settings->keeps_sides; s++)
        ctg_side_unload(sides[s]);
}
