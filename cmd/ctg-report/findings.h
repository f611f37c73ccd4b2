/* What the other tools find in one record, by the calls that they make themselves. */
#ifndef CTG_CMD_REPORT_FINDINGS_H
#define CTG_CMD_REPORT_FINDINGS_H

#include "analysis/morphology/columns.h"
#include "analysis/movement/columns.h"
#include "cmd/ctg-report/excerpt.h"
#include "cmd/ctg-report/report.h"

struct report_analyses {
    ctg_morphology_options morphology;
    ctg_hrv_settings hrv;
    ctg_movement_settings movement;
};

/** All zeros is empty. */
typedef struct {
    const report_settings *settings;
    const ctg_analysis *analysis; /**< The settings', with this record's share of the threads. */
    const ctg_record *record;
    const ctg_events *given; /**< From --events; may be NULL. */
    bool has_trace, has_beats;
    double start_s, end_s;

    size_t fetuses;
    ctg_rate_summary rates[2];
    bool has_morphology;
    ctg_morphology morphology;
    ctg_assessment assessed[2];
    ctg_assessment_row assessments[2]; /**< They borrow text from `assessed`. */

    ctg_hrv *hrv;
    ctg_warnings hrv_warnings;
    ctg_hrv_row variability;
    ctg_rhythm_summary rhythm;
    ctg_events rhythm_events;
    ctg_movement *movement; /**< NULL without --movements. */
    ctg_movement_summary movement_summary;
    report_excerpt excerpt;
} report_findings;

/** Analyses the record. Fails if there is nothing to draw. Clear the findings either way. */
bool report_find(report_findings *findings, ctg_record *record, const ctg_events *given,
                 const report_settings *settings, const ctg_analysis *analysis, ctg_error *error);

void report_findings_clear(report_findings *findings);

/* Each adds its part of a record's report, and borrows from the findings. */
void report_add_strip(ctg_document *document, const report_findings *findings);
void report_add_beats(ctg_document *document, const report_findings *findings);
void report_add_signal(ctg_document *document, const report_findings *findings);
void report_add_summary(ctg_document *document, const report_findings *findings);

/** The tone of a category of any of the guidelines. */
ctg_tone report_category_tone(const char *category);

#endif
