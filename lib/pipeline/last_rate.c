#include "pipeline/last_rate.h"

#include <math.h>

#include "core/array.h"
#include "ctg/role.h"
#include "pipeline/catalogue.h"

static bool has_fetal_rate(ctg_trace_row row) {
    return row.status != CTG_STATUS_LOST || !isnan(row.fhr2_bpm);
}

static bool note_ends(void *context, const ctg_record *record, ctg_error *error) {
    (void)error;
    ctg_trace_ends *ends = context;
    const ctg_trace *trace = &record->trace;
    if (trace->count > 0)
        ends->data_s = trace->start_s + (double)trace->count / CTG_TRACE_HZ;
    size_t end = trace->count;
    while (end > 0 && !has_fetal_rate(ctg_trace_get(trace, end - 1)))
        end--;
    if (end > 0)
        ends->rate_s = trace->start_s + (double)end / CTG_TRACE_HZ;
    /* A span holds the beats before its end, so it must end after the last. */
    if (record->beats.count > 0) {
        double last_s = record->beats.items[record->beats.count - 1].time_s;
        ends->rate_s = ends->data_s = (floor(last_s * CTG_TRACE_HZ) + 1) / CTG_TRACE_HZ;
    }
    return true;
}

static bool reads_fetus(const ctg_recording *recording, const ctg_channel_choice *choice) {
    for (size_t i = 0; i < choice->heart_count; i++) {
        ctg_role role = ctg_channel_role(&recording->channels[choice->indices[i]]);
        if (role == CTG_ROLE_NONE || role == CTG_ROLE_FHR || role == CTG_ROLE_FHR2)
            return true;
    }
    return false;
}

/* Channels may have been chosen for something other than the heart, such as the uterus. */
static bool adapt_to_recording(const ctg_recording *recording, ctg_analysis *analysis,
                               ctg_error *error) {
    ctg_channel_choice choice = {.indices =
                                     ctg_allocate(recording->channel_count, sizeof(size_t), error)};
    if (!choice.indices)
        return false;
    const ctg_method *method = ctg_choose_method(recording, analysis, &choice, error);
    if (analysis->channels && !analysis->source && !(method && reads_fetus(recording, &choice))) {
        analysis->channels = NULL;
        method = ctg_choose_method(recording, analysis, &choice, error);
    }
    /* A monitor's rate counts whether or not it is rejected, so cleaning would only cost time. */
    if (method && method->takes_side_channels)
        analysis->clean = CTG_OFF;
    free(choice.indices);
    return method != NULL;
}

bool ctg_find_trace_ends(ctg_record *record, const ctg_analysis *analysis, ctg_trace_ends *ends,
                         ctg_error *error) {
    ctg_analysis search = *analysis;
    search.separation = (ctg_separation_sink){0};
    *ends = (ctg_trace_ends){NAN, search.from_s};
    if (record->kinds & CTG_RECORDING)
        return adapt_to_recording(&record->recording, &search, error) &&
               ctg_follow(record, &search, CTG_TRACE, note_ends, ends, error);
    unsigned wanted = record->kinds & CTG_BEATS ? CTG_BEATS : CTG_TRACE;
    if (search.channels && ctg_follow(record, &search, wanted, note_ends, ends, NULL))
        return true;
    search.channels = NULL;
    return ctg_follow(record, &search, wanted, note_ends, ends, error);
}
