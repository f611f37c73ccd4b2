#include "cmd/ctg-report/agreement.h"

#include <math.h>
#include <strings.h>

#include "cmd/ctg-report/marks.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"
#include "ctg/role.h"
#include "formats/study/rows.h"

static const double OVERLAY_HEIGHT = 130, DIFFERENCE_HEIGHT = 55;
static const ctg_pen REFERENCE_PEN = {CTG_INK, 0.55, 0}, TEST_PEN = {CTG_ORANGE, 1.2, 0};

static bool is_rate(const char *column) {
    ctg_channel channel = {0};
    snprintf(channel.label, sizeof channel.label, "%s", column ? column : "fhr_bpm");
    ctg_role role = ctg_channel_role(&channel);
    return role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2 || role == CTG_ROLE_MHR ||
           strcasestr(channel.label, "bpm");
}

/* A manifest may name a column for each pair. */
const char *report_compared_unit(const ctg_comparison *items, size_t count) {
    for (const ctg_comparison *pair = items; pair < items + count; pair++)
        if (!ctg_comparison_failed(pair) && !is_rate(pair->reference.options.column))
            return NULL;
    return "bpm";
}

static const char *axis_title(ctg_document *document, const char *unit, const char *quantity) {
    return ctg_document_text(document, "%s, %s", quantity, unit ? unit : "input's unit");
}

static ctg_panel panel_of(const char *title, double height, const ctg_curve *lines, size_t count) {
    ctg_panel panel = {.height = height, .line_count = count};
    double low = NAN, high = NAN;
    for (size_t i = 0; i < count; i++) {
        panel.lines[i] = lines[i];
        ctg_widen_range(lines[i].values, lines[i].count, &low, &high);
    }
    panel.axis = ctg_round_axis(title, low, high, height < OVERLAY_HEIGHT ? 4 : 7);
    return panel;
}

static void overlay_values(ctg_document *document, ctg_block *block,
                           const report_settings *settings, const ctg_comparison *pair) {
    const ctg_pairs *pairs = &pair->pairs;
    double *difference = ctg_document_allocate(document, pairs->count, sizeof *difference);
    if (!difference || pairs->count == 0)
        return;
    for (size_t i = 0; i < pairs->count; i++)
        difference[i] = pairs->test[i] - pairs->reference[i];
    const char *unit = report_compared_unit(pair, 1);
    ctg_curve line = {"Reference",  unit, REFERENCE_PEN,  .values = pairs->reference,
                      pairs->count, 2,    pairs->start_s, pairs->rate_hz};
    double end_s = ctg_pair_time(pair, pairs->count - 1) + 1 / pairs->rate_hz;
    if ((line.times_s = pair->times_s))
        line.rate_hz = 1000;
    ctg_curve lines[] = {line, line, line};
    lines[1].name = "Test";
    lines[1].values = pairs->test;
    lines[1].pen = TEST_PEN;
    lines[2].name = "Difference";
    lines[2].values = difference;
    lines[2].pen.colour = CTG_BLUE;
    ctg_timeline *timeline = &block->timeline;
    *timeline = (ctg_timeline){pairs->start_s, end_s, .panel_count = 2};
    ctg_panel *panels = timeline->panels;
    panels[0] = panel_of(axis_title(document, unit, unit ? "Heart rate" : "Value"), OVERLAY_HEIGHT,
                         lines, 2);
    panels[1] = panel_of(unit ? "Difference, bpm" : "Difference", DIFFERENCE_HEIGHT, lines + 2, 1);
    if (!unit)
        panels[0].lines[0].decimals = panels[0].lines[1].decimals = panels[1].lines[0].decimals =
            (int)fmax(0, fmin(3 - floor(log10(panels[0].axis.step)), 12));
    block->caption = "on the reference's clock; a difference is test minus reference";
    if (unit && !isnan(settings->cm_per_min)) {
        report_choose_speed(timeline, settings->cm_per_min);
        block->caption = ctg_document_text(
            document, "%s · %s", report_rule_rates(document, panels, settings->cm_per_min),
            block->caption);
    }
}

static ctg_curve intervals_of(ctg_document *document, const ctg_beats *beats, ctg_test_clock clock,
                              const char *name, ctg_pen pen) {
    double *times_s = ctg_document_allocate(document, 2 * beats->count, sizeof *times_s);
    ctg_curve line = {name, "ms", pen, .decimals = 3, .rate_hz = 1000, .times_s = times_s};
    if (!times_s)
        return line;
    double *intervals_ms = times_s + beats->count;
    for (; line.count < beats->count; line.count++) {
        times_s[line.count] = ctg_on_reference_clock(clock, beats->items[line.count].time_s);
        intervals_ms[line.count] = beats->items[line.count].rr_ms;
    }
    line.values = intervals_ms;
    return line;
}

static void overlay_beats(ctg_document *document, ctg_block *block, const ctg_comparison *pair) {
    const ctg_curve lines[] = {
        intervals_of(document, &pair->reference.record.beats, (ctg_test_clock){0, 0}, "Reference",
                     REFERENCE_PEN),
        intervals_of(document, &pair->test.record.beats, pair->alignment.clock, "Test", TEST_PEN)};
    ctg_timeline *timeline = &block->timeline;
    *timeline = (ctg_timeline){NAN, NAN, .panel_count = 1};
    timeline->panels[0] = panel_of("Interval, ms", 1.5 * OVERLAY_HEIGHT, lines, 2);
    for (size_t i = 0; i < CTG_COUNT(lines); i++)
        ctg_widen_range(lines[i].times_s, lines[i].count, &timeline->start_s, &timeline->end_s);
    timeline->start_s = floor(timeline->start_s);
    timeline->end_s = floor(timeline->end_s) + 1;
    block->caption = "each interval at its beat, on the reference's clock";
}

static void add_side_lane(ctg_document *document, ctg_timeline *timeline,
                          const ctg_comparison *pair, const char *kind, bool is_test) {
    const ctg_events *events = is_test ? &pair->test.record.events : &pair->reference.record.events;
    ctg_test_clock clock = is_test ? pair->alignment.clock : (ctg_test_clock){0, 0};
    ctg_lane *lane = &timeline->lanes[timeline->lane_count++];
    lane->title = is_test ? "in the test" : report_lane_title(document, kind);
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        if (strcmp(event->kind, kind) != 0)
            continue;
        ctg_lane_span span =
            report_span_of(document, events, event, is_test ? CTG_ORANGE : CTG_BLUE);
        span.start_s = ctg_on_reference_clock(clock, span.start_s);
        span.end_s = ctg_on_reference_clock(clock, span.end_s);
        timeline->end_s = fmax(timeline->end_s, fmax(span.end_s, span.start_s + 1));
        report_insert_span(document, &lane->spans, span);
    }
}

static void overlay_events(ctg_document *document, ctg_block *block, const ctg_comparison *pair) {
    ctg_timeline *timeline = &block->timeline;
    size_t shown = ctg_min_size(pair->part_count, CTG_MAX_LANES / 2);
    timeline->start_s = timeline->end_s = pair->reference.range.from_s;
    for (size_t k = 0; k < shown; k++) {
        add_side_lane(document, timeline, pair, pair->parts[k].kind, false);
        add_side_lane(document, timeline, pair, pair->parts[k].kind, true);
    }
    block->caption = shown < pair->part_count
                         ? "the reference's events above the test's; --kinds chooses other kinds"
                         : "of each kind, the reference's events above the test's";
}

const ctg_timeline *report_add_overlay(ctg_document *document, const report_settings *settings,
                                       const ctg_comparison *pair) {
    ctg_block made = {.kind = CTG_BLOCK_TIMELINE, .title = "Reference and test"}, *block = NULL;
    if (pair->compared == CTG_COMPARE_VALUES)
        overlay_values(document, &made, settings, pair);
    else if (pair->compared == CTG_COMPARE_BEATS)
        overlay_beats(document, &made, pair);
    else
        overlay_events(document, &made, pair);
    if (made.timeline.end_s > made.timeline.start_s)
        block = ctg_add_block(document, made.kind, made.title);
    if (!block) {
        ctg_timeline_clear(&made.timeline);
        return NULL;
    }
    *block = made;
    return &block->timeline;
}

typedef struct {
    double *reference, *test, *mean, *difference;
    size_t count;
} pair_cloud;

static pair_cloud gather_pairs(ctg_document *document, const ctg_comparison *items, size_t count) {
    size_t room = 0;
    for (size_t i = 0; i < count; i++)
        room += ctg_comparison_failed(&items[i]) ? 0 : items[i].pairs.count;
    double *values = ctg_document_allocate(document, 4 * room, sizeof *values);
    if (!values)
        return (pair_cloud){0};
    pair_cloud cloud = {values, values + room, values + 2 * room, values + 3 * room, 0};
    for (size_t i = 0; i < count; i++) {
        const ctg_pairs *pairs = &items[i].pairs;
        for (size_t p = 0; !ctg_comparison_failed(&items[i]) && p < pairs->count; p++) {
            double reference = pairs->reference[p], test = pairs->test[p];
            if (isnan(test - reference))
                continue;
            cloud.reference[cloud.count] = reference;
            cloud.test[cloud.count] = test;
            cloud.mean[cloud.count] = (reference + test) / 2;
            cloud.difference[cloud.count++] = test - reference;
        }
    }
    return cloud;
}

void report_add_agreement_plots(ctg_document *document, const ctg_comparison *items, size_t count,
                                const ctg_agreement *figures) {
    static const char NO_PAIRS[] = "No time has both a reference and a test";
    static const ctg_pen SOLID = {CTG_INK, 0.7, 0}, DASHED = {CTG_VERMILION, 0.9, 3};
    const char *unit = report_compared_unit(items, count);
    pair_cloud cloud = gather_pairs(document, items, count);
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_PLOTS, NULL);
    if (!block)
        return;
    double low = NAN, high = NAN, least = fmin(figures->loa_low, 0),
           most = fmax(figures->loa_high, 0);
    ctg_widen_range(cloud.reference, cloud.count, &low, &high);
    ctg_widen_range(cloud.test, cloud.count, &low, &high);
    ctg_widen_range(cloud.difference, cloud.count, &least, &most);
    block->plots[block->plot_count++] = (ctg_plot){
        "Concordance",
        ctg_round_axis(axis_title(document, unit, "Reference"), low, high, 7),
        ctg_round_axis(axis_title(document, unit, "Test"), low, high, 7),
        .is_square = true,
        .if_empty = NO_PAIRS,
        .x = cloud.reference,
        .y = cloud.test,
        .count = cloud.count,
        .guides = {{"Identity", 0, 1, SOLID},
                   {"Deming regression", figures->deming_intercept, figures->deming_slope, DASHED}},
        .guide_count = 2};
    block->plots[block->plot_count++] = (ctg_plot){
        "Bland-Altman plot",
        ctg_round_axis(axis_title(document, unit, "Mean of the two"), low, high, 7),
        ctg_round_axis(axis_title(document, unit, "Test minus reference"), least, most, 7),
        .if_empty = NO_PAIRS,
        .x = cloud.mean,
        .y = cloud.difference,
        .count = cloud.count,
        .guides = {{"Bias", figures->bias, 0, SOLID},
                   {"95% limits of agreement", figures->loa_low, 0, DASHED},
                   {NULL, figures->loa_high, 0, DASHED}},
        .guide_count = 3};
}
