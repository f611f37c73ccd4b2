/* What the variability tests share: records built from intervals, and one call to measure them. */
#ifndef CTG_HRV_FIXTURES_H
#define CTG_HRV_FIXTURES_H

#include "core/array.h"
#include "core/testing.h"
#include "ctg/hrv.h"

static inline double last_beat_s(const ctg_record *record) {
    return record->beats.count ? record->beats.items[record->beats.count - 1].time_s : 0;
}

/** Adds a beat `ms` after the last. The first beat is at 0 s. */
static inline void add_beat(ctg_record *record, double ms) {
    record->kinds = CTG_BEATS;
    if (record->beats.count == 0)
        require(ctg_beats_append(&record->beats, (ctg_beat){0, NAN, NAN, 0}, NULL));
    ctg_beat beat = {last_beat_s(record) + ms / 1000, ms, NAN, 0};
    require(ctg_beats_append(&record->beats, beat, NULL));
}

static inline void lose_last_interval(const ctg_record *record) {
    record->beats.items[record->beats.count - 1].rr_ms = NAN;
}

/** Measures the whole record, and clears it. */
static inline ctg_hrv_result measure(ctg_record *record, ctg_hrv_options options) {
    ctg_hrv_result result;
    ctg_hrv *hrv = ctg_hrv_new(record, &options, NULL, NULL);
    require(hrv && ctg_hrv_measure(hrv, -INFINITY, INFINITY, &result, NULL));
    ctg_hrv_free(hrv);
    ctg_record_clear(record);
    return result;
}

/** Options for one group, with every interval accepted. */
static inline ctg_hrv_options only(unsigned measures) {
    ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
    options.measures = measures;
    options.clean = false;
    return options;
}

#endif
