#include "analysis/morphology/columns.h"

#include <string.h>

#include "analysis/rhythm/episode_options.h"

#define MEMBER(name) offsetof(ctg_morphology_options, name)

static const ctg_option morphology_options[] = {
    {"method", CTG_AS_CHOICE, MEMBER(method), "expert|guideline",
     .help = "mark accelerations and decelerations as experts do, or by 15 bpm and 15 s"},
    {"weeks", CTG_AS_NUMBER, MEMBER(weeks), "N",
     "gestational age; under 32, an acceleration needs 10 bpm and 10 s [term]", .min = 16,
     .max = 45},
    {"contractions", CTG_AS_CHOICE, MEMBER(contractions), "toco|ehg|marker|none",
     .help = "the signal that shows contractions; `source=ehg` also chooses the electrical leads"},
    {"prolonged", CTG_AS_CHOICE, MEMBER(guideline), "figo|nichd",
     .help = "a deceleration is prolonged after 3 min (FIGO) or 2 min (NICHD)"},
    {"min-quality", CTG_AS_NUMBER, MEMBER(min_quality), "SHARE",
     "rows of lower quality count as loss in episodes of rate", .max = 1},
    {"min-loss", CTG_AS_TIME, MEMBER(min_loss_s), "TIME", "the shortest loss that is an event",
     .max = 86400},
    {0},
};

ctg_option_group ctg_morphology_group(ctg_morphology_options *options) {
    return (ctg_option_group){"Reading the trace", morphology_options, options, false};
}

void ctg_morphology_settle(ctg_settings *settings, ctg_morphology_options *options) {
    ctg_settle_episodes(&options->episodes, CTG_FETAL);
    if (settings->analysis.source && strcmp(settings->analysis.source, "ehg") == 0) {
        settings->analysis.source = NULL;
        options->contractions = CTG_UTERINE_EHG;
    }
}

ctg_assessment_row ctg_assessment_fields(const ctg_record *record, size_t fetus,
                                         const ctg_assessment *assessment) {
    const ctg_assessment *a = assessment;
    return (ctg_assessment_row){{
        ctg_text("record", record->name),
        ctg_count("fetus", fetus + 1),
        ctg_number("start_s", a->start_s, 2),
        ctg_number("end_s", a->end_s, 2),
        ctg_number("lost_pct", a->lost_pct, 2),
        ctg_number("baseline_bpm", a->baseline_bpm, 1),
        ctg_number("variability_bpm", a->variability_bpm, 1),
        ctg_text("variability", a->variability),
        ctg_number("accelerations", a->accelerations, 0),
        ctg_number("decelerations", a->decelerations, 0),
        ctg_number("early", a->early, 0),
        ctg_number("late", a->late, 0),
        ctg_number("variable", a->variable, 0),
        ctg_number("prolonged", a->prolonged, 0),
        ctg_number("unknown", a->unknown, 0),
        ctg_number("uterine_lost_pct", a->uterine_lost_pct, 2),
        ctg_number("contractions", a->contractions, 0),
        ctg_number("contractions_per_10min", a->contractions_per_10min, 1),
        ctg_number("contraction_duration_s", a->contraction_duration_s, 0),
        ctg_number("contraction_amplitude", a->contraction_amplitude, 1),
        ctg_number("tachycardia_s", a->tachycardia_s, 0),
        ctg_number("bradycardia_s", a->bradycardia_s, 0),
        ctg_number("reduced_variability_s", a->reduced_variability_s, 0),
        ctg_number("increased_variability_s", a->increased_variability_s, 0),
        ctg_number("sinusoidal_s", a->sinusoidal_s, 0),
        ctg_number("tachysystole_s", a->tachysystole_s, 0),
        ctg_text("nst", a->nst.category),
        ctg_text("nst_rule", a->nst.rule),
        ctg_number("nst_s", a->nst.time_s, 0),
        ctg_text("figo", a->figo.category),
        ctg_text("figo_rule", a->figo.rule),
        ctg_number("figo_s", a->figo.time_s, 0),
        ctg_text("nichd", a->nichd.category),
        ctg_text("nichd_rule", a->nichd.rule),
        ctg_number("nichd_s", a->nichd.time_s, 0),
        ctg_text("caveat", a->caveat),
        ctg_number("deceleration_area_bpm_s", a->deceleration_area_bpm_s, 0),
        ctg_number("acceleration_area_bpm_s", a->acceleration_area_bpm_s, 0),
        ctg_number("deceleration_time_s", a->deceleration_time_s, 0),
        ctg_number("deepest_deceleration_bpm", a->deepest_deceleration_bpm, 1),
        ctg_number("longest_deceleration_s", a->longest_deceleration_s, 0),
        ctg_number("lowest_baseline_bpm", a->lowest_baseline_bpm, 1),
        ctg_number("highest_baseline_bpm", a->highest_baseline_bpm, 1),
        ctg_text("figo_rules", a->figo_rules),
        ctg_text("nichd_rules", a->nichd_rules),
        ctg_text("grade", a->grade),
        ctg_number("grade_score", a->grade_score, 2),
        ctg_text("grade_reasons", a->grade_reasons),
        ctg_number("grade_start_s", a->grade_start_s, 2),
    }};
}
