/* Chooses the 16-bit range that keeps a channel's values best: exactly, if they are evenly spaced
 * levels, as those from any converter or any table with fixed decimals are. */
#ifndef CTG_FORMATS_EDF_LEVELS_H
#define CTG_FORMATS_EDF_LEVELS_H

#include "ctg/recording.h"
#include "formats/edf/scale.h"
#include "formats/tables/field.h"

/** All zeros has seen nothing. */
typedef struct {
    double min, max;
    bool has_values, has_missing;
    bool overflowed; /**< There were more distinct values than codes. */
    double *slots;   /**< A hash set of the distinct values; NaN is a free slot. */
    size_t slot_count, distinct;
} edf_levels;

/** Fails if memory runs out. */
bool edf_levels_add(edf_levels *levels, ctg_samples samples, ctg_error *error);

/**
 * Returns a range whose four numbers fit a header, and sets `has_missing` if its digital minimum is
 * kept for missing samples. `is_padded` asks for that where it costs nothing. Call it once.
 */
edf_range edf_levels_range(edf_levels *levels, bool is_padded);

void edf_levels_clear(edf_levels *levels);

/** Spells one of a range's numbers in at most eight characters. */
void edf_spell(double value, char text[CTG_NUMBER_SIZE]);

#endif
