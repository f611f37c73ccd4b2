/* A recording that reads an array in memory, for the library's own use. */
#ifndef CTG_CORE_ARRAY_RECORDING_H
#define CTG_CORE_ARRAY_RECORDING_H

#include <stdatomic.h>

#include "ctg/recording.h"

/** Checks the arguments of ctg_array_recording_new(), and returns the channels to free, or NULL. */
ctg_channel *ctg_array_channels(size_t samples, size_t count, double rate_hz,
                                const char *const *labels, ctg_error *error);

/** Borrows `channels`. Reading fails once `cancelled`, which may be NULL, is set. */
ctg_recording *ctg_array_recording_of(const double *values, size_t samples,
                                      const ctg_channel *channels, size_t count,
                                      const atomic_bool *cancelled, ctg_error *error);

#endif
