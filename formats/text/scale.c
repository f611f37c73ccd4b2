#include "formats/text/scale.h"

#include <math.h>

#include "core/array.h"

static const double USUAL_BPM = 130, MAX_POSSIBLE_SHARE = 0.02;

/* A factor without a name is for the heart rates, or for every channel if there are none. */
static void scale_columns(ctg_sheet *sheet, const char *name, size_t length, double factor) {
    bool has_rates = false;
    for (size_t c = 0; c < sheet->column_count; c++)
        has_rates |= ctg_is_rate(sheet->columns[c].role);
    for (size_t c = 0; c < sheet->column_count; c++) {
        ctg_column *column = &sheet->columns[c];
        if (length > 0  ? ctg_column_is(column, name, length)
            : has_rates ? ctg_is_rate(column->role) || column->use == CTG_USE_RAW
                        : column->use == CTG_USE_VALUES) {
            column->scale = factor;
            sheet->has_scales = true;
        }
    }
}

bool ctg_set_scales(ctg_sheet *sheet, ctg_error *error) {
    for (const char *at = sheet->options->scale; at;) {
        size_t length = strcspn(at, ","), name = strcspn(at, ",=");
        size_t skip = name < length ? name + 1 : 0;
        double factor =
            ctg_cell_of(at + skip, length - skip, &(ctg_dialect){.decimal = '.'}).number;
        if (!(fabs(factor) >= 1e-12 && fabs(factor) <= 1e12))
            return CTG_FAIL(error, "`scale`: '%.*s' is no factor; give 0.01, or FHR=0.01,TOCO=0.5",
                            (int)length, at);
        bool had_scales = sheet->has_scales;
        sheet->has_scales = false;
        scale_columns(sheet, at, skip ? name : 0, factor);
        if (skip && !sheet->has_scales)
            return CTG_FAIL(error, "`scale`: there is no column '%.*s'", (int)name, at);
        sheet->has_scales |= had_scales;
        at = at[length] ? at + length + 1 : NULL;
    }
    if (sheet->has_scales)
        ctg_note_used(sheet->options, CTG_OPTION_SCALE);
    return true;
}

void ctg_warn_of_scale(const ctg_sheet *sheet, int column, const ctg_rate_tally *tally) {
    /* Counts of a quarter or a power of ten of 1 bpm, and beats a second. */
    static const double factors[] = {1e-3, 1e-2, 0.1, 0.25, 10, 60};
    if (tally->count == 0 || (double)tally->possible > MAX_POSSIBLE_SHARE * (double)tally->count)
        return;
    const ctg_column *of = &sheet->columns[column];
    double mean = tally->sum_of_others / (double)(tally->count - tally->possible);
    double written = of->scale != 0 ? mean / of->scale : mean, best = 1;
    for (size_t f = 0; f < CTG_COUNT(factors); f++)
        if (fabs(log(written * factors[f] / USUAL_BPM)) < fabs(log(written * best / USUAL_BPM)))
            best = factors[f];
    ctg_warn(&sheet->record->warnings,
             "%s rate in column '%s' is out of range for a heart; if %.6g means %.4g bpm, give "
             "`scale=%g`",
             tally->possible ? "nearly every" : "every", of->name, written, written * best, best);
}
