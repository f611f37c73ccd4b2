/* --scale, and the warning that calls for it. */
#ifndef CTG_FORMATS_TEXT_SCALE_H
#define CTG_FORMATS_TEXT_SCALE_H

#include "formats/text/sheet.h"

/** Gives the columns their factors. Fails if the option is not well formed. */
bool ctg_set_scales(ctg_sheet *sheet, ctg_error *error);

/** The values above 0 in a column of heart rates. All zeros is empty. */
typedef struct {
    size_t count, possible;
    double sum_of_others;
} ctg_rate_tally;

static inline void ctg_tally_rate(ctg_rate_tally *tally, double bpm) {
    enum { MIN_BPM = 20, MAX_BPM = 300 };
    tally->count += bpm > 0;
    if (bpm >= MIN_BPM && bpm <= MAX_BPM)
        tally->possible++;
    else if (bpm > 0)
        tally->sum_of_others += bpm;
}

/** Warns if next to none of them could be a heart's, and names the factor that would mend it. */
void ctg_warn_of_scale(const ctg_sheet *sheet, int column, const ctg_rate_tally *tally);

#endif
