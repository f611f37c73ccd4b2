/* Finds the leads that are missing, flat or detached, names them, and blanks them in the buffer. */
#ifndef CTG_MOVEMENT_LEAD_QUALITY_H
#define CTG_MOVEMENT_LEAD_QUALITY_H

#include "analysis/movement/level_buffer.h"
#include "ctg/recording.h"

typedef enum {
    CTG_FAULT_MISSING,
    CTG_FAULT_FLAT,
    CTG_FAULT_DETACHED,
    CTG_FAULT_NO_HEART,
    CTG_FAULT_UNSTEADY,
    CTG_FAULT_NONE,
} ctg_fault;

/** As the type of a "signal_loss" event. */
const char *ctg_fault_name(ctg_fault fault);

/** A row may still be blanked until this many after it have been examined. */
enum { CTG_FAULT_LAG = 4 * CTG_STEPS_A_SECOND };

/** Start with the first four members set and the rest zero. */
typedef struct {
    const ctg_channel *channels;
    double origin_s;
    bool are_electrodes; /**< Then one that is unlike the rest is detached. */
    ctg_warnings *warnings;

    int64_t next;
    struct {
        int odd_steps;       /**< In a row. */
        int64_t blank_until; /**< A step. */
        ctg_fault fault;     /**< The last. */
        unsigned named;      /**< Faults, as bits. */
    } leads[CTG_MAX_MOVEMENT_LEADS];
} ctg_lead_quality;

/** Examines the rows before `end`, which are complete. */
void ctg_lead_quality_update(ctg_lead_quality *quality, ctg_level_buffer *buffer, int64_t end);

/** The rows before this step will not be blanked any more. */
int64_t ctg_lead_quality_final(const ctg_lead_quality *quality);

#endif
