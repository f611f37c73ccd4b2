#include "analysis/movement/health.h"

#include <math.h>

#include "dsp/stats.h"

/* The jolt of coming off or on again, and the filters' memory of it, lie within these steps. */
enum { BEFORE = 4, AFTER = 8 };
enum { ODD_STEPS = CTG_HEALTH_LAG - BEFORE, FEWEST_TO_COMPARE = 3 };
/* Off the skin, an electrode picks up far more hum and noise than the others, or next to nothing.
 */
static const float ROUGHEST = 15, SMOOTHEST = 1.0F / 15;

const char *ctg_fault_name(ctg_fault fault) {
    static const char *const names[] = {"missing", "flat", "detached", "no_heart", "unsteady", ""};
    return names[fault];
}

/* The leads' median roughness; NaN if they are too few, or too alike for any to be odd. */
static float usual_roughness(const float *rough, size_t leads) {
    double live[CTG_MAX_MOVEMENT_LEADS];
    size_t count = 0;
    float least = INFINITY, most = 0;
    for (size_t c = 0; c < leads; c++) {
        if (rough[c] > 0) {
            live[count++] = rough[c];
            least = rough[c] < least ? rough[c] : least;
            most = rough[c] > most ? rough[c] : most;
        }
    }
    return count < FEWEST_TO_COMPARE || most < ROUGHEST * least ? NAN
                                                                : (float)ctg_median(live, count);
}

static void blank(ctg_chart *chart, int64_t step, size_t lead, ctg_fault fault) {
    for (ctg_chart_group group = 0; group < CTG_CHART_ROUGH; group++)
        ctg_chart_cells(chart, step, group)[lead] = NAN;
    ctg_chart_notes(chart, step)[CTG_CHART_FAULT] = (float)fault;
}

static void begin_fault(ctg_health *health, ctg_chart *chart, size_t lead, ctg_fault fault) {
    int64_t onset = health->next - (fault == CTG_FAULT_DETACHED ? ODD_STEPS - 1 : 0);
    for (int64_t step = onset - BEFORE; step < health->next; step++)
        if (step >= chart->first)
            blank(chart, step, lead, fault);
    if (health->leads[lead].named & 1U << fault)
        return;
    health->leads[lead].named |= 1U << fault;
    ctg_warn(health->warnings, "%s '%s' is %s, first at %.2f s; it is left out while that lasts",
             health->are_electrodes ? "electrode" : "channel", health->channels[lead].label,
             ctg_fault_name(fault), health->origin_s + (double)onset / CTG_STEPS_A_SECOND);
}

static void examine_lead(ctg_health *health, ctg_chart *chart, size_t lead, float rough,
                         float usual) {
    int *odd_steps = &health->leads[lead].odd_steps;
    bool is_odd = rough > ROUGHEST * usual || rough < SMOOTHEST * usual;
    *odd_steps = is_odd ? *odd_steps + (*odd_steps < ODD_STEPS) : 0;
    bool is_blank = health->next < health->leads[lead].blank_until;
    bool is_off = is_blank && health->leads[lead].fault == CTG_FAULT_DETACHED;

    ctg_fault fault = CTG_FAULT_NONE;
    if (!(rough > 0))
        fault = isnan(rough) ? CTG_FAULT_MISSING : CTG_FAULT_FLAT;
    else if (*odd_steps == ODD_STEPS || (is_odd && is_off))
        fault = CTG_FAULT_DETACHED;
    if (fault != CTG_FAULT_NONE) {
        if (!is_blank || fault != health->leads[lead].fault)
            begin_fault(health, chart, lead, fault);
        health->leads[lead].fault = fault;
        health->leads[lead].blank_until = health->next + 1 + AFTER;
    }
    if (health->next < health->leads[lead].blank_until)
        blank(chart, health->next, lead, health->leads[lead].fault);
}

void ctg_health_examine(ctg_health *health, ctg_chart *chart, int64_t end) {
    for (; health->next < end; health->next++) {
        const float *rough = ctg_chart_cells(chart, health->next, CTG_CHART_ROUGH);
        float usual = health->are_electrodes ? usual_roughness(rough, chart->leads) : NAN;
        for (size_t c = 0; c < chart->leads; c++)
            examine_lead(health, chart, c, rough[c], usual);
    }
}
