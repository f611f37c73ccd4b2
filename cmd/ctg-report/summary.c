/* The facts beside a record's strip. */
#include <math.h>

#include "cmd/ctg-report/findings.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"

static const report_entry pattern_entries[] = {
    {"baseline_bpm", "Baseline", "bpm", false},
    {"variability_bpm", "Variability", "bpm", false},
    {"variability", "Variability class (NICHD)", NULL, true},
    {"accelerations", "Accelerations", NULL, false},
    {"decelerations", "Decelerations", NULL, false},
    {"early", "Early decelerations", NULL, true},
    {"late", "Late decelerations", NULL, true},
    {"variable", "Variable decelerations", NULL, true},
    {"prolonged", "Prolonged decelerations", NULL, true},
    {"unknown", "Decelerations of unknown type", NULL, true},
    {"deceleration_area_bpm_s", "Area of decelerations", "bpm·s", true},
    {"tachycardia_s", "Tachycardia", "s", true},
    {"bradycardia_s", "Bradycardia", "s", true},
    {"reduced_variability_s", "Reduced variability", "s", true},
    {"increased_variability_s", "Increased variability", "s", true},
    {"sinusoidal_s", "Sinusoidal pattern", "s", true},
    {0},
};

static const report_entry uterus_entries[] = {
    {"contractions", "Contractions", NULL, false},
    {"contractions_per_10min", "Contractions per 10 minutes", NULL, true},
    {"contraction_duration_s", "Mean duration", "s", true},
    {"tachysystole_s", "Tachysystole", "s", true},
    {"uterine_lost_pct", "Signal loss", "%", true},
    {0},
};

static const report_entry variability_entries[] = {
    {"stv_ms", "Short-term (STV)", "ms", false},
    {"ltv_ms", "Long-term (LTV)", "ms", false},
    {0},
};

static const report_entry interval_entries[] = {
    {"n_intervals", "Normal intervals", NULL, false},
    {"n_rejected", "Rejected intervals", NULL, false},
    {"mean_nn_ms", "Mean interval", "ms", false},
    {"sdnn_ms", "SDNN", "ms", false},
    {"rmssd_ms", "RMSSD", "ms", false},
    {"sd1_ms", "SD1", "ms", false},
    {"sd2_ms", "SD2", "ms", false},
    {"vlf_ms2", "VLF power", "ms²", true},
    {"lf_ms2", "LF power", "ms²", true},
    {"mf_ms2", "MF power", "ms²", true},
    {"hf_ms2", "HF power", "ms²", true},
    {"sampen", "Sample entropy", NULL, false},
    {"apen", "Approximate entropy", NULL, false},
    {"dfa_alpha1", "DFA α1", NULL, false},
    {"dfa_alpha2", "DFA α2", NULL, false},
    {"ac_ms", "Acceleration capacity", "ms", false},
    {"dc_ms", "Deceleration capacity", "ms", false},
    {0},
};

static const report_entry trace_entries[] = {
    {"trace_ac_bpm", "Trace's acceleration capacity", "bpm", false},
    {"trace_dc_bpm", "Trace's deceleration capacity", "bpm", false},
    {"trace_sampen", "Trace's sample entropy", NULL, false},
    {"trace_apen", "Trace's approximate entropy", NULL, false},
    {"trace_dfa_alpha1", "Trace's DFA α1", NULL, false},
    {"trace_dfa_alpha2", "Trace's DFA α2", NULL, false},
    {0},
};

ctg_tone report_category_tone(const char *category) {
    static const struct {
        const char *category;
        ctg_tone tone;
    } tones[] = {
        {"normal", CTG_GOOD},        {"I", CTG_GOOD},     {"reactive", CTG_GOOD},
        {"suspicious", CTG_CAUTION}, {"II", CTG_CAUTION}, {"nonreactive", CTG_CAUTION},
        {"pathological", CTG_BAD},   {"III", CTG_BAD},
    };
    for (size_t i = 0; category && i < CTG_COUNT(tones); i++)
        if (strcmp(category, tones[i].category) == 0)
            return tones[i].tone;
    return CTG_PLAIN;
}

static void add_grade(ctg_document *document, ctg_fields row) {
    enum { GRADED_S = 30 * 60 };
    static const report_entry score[] = {{"grade_score", "Score, from 0 to 2", NULL, false}, {0}};
    ctg_field grade = report_field(row, "grade"), reasons = report_field(row, "grade_reasons");
    double from_s = report_field(row, "grade_start_s").number;
    double length_s = report_field(row, "end_s").number - report_field(row, "start_s").number;
    const char *when = length_s > GRADED_S && !isnan(from_s)
                           ? ctg_document_text(document, "(in the worst half hour, from %s)",
                                               report_clock(document, round(from_s)))
                           : NULL;
    ctg_add_fact(document, (ctg_fact){CTG_FACT_VERDICT, "Grade", report_spell(document, grade),
                                      NULL, grade.name, report_category_tone(grade.text)});
    if (reasons.text && reasons.text[0])
        ctg_add_fact(document, (ctg_fact){CTG_FACT_REMARK, NULL, report_spell(document, reasons),
                                          when, reasons.name, CTG_PLAIN});
    report_add_entries(document, row, score);
}

static void add_categories(ctg_document *document, ctg_fields row) {
    static const struct {
        const char *label, *column, *rule, *time, *all_rules;
    } guidelines[] = {{"FIGO 2015", "figo", "figo_rule", "figo_s", "figo_rules"},
                      {"NICHD 2008", "nichd", "nichd_rule", "nichd_s", "nichd_rules"},
                      {"Non-stress test", "nst", "nst_rule", "nst_s", ""}};
    for (size_t g = 0; g < CTG_COUNT(guidelines); g++) {
        ctg_field category = report_field(row, guidelines[g].column);
        ctg_add_fact(document, (ctg_fact){CTG_FACT_VERDICT, guidelines[g].label,
                                          report_spell(document, category), NULL, category.name,
                                          report_category_tone(category.text)});
        ctg_field rule = report_field(row, guidelines[g].rule);
        double time_s = round(report_field(row, guidelines[g].time).number);
        const char *when =
            isnan(time_s) ? NULL
                          : ctg_document_text(document, "(by %s)", report_clock(document, time_s));
        ctg_add_fact(document, (ctg_fact){CTG_FACT_REMARK, NULL, report_spell(document, rule), when,
                                          rule.name, CTG_PLAIN});
        const char *all = report_field(row, guidelines[g].all_rules).text;
        if (all && all[0] && rule.text && strcmp(all, rule.text) != 0)
            report_add_remark(document, ctg_document_text(document, "All rules met: %s", all),
                              CTG_PLAIN);
    }
    report_add_remark(document, report_field(row, "caveat").text, CTG_CAUTION);
}

static void add_rates(ctg_document *document, const ctg_rate_summary *rates, size_t fetus) {
    static const char *const columns[][4] = {{"lost_pct", "median_bpm", "min_bpm", "max_bpm"},
                                             {"lost2_pct", "median2_bpm", "min2_bpm", "max2_bpm"}};
    const char *const *names = columns[fetus > 0];
    const ctg_field fields[] = {
        ctg_number(names[0], rates->lost_pct, 2), ctg_number(names[1], rates->median_bpm, 2),
        ctg_number(names[2], rates->min_bpm, 2), ctg_number(names[3], rates->max_bpm, 2)};
    const report_entry entries[] = {{names[0], "Signal loss", "%", false},
                                    {names[1], "Median", "bpm", false},
                                    {names[2], "Lowest", "bpm", true},
                                    {names[3], "Highest", "bpm", true},
                                    {0}};
    report_add_entries(document, CTG_FIELDS(fields), entries);
}

static const char *title_for(ctg_document *document, const report_findings *findings,
                             const char *title, size_t fetus) {
    return findings->fetuses > 1 ? ctg_document_text(document, "%s, fetus %zu", title, fetus + 1)
                                 : title;
}

static void add_fetus(ctg_document *document, const report_findings *findings, size_t fetus) {
    if (fetus < findings->morphology.fetuses) {
        ctg_fields row = CTG_FIELDS(findings->assessments[fetus].fields);
        report_add_heading(document, title_for(document, findings, "Assessment", fetus),
                           "ctg-events");
        add_grade(document, row);
        add_categories(document, row);
        report_add_entries(document, row, pattern_entries);
    }
    report_add_heading(document, title_for(document, findings, "Rate", fetus), "ctg-fhr");
    add_rates(document, &findings->rates[fetus], fetus);
}

static void add_variability(ctg_document *document, const report_findings *findings) {
    ctg_fields row = {findings->variability.fields, findings->variability.count};
    report_add_heading(document, title_for(document, findings, "Variability", 0), "ctg-hrv");
    if (findings->has_morphology)
        report_add_entries(document, row, variability_entries);
    if (findings->has_beats)
        report_add_entries(document, row, interval_entries);
    report_add_entries(document, row, trace_entries);
}

static void add_rhythm(ctg_document *document, const report_findings *findings) {
    static const report_entry entries[] = {
        {"rhythm", "Rhythm", NULL, false},
        {"premature_beats", "Premature beats", NULL, false},
        {"burden_pct", "Share of premature beats", "%", true},
        {"pauses", "Pauses", NULL, false},
        {"uncertain", "Uncertain events", NULL, true},
        {0},
    };
    const ctg_rhythm_summary *rhythm = &findings->rhythm;
    const ctg_field fields[] = {
        ctg_text("rhythm", rhythm->label),
        ctg_number("premature_beats", rhythm->premature_beats, 0),
        ctg_number("burden_pct", rhythm->burden_pct, 3),
        ctg_number("pauses", rhythm->pauses, 0),
        ctg_number("uncertain", rhythm->uncertain, 0),
    };
    report_add_heading(document, title_for(document, findings, "Rhythm", 0), "ctg-arrhythmia");
    report_add_entries(document, CTG_FIELDS(fields), entries);
}

static void add_movements(ctg_document *document, const report_findings *findings) {
    static const report_entry entries[] = {
        {"source", "Found in", NULL, false},
        {"movements", "Movements", NULL, false},
        {"movements_per_hour", "Movements per hour", NULL, false},
        {"longest_still_s", "Longest time without one", "s", false},
        {"alert", "Too few movements", NULL, false},
        {0},
    };
    ctg_movement_row row =
        ctg_movement_fields(findings->record->name, &findings->movement_summary, NULL);
    report_add_heading(document, "Movement", "ctg-movement");
    report_add_entries(document, CTG_FIELDS(row.fields), entries);
}

void report_add_summary(ctg_document *document, const report_findings *findings) {
    for (size_t fetus = 0; fetus < findings->fetuses; fetus++)
        add_fetus(document, findings, fetus);
    ctg_fields first = CTG_FIELDS(findings->assessments[0].fields);
    if (findings->record->trace.toco || !isnan(report_field(first, "contractions").number)) {
        if (findings->has_morphology)
            report_add_heading(document, "Uterus", "ctg-events");
        report_add_entries(document, first, uterus_entries);
    }
    if (findings->movement)
        add_movements(document, findings);
    if (findings->has_morphology || findings->has_beats)
        add_variability(document, findings);
    if (findings->has_beats)
        add_rhythm(document, findings);
}
