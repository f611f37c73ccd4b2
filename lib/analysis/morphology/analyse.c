/* From a trace or a record to its morphology: the uterus first, then each fetus against it. */
#include "ctg/morphology.h"

#include <math.h>

#include "analysis/morphology/fhr_analysis.h"
#include "analysis/morphology/listing.h"
#include "analysis/morphology/uterine_leads.h"
#include "analysis/rhythm/episodes.h"

static const double MIN_WEEKS = 16, MAX_WEEKS = 45;

ctg_morphology_options ctg_morphology_defaults(void) {
    return (ctg_morphology_options){.weeks = NAN,
                                    .min_loss_s = 3,
                                    .episodes = ctg_episode_defaults(CTG_FETAL),
                                    .min_quality = ctg_rhythm_defaults(CTG_FETAL).min_quality};
}

bool ctg_morphology_check(const ctg_morphology_options *options, ctg_error *error) {
    if ((unsigned)options->method > CTG_BY_GUIDELINE || (unsigned)options->guideline > CTG_NICHD ||
        (unsigned)options->contractions > CTG_UTERINE_NONE)
        return CTG_FAIL(error, "no such method, guideline or source of contractions");
    if (options->weeks < MIN_WEEKS || options->weeks > MAX_WEEKS)
        return CTG_FAIL(error, "the gestational age must be from %g to %g weeks", MIN_WEEKS,
                        MAX_WEEKS);
    if (!(options->min_quality >= 0 && options->min_quality <= 1))
        return CTG_FAIL(error, "the least quality must be from 0 to 1");
    if (!ctg_episode_options_check(&options->episodes, error))
        return false;
    return options->min_loss_s >= 0 || CTG_FAIL(error, "the shortest loss must be 0 s or more");
}

static bool has_value(const double *column, size_t rows) {
    return column && ctg_count_present(column, (ctg_span){0, rows}) > 0;
}

static void warn_of_unknowns(const ctg_morphology *morphology, ctg_warnings *warnings) {
    static const char *const lacks[] = {
        [CTG_UTERINE_TOCO] = "there is no toco, or it varies by less than 1 unit",
        [CTG_UTERINE_EHG] = "the electrical leads are flat or too short",
        [CTG_UTERINE_MARKER] = "the button was never pressed",
    };
    const ctg_uterus *uterus = &morphology->detail->uterus;
    ctg_span whole = {0, uterus->count};
    if (uterus->source != CTG_UTERINE_NONE && ctg_uterine_signal_s(uterus, whole) == 0)
        ctg_warn(
            warnings,
            "%s, so contractions are unknown, and so is whether decelerations are early or late",
            lacks[uterus->source]);
    for (size_t f = 0; f < morphology->fetuses; f++) {
        const ctg_fhr_morphology *fhr = &morphology->detail->fetuses[f];
        const char *whose = f ? "the twin's rate" : "the fetal rate";
        if (ctg_count_present(fhr->baseline_bpm, whole) == 0)
            ctg_warn(warnings,
                     "%s has too little signal for a baseline, which needs 2 min, so its "
                     "accelerations and decelerations are unknown",
                     whose);
        if (ctg_is_irregular_in(fhr, whole))
            ctg_warn(warnings,
                     "%s is often broken by ectopic beats or faults of detection, so its "
                     "variability and categories may not apply; give its beats or recording to "
                     "ctg-arrhythmia",
                     whose);
    }
}

static bool find(const ctg_trace *trace, const ctg_ehg *leads,
                 const ctg_morphology_options *options, ctg_morphology *morphology,
                 ctg_warnings *warnings, ctg_error *error) {
    struct ctg_morphology_detail *detail = ctg_allocate(1, sizeof *detail, error);
    if (!detail)
        return false;
    *morphology = (ctg_morphology){.start_s = trace->start_s,
                                   .end_s = trace->start_s + (double)trace->count / CTG_TRACE_HZ,
                                   .fetuses = has_value(trace->fhr2_bpm, trace->count) ? 2 : 1,
                                   .detail = detail};
    detail->rows = trace->count;
    detail->options = *options;
    const ctg_rate_column columns[] = {
        {trace->fhr_bpm, trace->raw_bpm, trace->quality, trace->count},
        {.bpm = trace->fhr2_bpm, .rows = trace->count}};
    bool done =
        ctg_find_uterine_activity(trace, leads, options->contractions, &detail->uterus, error);
    for (size_t f = 0; done && f < ctg_min_size(morphology->fetuses, CTG_COUNT(columns)); f++)
        done = ctg_analyse_fhr(columns[f], &detail->uterus, options, &detail->fetuses[f], error);
    if (done && ctg_list_events(morphology, trace, options->min_loss_s, error)) {
        warn_of_unknowns(morphology, warnings);
        return true;
    }
    ctg_morphology_clear(morphology);
    return false;
}

bool ctg_find_morphology(const ctg_trace *trace, const ctg_morphology_options *options,
                         ctg_morphology *morphology, ctg_warnings *warnings, ctg_error *error) {
    *morphology = (ctg_morphology){0};
    if (options->contractions == CTG_UTERINE_EHG)
        return CTG_FAIL(error, "a trace holds no electrical leads; give the recording");
    return ctg_morphology_check(options, error) &&
           find(trace, NULL, options, morphology, warnings, error);
}

bool ctg_derive_morphology(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                           const ctg_morphology_options *options, ctg_morphology *morphology,
                           ctg_error *error) {
    *morphology = (ctg_morphology){0};
    if (!ctg_morphology_check(options, error))
        return false;
    ctg_ehg *leads = NULL;
    bool done = options->contractions == CTG_UTERINE_EHG
                    ? ctg_derive_with_leads(record, analysis, wanted | CTG_TRACE, &leads, error)
                    : ctg_derive(record, analysis, wanted | CTG_TRACE, error);
    done = done && find(&record->trace, leads, options, morphology, &record->warnings, error);
    ctg_ehg_free(leads);
    return done;
}

double ctg_baseline_at(const ctg_morphology *morphology, size_t fetus, size_t row) {
    if (fetus >= morphology->fetuses || row >= morphology->detail->rows)
        return NAN;
    return morphology->detail->fetuses[fetus].baseline_bpm[row / CTG_ROWS_A_SECOND];
}

void ctg_morphology_clear(ctg_morphology *morphology) {
    struct ctg_morphology_detail *detail = morphology->detail;
    if (detail) {
        for (size_t f = 0; f < CTG_COUNT(detail->fetuses); f++)
            ctg_fhr_morphology_clear(&detail->fetuses[f]);
        ctg_uterus_clear(&detail->uterus);
    }
    free(detail);
    ctg_events_clear(&morphology->events);
    *morphology = (ctg_morphology){0};
}
