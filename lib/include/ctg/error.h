/* Errors and warnings. The library never prints: it describes a problem and the caller shows it. */
#ifndef CTG_ERROR_H
#define CTG_ERROR_H

#include <stdbool.h>
#include <stddef.h>

/* Marks a public function: the shared library exports it, and C++ links to it as C. */
#ifdef __cplusplus
#define CTG_API extern "C" __attribute__((visibility("default")))
#else
#define CTG_API __attribute__((visibility("default")))
#endif
#define CTG_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef enum {
    CTG_ERROR_INPUT,  /**< The data is damaged, unclear or unfit for what was asked. */
    CTG_ERROR_OPTION, /**< An option is unknown or out of range, or several do not fit together. */
    CTG_ERROR_FILE,   /**< A file, or a library or program that it needs, is missing or fails. */
    CTG_ERROR_MEMORY,
    CTG_ERROR_CANCELLED
} ctg_error_code;

/**
 * Why a call failed. A function that takes one fills it when, and only when, it fails. A
 * message, like a warning, puts an option between backticks: `rate`, or `subject=adult`.
 */
typedef struct {
    long line;         /**< Line of the input at fault, from 1; 0 if there is none. */
    char message[512]; /**< "What is wrong; what to do", without the input's name. */
    ctg_error_code code;
} ctg_error;

/** Fills `error`, which may be NULL, with the code CTG_ERROR_INPUT. */
CTG_API void ctg_error_set(ctg_error *error, long line, const char *format, ...) CTG_PRINTF(3, 4);

/** Sets the code of `error`, which may be NULL. Returns false. */
CTG_API bool ctg_error_classify(ctg_error *error, ctg_error_code code);

/** Each fills `error` and is false, for `return CTG_FAIL(error, "...")`. */
#define CTG_FAIL_AT(error, line, ...) (ctg_error_set(error, line, __VA_ARGS__), false)
#define CTG_FAIL(error, ...) CTG_FAIL_AT(error, 0, __VA_ARGS__)
#define CTG_FAIL_AS(error, code, ...)                                                              \
    (ctg_error_set(error, 0, __VA_ARGS__), ctg_error_classify(error, code), false)
#define CTG_NO_MEMORY(error) CTG_FAIL_AS(error, CTG_ERROR_MEMORY, "out of memory")

/** What a user should know about a result that was still given. All zeros is empty. */
typedef struct {
    char **messages;
    size_t count;
    size_t dropped; /**< Messages left out, past the first 100 or for lack of memory. */
} ctg_warnings;

/** Adds a message unless the same one is there. `warnings` may be NULL. */
CTG_API void ctg_warn(ctg_warnings *warnings, const char *format, ...) CTG_PRINTF(2, 3);

/** Frees the messages and leaves the list empty. */
CTG_API void ctg_warnings_clear(ctg_warnings *warnings);

#endif
