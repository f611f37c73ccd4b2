#include "analysis/morphology/listing.h"

#include <math.h>

#include "core/rounding.h"

static const struct {
    const char *name;
    double steps_per_unit;
} MEASURES[CTG_MAX_MEASURES] = {
    [CTG_EVENT_FETUS] = {"fetus", 1},
    [CTG_EVENT_PEAK_S] = {"peak_s", 4},
    [CTG_EVENT_AMPLITUDE_BPM] = {"amplitude_bpm", 10},
    [CTG_EVENT_AREA_BPM_S] = {"area_bpm_s", 1},
    [CTG_EVENT_RATE_BPM] = {"rate_bpm", 10},
    [CTG_EVENT_BASELINE_BPM] = {"baseline_bpm", 10},
    [CTG_EVENT_CONTRACTION_S] = {"contraction_s", 4},
    [CTG_EVENT_LAG_S] = {"lag_s", 4},
    [CTG_EVENT_UTERINE_AMPLITUDE] = {"uterine_amplitude", 10},
    [CTG_EVENT_UTERINE_AREA] = {"uterine_area", 1},
    [CTG_EVENT_LOST_PCT] = {"lost_pct", 100},
    [CTG_EVENT_CONFIDENCE] = {"confidence", 100},
};

static const char *const TYPE_NAMES[] = {
    [CTG_EARLY] = "early",         [CTG_LATE] = "late",       [CTG_VARIABLE] = "variable",
    [CTG_PROLONGED] = "prolonged", [CTG_UNKNOWN] = "unknown",
};

static const char *const SOURCE_NAMES[] = {
    [CTG_UTERINE_TOCO] = "toco",
    [CTG_UTERINE_EHG] = "ehg",
    [CTG_UTERINE_MARKER] = "marker",
    [CTG_UTERINE_NONE] = NULL,
};

/* Lists the events of one fetus, or of the uterus if `fhr` is NULL. */
typedef struct {
    ctg_morphology *morphology;
    const ctg_fhr_morphology *fhr;
    double fetus;
    ctg_error *error;
} lister;

/* Returns the new event's measures, or NULL. */
static double *add(const lister *list, const char *kind, const char *type, ctg_span span) {
    ctg_morphology *morphology = list->morphology;
    ctg_event *event = ctg_events_add(
        &morphology->events, kind, type, morphology->start_s + (double)span.start,
        fmin(morphology->start_s + (double)span.end, morphology->end_s), list->error);
    if (!event)
        return NULL;
    double lost = list->fhr ? ctg_lost_share(list->fhr, span)
                            : ctg_uterine_lost_share(&morphology->detail->uterus, span);
    event->measures[CTG_EVENT_FETUS] = list->fetus;
    event->measures[CTG_EVENT_LOST_PCT] = 100 * lost;
    return event->measures;
}

static double peak_s(const lister *list, const ctg_deflection *deflection) {
    return fmin(list->morphology->start_s + ctg_round(deflection->peak, CTG_TRACE_HZ),
                list->morphology->end_s);
}

static double *add_excursion(const lister *list, const char *kind, const char *type,
                             const ctg_deflection *deflection, double sign) {
    double *measures = add(list, kind, type, deflection->span);
    if (!measures)
        return NULL;
    double baseline_bpm = list->fhr->baseline_bpm[(size_t)deflection->peak];
    measures[CTG_EVENT_PEAK_S] = peak_s(list, deflection);
    measures[CTG_EVENT_AMPLITUDE_BPM] = deflection->height;
    measures[CTG_EVENT_AREA_BPM_S] = deflection->area;
    measures[CTG_EVENT_RATE_BPM] = baseline_bpm + sign * deflection->height;
    measures[CTG_EVENT_BASELINE_BPM] = baseline_bpm;
    measures[CTG_EVENT_CONFIDENCE] = deflection->confidence;
    return measures;
}

static bool list_excursions(const lister *list) {
    const ctg_fhr_morphology *fhr = list->fhr;
    ctg_guideline guideline = list->morphology->detail->options.guideline;
    for (size_t a = 0; a < fhr->accelerations.count; a++)
        if (!add_excursion(list, "acceleration", NULL, &fhr->accelerations.items[a], 1))
            return false;
    for (size_t d = 0; d < fhr->decelerations.count; d++) {
        const char *type = TYPE_NAMES[ctg_type_of(fhr, d, guideline)];
        double *measures =
            add_excursion(list, "deceleration", type, &fhr->decelerations.items[d], -1);
        if (!measures)
            return false;
        const ctg_timing *timing = &fhr->timings[d];
        if (timing->contraction)
            measures[CTG_EVENT_CONTRACTION_S] = peak_s(list, timing->contraction);
        if (!isnan(timing->lag_s))
            measures[CTG_EVENT_LAG_S] =
                measures[CTG_EVENT_PEAK_S] - measures[CTG_EVENT_CONTRACTION_S];
    }
    return true;
}

static bool list_patterns(const lister *list, const ctg_patterns *patterns) {
    for (size_t p = 0; p < patterns->count; p++) {
        const ctg_pattern *pattern = &patterns->items[p];
        double *measures = add(list, CTG_PATTERN_NAMES[pattern->kind].kind,
                               CTG_PATTERN_NAMES[pattern->kind].type, pattern->span);
        if (!measures)
            return false;
        measures[CTG_EVENT_AMPLITUDE_BPM] = pattern->amplitude_bpm;
        measures[CTG_EVENT_RATE_BPM] = pattern->rate_bpm;
    }
    return true;
}

static bool list_contractions(const lister *list, const ctg_uterus *uterus) {
    for (size_t c = 0; c < uterus->contractions.count; c++) {
        const ctg_deflection *deflection = &uterus->contractions.items[c];
        double *measures = add(list, "contraction", SOURCE_NAMES[uterus->source], deflection->span);
        if (!measures)
            return false;
        measures[CTG_EVENT_PEAK_S] = peak_s(list, deflection);
        measures[CTG_EVENT_UTERINE_AMPLITUDE] = deflection->height;
        measures[CTG_EVENT_UTERINE_AREA] = deflection->area;
        measures[CTG_EVENT_CONFIDENCE] = deflection->confidence;
    }
    return true;
}

/* A twin's column has no status. */
static ctg_status commonest_status(const uint8_t *status, size_t first, size_t end) {
    size_t counts[CTG_STATUS_MATERNAL + 1] = {0};
    ctg_status commonest = CTG_STATUS_LOST;
    for (size_t row = first; status && row < end; row++)
        if (status[row] != CTG_STATUS_OK && ++counts[status[row]] > counts[commonest])
            commonest = status[row];
    return commonest;
}

static bool list_losses(const lister *list, const double *bpm, const uint8_t *status,
                        double min_s) {
    ctg_morphology *morphology = list->morphology;
    size_t rows = morphology->detail->rows;
    for (size_t first = 0, end = 0; first < rows; first = ++end) {
        while (end < rows && isnan(bpm[end]))
            end++;
        if (end == first || (double)(end - first) < min_s * CTG_TRACE_HZ)
            continue;
        ctg_event *event =
            ctg_events_add(&morphology->events, "signal_loss",
                           ctg_status_name(commonest_status(status, first, end)),
                           morphology->start_s + (double)first / CTG_TRACE_HZ,
                           morphology->start_s + (double)end / CTG_TRACE_HZ, list->error);
        if (!event)
            return false;
        event->measures[CTG_EVENT_FETUS] = list->fetus;
    }
    return true;
}

/* As ctg_events_sort(), and twins' events of the same time in the twins' order. */
static void put_in_order(ctg_events *events) {
    ctg_events_sort(events);
    for (size_t i = 1; i < events->count; i++) {
        ctg_event *pair = &events->items[i - 1], first = pair[0];
        if (first.start_s == pair[1].start_s && first.end_s == pair[1].end_s &&
            first.measures[CTG_EVENT_FETUS] > pair[1].measures[CTG_EVENT_FETUS]) {
            pair[0] = pair[1];
            pair[1] = first;
        }
    }
}

bool ctg_list_events(ctg_morphology *morphology, const ctg_trace *trace, double min_loss_s,
                     ctg_error *error) {
    ctg_events *events = &morphology->events;
    for (size_t m = 0; m < CTG_COUNT(MEASURES); m++)
        if (ctg_events_measure(events, MEASURES[m].name, error) < 0)
            return false;
    const ctg_uterus *uterus = &morphology->detail->uterus;
    lister list = {morphology, NULL, NAN, error};
    if (!list_contractions(&list, uterus) || !list_patterns(&list, &uterus->patterns))
        return false;
    for (size_t f = 0; f < morphology->fetuses; f++) {
        list = (lister){morphology, &morphology->detail->fetuses[f], (double)f + 1, error};
        if (!list_excursions(&list) || !list_patterns(&list, &list.fhr->patterns) ||
            !list_losses(&list, f ? trace->fhr2_bpm : trace->fhr_bpm, f ? NULL : trace->status,
                         min_loss_s))
            return false;
    }
    for (size_t i = 0; i < events->count; i++)
        for (size_t m = 0; m < CTG_COUNT(MEASURES); m++)
            events->items[i].measures[m] =
                ctg_round(events->items[i].measures[m], MEASURES[m].steps_per_unit);
    put_in_order(events);
    return true;
}
