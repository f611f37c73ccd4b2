/* Events as the shades and lanes of a timeline, and the paper that a strip is drawn on. */
#ifndef CTG_CMD_REPORT_MARKS_H
#define CTG_CMD_REPORT_MARKS_H

#include "cmd/ctg-report/report.h"

/** The event with its type as its label, and its times and measures as its note. */
ctg_lane_span report_span_of(ctg_document *document, const ctg_events *events,
                             const ctg_event *event, ctg_colour colour);

/** Keeps the spans in order of start. */
void report_insert_span(ctg_document *document, ctg_spans *spans, ctg_lane_span span);

/**
 * Adds the span to the lane with this title, unless it is outside the timeline. When the lanes run
 * out, the last takes the rest.
 */
void report_add_to_lane(ctg_document *document, ctg_timeline *timeline, const char *title,
                        ctg_lane_span span);

/** The title of the lane for a kind of event. */
const char *report_lane_title(ctg_document *document, const char *kind);

/** Gives each kind of event a lane, with `prefix` before its title. */
void report_add_lanes(ctg_document *document, ctg_timeline *timeline, const ctg_events *events,
                      const char *prefix, ctg_colour colour);

/** Sets a timeline whose span is set to `cm_per_min`; for NaN, to a speed that suits the span. */
void report_choose_speed(ctg_timeline *timeline, double cm_per_min);

/** Gives a panel of rates the scale of chart paper that holds its lines, and says which it is. */
const char *report_rule_rates(ctg_document *document, ctg_panel *panel, double cm_per_min);

#endif
