/* Finds the bursts that may be QRS complexes, in all leads together, and compares them. */
#ifndef CTG_ECG_LEAD_SCAN_H
#define CTG_ECG_LEAD_SCAN_H

#include "sources/ecg/lead_filter.h"

enum {
    CTG_MAX_LEADS = 16,
    CTG_KEPT_BURSTS = 256, /**< Over 30 s of them. */
    CTG_LEAD_SPANS = 5,
};

/** A peak of the leads' weighted envelope. */
typedef struct {
    int64_t at;      /**< Its working sample. */
    double time_s;   /**< Between samples. */
    double floor;    /**< The weighted envelope of the quiet around it. */
    double pitch_hz; /**< Its mean frequency: low for P and T waves and for wide beats. */
    bool is_cut;     /**< By a missing or flat span, whose edge may itself make a burst. */
    double gain[CTG_MAX_LEADS], envelope[CTG_MAX_LEADS];
} ctg_burst;

/** All zeros, but for the filters and the first two members, is the start. */
typedef struct {
    size_t lead_count;
    double spacing_s; /**< Of two peaks closer than this, only the higher is a burst. */
    ctg_lead_filter leads[CTG_MAX_LEADS];

    int64_t scanned; /**< Bursts are known up to this working sample, or nearly. */
    int64_t burst_count;
    ctg_burst bursts[CTG_KEPT_BURSTS];
    double tops[CTG_MAX_LEADS][CTG_LEAD_SPANS]; /**< The highest envelope in the latest spans. */
} ctg_lead_scan;

/** Call whenever the filters have advanced. Returns whether `scanned` has too. */
bool ctg_lead_scan_step(ctg_lead_scan *scan);

static inline const ctg_burst *ctg_burst_at(const ctg_lead_scan *scan, int64_t index) {
    return &scan->bursts[index % CTG_KEPT_BURSTS];
}

/** The height of `other` over that of `burst`, in the leads that count at `burst`. */
double ctg_burst_ratio(const ctg_lead_scan *scan, const ctg_burst *burst, const ctg_burst *other);

/** Its height over its floor. */
double ctg_burst_prominence(const ctg_lead_scan *scan, const ctg_burst *burst);

typedef struct {
    double likeness; /**< The correlation of the two shapes. */
    double time_s;   /**< Where the other's time falls in this burst, once they are aligned. */
} ctg_burst_match;

/** Both bursts must lie within what the filters keep. */
ctg_burst_match ctg_match_bursts(const ctg_lead_scan *scan, const ctg_burst *burst,
                                 const ctg_burst *other);

typedef enum { CTG_LEADS_LIVE, CTG_LEADS_FLAT, CTG_LEADS_MISSING } ctg_leads_state;

/** The state of the best lead at a working sample. */
ctg_leads_state ctg_leads_state_at(const ctg_lead_scan *scan, int64_t index);

#endif
