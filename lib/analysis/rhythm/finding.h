/* What the detectors of rhythm report, and its translation into an event. */
#ifndef CTG_RHYTHM_FINDING_H
#define CTG_RHYTHM_FINDING_H

#include "ctg/events.h"

typedef enum {
    CTG_TACHYCARDIA,
    CTG_BRADYCARDIA,
    CTG_SUSTAINED_FALL,
    CTG_TACHYARRHYTHMIA,
    CTG_SUSPECTED_BLOCK,
    CTG_EPISODE_KINDS, /* Those above need only rates; those below need beats. */
    CTG_PREMATURE_BEAT = CTG_EPISODE_KINDS,
    CTG_COUPLET,
    CTG_RUN,
    CTG_BIGEMINY,
    CTG_TRIGEMINY,
    CTG_PAUSE,
    CTG_UNCERTAIN,
    CTG_IRREGULAR,
    CTG_FINDING_KINDS
} ctg_finding_kind;

/** A measure that is 0 does not apply. */
typedef struct {
    ctg_finding_kind kind;
    const char *type;
    double start_s, end_s;
    double signal_s, rate_bpm, reference_bpm, beats, score, quality;
} ctg_finding;

/** Receives findings. After a failure, which fills `error`, it ignores the rest. */
typedef struct {
    ctg_events *events; /**< NULL only counts. */
    ctg_error *error;
    bool has_failed;
    size_t counts[CTG_FINDING_KINDS];
    double signal_s[CTG_FINDING_KINDS];
} ctg_findings;

void ctg_findings_add(ctg_findings *findings, ctg_finding finding);

/** Gives `events` every measure that a finding may have. Returns false if there is no room. */
bool ctg_name_finding_measures(ctg_events *events, ctg_error *error);

#endif
