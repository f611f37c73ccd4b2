/* Warns of rates that may be misread: doubled or halved, or the mother's beside a second heart. */
#ifndef CTG_TRACKER_RATE_WARNINGS_H
#define CTG_TRACKER_RATE_WARNINGS_H

#include "sources/tracker/heart_classifier.h"

/** Rows that could be read at either of two rates. */
typedef struct {
    int64_t count, first_row;
    double slower_sum, faster_sum; /**< Of the rates, in bpm. */
    bool is_reported;
} ctg_doubtful_rows;

/** Start with the first three members set, and zeros. */
typedef struct {
    ctg_warnings *warnings;
    double origin_s;
    bool is_live; /**< A stream has no end, so it is warned of as soon as there is enough. */
    int64_t rows;
    ctg_doubtful_rows doubled, shared;
} ctg_rate_warnings;

/** Takes the next row. */
void ctg_rate_warnings_add(ctg_rate_warnings *pending, const ctg_classified_row *classified);

/** Gives the warnings that are still due. */
void ctg_rate_warnings_finish(ctg_rate_warnings *pending);

#endif
