/*
 * Matches beats and events one to one by a greedy search in order of time, and gives sensitivity,
 * positive predictive value and F1.
 */
#include "compare/bootstrap.h"
#include "compare/clock.h"
#include "core/array.h"

static const double TIME_SLACK_S = 1e-9; /* So that 1.05 is within 0.05 of 1. */

static void add_error(ctg_time_errors *errors, double error_s) {
    errors->count++;
    errors->sum_s += error_s;
    errors->absolute_s += fabs(error_s);
    errors->squares_s2 += error_s * error_s;
}

/* A run of beats, read on the reference's clock. */
typedef struct {
    const ctg_beat *items;
    size_t first, end;
    ctg_test_clock clock;
} beat_run;

static double time_of(const beat_run *run, size_t index) {
    return index < run->end ? ctg_reference_time(run->clock, run->items[index].time_s) : INFINITY;
}

static beat_run beats_between(const ctg_beats *beats, ctg_test_clock clock, double from_s,
                              double to_s) {
    beat_run run = {beats->items, 0, beats->count, clock};
    while (run.first < run.end && time_of(&run, run.first) < from_s)
        run.first++;
    while (run.first < run.end && time_of(&run, run.end - 1) >= to_s)
        run.end--;
    return run;
}

/* Whether the next beat of `run` is nearer to beat `other` of `others`, and no later one's match.
 */
static bool next_is_better(const beat_run *run, size_t index, const beat_run *others, size_t other,
                           double tolerance_s) {
    double next_s = time_of(run, index + 1), other_s = time_of(others, other);
    return fabs(next_s - other_s) < fabs(time_of(run, index) - other_s) &&
           time_of(others, other + 1) - next_s > tolerance_s;
}

ctg_match_tally ctg_match_beats(const ctg_beats *reference, const ctg_beats *test,
                                ctg_test_clock clock, double from_s, double to_s,
                                const ctg_agreement_options *options) {
    beat_run truth = beats_between(reference, (ctg_test_clock){0}, from_s, to_s);
    beat_run found = beats_between(test, clock, from_s, to_s);
    ctg_match_tally tally = {.reference_count = truth.end - truth.first,
                             .test_count = found.end - found.first};
    double tolerance_s = options->tolerance_s + TIME_SLACK_S, last_error_s = NAN;
    for (size_t i = truth.first, j = found.first; i < truth.end && j < found.end;) {
        double error_s = time_of(&found, j) - time_of(&truth, i);
        bool is_extra = error_s < -tolerance_s || next_is_better(&found, j, &truth, i, tolerance_s);
        if (is_extra || error_s > tolerance_s ||
            next_is_better(&truth, i, &found, j, tolerance_s)) {
            ++*(is_extra ? &j : &i);
            last_error_s = NAN;
            continue;
        }
        tally.matched++;
        add_error(&tally.timing, error_s);
        if (!isnan(last_error_s) && !isnan(truth.items[i].rr_ms) && !isnan(found.items[j].rr_ms))
            add_error(&tally.length, error_s - last_error_s);
        last_error_s = error_s;
        i++;
        j++;
    }
    return tally;
}

/* Two events match if their ranges, from `from_s` to `to_s`, overlap. */
typedef struct {
    double start_s, end_s, from_s, to_s;
    const char *type;
    bool is_test, is_taken;
} span;

static size_t add_spans(span *spans, const ctg_events *events, const char *kind,
                        const ctg_test_clock *test_clock, const ctg_agreement_options *options) {
    ctg_test_clock clock = test_clock ? *test_clock : (ctg_test_clock){0};
    size_t count = 0;
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        if (strcmp(event->kind, kind) != 0)
            continue;
        double start_s = ctg_reference_time(clock, event->start_s);
        double end_s = ctg_reference_time(clock, event->end_s);
        double margin_s =
            start_s == end_s ? options->tolerance_s / 2 + TIME_SLACK_S : -options->overlap_s / 2;
        spans[count++] = (span){start_s,          end_s,       start_s - margin_s,
                                end_s + margin_s, event->type, .is_test = test_clock != NULL};
    }
    return count;
}

static int by_end(const void *left, const void *right) {
    const span *a = left, *b = right;
    if (a->to_s != b->to_s)
        return a->to_s < b->to_s ? -1 : 1;
    if (a->from_s != b->from_s)
        return a->from_s < b->from_s ? -1 : 1;
    int order = strcmp(a->type, b->type);
    return order ? order : a->is_test - b->is_test;
}

static void count_match(ctg_match_tally *tally, const span *truth, const span *found) {
    tally->matched++;
    tally->same_type += strcmp(truth->type, found->type) == 0;
    add_error(&tally->timing, found->start_s - truth->start_s);
    add_error(&tally->length, (found->end_s - found->start_s) - (truth->end_s - truth->start_s));
}

/* Giving the span that ends first the partner that ends first leaves the most for the rest. */
static void match_spans(span *spans, size_t count, ctg_match_tally *tally) {
    qsort(spans, count, sizeof *spans, by_end);
    double longest_s = 0;
    for (size_t i = 0; i < count; i++) {
        longest_s = fmax(longest_s, spans[i].to_s - spans[i].from_s);
        spans[i].is_taken = spans[i].to_s <= spans[i].from_s;
    }
    for (span *a = spans; a < spans + count; a++) {
        for (span *b = a + 1; !a->is_taken && b < spans + count && b->to_s - longest_s <= a->to_s;
             b++) {
            if (b->is_taken || b->is_test == a->is_test || b->from_s >= a->to_s)
                continue;
            a->is_taken = b->is_taken = true;
            count_match(tally, a->is_test ? b : a, a->is_test ? a : b);
        }
    }
}

bool ctg_match_events(const ctg_events *reference, const ctg_events *test, const char *kind,
                      ctg_test_clock clock, const ctg_agreement_options *options,
                      ctg_match_tally *tally, ctg_error *error) {
    span *spans = ctg_allocate(reference->count + test->count, sizeof *spans, error);
    if (!spans)
        return false;
    *tally = (ctg_match_tally){.reference_count = add_spans(spans, reference, kind, NULL, options)};
    tally->test_count = add_spans(spans + tally->reference_count, test, kind, &clock, options);
    match_spans(spans, tally->reference_count + tally->test_count, tally);
    free(spans);
    return true;
}

enum { REFERENCE, TEST, MATCHED };
enum { SENSITIVITY, PPV, F1, UNUSED };

static void estimate_scores(const ctg_sums *sums, const void *context,
                            double figures[CTG_ESTIMATES]) {
    (void)context;
    const double *of = sums->of;
    figures[SENSITIVITY] = of[MATCHED] / of[REFERENCE];
    figures[PPV] = of[MATCHED] / of[TEST];
    figures[F1] = 2 * of[MATCHED] / (of[REFERENCE] + of[TEST]);
    figures[UNUSED] = NAN;
}

static ctg_sums sums_of(const ctg_match_tally *tally) {
    return (ctg_sums){{[REFERENCE] = (double)tally->reference_count,
                       [TEST] = (double)tally->test_count,
                       [MATCHED] = (double)tally->matched}};
}

static void add_errors(ctg_time_errors *whole, const ctg_time_errors *part) {
    whole->count += part->count;
    whole->sum_s += part->sum_s;
    whole->absolute_s += part->absolute_s;
    whole->squares_s2 += part->squares_s2;
}

static void add_tally(ctg_match_tally *whole, const ctg_match_tally *part) {
    whole->reference_count += part->reference_count;
    whole->test_count += part->test_count;
    whole->matched += part->matched;
    whole->same_type += part->same_type;
    add_errors(&whole->timing, &part->timing);
    add_errors(&whole->length, &part->length);
}

static const char *why_undefined(const ctg_match_tally *tally) {
    if (tally->reference_count == 0)
        return tally->test_count == 0 ? "neither side has any" : "the reference has none";
    if (tally->test_count == 0)
        return "the test has none";
    if (tally->matched == 0)
        return "none match";
    return tally->length.count == 0 ? "no two in a row match, so there are no intervals" : NULL;
}

static ctg_confidence as_share(ctg_confidence interval) {
    return isnan(interval.low) ? interval
                               : (ctg_confidence){fmax(interval.low, 0), fmin(interval.high, 1)};
}

bool ctg_score_matches(const ctg_match_tally *records, size_t count,
                       const ctg_agreement_options *options, ctg_detection *detection,
                       ctg_error *error) {
    ctg_sums *cells = ctg_allocate(count, sizeof *cells, error);
    if (!cells)
        return false;
    ctg_sample sample = {cells, 0, estimate_scores, NULL};
    ctg_match_tally whole = {0};
    for (size_t r = 0; r < count; r++) {
        add_tally(&whole, &records[r]);
        if (records[r].reference_count + records[r].test_count > 0)
            cells[sample.count++] = sums_of(&records[r]);
    }
    ctg_sums total = sums_of(&whole);
    double figures[CTG_ESTIMATES];
    estimate_scores(&total, NULL, figures);
    ctg_confidence found[CTG_ESTIMATES] = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}};
    bool done = options->resamples <= 0 || sample.count < CTG_MIN_RECORDS ||
                ctg_bootstrap(&sample, (ctg_blocks){sample.count, 1}, options, found, error);
    *detection = (ctg_detection){.tally = whole,
                                 .sensitivity = figures[SENSITIVITY],
                                 .ppv = figures[PPV],
                                 .f1 = figures[F1],
                                 .sensitivity_boot = as_share(found[SENSITIVITY]),
                                 .ppv_boot = as_share(found[PPV]),
                                 .f1_boot = as_share(found[F1]),
                                 .reason = why_undefined(&whole)};
    free(cells);
    return done;
}
