/* Warns of rates that may be misread: doubled or halved, or the mother's beside a second heart. */
#ifndef CTG_TRACKER_CAVEATS_H
#define CTG_TRACKER_CAVEATS_H

#include "sources/tracker/arbiter.h"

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
} ctg_caveats;

/** Takes the next row. */
void ctg_caveats_add(ctg_caveats *caveats, const ctg_ruling *ruling);

/** Gives the warnings that are still due. */
void ctg_caveats_finish(ctg_caveats *caveats);

#endif
