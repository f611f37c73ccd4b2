/* A trace read as clinicians read it. ctg-events(1) defines each kind of event and each measure,
 * and ctg-morphology(7) the methods. No category or grade is a diagnosis. */
#ifndef CTG_MORPHOLOGY_H
#define CTG_MORPHOLOGY_H

#include "ctg/rhythm.h"

typedef enum { CTG_LIKE_EXPERTS, CTG_BY_GUIDELINE } ctg_event_method;
typedef enum { CTG_FIGO, CTG_NICHD } ctg_guideline;
typedef enum {
    CTG_UTERINE_TOCO,
    CTG_UTERINE_EHG,
    CTG_UTERINE_MARKER,
    CTG_UTERINE_NONE
} ctg_uterine_source;

/** Start from ctg_morphology_defaults(): later versions add members. */
typedef struct {
    ctg_event_method method; /**< How accelerations and decelerations are told from variability. */
    ctg_guideline guideline; /**< Whose limit gives a deceleration the type "prolonged". */
    ctg_uterine_source contractions;
    double weeks;      /**< Gestational age; NaN is term. */
    double min_loss_s; /**< The shortest loss that is an event. */
    ctg_episode_options episodes;
    double min_quality; /**< Rows below it count as loss in episodes, as in ctg_rhythm_options. */
} ctg_morphology_options;

CTG_API ctg_morphology_options ctg_morphology_defaults(void);

/** Returns false if an option is out of range. */
CTG_API bool ctg_morphology_check(const ctg_morphology_options *options, ctg_error *error);

/** The measures of every event, by their index. One that does not apply is NaN. */
enum {
    CTG_EVENT_FETUS, /**< 1, or 2 for the twin in `fhr2_bpm`; NaN for the uterus. */
    CTG_EVENT_PEAK_S,
    CTG_EVENT_AMPLITUDE_BPM,
    CTG_EVENT_AREA_BPM_S,
    CTG_EVENT_RATE_BPM,
    CTG_EVENT_BASELINE_BPM,
    CTG_EVENT_CONTRACTION_S,
    CTG_EVENT_LAG_S,
    CTG_EVENT_UTERINE_AMPLITUDE,
    CTG_EVENT_UTERINE_AREA,
    CTG_EVENT_LOST_PCT,
    CTG_EVENT_CONFIDENCE,
};

/** All zeros is empty. It does not refer to the trace that it was found in. */
typedef struct {
    double start_s, end_s;
    size_t fetuses;                       /**< 1, or 2 if the trace holds a twin's rate. */
    ctg_events events;                    /**< In order of time. */
    struct ctg_morphology_detail *detail; /**< The library's own. */
} ctg_morphology;

/**
 * Fills `morphology`. `warnings`, which may be NULL, is told what the trace leaves unknown. Returns
 * false, leaving it empty, if an option is out of range, CTG_UTERINE_EHG is asked of a trace, or
 * memory runs out.
 */
CTG_API bool ctg_find_morphology(const ctg_trace *trace, const ctg_morphology_options *options,
                                 ctg_morphology *morphology, ctg_warnings *warnings,
                                 ctg_error *error);

/**
 * Derives the `wanted` kinds and the trace, as ctg_derive() does, and then finds the morphology.
 * With CTG_UTERINE_EHG it reads the recording's electrical leads in the same pass; then, unless
 * `analysis` names a source, its channels are those leads, and the trace is the monitor's channels
 * of the recording, or all loss if there is no rate among them. Returns false as both do.
 */
CTG_API bool ctg_derive_morphology(ctg_record *record, const ctg_analysis *analysis,
                                   unsigned wanted, const ctg_morphology_options *options,
                                   ctg_morphology *morphology, ctg_error *error);

/** The baseline of `fetus` at a row of the trace, both from 0; NaN if unknown or out of range. */
CTG_API double ctg_baseline_at(const ctg_morphology *morphology, size_t fetus, size_t row);

/** Frees what the morphology owns and leaves it empty. */
CTG_API void ctg_morphology_clear(ctg_morphology *morphology);

/** The strings last as long as the program. */
typedef struct {
    const char *category; /**< "not assessable" if the signal does not allow one. */
    const char *rule;     /**< What decided it. */
    double time_s;        /**< By when that rule was first met; NaN if it is not of a time. */
} ctg_verdict;

enum { CTG_RULES_SIZE = 1024, CTG_REASONS_SIZE = 512 };

/** A stretch of one fetus's trace. What cannot be known is NaN or NULL, counts too. */
typedef struct {
    double start_s, end_s;
    double lost_pct; /**< Rows without a rate, as in ctg_rate_summary. */
    double uterine_lost_pct;
    double baseline_bpm, variability_bpm;
    const char *variability; /**< "absent", "minimal", "moderate" or "marked". */
    double accelerations, decelerations;
    double early, late, variable, prolonged, unknown; /**< The decelerations, by type. */
    double contractions, contractions_per_10min, contraction_duration_s, contraction_amplitude;
    double tachycardia_s, bradycardia_s, reduced_variability_s, increased_variability_s;
    double sinusoidal_s, tachysystole_s;
    ctg_verdict nst;    /**< "reactive" or "nonreactive". */
    ctg_verdict figo;   /**< "normal", "suspicious" or "pathological". */
    ctg_verdict nichd;  /**< "I", "II" or "III". */
    const char *caveat; /**< Why the categories may be wrong; NULL if no reason is known. */
    double deceleration_area_bpm_s, acceleration_area_bpm_s, deceleration_time_s;
    double deepest_deceleration_bpm, longest_deceleration_s; /**< 0 if there is none. */
    double lowest_baseline_bpm, highest_baseline_bpm;        /**< Of any ten minutes. */
    char figo_rules[CTG_RULES_SIZE],
        nichd_rules[CTG_RULES_SIZE]; /**< All that are met, joined by "; ". */
    /** A model of obstetricians' votes: "normal", "suspicious", "pathological" or "not assessable".
     */
    const char *grade;
    double grade_score; /**< Their expected mean vote, from 0 (normal) to 2 (pathological). */
    char grade_reasons[CTG_REASONS_SIZE]; /**< The measures that weighed most, joined by "; ". */
    double grade_start_s; /**< Of the half hour that was graded: in a longer stretch, the worst. */
} ctg_assessment;

/**
 * Assesses `fetus`, from 0 and below `fetuses`, from `from_s` up to `to_s`, which are held to the
 * trace. A pattern that reaches into that time counts for as long as it has lasted by its end.
 */
CTG_API ctg_assessment ctg_assess(const ctg_morphology *morphology, size_t fetus, double from_s,
                                  double to_s);

#endif
