#include "analysis/movement/columns.h"

#include <math.h>

#include "core/array.h"

#define MEMBER(name) offsetof(ctg_movement_settings, name)

static const ctg_option options[] = {
    {"method", CTG_AS_CHOICE, MEMBER(options.method), "combined|classic|emg",
     .help = "classic is for an array, and emg for abdominal leads"},
    {"band", CTG_AS_TEXT, MEMBER(band), "LOW,HIGH",
     .help = "frequency band of the activity, in Hz [array 20,100; abdominal 25,150; doppler "
             "20,80; accel 1,20, or 1.5,5 with gyroscopes]"},
    {"depth", CTG_AS_NUMBER, MEMBER(options.depth), "SHARE",
     "modulation depth from which a burst counts [0.2; doppler 0.35; accel 0.25, or 0.55 with "
     "gyroscopes]",
     .min = 0.05, .max = 0.95},
    {"gap", CTG_AS_TIME, MEMBER(options.gap_s), "TIME",
     "bursts or presses closer than this are one", .max = 20},
    {"k1", CTG_AS_NUMBER, MEMBER(options.k1), "SHARE",
     "height of the upper threshold above the middle of the levels' range, as a share of that "
     "range",
     .min = 0.1, .max = 0.5},
    {"threshold-window", CTG_AS_TIME, MEMBER(options.window_s), "TIME",
     "window in which the levels' range is measured", .min = 600, .max = 86400},
    {"reference-electrode", CTG_AS_CHOICE, MEMBER(options.reference), "up|down|left|right",
     .help = "array: the electrode that the others are subtracted from"},
    {"weights", CTG_AS_TEXT, MEMBER(weights), "LIST",
     .help = "array: weights of the five electrodes and four differences in the intensity [equal]"},
    {"maternal-channels", CTG_AS_TEXT, MEMBER(options.maternal_channels), "LIST",
     .help = "accel: the channels on the mother, by number or label"},
    {"alert-count", CTG_AS_INTEGER, MEMBER(options.alert_count), "N",
     "fewer movements than this raise the alert", .min = 1, .max = 10000},
    {"alert-time", CTG_AS_TIME, MEMBER(options.alert_s), "TIME",
     "usable time in which `alert-count` movements are expected", .min = 1, .max = 7 * 86400},
    {"response-window", CTG_AS_TIME, MEMBER(response.window_s), "TIME",
     "length of the rest period, and of the period after a movement", .min = 5, .max = 3600},
    {"rest-search", CTG_AS_TIME, MEMBER(response.search_s), "TIME",
     "how long before a movement its rest may end", .max = 86400},
    {0},
};

ctg_movement_settings ctg_movement_default_settings(void) {
    return (ctg_movement_settings){.options = ctg_movement_defaults(),
                                   .response = ctg_response_defaults()};
}

ctg_option_group ctg_movement_group(ctg_movement_settings *settings) {
    return (ctg_option_group){"Movement", options, settings, false};
}

static bool parse_numbers(const char *option, const char *text, double *numbers, size_t count,
                          ctg_error *error) {
    const char *next = text;
    for (size_t i = 0; i < count; i++) {
        char *end;
        numbers[i] = strtod(next, &end);
        if (end == next || !isfinite(numbers[i]) || *end != (i + 1 < count ? ',' : '\0'))
            return CTG_FAIL(error, "`%s`: '%s' is not %zu numbers with commas between", option,
                            text, count);
        next = end + 1;
    }
    return true;
}

static bool take_source(ctg_movement_options *movement, ctg_analysis *analysis, ctg_error *error) {
    for (ctg_movement_source source = CTG_MOVEMENT_ARRAY; source <= CTG_MOVEMENT_MARKER; source++) {
        if (analysis->source && strcmp(analysis->source, ctg_movement_source_name(source)) == 0) {
            movement->source = source;
            analysis->source = NULL;
        }
    }
    ctg_analysis named = ctg_analysis_defaults();
    named.source = analysis->source;
    return ctg_analysis_check(&named, NULL) ||
           CTG_FAIL(error, "no source '%s'; choose from array, abdominal, doppler, accel, marker",
                    analysis->source);
}

bool ctg_movement_settle(ctg_movement_settings *settings, ctg_analysis *analysis,
                         ctg_error *error) {
    ctg_movement_options *movement = &settings->options;
    double band_hz[] = {NAN, NAN};
    if (!take_source(movement, analysis, error) ||
        (settings->band && !parse_numbers("band", settings->band, band_hz, 2, error)) ||
        (settings->weights &&
         !parse_numbers("weights", settings->weights, movement->weights, CTG_ARRAY_SIGNALS, error)))
        return false;
    movement->low_hz = band_hz[0];
    movement->high_hz = band_hz[1];
    if (analysis->subject == CTG_ADULT)
        return CTG_FAIL(error, "these movements are a fetus's; leave out `subject=adult`");
    settings->response.hrv.clean = analysis->clean != CTG_OFF;
    if (!isnan(analysis->min_bpm))
        settings->response.hrv.min_bpm = analysis->min_bpm;
    if (!isnan(analysis->max_bpm))
        settings->response.hrv.max_bpm = analysis->max_bpm;
    return ctg_movement_check(movement, error);
}

static ctg_field yes_or_no(const char *name, double value) {
    return ctg_text(name, isnan(value) ? NULL : value > 0 ? "yes" : "no");
}

enum { HEART_FIELDS = 9 };

static void put_heart(ctg_field *fields, ctg_heart_state rest, ctg_heart_state after) {
    const ctg_field heart[HEART_FIELDS] = {
        ctg_number("rest_fhr_bpm", rest.fhr_bpm, 2),
        ctg_number("after_fhr_bpm", after.fhr_bpm, 2),
        ctg_number("fhr_change_bpm", after.fhr_bpm - rest.fhr_bpm, 2),
        ctg_number("rest_sdnn_ms", rest.sdnn_ms, 2),
        ctg_number("after_sdnn_ms", after.sdnn_ms, 2),
        ctg_number("sdnn_change_ms", after.sdnn_ms - rest.sdnn_ms, 2),
        ctg_number("rest_rmssd_ms", rest.rmssd_ms, 2),
        ctg_number("after_rmssd_ms", after.rmssd_ms, 2),
        ctg_number("rmssd_change_ms", after.rmssd_ms - rest.rmssd_ms, 2),
    };
    memcpy(fields, heart, sizeof heart);
}

ctg_response_row ctg_response_fields(const char *name, const char *kind,
                                     const ctg_response *response) {
    ctg_response_row row = {{
        ctg_text("record", name),
        ctg_text("kind", kind),
        ctg_number("start_s", response->start_s, 2),
        ctg_number("end_s", response->end_s, 2),
        yes_or_no("accelerated", response->accelerated),
        ctg_number("acceleration_s", response->acceleration_s, 2),
        ctg_number("acceleration_bpm", response->acceleration_bpm, 1),
        ctg_number("rest_start_s", response->rest_start_s, 2),
    }};
    put_heart(row.fields + CTG_COUNT(row.fields) - HEART_FIELDS, response->rest, response->after);
    return row;
}

ctg_movement_row ctg_movement_fields(const char *name, const ctg_movement_summary *summary,
                                     const ctg_responses *responses) {
    const ctg_movement_summary unknown = {
        CTG_MOVEMENT_AUTO, NAN, NAN, 0, 0, NAN, NAN, NAN, NAN, NAN};
    const ctg_responses none = {0};
    const ctg_movement_summary *found = summary ? summary : &unknown;
    ctg_pooled_response pooled = ctg_pool_responses(responses ? responses : &none);
    ctg_movement_row row = {{
        ctg_text("record", name),
        ctg_text("source", ctg_movement_source_name(found->source)),
        ctg_number("duration_s", found->duration_s, 2),
        ctg_number("signal_s", found->signal_s, 2),
        ctg_number("movements", summary ? (double)found->movements : NAN, 0),
        ctg_number("movements_per_hour", found->movements_per_hour, 1),
        ctg_number("moving_pct", found->moving_pct, 2),
        ctg_number("longest_still_s", found->longest_still_s, 2),
        ctg_number("maternal_motions", summary ? (double)found->maternal_motions : NAN, 0),
        yes_or_no("alert", found->alert),
        ctg_number("alert_s", found->alert_s, 2),
        ctg_number("judged", responses ? (double)pooled.judged : NAN, 0),
        ctg_number("accelerated_pct", pooled.accelerated_pct, 1),
        ctg_number("responses", responses ? (double)pooled.measured : NAN, 0),
    }};
    put_heart(row.fields + CTG_COUNT(row.fields) - HEART_FIELDS, pooled.rest, pooled.after);
    return row;
}
