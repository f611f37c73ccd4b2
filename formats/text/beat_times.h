/* Times beats by their intervals, where the table's own times only say when each row was logged. */
#ifndef CTG_FORMATS_TEXT_BEAT_TIMES_H
#define CTG_FORMATS_TEXT_BEAT_TIMES_H

#include "ctg/beats.h"

typedef enum {
    CTG_TIMES_KEPT,         /**< They agree with the intervals, or cannot be bettered. */
    CTG_TIMES_REPLACED,     /**< They now rise strictly. */
    CTG_TIMES_TOO_SHORT,    /**< The intervals do not fit between them. */
    CTG_TIMES_OVERSAMPLED,  /**< They are even, and closer than the intervals are long. */
    CTG_TIMES_UNDERSAMPLED, /**< They are even, and further apart. */
} ctg_retiming;

/** `beats` have times that never fall. `scratch` has room for as many. */
ctg_retiming ctg_retime_beats(ctg_beats *beats, double *scratch);

#endif
