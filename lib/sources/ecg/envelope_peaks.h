/* Finds the peaks that may be QRS complexes, in all leads together, and compares them. */
#ifndef CTG_ECG_ENVELOPE_PEAKS_H
#define CTG_ECG_ENVELOPE_PEAKS_H

#include "sources/ecg/lead_filter.h"

enum {
    CTG_MAX_DIRECT_LEADS = 16,
    CTG_KEPT_PEAKS = 256, /**< Over 30 s of them. */
    CTG_LEAD_SPANS = 5,
};

/** A peak of the leads' weighted envelope. */
typedef struct {
    int64_t at;          /**< Its working sample. */
    double time_s;       /**< Between samples. */
    double noise_floor;  /**< The weighted envelope of the noise around it. */
    double frequency_hz; /**< Its mean frequency: low for P and T waves and for wide beats. */
    bool is_cut;         /**< By a missing or flat span, whose edge may itself make a peak. */
    double gain[CTG_MAX_DIRECT_LEADS], envelope[CTG_MAX_DIRECT_LEADS];
} ctg_envelope_peak;

/** All zeros, but for the filters and the first two members, is the start. */
typedef struct {
    size_t lead_count;
    double spacing_s; /**< Of two peaks closer than this, only the higher counts. */
    ctg_lead_filter leads[CTG_MAX_DIRECT_LEADS];

    int64_t scanned; /**< Peaks are known up to this working sample, or nearly. */
    int64_t peak_count;
    ctg_envelope_peak peaks[CTG_KEPT_PEAKS];
    double tops[CTG_MAX_DIRECT_LEADS]
               [CTG_LEAD_SPANS]; /**< The highest envelope in the latest spans. */
} ctg_peak_detector;

/** Call whenever the filters have advanced. Returns whether `scanned` has too. */
bool ctg_peak_detector_step(ctg_peak_detector *detector);

static inline const ctg_envelope_peak *ctg_peak_at(const ctg_peak_detector *detector,
                                                   int64_t index) {
    return &detector->peaks[index % CTG_KEPT_PEAKS];
}

/** The height of `other` over that of `peak`, in the leads that count at `peak`. */
double ctg_peak_ratio(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                      const ctg_envelope_peak *other);

/** Its height over its noise floor. */
double ctg_peak_snr(const ctg_peak_detector *detector, const ctg_envelope_peak *peak);

typedef struct {
    double correlation; /**< Of the two shapes. */
    double time_s;      /**< Where the other's time falls in this peak, once they are aligned. */
} ctg_peak_alignment;

/** Both peaks must lie within what the filters keep. */
ctg_peak_alignment ctg_align_peaks(const ctg_peak_detector *detector, const ctg_envelope_peak *peak,
                                   const ctg_envelope_peak *other);

typedef enum { CTG_LEADS_LIVE, CTG_LEADS_FLAT, CTG_LEADS_MISSING } ctg_leads_state;

/** The state of the best lead at a working sample. */
ctg_leads_state ctg_leads_state_at(const ctg_peak_detector *detector, int64_t index);

#endif
