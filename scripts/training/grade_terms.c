/* Prints the terms of the grade for grade.py. Each line of input is "FROM-S TO-S FILE", and gets a
 * line of output: 1 if it has enough signal, and then the terms. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/morphology/grade.h"
#include "ctg/io.h"

static bool print_terms(const char *path, const ctg_analysis *analysis, ctg_error *error) {
    ctg_morphology_options options = ctg_morphology_defaults();
    ctg_morphology morphology;
    ctg_record *record = NULL;
    ctg_reader *reader = ctg_reader_open(path, NULL, error);
    if (reader)
        ctg_reader_next(reader, &record, error);
    bool done =
        record && ctg_derive_morphology(record, analysis, CTG_TRACE, &options, &morphology, error);
    if (done) {
        const ctg_fhr_morphology *fhr = &morphology.detail->fetuses[0];
        double terms[CTG_GRADE_TERMS];
        printf("%d", ctg_grade_terms(fhr, (ctg_span){0, fhr->count}, terms));
        for (size_t t = 0; t < CTG_GRADE_TERMS; t++)
            printf(" %.17g", terms[t]);
        putchar('\n');
        ctg_morphology_clear(&morphology);
    }
    ctg_reader_close(reader);
    return done;
}

int main(void) {
    char line[8192];
    while (fgets(line, sizeof line, stdin)) {
        ctg_analysis analysis = ctg_analysis_defaults();
        ctg_error error = {.message = "holds no record"};
        char *path = line;
        analysis.from_s = strtod(path, &path);
        analysis.to_s = strtod(path, &path);
        path += strspn(path, " ");
        path[strcspn(path, "\n")] = '\0';
        if (!print_terms(path, &analysis, &error)) {
            fprintf(stderr, "%s: %s\n", path, error.message);
            return 2;
        }
    }
    return 0;
}
