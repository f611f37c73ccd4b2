#include "formats/text/results.h"

#include "core/array.h"

/* Two columns that each table has, whatever the options. */
static const struct {
    const char *columns[2], *name;
} results[] = {
    {{"hrv_lost_pct", "hrv_mean_bpm"}, "a table of features"},
    {{"lost_pct", "mean_bpm"}, "a summary"},           /* ctg-fhr, ctg-hrv */
    {{"lost_pct", "accelerations"}, "a summary"},      /* ctg-events */
    {{"signal_s", "rhythm"}, "a summary"},             /* ctg-arrhythmia */
    {{"signal_s", "movements_per_hour"}, "a summary"}, /* ctg-movement */
    {{"accelerated", "rest_fhr_bpm"}, "a table of responses"},
    {{"frequency_hz", "ms2_per_hz"}, "a spectrum"},
    {{"ccc", "pearson_r"}, "a comparison"},
    {{"n_reference", "n_test"}, "a comparison"},
    {{"rate_hz", "samples"}, "a list of channels"},
    {{"path", "signals"}, "an index"},
};

static bool has_column(const ctg_sheet *sheet, const char *name) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (strcmp(sheet->columns[c].name, name) == 0)
            return true;
    return false;
}

const char *ctg_results_name(const ctg_sheet *sheet) {
    for (size_t c = 0; c < sheet->column_count; c++)
        if (sheet->columns[c].use == CTG_USE_TIME)
            return NULL;
    /* The measures of events may have any names. */
    if (has_column(sheet, "kind") && has_column(sheet, "type"))
        return NULL;
    for (size_t r = 0; r < CTG_COUNT(results); r++)
        if (has_column(sheet, results[r].columns[0]) && has_column(sheet, results[r].columns[1]))
            return results[r].name;
    return NULL;
}
