/* Lead-off detection from the root mean square of successive differences (RMSSD), against the
 * median over the leads. The rule is our own, and its limits were chosen by hand. */
#include "analysis/movement/lead_quality.h"

#include <math.h>
#include <stdio.h>

#include "dsp/stats.h"

/* The jolt of coming off or on again, and the filters' memory of it, lie within these steps. */
enum { BEFORE = 4, AFTER = 8 };
enum { ODD_STEPS = CTG_FAULT_LAG - BEFORE, FEWEST_TO_COMPARE = 3 };
/* Off the skin, an electrode picks up far more hum and noise than the others, or next to nothing.
 */
static const float HIGHEST_RMSSD = 15, LOWEST_RMSSD = 1.0F / 15;

const char *ctg_fault_name(ctg_fault fault) {
    static const char *const names[] = {"missing", "flat", "detached", "no_heart", "unsteady", ""};
    return names[fault];
}

/* The leads' median RMSSD; NaN if they are too few, or too alike for any to be odd. */
static float median_rmssd(const float *rmssd, size_t leads) {
    double live[CTG_MAX_MOVEMENT_LEADS];
    size_t count = 0;
    float least = INFINITY, most = 0;
    for (size_t c = 0; c < leads; c++) {
        if (rmssd[c] > 0) {
            live[count++] = rmssd[c];
            least = rmssd[c] < least ? rmssd[c] : least;
            most = rmssd[c] > most ? rmssd[c] : most;
        }
    }
    return count < FEWEST_TO_COMPARE || most < HIGHEST_RMSSD * least
               ? NAN
               : (float)ctg_median(live, count);
}

static void blank(ctg_level_buffer *buffer, int64_t step, size_t lead, ctg_fault fault) {
    for (ctg_level_group group = 0; group < CTG_LEVEL_RMSSD; group++)
        ctg_levels_cells(buffer, step, group)[lead] = NAN;
    ctg_levels_notes(buffer, step)[CTG_NOTE_FAULT] = (float)fault;
}

static int64_t onset_of(const ctg_lead_quality *quality, ctg_fault fault) {
    return quality->next - (fault == CTG_FAULT_DETACHED ? ODD_STEPS - 1 : 0);
}

static void begin_fault(ctg_lead_quality *quality, ctg_level_buffer *buffer, size_t lead,
                        ctg_fault fault) {
    for (int64_t step = onset_of(quality, fault) - BEFORE; step < quality->next; step++)
        if (step >= buffer->first)
            blank(buffer, step, lead, fault);
}

/* One warning names all the leads that have this fault for the first time. */
static void warn_of_fault(ctg_lead_quality *quality, size_t leads, ctg_fault fault) {
    char names[360] = "";
    size_t count = 0, length = 0;
    for (size_t c = 0; c < leads; c++) {
        if (quality->next >= quality->leads[c].blank_until || quality->leads[c].fault != fault ||
            quality->leads[c].named & 1U << fault)
            continue;
        quality->leads[c].named |= 1U << fault;
        if (length < sizeof names)
            length += (size_t)snprintf(names + length, sizeof names - length, "%s'%s'",
                                       count ? ", " : "", quality->channels[c].label);
        count++;
    }
    if (count > 0)
        ctg_warn(
            quality->warnings, "%s%s %s%s %s %s, first at %.2f s; %s left out while that lasts",
            quality->are_electrodes ? "electrode" : "channel", count > 1 ? "s" : "", names,
            length < sizeof names ? "" : "...", count > 1 ? "are" : "is", ctg_fault_name(fault),
            quality->origin_s + (double)onset_of(quality, fault) / CTG_STEPS_A_SECOND,
            count > 1 ? "they are" : "it is");
}

/* Returns whether the lead is at fault. */
static bool examine_lead(ctg_lead_quality *quality, ctg_level_buffer *buffer, size_t lead,
                         float rmssd, float usual) {
    int *odd_steps = &quality->leads[lead].odd_steps;
    bool is_odd = rmssd > HIGHEST_RMSSD * usual || rmssd < LOWEST_RMSSD * usual;
    *odd_steps = is_odd ? *odd_steps + (*odd_steps < ODD_STEPS) : 0;
    bool is_blank = quality->next < quality->leads[lead].blank_until;
    bool is_off = is_blank && quality->leads[lead].fault == CTG_FAULT_DETACHED;

    ctg_fault fault = CTG_FAULT_NONE;
    if (!(rmssd > 0))
        fault = isnan(rmssd) ? CTG_FAULT_MISSING : CTG_FAULT_FLAT;
    else if (*odd_steps == ODD_STEPS || (is_odd && is_off))
        fault = CTG_FAULT_DETACHED;
    if (fault != CTG_FAULT_NONE) {
        if (!is_blank || fault != quality->leads[lead].fault)
            begin_fault(quality, buffer, lead, fault);
        quality->leads[lead].fault = fault;
        quality->leads[lead].blank_until = quality->next + 1 + AFTER;
    }
    if (quality->next < quality->leads[lead].blank_until)
        blank(buffer, quality->next, lead, quality->leads[lead].fault);
    return fault != CTG_FAULT_NONE;
}

void ctg_lead_quality_update(ctg_lead_quality *quality, ctg_level_buffer *buffer, int64_t end) {
    for (; quality->next < end; quality->next++) {
        const float *rmssd = ctg_levels_cells(buffer, quality->next, CTG_LEVEL_RMSSD);
        float usual = quality->are_electrodes ? median_rmssd(rmssd, buffer->leads) : NAN;
        bool has_fault = false;
        for (size_t c = 0; c < buffer->leads; c++)
            has_fault |= examine_lead(quality, buffer, c, rmssd[c], usual);
        for (ctg_fault fault = CTG_FAULT_MISSING; has_fault && fault <= CTG_FAULT_DETACHED; fault++)
            warn_of_fault(quality, buffer->leads, fault);
    }
}

int64_t ctg_lead_quality_final(const ctg_lead_quality *quality) {
    return quality->next - (quality->are_electrodes ? CTG_FAULT_LAG : BEFORE);
}
