/* When the fetus and the mother move, and how hard, whatever signal is made of it. */
#ifndef CTG_SYNTH_MOTION_H
#define CTG_SYNTH_MOTION_H

#include "ctg/synth.h"

#define CTG_STRENGTH_SPREAD_DB 4.0 /**< Strengths are log-normal. */

typedef enum { CTG_KICK, CTG_ROLL, CTG_STARTLE, CTG_COUGH, CTG_SHIFT, CTG_WALK } ctg_motion_type;

/** Returns false if an option is out of range. */
bool ctg_motion_check(const ctg_motion_options *motion, ctg_error *error);

/** Whether anyone moves. */
bool ctg_has_motion(const ctg_physiology_options *options);

/** Adds the accelerations that answer a fetus's movements to its events, which stay in order. */
bool ctg_add_responses(const ctg_physiology_options *options, size_t fetus, ctg_events *events,
                       ctg_error *error);

/** Adds a fetus's "movement" events and the mother's "maternal_motion", with their strength. */
bool ctg_add_motion(const ctg_physiology_options *options, size_t fetus, ctg_events *events,
                    ctg_error *error);

typedef struct {
    ctg_motion_type type;
    double start_s, end_s;
    double strength; /**< 1 for a typical one. */
    double phase;    /**< Of its amplitude modulation. */
} ctg_motion;

/** One body's motions, in order of time. All zeros is a body at rest. */
typedef struct {
    ctg_motion *items;
    size_t count, capacity;
    size_t next;
    bool has_begun;
} ctg_motion_schedule;

enum { CTG_THE_MOTHER = CTG_MAX_FETUSES };

/** Plans a fetus's motions, or CTG_THE_MOTHER's. Free `items` with free(), even after a failure. */
bool ctg_plan_motion(const ctg_physiology_options *options, size_t who, ctg_motion_schedule *mover,
                     ctg_error *error);

/**
 * Returns the motion under way, or NULL. `is_new` is set the first time that it is returned. Times
 * must not go back.
 */
const ctg_motion *ctg_motion_at(ctg_motion_schedule *mover, double time_s, bool *is_new);

/** How hard the body moves: the strength times an envelope whose top is near 1. */
double ctg_motion_amplitude(const ctg_motion *motion, double time_s);

#endif
