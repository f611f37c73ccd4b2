/* Finds the peaks that may be QRS complexes, in all leads together, and compares them. */
#ifndef CTG_ECG_ENVELOPE_PEAKS_H
#define CTG_ECG_ENVELOPE_PEAKS_H

#include "sources/ecg/lead_filter.h"

enum {
    CTG_MAX_DIRECT_LEADS = 16,
    CTG_KEPT_PEAKS = 256, /**< Over 30 s of them. */
    CTG_LEAD_SPANS = 5,
    CTG_CACHED_PEAKS = 32,
};

/** One lead at a peak. */
typedef struct {
    double gain, envelope;
    double energy; /**< Of the band, over the stretch whose shape is compared. */
} ctg_peak_lead;

/** A peak of the leads' weighted envelope. */
typedef struct {
    int64_t at;          /**< Its working sample. */
    double time_s;       /**< Between samples. */
    double snr;          /**< Its height over the weighted envelope of the noise around it. */
    double frequency_hz; /**< Its mean frequency: low for P and T waves and for wide beats. */
    bool is_cut;         /**< By a missing or flat span, whose edge may itself make a peak. */
    ctg_peak_lead leads[CTG_MAX_DIRECT_LEADS];
} ctg_envelope_peak;

typedef struct {
    double correlation; /**< Of the two shapes. */
    double lag_s;       /**< From the other peak to this one, once they are aligned. */
} ctg_peak_alignment;

typedef struct {
    int64_t later, earlier;
    ctg_peak_alignment alignment;
} ctg_cached_alignment;

/** Begin with all zeros, set the first two members, and call ctg_peak_detector_start(). */
typedef struct {
    size_t lead_count;
    ctg_lead_filter leads[CTG_MAX_DIRECT_LEADS];

    int64_t step, overlap, spacing, floor_reach, shape_reach, shift; /**< In working samples. */
    int64_t scanned; /**< Peaks are known up to this working sample, or nearly. */
    int64_t peak_count;
    ctg_envelope_peak peaks[CTG_KEPT_PEAKS];
    /** The highest envelope in the latest spans. */
    double tops[CTG_MAX_DIRECT_LEADS][CTG_LEAD_SPANS];
    /** Most pairs are asked for twice, once from each side. */
    ctg_cached_alignment cache[CTG_CACHED_PEAKS][CTG_CACHED_PEAKS];
} ctg_peak_detector;

/** Of two peaks closer than `spacing_s`, or 0.2 s if that is less, only the higher will count. */
void ctg_peak_detector_start(ctg_peak_detector *detector, double spacing_s);

/** Advances `scanned` by one step, or returns false if the filters have not come far enough. */
bool ctg_peak_detector_step(ctg_peak_detector *detector);

static inline const ctg_envelope_peak *ctg_peak_at(const ctg_peak_detector *detector,
                                                   int64_t index) {
    return &detector->peaks[(uint64_t)index % CTG_KEPT_PEAKS];
}

/** The height of `other` over that of `peak`, in the leads that count at `peak`. */
double ctg_peak_ratio(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                      const ctg_envelope_peak *other);

/** Of two different peaks, by their indices. Both must lie within what the filters keep. */
ctg_peak_alignment ctg_align_peaks(ctg_peak_detector *detector, int64_t index, int64_t other);

/** Whether there is a sample at which the best lead is flat, and one at which all are missing. */
typedef struct {
    bool has_flat, has_missing;
} ctg_lead_faults;

/** Of the working samples from `first` up to `end`. */
ctg_lead_faults ctg_faults_between(const ctg_peak_detector *detector, int64_t first, int64_t end);

#endif
