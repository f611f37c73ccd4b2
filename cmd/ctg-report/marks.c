#include "cmd/ctg-report/marks.h"

#include <math.h>

#include "cmd/ctg-report/wording.h"
#include "core/array.h"

static const char OTHER_LANE[] = "Other";
static const double MAX_RATE_CM = 9.5, MAX_DRAWN_BPM = 400;

ctg_lane_span report_span_of(ctg_document *document, const ctg_events *events,
                             const ctg_event *event, ctg_colour colour) {
    char note[1024], start[CTG_NUMBER_SIZE], end[CTG_NUMBER_SIZE];
    ctg_format_clock(event->start_s, start);
    ctg_format_clock(event->end_s, end);
    bool is_instant = event->end_s == event->start_s;
    int used = snprintf(note, sizeof note, "%s%s%s, %s%s%s", event->kind, event->type[0] ? " " : "",
                        event->type, start, is_instant ? "" : " to ", is_instant ? "" : end);
    for (size_t m = 0; m < events->measure_count && (size_t)used < sizeof note; m++) {
        char number[CTG_NUMBER_SIZE];
        if (!isfinite(event->measures[m]))
            continue;
        double scale = pow(10, report_decimals(ctg_number(NULL, event->measures[m], CTG_EXACT)));
        ctg_format_number(round(event->measures[m] * scale) / scale, CTG_EXACT, number);
        used += snprintf(note + used, sizeof note - (size_t)used, "; %s %s",
                         events->measure_names[m], number);
    }
    return (ctg_lane_span){event->start_s, event->end_s, colour,
                           event->type[0] ? report_words(document, event->type, false) : NULL,
                           ctg_document_text(document, "%s", note)};
}

void report_insert_span(ctg_document *document, ctg_spans *spans, ctg_lane_span span) {
    size_t at = spans->count;
    ctg_add_span(document, spans, span);
    for (; at > 0 && at < spans->count && spans->items[at - 1].start_s > span.start_s; at--) {
        spans->items[at] = spans->items[at - 1];
        spans->items[at - 1] = span;
    }
}

static ctg_lane *find_lane(ctg_timeline *timeline, const char *title) {
    for (size_t l = 0; l < timeline->lane_count; l++)
        if (strcmp(timeline->lanes[l].title, title) == 0)
            return &timeline->lanes[l];
    if (timeline->lane_count < CTG_MAX_LANES) {
        timeline->lanes[timeline->lane_count].title =
            timeline->lane_count + 1 == CTG_MAX_LANES ? OTHER_LANE : title;
        timeline->lane_count++;
    }
    return &timeline->lanes[timeline->lane_count - 1];
}

void report_add_to_lane(ctg_document *document, ctg_timeline *timeline, const char *title,
                        ctg_lane_span span) {
    if (span.end_s < timeline->start_s || span.start_s > timeline->end_s)
        return;
    ctg_lane *lane = find_lane(timeline, title);
    if (lane->title == OTHER_LANE)
        span.label = title;
    report_insert_span(document, &lane->spans, span);
}

const char *report_lane_title(ctg_document *document, const char *kind) {
    static const struct {
        const char *kind, *title;
    } short_titles[] = {
        {"signal_loss", "No signal"},
        {"reduced_variability", "Low variability"},
        {"increased_variability", "High variability"},
        {"premature_beat", "Premature"},
        {"suspected_block", "Possible block"},
        {"tachyarrhythmia", "Fast arrhythmia"},
    };
    for (size_t i = 0; i < CTG_COUNT(short_titles); i++)
        if (strcmp(kind, short_titles[i].kind) == 0)
            return short_titles[i].title;
    return report_words(document, kind, true);
}

void report_add_lanes(ctg_document *document, ctg_timeline *timeline, const ctg_events *events,
                      const char *prefix, ctg_colour colour) {
    for (size_t i = 0; i < events->count; i++) {
        const ctg_event *event = &events->items[i];
        const char *title =
            ctg_document_text(document, "%s%s", prefix, report_lane_title(document, event->kind));
        report_add_to_lane(document, timeline, title,
                           report_span_of(document, events, event, colour));
    }
}

/* At 1 cm a minute a short clip would be a speck. It takes the fastest speed that fits it in the
 * 20 cm of a row. */
void report_choose_speed(ctg_timeline *timeline, double cm_per_min) {
    static const double speeds[] = {240, 120, 60, 30, 20, 10, 3};
    timeline->cm_per_min = isnan(cm_per_min) ? 1 : cm_per_min;
    for (size_t i = 0; isnan(cm_per_min) && i < CTG_COUNT(speeds); i++) {
        double minutes = (timeline->end_s - ctg_timeline_origin_s(timeline, speeds[i])) / 60;
        if (minutes <= (speeds[i] == 3 ? 6 : 20 / speeds[i])) {
            timeline->cm_per_min = speeds[i];
            return;
        }
    }
}

/* Paper for 1 cm a minute has 50-210 bpm at 20 to the cm, and paper for 3 has 30-240 at 30. Either
 * grows to hold every rate, and the first gives way to the second when it would outgrow a page. */
const char *report_rule_rates(ctg_document *document, ctg_panel *panel, double cm_per_min) {
    double low = NAN, high = NAN;
    for (const ctg_curve *line = panel->lines; line < panel->lines + panel->line_count; line++)
        if (!line->is_minor)
            ctg_widen_range(line->values, line->count, &low, &high);
    low = fmax(floor(fmin(low, 50) / 10) * 10, 0);
    high = fmin(ceil(fmax(high, 210) / 10) * 10, MAX_DRAWN_BPM);
    double bpm_per_cm = 20;
    if (cm_per_min == 3 || high - low > MAX_RATE_CM * bpm_per_cm) {
        low = fmin(low, 30);
        high = fmax(high, 240);
        bpm_per_cm = fmax(30, ceil((high - low) / MAX_RATE_CM / 10) * 10);
    }
    panel->axis = (ctg_axis){"Heart rate, bpm", low, high, 10, bpm_per_cm, false};
    panel->height = (high - low) / bpm_per_cm * CTG_CM;
    return ctg_document_text(document, "%g bpm/cm", bpm_per_cm);
}
