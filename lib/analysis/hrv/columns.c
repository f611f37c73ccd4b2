#include "analysis/hrv/columns.h"

#include <assert.h>
#include <math.h>

#include "analysis/hrv/trace_measures.h"
#include "core/array.h"

#define MEMBER(name) offsetof(ctg_hrv_settings, name)
#define GROUP_NAMES "time, stv, spectrum, poincare, entropy, dfa, capacity"

static const ctg_option cleaning_options[] = {
    {"labels", CTG_AS_SWITCH, MEMBER(labels),
     .help = "let beat labels, if there are any, decide what is normal [on]"},
    {"nn-tolerance", CTG_AS_NUMBER, MEMBER(options.tolerance), "SHARE",
     "how far a normal interval may lie from the median of its neighbours; down to half this in a "
     "steady rhythm",
     .min = 0.01, .max = 10},
    {0},
};

static const ctg_option measure_options[] = {
    {"measures", CTG_AS_TEXT, MEMBER(measures), "LIST",
     .help = "groups of measures: " GROUP_NAMES ", trace; all means all but trace"},
    {"stv-limit", CTG_AS_CHOICE, MEMBER(options.stv_limit), "median|mean",
     .help = "STV leaves out minutes over three times the median, or four times the mean"},
    {"bands", CTG_AS_TEXT, MEMBER(bands), "LIST",
     .help =
         "edges in Hz of VLF, LF, MF and HF; four edges leave out MF [0,0.03,0.15,0.5,1; for an "
         "adult 0.0033,0.04,0.15,0.4]"},
    {"spectrum-method", CTG_AS_CHOICE, MEMBER(options.spectrum_method), "auto|welch|lomb",
     .help = "auto uses Welch's method, or Lomb-Scargle if there are too many gaps"},
    {"segment", CTG_AS_TIME, MEMBER(options.segment_s), "TIME", "length of the spectrum's segments",
     .min = 30, .max = 86400},
    {"entropy-length", CTG_AS_INTEGER, MEMBER(options.entropy_length), "M",
     "intervals in a template", .min = 1, .max = 10},
    {"entropy-tolerance", CTG_AS_NUMBER, MEMBER(options.entropy_tolerance), "R",
     "how near templates must be, in standard deviations", .min = 0.01, .max = 2},
    {"capacity-anchor", CTG_AS_INTEGER, MEMBER(options.capacity_anchor), "T",
     "intervals averaged on each side to choose an anchor", .min = 1, .max = 200},
    {"capacity-scale", CTG_AS_INTEGER, MEMBER(options.capacity_scale), "S",
     "intervals averaged on each side to give the capacity", .min = 1, .max = 200},
    {0},
};

static const ctg_option trace_options[] = {
    {"trace-capacity-anchor", CTG_AS_INTEGER, MEMBER(trace_anchor_rows), "T",
     "`capacity-anchor` for the trace measures, in rows", .min = 1, .max = 200},
    {"trace-capacity-scale", CTG_AS_INTEGER, MEMBER(trace_scale_rows), "S",
     "`capacity-scale` for the trace measures, in rows", .min = 1, .max = 200},
    {0},
};

/* A monitor repeats a rate until the next beat, so the capacities of a trace span several beats:
 * 2.5 s. */
enum { TRACE_CAPACITY_ROWS = 10 };
enum { TRACE_GROUP = CTG_HRV_ALL + 1 };

ctg_hrv_settings ctg_hrv_default_settings(void) {
    return (ctg_hrv_settings){.measures = "all",
                              .options = ctg_hrv_defaults(CTG_FETAL),
                              .trace_anchor_rows = TRACE_CAPACITY_ROWS,
                              .trace_scale_rows = TRACE_CAPACITY_ROWS};
}

ctg_option_group ctg_hrv_cleaning_group(ctg_hrv_settings *settings) {
    return (ctg_option_group){"Cleaning", cleaning_options, settings, false};
}

ctg_option_group ctg_hrv_measures_group(ctg_hrv_settings *settings) {
    return (ctg_option_group){"Variability", measure_options, settings, false};
}

ctg_option_group ctg_hrv_trace_group(ctg_hrv_settings *settings) {
    return (ctg_option_group){"Variability", trace_options, settings, false};
}

/* 0 if there is no such group. */
static unsigned group_named(const char *name, size_t length) {
    static const struct {
        const char *name;
        unsigned bits;
    } groups[] = {
        {"time", CTG_HRV_TIME},         {"stv", CTG_HRV_STV},
        {"spectrum", CTG_HRV_SPECTRUM}, {"poincare", CTG_HRV_POINCARE},
        {"entropy", CTG_HRV_ENTROPY},   {"dfa", CTG_HRV_DFA},
        {"capacity", CTG_HRV_CAPACITY}, {"all", CTG_HRV_ALL},
        {"trace", TRACE_GROUP},
    };
    for (size_t g = 0; g < CTG_COUNT(groups); g++)
        if (strlen(groups[g].name) == length && strncmp(groups[g].name, name, length) == 0)
            return groups[g].bits;
    return 0;
}

static bool parse_measures(const char *text, unsigned *measures, ctg_error *error) {
    *measures = CTG_HRV_TIME;
    do {
        size_t length = strcspn(text, ",");
        unsigned group = group_named(text, length);
        if (!group)
            return CTG_FAIL(
                error, "`measures`: no group '%.*s'; choose from " GROUP_NAMES ", trace or all",
                (int)length, text);
        *measures |= group;
        text += length;
    } while (*text++);
    return true;
}

static bool parse_bands(const char *text, double *edges_hz, ctg_error *error) {
    size_t count = 0;
    char *end = NULL;
    for (const char *next = text; count <= CTG_BAND_COUNT; next = end + 1) {
        edges_hz[count++] = strtod(next, &end);
        if (end == next)
            count = 0;
        if (end == next || *end != ',')
            break;
    }
    if (*end || count < CTG_BAND_COUNT)
        return CTG_FAIL(error, "`bands`: '%s' is not four or five frequencies with commas between",
                        text);
    if (count == CTG_BAND_COUNT)
        memmove(edges_hz + CTG_HF, edges_hz + CTG_MF, 2 * sizeof *edges_hz);
    return true;
}

bool ctg_hrv_settle(ctg_hrv_settings *settings, const ctg_analysis *analysis, ctg_error *error) {
    ctg_hrv_options *options = &settings->options, usual = ctg_hrv_defaults(analysis->subject);
    options->subject = analysis->subject;
    options->clean = analysis->clean != CTG_OFF;
    options->use_labels = settings->labels != CTG_OFF;
    options->min_bpm = isnan(analysis->min_bpm) ? usual.min_bpm : analysis->min_bpm;
    options->max_bpm = isnan(analysis->max_bpm) ? usual.max_bpm : analysis->max_bpm;
    memcpy(options->band_edges_hz, usual.band_edges_hz, sizeof usual.band_edges_hz);
    if (!parse_measures(settings->measures, &options->measures, error))
        return false;
    settings->measures_trace = options->measures & TRACE_GROUP;
    options->measures &= CTG_HRV_ALL;
    return (!settings->bands || parse_bands(settings->bands, options->band_edges_hz, error)) &&
           ctg_hrv_check(options, error);
}

static void list_fields(const char *name, unsigned measures, ctg_hrv_row *row) {
    const ctg_hrv_result *result = &row->result;
    static const char *const methods[] = {NULL, "welch", "lomb"};
    const struct {
        unsigned group;
        ctg_field field;
    } columns[] = {
        {CTG_HRV_TIME, ctg_text("record", name)},
        {CTG_HRV_TIME, ctg_number("start_s", result->start_s, 3)},
        {CTG_HRV_TIME, ctg_number("end_s", result->end_s, 3)},
        {CTG_HRV_TIME, ctg_number("n_intervals", result->interval_count, 0)},
        {CTG_HRV_TIME, ctg_number("mean_nn_ms", result->mean_nn_ms, 3)},
        {CTG_HRV_TIME, ctg_number("sdnn_ms", result->sdnn_ms, 3)},
        {CTG_HRV_TIME, ctg_number("rmssd_ms", result->rmssd_ms, 3)},
        {CTG_HRV_TIME, ctg_number("pnn50_pct", result->pnn50_pct, 3)},
        {CTG_HRV_TIME, ctg_number("mean_bpm", result->mean_bpm, 2)},
        {CTG_HRV_TIME, ctg_number("min_bpm", result->min_bpm, 2)},
        {CTG_HRV_TIME, ctg_number("max_bpm", result->max_bpm, 2)},
        {CTG_HRV_TIME, ctg_number("lost_pct", result->lost_pct, 2)},
        {CTG_HRV_TIME, ctg_number("rejected_pct", result->rejected_pct, 2)},
        {CTG_HRV_STV, ctg_number("stv_ms", result->stv_ms, 3)},
        {CTG_HRV_STV, ctg_number("ltv_ms", result->ltv_ms, 3)},
        {CTG_HRV_STV, ctg_number("high_variation_minutes", result->high_variation_minutes, 0)},
        {CTG_HRV_STV, ctg_number("low_variation_minutes", result->low_variation_minutes, 0)},
        {CTG_HRV_SPECTRUM, ctg_number("vlf_ms2", result->band_ms2[CTG_VLF], 4)},
        {CTG_HRV_SPECTRUM, ctg_number("lf_ms2", result->band_ms2[CTG_LF], 4)},
        {CTG_HRV_SPECTRUM, ctg_number("mf_ms2", result->band_ms2[CTG_MF], 4)},
        {CTG_HRV_SPECTRUM, ctg_number("hf_ms2", result->band_ms2[CTG_HF], 4)},
        {CTG_HRV_SPECTRUM, ctg_number("lf_ratio", result->band_ratio, 4)},
        {CTG_HRV_SPECTRUM, ctg_number("peak_hz", result->peak_hz, 4)},
        {CTG_HRV_POINCARE, ctg_number("sd1_ms", result->sd1_ms, 3)},
        {CTG_HRV_POINCARE, ctg_number("sd2_ms", result->sd2_ms, 3)},
        {CTG_HRV_ENTROPY, ctg_number("sampen", result->sample_entropy, 4)},
        {CTG_HRV_ENTROPY, ctg_number("apen", result->approximate_entropy, 4)},
        {CTG_HRV_DFA, ctg_number("dfa_alpha1", result->dfa_alpha1, 4)},
        {CTG_HRV_DFA, ctg_number("dfa_alpha2", result->dfa_alpha2, 4)},
        {CTG_HRV_CAPACITY, ctg_number("ac_ms", result->acceleration_capacity_ms, 3)},
        {CTG_HRV_CAPACITY, ctg_number("dc_ms", result->deceleration_capacity_ms, 3)},
        {CTG_HRV_TIME, ctg_number("n_rejected", result->rejected_count, 0)},
        {CTG_HRV_STV, ctg_number("stv_minutes", result->stv_minutes, 0)},
        {CTG_HRV_SPECTRUM, ctg_text("spectrum_method", methods[result->spectrum_method])},
        {CTG_HRV_ENTROPY, ctg_number("entropy_segments", result->entropy_segments, 0)},
    };
    static_assert(CTG_COUNT(columns) + CTG_TRACE_MEASURES <= CTG_HRV_MAX_FIELDS,
                  "every column has room");
    row->count = 0;
    for (size_t c = 0; c < CTG_COUNT(columns); c++)
        if (columns[c].group & (measures | CTG_HRV_TIME))
            row->fields[row->count++] = columns[c].field;
}

bool ctg_hrv_measure_row(ctg_hrv *hrv, ctg_record *record, const ctg_hrv_settings *settings,
                         double start_s, double end_s, ctg_hrv_row *row, ctg_error *error) {
    if (!ctg_hrv_measure(hrv, start_s, end_s, &row->result, error))
        return false;
    list_fields(record->name, settings->options.measures, row);
    if (!settings->measures_trace)
        return true;
    ctg_hrv_options in_rows = settings->options;
    in_rows.capacity_anchor = settings->trace_anchor_rows;
    in_rows.capacity_scale = settings->trace_scale_rows;
    ctg_field *fields = row->fields + row->count;
    row->count += CTG_TRACE_MEASURES;
    return ctg_measure_trace(&record->trace, start_s, end_s, &in_rows, fields, &record->warnings,
                             error);
}

void ctg_warn_of_short_window(ctg_warnings *warnings, double length_s, double window_s) {
    const double whole_share = 0.95;
    if (length_s < whole_share * window_s)
        ctg_warn(warnings,
                 "the last window is only %.1f s long, so it does not compare with a whole one",
                 length_s);
}
