/*
 * Runs any of the tools' analyses by name, with the tools' options, and gives the tools' numbers.
 * A handle serves one thread at a time; several handles may run at once.
 */
#ifndef CTG_ANALYSER_H
#define CTG_ANALYSER_H

#include "ctg/table.h"

typedef struct ctg_analyser ctg_analyser;

/** The name of each analysis in turn, such as "hrv" for that of ctg-hrv. NULL past the last. */
CTG_API const char *ctg_analyser_name_at(size_t index);

/** Returns NULL if there is no such analysis. Free with ctg_analyser_free(). */
CTG_API ctg_analyser *ctg_analyser_new(const char *name, ctg_error *error);

/** `analyser` may be NULL. */
CTG_API void ctg_analyser_free(ctg_analyser *analyser);

/** A sentence that says what the analysis does. */
CTG_API const char *ctg_analyser_purpose(const ctg_analyser *analyser);

/**
 * Lists the options, a row each, in the columns name, type, choices, default, minimum, maximum and
 * help. The type is flag, switch, integer, number, time, text, path, choice or list. Choices have
 * "|" between them. Returns NULL if memory runs out. Free with ctg_table_free().
 */
CTG_API ctg_table *ctg_analyser_options(const ctg_analyser *analyser, ctg_error *error);

/**
 * Sets an option to a copy of `value`, which is spelt as for the tool. A flag or a switch takes
 * "true" or "false". A list gains an item at each call. The name may have "_" for "-". Returns
 * false if there is no such option or the value does not fit it.
 */
CTG_API bool ctg_analyser_set(ctg_analyser *analyser, const char *name, const char *value,
                              ctg_error *error);

/* Each of the next three adds an input, as an operand does for the tool. A comparison takes the
 * reference and then the test. They return false if memory runs out or an argument is invalid. */

/** A file, a folder, or "-" for standard input. */
CTG_API bool ctg_analyser_add_path(ctg_analyser *analyser, const char *path, ctg_error *error);

/** The content of a file of any format that is one file. `data` must outlive the analyser. */
CTG_API bool ctg_analyser_add_bytes(ctg_analyser *analyser, const char *record_name,
                                    const void *data, size_t size, ctg_error *error);

/** A recording, as for ctg_array_recording_new(). `values` must outlive the analyser. */
CTG_API bool ctg_analyser_add_array(ctg_analyser *analyser, const char *record_name,
                                    const double *values, size_t samples, size_t channels,
                                    double rate_hz, const char *const *labels, ctg_error *error);

/**
 * Analyses every record of every input, and may be called again. An input that fails is listed in
 * the result's CTG_PART_ERRORS, and the others are still done. Returns NULL, with the first error,
 * if the options do not fit together or nothing could be analysed. Free with ctg_table_free().
 */
CTG_API ctg_table *ctg_analyser_run(ctg_analyser *analyser, ctg_error *error);

/** Receives the rows, warnings and errors since the last call, valid until it returns. */
typedef bool (*ctg_table_listener)(void *context, const ctg_table *news);

/**
 * As ctg_analyser_run(), but hands the result to `listener` in pieces, on the calling thread, and
 * keeps none. With the option `live`, rows come as soon as they are known. If the listener returns
 * false the run ends, with CTG_ERROR_CANCELLED.
 */
CTG_API bool ctg_analyser_stream(ctg_analyser *analyser, ctg_table_listener listener, void *context,
                                 ctg_error *error);

/**
 * Makes the run in progress, or else the next one, end soon with CTG_ERROR_CANCELLED. Unlike the
 * other functions, this may be called from any thread or from a signal handler.
 */
CTG_API void ctg_analyser_cancel(ctg_analyser *analyser);

#endif
