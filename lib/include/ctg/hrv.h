/* Heart-rate variability. ctg-variability(7) defines each measure. */
#ifndef CTG_HRV_H
#define CTG_HRV_H

#include "ctg/pipeline.h"

/** Groups of measures, as bits. The time-domain group costs little and is always measured. */
enum {
    CTG_HRV_TIME = 1,
    CTG_HRV_STV = 2,
    CTG_HRV_SPECTRUM = 4,
    CTG_HRV_POINCARE = 8,
    CTG_HRV_ENTROPY = 16,
    CTG_HRV_DFA = 32,
    CTG_HRV_CAPACITY = 64,
    CTG_HRV_ALL = 127,
};

enum { CTG_VLF, CTG_LF, CTG_MF, CTG_HF, CTG_BAND_COUNT };

typedef enum { CTG_SPECTRUM_AUTO, CTG_SPECTRUM_WELCH, CTG_SPECTRUM_LOMB } ctg_spectrum_method;

/** Which minutes STV leaves out: those over three times the median, or four times the mean. */
typedef enum { CTG_STV_LIMIT_MEDIAN, CTG_STV_LIMIT_MEAN } ctg_stv_limit;

/** Start from ctg_hrv_defaults(): later versions add members. */
typedef struct {
    ctg_subject subject;
    unsigned measures; /**< CTG_HRV_ bits. */

    bool clean;              /**< False accepts every interval. */
    bool use_labels;         /**< Beat labels, where there are any, decide what is normal. */
    double min_bpm, max_bpm; /**< Intervals outside this range are rejected, labelled or not. */
    double tolerance;        /**< The furthest from the local median, as a share of that. */

    ctg_stv_limit stv_limit;

    /** Band b runs from edge b to edge b + 1. One of no width, as an adult's MF, is not given. */
    double band_edges_hz[CTG_BAND_COUNT + 1];
    ctg_spectrum_method spectrum_method;
    double segment_s; /**< The longest stretch that is transformed at once. */

    int entropy_length;       /**< m: intervals in a template. */
    double entropy_tolerance; /**< r, in standard deviations. */
    int capacity_anchor;      /**< T: intervals averaged on each side to choose an anchor. */
    int capacity_scale;       /**< s: intervals averaged on each side to give the capacity. */
} ctg_hrv_options;

CTG_API ctg_hrv_options ctg_hrv_defaults(ctg_subject subject);

/** Returns false if an option is out of range. */
CTG_API bool ctg_hrv_check(const ctg_hrv_options *options, ctg_error *error);

/** What became of the interval that ends at a beat. */
typedef enum {
    CTG_INTERVAL_NORMAL,
    CTG_INTERVAL_NONE,        /**< The first beat, or the first after a gap. */
    CTG_INTERVAL_RANGE,       /**< Outside the range of rates. */
    CTG_INTERVAL_LABEL,       /**< A beat at one end is labelled as not normal. */
    CTG_INTERVAL_OUTLIER,     /**< Far from those around it, or short and made up for by one. */
    CTG_INTERVAL_AFTER_EARLY, /**< Starts at a beat that came too early. */
} ctg_interval_verdict;

/** "normal", "none", "range", "label", "outlier" or "after_early"; NULL for another value. */
CTG_API const char *ctg_interval_verdict_name(ctg_interval_verdict verdict);

/** The measures of one span. What was not asked for or cannot be had is NaN, counts too. */
typedef struct {
    double start_s, end_s;
    double lost_pct, rejected_pct; /**< Of the span's time. None of a trace's is rejected. */
    double interval_count, rejected_count;
    double mean_nn_ms, sdnn_ms, rmssd_ms, pnn50_pct;
    double mean_bpm, min_bpm, max_bpm;

    double stv_ms, ltv_ms;
    double stv_minutes; /**< Minutes that STV is the mean of. */
    double high_variation_minutes, low_variation_minutes;

    double band_ms2[CTG_BAND_COUNT];
    double band_ratio; /**< LF / (MF + HF). */
    double peak_hz;
    ctg_spectrum_method spectrum_method; /**< The one used; CTG_SPECTRUM_AUTO if none was. */

    double sd1_ms, sd2_ms;
    double sample_entropy, approximate_entropy;
    double entropy_segments; /**< Above 1, the entropies are means over parts of the span. */
    double dfa_alpha1, dfa_alpha2;
    double acceleration_capacity_ms, deceleration_capacity_ms;
} ctg_hrv_result;

/** One-sided power density: value k is at k * step_hz. */
typedef struct {
    const double *ms2_per_hz;
    size_t count;
    double step_hz;
} ctg_hrv_spectrum;

/** A record's cleaned intervals, ready to be measured span by span. For one thread at a time. */
typedef struct ctg_hrv ctg_hrv;

/**
 * Cleans the record's beats or, if it has none among its kinds, takes its trace. Keeps no pointer
 * to the record. `warnings`, which may be NULL, must outlive the result: it learns why any measure
 * is NaN. Returns NULL if an option is out of range, the record holds neither kind, its beats are
 * out of order, or memory runs out. Free with ctg_hrv_free().
 */
CTG_API ctg_hrv *ctg_hrv_new(const ctg_record *record, const ctg_hrv_options *options,
                             ctg_warnings *warnings, ctg_error *error);

/** `hrv` may be NULL. */
CTG_API void ctg_hrv_free(ctg_hrv *hrv);

/** Of the record's beat number `beat`, from 0; CTG_INTERVAL_NONE if there is no such beat. */
CTG_API ctg_interval_verdict ctg_hrv_verdict(const ctg_hrv *hrv, size_t beat);

/** From the first beat to the last, or the whole trace. Both are NaN if there is nothing. */
CTG_API void ctg_hrv_extent(const ctg_hrv *hrv, double *start_s, double *end_s);

/**
 * Measures the intervals that end after `start_s` and no later than `end_s`. An infinite bound
 * stands for that end of the extent. Returns false if memory runs out.
 */
CTG_API bool ctg_hrv_measure(ctg_hrv *hrv, double start_s, double end_s, ctg_hrv_result *result,
                             ctg_error *error);

/** The spectrum of the span last measured, valid until the next; its count is 0 if it has none. */
CTG_API ctg_hrv_spectrum ctg_hrv_last_spectrum(const ctg_hrv *hrv);

#endif
