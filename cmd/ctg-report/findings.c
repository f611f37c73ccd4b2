#include "cmd/ctg-report/findings.h"

#include <math.h>

#include "core/array.h"

static bool tap_signal(report_findings *findings, ctg_record *record, ctg_error *error) {
    const report_settings *settings = findings->settings;
    const ctg_analysis *analysis = findings->analysis;
    double from_s = settings->signal_from_s;
    if (isnan(from_s))
        from_s = fmax(analysis->from_s, record->recording.channels[0].start_s);
    const char *channels = settings->signal_channels;
    return report_excerpt_tap(&findings->excerpt, &record->recording,
                              channels ? channels : analysis->channels, from_s,
                              fmin(from_s + settings->signal_length_s, analysis->to_s), error);
}

static bool derive(report_findings *findings, ctg_record *record, ctg_error *error) {
    const ctg_analysis *analysis = findings->analysis;
    const ctg_morphology_options *options = &findings->settings->analyses->morphology;
    /* Uterine leads without a source are no heart's, whatever their labels suggest. */
    bool is_uterine = options->contractions == CTG_UTERINE_EHG && !analysis->source;
    unsigned kinds = is_uterine ? CTG_TRACE : ctg_available_kinds(record, analysis, error);
    if (!kinds)
        return false;
    if (record->kinds & CTG_RECORDING && !tap_signal(findings, record, error))
        return false;
    findings->has_trace = true;
    findings->has_beats = kinds & CTG_BEATS;
    findings->has_morphology = analysis->subject == CTG_FETAL;
    return findings->has_morphology ? ctg_derive_morphology(record, analysis, kinds, options,
                                                            &findings->morphology, error)
                                    : ctg_derive(record, analysis, kinds, error);
}

/* The heart comes from the same pass. Movement sensors need not show one. */
static bool derive_with_movements(report_findings *findings, ctg_record *record, ctg_error *error) {
    const struct report_analyses *analyses = findings->settings->analyses;
    if ((record->kinds & CTG_RECORDING && !tap_signal(findings, record, error)) ||
        !(findings->movement = ctg_movement_new(&analyses->movement.options, NULL, NULL, error)) ||
        !ctg_movement_read(findings->movement, record, findings->analysis, true, error) ||
        !ctg_movement_finish(findings->movement, &findings->movement_summary, &record->warnings,
                             error))
        return false;
    findings->has_trace = findings->has_morphology = record->kinds & CTG_TRACE;
    findings->has_beats = findings->has_trace && record->kinds & CTG_BEATS;
    return !findings->has_trace ||
           ctg_find_morphology(&record->trace, &analyses->morphology, &findings->morphology,
                               &record->warnings, error);
}

static bool read_trace(report_findings *findings, ctg_error *error) {
    const ctg_trace *trace = &findings->record->trace;
    findings->start_s = trace->start_s;
    findings->end_s = trace->start_s + (double)trace->count / CTG_TRACE_HZ;
    if (trace->count == 0)
        return CTG_FAIL(error, "nothing to draw: it holds no rates and no beats");
    findings->fetuses = trace->fhr2_bpm ? 2 : 1;
    for (size_t fetus = 0; fetus < findings->fetuses; fetus++) {
        const double *bpm = fetus == 0 ? trace->fhr_bpm : trace->fhr2_bpm;
        if (!ctg_summarise_rates(bpm, trace->count, &findings->rates[fetus], error))
            return false;
        if (fetus >= findings->morphology.fetuses)
            continue;
        ctg_assessment *assessment = &findings->assessed[fetus];
        *assessment = ctg_assess(&findings->morphology, fetus, -INFINITY, INFINITY);
        findings->assessments[fetus] = ctg_assessment_fields(findings->record, fetus, assessment);
    }
    return true;
}

/* Opening a trace warns only that it has no beat-to-beat measures, which its report leaves out. */
static bool measure_variability(report_findings *findings, ctg_record *record, ctg_error *error) {
    ctg_hrv_settings settings = findings->settings->analyses->hrv;
    ctg_warnings *warnings = &findings->hrv_warnings;
    if (!findings->has_beats)
        settings.options.measures &= CTG_HRV_TIME | CTG_HRV_STV;
    if (!findings->has_morphology)
        settings.options.measures &= ~(unsigned)CTG_HRV_STV;
    if (!(findings->hrv = ctg_hrv_new(record, &settings.options, warnings, error)))
        return false;
    size_t first = findings->has_beats ? 0 : warnings->count;
    if (!ctg_hrv_measure_row(findings->hrv, record, &settings, -INFINITY, INFINITY,
                             &findings->variability, error))
        return false;
    for (size_t i = first; i < warnings->count; i++)
        ctg_warn(&record->warnings, "%s", warnings->messages[i]);
    return true;
}

static bool follow_rhythm(report_findings *findings, ctg_record *record, ctg_error *error) {
    ctg_subject subject = findings->analysis->subject;
    ctg_rhythm_options options = ctg_rhythm_defaults(subject);
    options.trust_beats = findings->settings->trusts_beats;
    options.min_quality = findings->settings->analyses->morphology.min_quality;
    if (subject == CTG_FETAL) {
        const ctg_episode_options *limits = &findings->settings->analyses->morphology.episodes;
        options.episodes.tachycardia_bpm = limits->tachycardia_bpm;
        options.episodes.bradycardia_bpm = limits->bradycardia_bpm;
    }
    ctg_rhythm *rhythm = ctg_rhythm_new(&options, &findings->rhythm_events, error);
    bool done = rhythm &&
                (findings->has_beats ? ctg_rhythm_add_beats(rhythm, &record->beats, error)
                                     : ctg_rhythm_add_trace(rhythm, &record->trace, error)) &&
                ctg_rhythm_finish(rhythm, &findings->rhythm, &record->warnings, error);
    ctg_rhythm_free(rhythm);
    ctg_events_sort(&findings->rhythm_events);
    return done;
}

static bool span_events(report_findings *findings, ctg_record *record, ctg_error *error) {
    const ctg_analysis *analysis = findings->analysis;
    ctg_events_crop(&record->events, analysis->from_s, analysis->to_s);
    const ctg_events *events =
        findings->movement ? ctg_movement_events(findings->movement) : &record->events;
    if (events->count == 0)
        return CTG_FAIL(error, "nothing to draw: it holds no signals, and no events%s",
                        analysis->from_s > 0 || isfinite(analysis->to_s) ? " in that time" : "");
    findings->start_s = analysis->from_s;
    findings->end_s = analysis->from_s + 1;
    for (const ctg_event *event = events->items; event < events->items + events->count; event++)
        findings->end_s = fmax(findings->end_s, fmax(event->end_s, event->start_s + 1));
    findings->end_s = fmin(findings->end_s, analysis->to_s);
    return true;
}

static bool analyse(report_findings *findings, ctg_record *record, ctg_error *error) {
    bool has_signals = record->kinds & (CTG_RECORDING | CTG_BEATS | CTG_TRACE);
    if (findings->settings->finds_movements ? !derive_with_movements(findings, record, error)
                                            : has_signals && !derive(findings, record, error))
        return false;
    if (!findings->has_trace)
        return span_events(findings, record, error);
    return read_trace(findings, error) && measure_variability(findings, record, error) &&
           follow_rhythm(findings, record, error);
}

bool report_find(report_findings *findings, ctg_record *record, const ctg_events *given,
                 const report_settings *settings, const ctg_analysis *analysis, ctg_error *error) {
    *findings = (report_findings){
        .settings = settings, .analysis = analysis, .record = record, .given = given};
    bool done = analyse(findings, record, error);
    const report_excerpt *excerpt = &findings->excerpt;
    if (done && !isnan(settings->signal_from_s) && excerpt->channels[0].count == 0)
        ctg_warn(&record->warnings, "holds no raw signal at %g s; check --signal-from",
                 settings->signal_from_s);
    ctg_events_sort(&record->events);
    return done;
}

void report_findings_clear(report_findings *findings) {
    ctg_morphology_clear(&findings->morphology);
    ctg_hrv_free(findings->hrv);
    ctg_warnings_clear(&findings->hrv_warnings);
    ctg_events_clear(&findings->rhythm_events);
    ctg_movement_free(findings->movement);
    report_excerpt_clear(&findings->excerpt);
    *findings = (report_findings){0};
}
