#include "analysis/morphology/uterine_leads.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "core/selection.h"
#include "core/tap.h"
#include "ctg/role.h"

enum { NUMBER_SIZE = 24 };

typedef struct {
    ctg_ehg *leads;
    double to_s;
} lead_tap;

static bool push_leads(void *context, const ctg_samples *block, ctg_error *error) {
    const lead_tap *state = context;
    return ctg_ehg_push(state->leads, block, error);
}

static bool has_reached_end(const void *context) {
    const lead_tap *state = context;
    return ctg_ehg_end_s(state->leads) >= state->to_s;
}

static bool is_named_ehg(const ctg_channel *channel) {
    return strcasestr(channel->label, "ehg") || strcasestr(channel->label, "hystero");
}

/* Of the chosen channels, keeps those that are not a monitor's; if labels must decide, the named.
 */
static bool choose_leads(const ctg_recording *recording, const ctg_analysis *analysis,
                         size_t *indices, size_t *count, ctg_error *error) {
    bool by_label = false;
    for (size_t c = 0; c < recording->channel_count; c++)
        by_label |=
            (!analysis->channels || analysis->source) && is_named_ehg(&recording->channels[c]);
    if (!ctg_find_channels(recording, by_label ? NULL : analysis->channels, indices, count, error))
        return false;
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        const ctg_channel *channel = &recording->channels[indices[i]];
        if (by_label ? is_named_ehg(channel) : ctg_channel_role(channel) == CTG_ROLE_NONE)
            indices[kept++] = indices[i];
    }
    *count = kept;
    if (kept > 0)
        return true;
    char known[320];
    ctg_describe_channels(recording, known, sizeof known);
    return CTG_FAIL(error, "no electrical lead is chosen; the channels are %s", known);
}

/* Sets `list` to the numbers of the monitor's channels, or leaves it empty if none is a rate. */
static void list_monitor_channels(const ctg_recording *recording, char *list) {
    bool has_rate = false;
    size_t used = 0;
    for (size_t c = 0; c < recording->channel_count; c++) {
        ctg_role role = ctg_channel_role(&recording->channels[c]);
        has_rate |= role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2;
        if (role != CTG_ROLE_NONE)
            used += (size_t)snprintf(list + used, NUMBER_SIZE, "%s%zu", used ? "," : "", c + 1);
    }
    if (!has_rate)
        list[0] = '\0';
}

static bool derive_heart(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                         ctg_error *error) {
    if (analysis->source)
        return ctg_derive(record, analysis, wanted, error);
    char *list = ctg_allocate(record->recording.channel_count, NUMBER_SIZE, error);
    if (!list)
        return false;
    list_monitor_channels(&record->recording, list);
    ctg_analysis monitor = *analysis;
    monitor.source = "trace";
    monitor.channels = list;
    bool done = list[0] ? ctg_derive(record, &monitor, wanted, error)
                        : !(wanted & CTG_BEATS) || CTG_FAIL(error, "uterine leads hold no beats");
    free(list);
    return done;
}

/* The trace must last as long as the leads, as the contractions are told in its time. */
static bool extend_trace(ctg_record *record, const ctg_ehg *leads, ctg_error *error) {
    ctg_trace *trace = &record->trace;
    if (trace->count == 0)
        trace->start_s = ctg_ehg_start_s(leads);
    const ctg_trace_row lost = ctg_trace_lost_row();
    while (trace->start_s + (double)(trace->count + 1) / CTG_TRACE_HZ <= ctg_ehg_end_s(leads))
        if (!ctg_trace_append(trace, &lost, error))
            return false;
    record->kinds |= CTG_TRACE;
    record->source = record->source ? record->source : "ehg";
    return trace->count > 0 ||
           CTG_FAIL(error, "holds nothing in the chosen time; check `from` and `to`");
}

bool ctg_derive_with_leads(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                           ctg_ehg **leads, ctg_error *error) {
    if (!(record->kinds & CTG_RECORDING))
        return CTG_FAIL(error, "holds no electrical leads; give the raw recording");
    ctg_recording *recording = &record->recording;
    size_t count = 0, *indices = ctg_allocate(recording->channel_count, sizeof *indices, error);
    *leads = indices && ctg_analysis_check(analysis, error) &&
                     choose_leads(recording, analysis, indices, &count, error)
                 ? ctg_ehg_new(recording->channels, indices, count, analysis->from_s,
                               analysis->to_s, error)
                 : NULL;
    free(indices);
    if (!*leads)
        return false;
    lead_tap state = {*leads, analysis->to_s};
    ctg_tap tap = {*recording, push_leads, &state, false};
    *recording = ctg_tapped(&tap);
    bool done = derive_heart(record, analysis, wanted, error) &&
                ctg_tap_read_on(&tap, has_reached_end, error) &&
                extend_trace(record, *leads, error);
    *recording = tap.source;
    record->kinds &= ~(unsigned)CTG_RECORDING;
    return done;
}
