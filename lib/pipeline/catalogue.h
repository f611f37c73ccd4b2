/* The sources and methods that there are, and which of them suits a recording. */
#ifndef CTG_PIPELINE_CATALOGUE_H
#define CTG_PIPELINE_CATALOGUE_H

#include "pipeline/method.h"

/** Returns a source's method, its default if `name` is NULL; or NULL, naming the choices. */
const ctg_method *ctg_find_method(const char *source, const char *name, ctg_error *error);

/**
 * Returns the method for a recording, and in `indices`, which has room for every channel, the
 * channels to give it. Returns NULL if the labels do not settle what the options leave open.
 */
const ctg_method *ctg_choose_method(const ctg_recording *recording, const ctg_analysis *analysis,
                                    size_t *indices, size_t *count, ctg_error *error);

#endif
