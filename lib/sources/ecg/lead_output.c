#include "sources/ecg/lead_output.h"

#include "core/from_beats.h"
#include "core/rounding.h"
#include "sources/ecg/lead_label.h"

ctg_lead_output ctg_lead_output_start(const ctg_method_setup *setup) {
    return (ctg_lead_output){.setup = setup, .may_be_adult = setup->analysis.subject != CTG_ADULT};
}

void ctg_lead_output_use(ctg_lead_output *output, const ctg_channel *lead) {
    if (!output->may_be_adult || ctg_lead_kind_of(lead->label) != CTG_ADULT_LEAD)
        return;
    ctg_warn(output->setup->warnings,
             "%s is an adult's lead, so this is no fetal rate; give `subject=adult`", lead->label);
    output->may_be_adult = false;
}

static bool give_rows(ctg_lead_output *output, ctg_beat beat, ctg_error *error) {
    const ctg_method_setup *setup = output->setup;
    beat.time_s += setup->channels[0].start_s;
    beat = ctg_rounded_beat(beat);
    beat.time_s -= setup->origin_s;
    return !setup->trace || ctg_trace_up_to_beat(setup->trace, &output->next_row, &beat, error);
}

bool ctg_lead_output_beat(ctg_lead_output *output, ctg_beat beat, ctg_error *error) {
    const ctg_method_setup *setup = output->setup;
    if (beat.time_s + setup->channels[0].start_s < setup->analysis.from_s)
        return true;
    if (!output->has_beat)
        beat.rr_ms = NAN;
    output->has_beat = true;
    return give_rows(output, beat, error) &&
           (!setup->beats || ctg_beats_append(setup->beats, beat, error));
}

bool ctg_lead_output_lost(ctg_lead_output *output, double time_s, ctg_error *error) {
    return give_rows(output, (ctg_beat){time_s, NAN, NAN, 0}, error);
}
