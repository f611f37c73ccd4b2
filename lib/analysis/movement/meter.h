/* Turns leads into activity levels on a chart. A row's level is that of its own quarter second and
 * the one before. */
#ifndef CTG_MOVEMENT_METER_H
#define CTG_MOVEMENT_METER_H

#include "analysis/movement/chart.h"
#include "ctg/recording.h"

typedef struct {
    double rate_hz; /**< 16 or more. */
    double low_hz, high_hz;
    bool without_hum; /**< Notches out 50 and 60 Hz. */
    /** Takes the quieter half of the time, and so passes over heartbeats. Needs 64 Hz. */
    bool between_beats;
    ctg_chart_group level; /**< Where the level goes. */
    bool has_contrast;     /**< With the lead `reference`; for eight leads at most. */
    size_t reference;
    bool has_sway; /**< The level from 2 to 8 Hz, over the last second. Needs 64 Hz. */
    bool has_rough;
} ctg_level_meter_options;

typedef struct ctg_level_meter ctg_level_meter;

/** For all the chart's leads. Returns NULL if memory runs out. Free with free(). */
ctg_level_meter *ctg_level_meter_new(const ctg_level_meter_options *options, ctg_chart *chart,
                                     ctg_error *error);

/** Takes equal counts of samples from each lead. A row with much missing stays NaN. */
bool ctg_level_meter_push(ctg_level_meter *meter, const ctg_samples *leads, ctg_error *error);

/** How many rows it has written. */
int64_t ctg_level_meter_steps(const ctg_level_meter *meter);

#endif
