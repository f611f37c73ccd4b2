/* Which of a recording's channels show movement, and what each of them is. */
#ifndef CTG_MOVEMENT_LEADS_H
#define CTG_MOVEMENT_LEADS_H

#include "analysis/movement/level_buffer.h"
#include "core/array.h"
#include "ctg/movement.h"

typedef struct {
    ctg_movement_source source;
    ctg_movement_method method;
    size_t count;
    size_t indices[CTG_MAX_MOVEMENT_LEADS]; /**< In the recording. They share a rate and a start. */
    double low_hz, high_hz, depth;
    /** In the intensity, of the buffer's levels and differences. */
    float weights[2 * CTG_MAX_MOVEMENT_LEADS];

    size_t reference; /**< An array's, among these leads; `count` if there is none. */

    /** An inertial sensor is the axes of one accelerometer, or of one gyroscope. */
    struct {
        size_t axes;
        bool is_gyroscope, is_maternal;
    } sensors[CTG_MAX_MOVEMENT_LEADS];
    size_t sensor_count, sensor_of[CTG_MAX_MOVEMENT_LEADS];
    bool has_gyroscope; /**< On the abdomen. */
} ctg_movement_leads;

/** The main sensors are the abdomen's gyroscopes or, without any, its accelerometers. */
static inline bool ctg_is_main_sensor(const ctg_movement_leads *leads, size_t sensor) {
    return !leads->sensors[sensor].is_maternal &&
           leads->sensors[sensor].is_gyroscope == leads->has_gyroscope;
}

/** Adds the recording's channel `index`, with a weight of 1. Returns false if there is no room. */
static inline bool ctg_add_movement_lead(ctg_movement_leads *leads, size_t index,
                                         ctg_error *error) {
    if (leads->count == CTG_MAX_MOVEMENT_LEADS)
        return CTG_FAIL(error, "source %s takes up to %d channels; choose with `channels`",
                        ctg_movement_source_name(leads->source), CTG_MAX_MOVEMENT_LEADS);
    leads->weights[leads->count] = 1;
    leads->indices[leads->count++] = index;
    return true;
}

#endif
