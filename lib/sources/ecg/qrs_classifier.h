/* Tells beats from T waves, artefacts and noise, by the peaks before and after each. */
#ifndef CTG_ECG_QRS_CLASSIFIER_H
#define CTG_ECG_QRS_CLASSIFIER_H

#include "sources/ecg/envelope_peaks.h"

enum { CTG_RECENT_BEATS = 9 };

/** A peak is classified among those this far before it, and at most this far after. */
#define CTG_LEAD_BEHIND_S 10.0
#define CTG_LEAD_AHEAD_S 6.0

/** All zeros, but for the first two members, is the start. */
typedef struct {
    ctg_peak_detector *detector;
    double ahead_s;
    int64_t first, end;              /**< The neighbours of the last peak. */
    int64_t beats[CTG_RECENT_BEATS]; /**< The peaks that were the latest beats, oldest first. */
    size_t beat_count;
    double frequency_hz, usual_s; /**< Their median frequency and interval. */
    double mean_correlation;      /**< Of the latest beats, each with its most similar peak. */
} ctg_qrs_classifier;

typedef enum {
    CTG_PEAK_QRS,
    CTG_PEAK_IGNORED,  /**< A P or T wave, or a ripple too low to hide a beat. */
    CTG_PEAK_DOUBTFUL, /**< No beat that can be trusted, but it may be one or hide one. */
} ctg_peak_class;

typedef struct {
    ctg_peak_class kind;
    double time_s, quality; /**< Of a beat. */
    double usual_s;         /**< The median distance of the beats before; NaN if too few. */
} ctg_qrs_decision;

/** Classifies each peak in turn, once the detector is `ahead_s` past it. */
ctg_qrs_decision ctg_classify_peak(ctg_qrs_classifier *classifier, int64_t index);

#endif
