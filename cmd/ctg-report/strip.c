/* The CTG strip: rates above, toco below, and events on and between them. */
#include <math.h>

#include "cmd/ctg-report/findings.h"
#include "cmd/ctg-report/marks.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"

static const double NORMAL_LOW_BPM = 110, NORMAL_HIGH_BPM = 160, TOCO_CM = 4;
enum { ROWS_A_SECOND = 4, MAX_LISTED_EVENTS = 500 };

/* Returns NULL if the column has no value. */
static ctg_curve *add_column(ctg_panel *panel, const ctg_trace *trace, const double *values,
                             const char *name, ctg_pen pen) {
    double low = NAN, high = NAN;
    ctg_widen_range(values, trace->count, &low, &high);
    if (isnan(low))
        return NULL;
    ctg_curve *line = &panel->lines[panel->line_count++];
    *line = (ctg_curve){name,          "bpm",          pen,         .values = values, trace->count,
                        .decimals = 2, trace->start_s, CTG_TRACE_HZ};
    return line;
}

static void add_rejected(ctg_document *document, ctg_panel *panel, const ctg_trace *trace) {
    double *bpm =
        trace->raw_bpm ? ctg_document_allocate(document, trace->count, sizeof *bpm) : NULL;
    for (size_t i = 0; bpm && i < trace->count; i++)
        bpm[i] = trace->status[i] == CTG_STATUS_OK ? NAN : trace->raw_bpm[i];
    ctg_curve *line = add_column(panel, trace, bpm, "Rejected", (ctg_pen){CTG_GREY, 1.1, 0});
    if (line)
        line->is_dots = line->is_minor = true;
}

/* The baseline has one value a second. */
static void add_baseline(ctg_document *document, ctg_panel *panel, const ctg_morphology *morphology,
                         size_t fetus, const char *name, ctg_colour colour) {
    if (fetus >= morphology->fetuses)
        return;
    ctg_trace seconds = {.start_s = morphology->start_s,
                         .count = (size_t)ceil(morphology->end_s - morphology->start_s)};
    double *bpm = ctg_document_allocate(document, seconds.count, sizeof *bpm);
    for (size_t i = 0; bpm && i < seconds.count; i++)
        bpm[i] = ctg_baseline_at(morphology, fetus, i * ROWS_A_SECOND);
    ctg_curve *line = add_column(panel, &seconds, bpm, name, (ctg_pen){colour, 1.1, 3});
    if (!line)
        return;
    line->rate_hz = 1;
    line->is_minor = true;
}

static void add_rates(ctg_document *document, ctg_panel *panel, const report_findings *findings) {
    const ctg_trace *trace = &findings->record->trace;
    bool has_twin = findings->fetuses > 1;
    const char *name = !findings->has_morphology ? "Heart rate" : has_twin ? "Fetus 1" : "Fetus";
    add_column(panel, trace, trace->fhr_bpm, name, (ctg_pen){CTG_INK, 0.65, 0});
    add_column(panel, trace, trace->fhr2_bpm, "Fetus 2", (ctg_pen){CTG_BLUE, 0.65, 0});
    add_column(panel, trace, trace->mhr_bpm, "Mother", (ctg_pen){CTG_ORANGE, 0.65, 0});
    add_baseline(document, panel, &findings->morphology, 0, has_twin ? "Baseline 1" : "Baseline",
                 CTG_DARK_GREEN);
    add_baseline(document, panel, &findings->morphology, 1, "Baseline 2", CTG_WINE);
    add_rejected(document, panel, trace);
    if (findings->has_morphology) {
        panel->band_low = NORMAL_LOW_BPM;
        panel->band_high = NORMAL_HIGH_BPM;
    }
}

/* Returns NULL if there is no toco. */
static ctg_panel *add_toco(ctg_timeline *timeline, const ctg_trace *trace) {
    ctg_panel *panel = &timeline->panels[timeline->panel_count];
    ctg_curve *line = add_column(panel, trace, trace->toco, "Toco", (ctg_pen){CTG_INK, 0.65, 0});
    if (!line)
        return NULL;
    line->unit = NULL;
    double low = 0, high = 100;
    ctg_widen_range(line->values, line->count, &low, &high);
    panel->axis = ctg_round_axis("Toco, monitor's units", low, high, 7);
    panel->axis.step /= 2;
    panel->height = TOCO_CM * CTG_CM;
    timeline->panel_count++;
    return panel;
}

static void add_shade(ctg_document *document, ctg_timeline *timeline, ctg_panel *panel,
                      const char *key, ctg_lane_span span) {
    ctg_add_span(document, &panel->shades, span);
    for (size_t k = 0; k < timeline->key_count; k++)
        if (timeline->keys[k].colour == span.colour)
            return;
    timeline->keys[timeline->key_count++] = (ctg_key){key, span.colour};
}

/* The first fetus's rises and falls are shaded. A twin's go in lanes, so that no shade is in doubt.
 */
static void add_event(ctg_document *document, ctg_timeline *timeline, ctg_panel *toco,
                      const ctg_events *events, const ctg_event *event) {
    bool is_rise = strcmp(event->kind, "acceleration") == 0;
    bool is_fall = strcmp(event->kind, "deceleration") == 0;
    bool is_loss = strcmp(event->kind, "signal_loss") == 0;
    bool is_twin = event->measures[CTG_EVENT_FETUS] == 2;
    ctg_colour colour = is_rise   ? CTG_SKY
                        : is_fall ? CTG_VERMILION
                        : is_loss ? CTG_GREY
                                  : CTG_PURPLE;
    ctg_lane_span span = report_span_of(document, events, event, colour);
    if (is_rise)
        span.label = "accel.";
    if (is_fall && strcmp(event->type, "unknown") == 0)
        span.label = "decel.";
    if (is_loss && strcmp(event->type, "lost") == 0)
        span.label = NULL;
    if (is_twin) {
        if (!is_rise && !is_fall && !is_loss)
            span.label = report_words(document, event->kind, false);
        report_add_to_lane(document, timeline,
                           is_rise || is_fall ? "Fetus 2"
                           : is_loss          ? "No signal 2"
                                              : "Patterns 2",
                           span);
    } else if (is_rise || is_fall) {
        add_shade(document, timeline, &timeline->panels[0],
                  is_rise ? "Acceleration" : "Deceleration", span);
    } else if (toco && strcmp(event->kind, "contraction") == 0) {
        span.label = NULL;
        add_shade(document, timeline, toco, "Contraction", span);
    } else {
        report_add_to_lane(document, timeline, report_lane_title(document, event->kind), span);
    }
}

static void add_flags(ctg_document *document, ctg_timeline *timeline, const ctg_trace *trace,
                      const float *flags, const char *title, ctg_colour colour) {
    for (size_t end = 0; flags && end < trace->count; end++) {
        size_t start = end;
        while (end < trace->count && flags[end] > 0)
            end++;
        if (end > start)
            report_add_to_lane(document, timeline, title,
                               (ctg_lane_span){trace->start_s + (double)start / CTG_TRACE_HZ,
                                               trace->start_s + (double)end / CTG_TRACE_HZ,
                                               .colour = colour});
    }
}

/* With beats, rhythm is shown on the tachogram. Fast and slow episodes are morphology's too. */
static void add_rhythm(ctg_document *document, ctg_timeline *timeline,
                       const report_findings *findings) {
    const ctg_events *events = &findings->rhythm_events;
    for (size_t i = 0; !findings->has_beats && i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        if (!findings->has_morphology ||
            (strcmp(event->kind, "tachycardia") != 0 && strcmp(event->kind, "bradycardia") != 0))
            report_add_to_lane(document, timeline, report_lane_title(document, event->kind),
                               report_span_of(document, events, event, CTG_PURPLE));
    }
}

static void add_trace(ctg_document *document, ctg_block *block, const report_findings *findings) {
    ctg_timeline *timeline = &block->timeline;
    const ctg_trace *trace = &findings->record->trace;
    ctg_panel *rates = &timeline->panels[timeline->panel_count++];
    report_choose_speed(timeline, findings->settings->cm_per_min);
    add_rates(document, rates, findings);
    block->caption = report_rule_rates(document, rates, timeline->cm_per_min);
    if (isnan(findings->settings->cm_per_min) && timeline->cm_per_min > 3)
        block->caption = ctg_document_text(
            document, "%s · faster than chart paper, as the record is short", block->caption);
    ctg_panel *toco = add_toco(timeline, trace);
    add_flags(document, timeline, trace, trace->marker, "Marker", CTG_INK);
    add_flags(document, timeline, trace, trace->movement, "Movement flag", CTG_GREEN);
    const ctg_events *events = &findings->morphology.events;
    for (size_t i = 0; i < events->count; i++)
        add_event(document, timeline, toco, events, &events->items[i]);
    add_rhythm(document, timeline, findings);
}

static void add_movements(ctg_document *document, ctg_timeline *timeline,
                          const ctg_events *events) {
    static const struct {
        const char *kind, *title;
        ctg_colour colour;
    } lanes[] = {{"movement", "Movement", CTG_GREEN},
                 {"reduced_movement", "Few movements", CTG_VERMILION},
                 {"maternal_motion", "Mother moves", CTG_ORANGE},
                 {"signal_loss", "Moves unknown", CTG_GREY}};
    for (size_t l = 0; l < CTG_COUNT(lanes); l++)
        for (size_t i = 0; i < events->count; i++) {
            if (strcmp(events->items[i].kind, lanes[l].kind) != 0)
                continue;
            ctg_lane_span span =
                report_span_of(document, events, &events->items[i], lanes[l].colour);
            span.label = NULL;
            report_add_to_lane(document, timeline, lanes[l].title, span);
        }
}

static void list_events(ctg_document *document, const ctg_events *events) {
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_LISTING, "List");
    if (!block)
        return;
    block->listing = (ctg_listing){{{"Start", NULL, true},
                                    {"End", NULL, true},
                                    {"Kind", "kind", true},
                                    {"Type", "type", true}},
                                   .column_count = 4};
    if (events->count > MAX_LISTED_EVENTS)
        block->caption =
            ctg_document_text(document, "the first %d of %zu", MAX_LISTED_EVENTS, events->count);
    for (size_t i = 0; i < ctg_min_size(events->count, MAX_LISTED_EVENTS); i++) {
        const ctg_event *event = &events->items[i];
        const char *texts[] = {report_clock(document, event->start_s),
                               report_clock(document, event->end_s),
                               ctg_document_text(document, "%s", event->kind),
                               ctg_document_text(document, "%s", event->type)};
        for (size_t c = 0; c < CTG_COUNT(texts); c++)
            ctg_add_cell(document, &block->listing, (ctg_report_cell){.text = texts[c]});
    }
}

void report_add_strip(ctg_document *document, const report_findings *findings) {
    const char *title = !findings->has_trace           ? "Events"
                        : findings->record->trace.toco ? "Cardiotocogram"
                                                       : "Heart rate";
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_TIMELINE, title);
    if (!block)
        return;
    block->timeline.start_s = findings->start_s;
    block->timeline.end_s = findings->end_s;
    if (findings->has_trace)
        add_trace(document, block, findings);
    if (findings->movement)
        add_movements(document, &block->timeline, ctg_movement_events(findings->movement));
    if (!findings->has_trace)
        list_events(document, findings->movement ? ctg_movement_events(findings->movement)
                                                 : &findings->record->events);
    report_add_lanes(document, &block->timeline, &findings->record->events, "", CTG_GREEN);
    if (!findings->given)
        return;
    report_add_lanes(document, &block->timeline, findings->given, "*", CTG_GREEN);
    block->caption =
        ctg_document_text(document, "%s%s* from --events", block->caption ? block->caption : "",
                          block->caption ? " · " : "");
}
