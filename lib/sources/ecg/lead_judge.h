/* Tells beats from T waves, artefacts and noise, by the bursts before and after each. */
#ifndef CTG_ECG_LEAD_JUDGE_H
#define CTG_ECG_LEAD_JUDGE_H

#include "sources/ecg/lead_scan.h"

enum { CTG_RECENT_BEATS = 9 };

/** A burst is judged among those this far before it, and at most this far after. */
#define CTG_LEAD_BEHIND_S 10.0
#define CTG_LEAD_AHEAD_S 6.0

/** All zeros, but for the first two members, is the start. */
typedef struct {
    const ctg_lead_scan *scan;
    double ahead_s;
    int64_t beats[CTG_RECENT_BEATS]; /**< The bursts that were the latest beats, oldest first. */
    size_t beat_count;
    double coherence; /**< How like some other burst the latest beats have been. */
} ctg_lead_judge;

typedef enum {
    CTG_BURST_BEAT,
    CTG_BURST_NOTHING,  /**< A P or T wave, or a ripple too low to hide a beat. */
    CTG_BURST_DOUBTFUL, /**< No beat that can be trusted, but it may be one or hide one. */
} ctg_burst_kind;

typedef struct {
    ctg_burst_kind kind;
    double time_s, quality; /**< Of a beat. */
    double usual_s;         /**< The median distance of the beats before; NaN if too few. */
} ctg_lead_verdict;

/** Judges each burst in turn, once the scan is `ahead_s` past it. */
ctg_lead_verdict ctg_judge_burst(ctg_lead_judge *judge, int64_t index);

#endif
