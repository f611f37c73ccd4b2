/* Test results as JUnit XML, which CI servers show. */
#ifndef CTG_FORMATS_TABLES_JUNIT_H
#define CTG_FORMATS_TABLES_JUNIT_H

#include <stdio.h>

typedef enum { CTG_PASSED, CTG_FAILED, CTG_NOT_RUN } ctg_outcome;

typedef struct {
    char *subject; /**< What was checked. */
    char *check;
    char *message; /**< What was found. */
    ctg_outcome outcome;
} ctg_junit_case;

/** Writes one suite, with no times, so that runs compare equal. A failure shows in ferror(). */
void ctg_write_junit(FILE *file, const char *suite, const ctg_junit_case *verdicts, size_t count);

#endif
