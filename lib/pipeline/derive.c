/* Decides how each wanted kind follows from what a record holds. */
#include "ctg/pipeline.h"

#include <math.h>

#include "core/array.h"
#include "core/from_beats.h"
#include "core/selection.h"
#include "pipeline/catalogue.h"
#include "pipeline/method_run.h"

unsigned ctg_available_kinds(const ctg_record *record, const ctg_analysis *analysis,
                             ctg_error *error) {
    if (record->kinds & CTG_RECORDING) {
        const ctg_recording *recording = &record->recording;
        ctg_channel_choice choice = {
            .indices = ctg_allocate(recording->channel_count, sizeof(size_t), error)};
        const ctg_method *method =
            choice.indices ? ctg_choose_method(recording, analysis, &choice, error) : NULL;
        free(choice.indices);
        return method ? method->gives : 0;
    }
    if (record->kinds & (CTG_BEATS | CTG_TRACE))
        return (record->kinds & CTG_BEATS) | CTG_TRACE;
    ctg_error_set(error, 0, "holds events and no signals; give a recording, beats or a trace");
    return 0;
}

/* A finished trace has two things to choose between: the fetus, and a twin. */
static bool choose_twin(ctg_record *record, const char *channels, ctg_error *error) {
    if (record->kinds & CTG_BEATS)
        return CTG_FAIL(error, "beats have no channels; leave out `channels`");
    static const ctg_channel rates[] = {{.label = "fhr_bpm"}, {.label = "fhr2_bpm"}};
    const ctg_recording choices = {.channels = rates, .channel_count = CTG_COUNT(rates)};
    size_t indices[CTG_COUNT(rates)], count = 0;
    if (!ctg_find_channels(&choices, channels, indices, &count, error))
        return false;
    for (size_t i = 0; i < record->trace.count; i++) {
        ctg_trace_row row = ctg_trace_get(&record->trace, i);
        const double bpm[] = {row.fhr_bpm, row.fhr2_bpm};
        row.fhr_bpm = bpm[indices[0]];
        row.fhr2_bpm = count > 1 ? bpm[indices[1]] : NAN;
        if (indices[0] == 1) {
            row.status = isnan(row.fhr_bpm) ? CTG_STATUS_LOST : CTG_STATUS_OK;
            row.quality = row.raw_bpm = NAN;
        }
        if (!ctg_trace_set(&record->trace, i, &row, error))
            return false;
    }
    if (count == 1) {
        free(record->trace.fhr2_bpm);
        record->trace.fhr2_bpm = NULL;
    }
    return true;
}

static bool derive_from_tables(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                               ctg_error *error) {
    if (!ctg_available_kinds(record, analysis, error) ||
        (analysis->channels && !choose_twin(record, analysis->channels, error)))
        return false;
    if (wanted & CTG_BEATS & ~record->kinds)
        return CTG_FAIL(error, "a trace holds no beat times; give beats or a raw recording");
    if (wanted & CTG_TRACE & ~record->kinds) {
        size_t next_row = (size_t)(record->trace.start_s * CTG_TRACE_HZ);
        for (size_t i = 0; i < record->beats.count; i++)
            if (!ctg_trace_up_to_beat(&record->trace, &next_row, &record->beats.items[i], error))
                return false;
        record->kinds |= CTG_TRACE;
    }
    size_t before = record->trace.count + record->beats.count;
    ctg_beats_crop(&record->beats, analysis->from_s, analysis->to_s);
    ctg_trace_crop(&record->trace, analysis->from_s, analysis->to_s);
    if (before > 0 && record->trace.count + record->beats.count == 0 && !analysis->live)
        return CTG_FAIL(error, "holds nothing in the chosen time; check `from` and `to`");
    return true;
}

bool ctg_follow(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                ctg_listener listener, void *context, ctg_error *error) {
    if (!ctg_analysis_check(analysis, error))
        return false;
    if (record->kinds & CTG_RECORDING)
        return ctg_run_method(record, analysis, wanted, listener, context, error);
    return derive_from_tables(record, analysis, wanted, error) &&
           (!listener || listener(context, record, error));
}

bool ctg_derive(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                ctg_error *error) {
    return ctg_follow(record, analysis, wanted, NULL, NULL, error);
}
