/* The sources and methods that there are, and which of them suits a recording. */
#ifndef CTG_PIPELINE_CATALOGUE_H
#define CTG_PIPELINE_CATALOGUE_H

#include "core/method.h"

/** Returns a source's method, its default if `name` is NULL; or NULL, naming the choices. */
const ctg_method *ctg_find_method(const char *source, const char *name, ctg_error *error);

/** Channels of a recording: first those that hold the heart, then side channels such as toco. */
typedef struct {
    size_t *indices; /**< The caller's, with room for every channel. */
    size_t count;
    size_t heart_count;
} ctg_channel_choice;

/**
 * Returns the method for a recording, and fills in the channels to read. Returns NULL if the labels
 * do not settle what the options leave open.
 */
const ctg_method *ctg_choose_method(const ctg_recording *recording, const ctg_analysis *analysis,
                                    ctg_channel_choice *choice, ctg_error *error);

#endif
