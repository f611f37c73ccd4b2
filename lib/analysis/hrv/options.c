/* The options of a variability analysis: defaults and limits. */
#include "analysis/hrv/measures.h"
#include "analysis/hrv/periodogram.h"

static const double SHORTEST_SEGMENT_S = 30, LONGEST_SEGMENT_S = 86400;

ctg_hrv_options ctg_hrv_defaults(ctg_subject subject) {
    static const double edges_hz[][CTG_BAND_COUNT + 1] = {
        [CTG_FETAL] = {0, 0.03, 0.15, 0.5, 1},
        [CTG_ADULT] = {0.0033, 0.04, 0.15, 0.15, 0.4},
    };
    ctg_hrv_options options = {
        .subject = subject,
        .measures = CTG_HRV_ALL,
        .clean = true,
        .use_labels = true,
        .min_bpm = 30,
        .max_bpm = subject == CTG_ADULT ? 220 : 240,
        .tolerance = 0.2,
        .stv_limit = CTG_STV_LIMIT_MEDIAN,
        .spectrum_method = CTG_SPECTRUM_AUTO,
        .segment_s = 256,
        .entropy_length = 2,
        .entropy_tolerance = 0.2,
        .capacity_anchor = 1,
        .capacity_scale = 2,
    };
    for (int edge = 0; edge <= CTG_BAND_COUNT; edge++)
        options.band_edges_hz[edge] = edges_hz[subject == CTG_ADULT][edge];
    return options;
}

static bool are_rising(const double *edges_hz) {
    for (int band = 0; band < CTG_BAND_COUNT; band++)
        if (!(edges_hz[band] <= edges_hz[band + 1]))
            return false;
    return edges_hz[0] >= 0 && edges_hz[0] < edges_hz[CTG_BAND_COUNT] &&
           edges_hz[CTG_BAND_COUNT] <= CTG_SPECTRUM_TOP_HZ;
}

bool ctg_hrv_check(const ctg_hrv_options *options, ctg_error *error) {
    if ((unsigned)options->stv_limit > CTG_STV_LIMIT_MEAN ||
        (unsigned)options->spectrum_method > CTG_SPECTRUM_LOMB)
        return CTG_FAIL(error, "there is no such limit of STV or method for the spectrum");
    if (!(options->min_bpm > 0 && options->min_bpm < options->max_bpm))
        return CTG_FAIL(error, "the range from %g to %g bpm is empty; put the slower rate first",
                        options->min_bpm, options->max_bpm);
    if (!(options->tolerance > 0 && options->entropy_tolerance > 0))
        return CTG_FAIL(error, "a tolerance must be above 0");
    if (!are_rising(options->band_edges_hz))
        return CTG_FAIL(error, "the edges of the bands must rise, from 0 up to %g Hz",
                        CTG_SPECTRUM_TOP_HZ);
    if (!(options->segment_s >= SHORTEST_SEGMENT_S && options->segment_s <= LONGEST_SEGMENT_S))
        return CTG_FAIL(error, "a segment of %g s is outside %g to %g", options->segment_s,
                        SHORTEST_SEGMENT_S, LONGEST_SEGMENT_S);
    if (options->entropy_length < 1 || options->entropy_length > CTG_MAX_ENTROPY_LENGTH)
        return CTG_FAIL(error, "an entropy template holds 1 to %d intervals",
                        CTG_MAX_ENTROPY_LENGTH);
    if (options->capacity_anchor < 1 || options->capacity_anchor > CTG_MAX_CAPACITY_BEATS ||
        options->capacity_scale < 1 || options->capacity_scale > CTG_MAX_CAPACITY_BEATS)
        return CTG_FAIL(error, "a capacity averages 1 to %d intervals", CTG_MAX_CAPACITY_BEATS);
    return true;
}
