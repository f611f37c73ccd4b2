/* Decides how each wanted kind follows from what a record holds. */
#include "ctg/pipeline.h"

#include "core/array.h"
#include "pipeline/catalogue.h"
#include "pipeline/run.h"
#include "trace/from_beats.h"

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

static bool derive_from_tables(ctg_record *record, const ctg_analysis *analysis, unsigned wanted,
                               ctg_error *error) {
    if (!ctg_available_kinds(record, analysis, error))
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
        return CTG_FAIL(error, "holds nothing in the chosen time; check --from and --to");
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
