#include "analysis/rhythm/finding.h"

#include "core/array.h"
#include "core/rounding.h"

static const char *const kind_names[CTG_FINDING_KINDS] = {
    "tachycardia",     "bradycardia",    "sustained_fall", "tachyarrhythmia",
    "suspected_block", "premature_beat", "couplet",        "run",
    "bigeminy",        "trigeminy",      "pause",          "uncertain",
    "irregular",
};
static const char *const measure_names[] = {"signal_s", "rate_bpm", "reference_bpm",
                                            "beats",    "score",    "quality"};

static bool add_event(ctg_events *events, const ctg_finding *finding, ctg_error *error) {
    const double values[CTG_COUNT(measure_names)] = {finding->signal_s,      finding->rate_bpm,
                                                     finding->reference_bpm, finding->beats,
                                                     finding->score,         finding->quality};
    ctg_event *event = ctg_events_add(events, kind_names[finding->kind], finding->type,
                                      finding->start_s, finding->end_s, error);
    for (size_t m = 0; event && m < CTG_COUNT(values); m++) {
        if (!(values[m] > 0))
            continue;
        int index = ctg_events_measure(events, measure_names[m], error);
        if (index < 0)
            return false;
        event->measures[index] = ctg_round(values[m], 100);
    }
    return event != NULL;
}

void ctg_findings_add(ctg_findings *findings, ctg_finding finding) {
    findings->counts[finding.kind]++;
    findings->signal_s[finding.kind] += finding.signal_s;
    if (findings->events && !findings->has_failed)
        findings->has_failed = !add_event(findings->events, &finding, findings->error);
}

bool ctg_name_finding_measures(ctg_events *events, ctg_error *error) {
    for (size_t m = 0; m < CTG_COUNT(measure_names); m++)
        if (ctg_events_measure(events, measure_names[m], error) < 0)
            return false;
    return true;
}
