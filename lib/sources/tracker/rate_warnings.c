#include "sources/tracker/rate_warnings.h"

/* Two hearts must be heard for this many rows, as a chance rhythm may pass for one briefly. */
enum { TWO_HEART_ROWS = 20, LIVE_DOUBLED_ROWS = 8 };

static void count_row(ctg_doubtful_rows *rows, int64_t row, double bpm, double other_bpm) {
    if (isnan(other_bpm))
        return;
    if (rows->count++ == 0)
        rows->first_row = row;
    rows->slower_sum += fmin(bpm, other_bpm);
    rows->faster_sum += fmax(bpm, other_bpm);
}

static void report(const ctg_rate_warnings *pending, ctg_doubtful_rows *rows, int64_t least,
                   const char *subject, const char *conjunction, const char *consequence) {
    if (rows->is_reported || rows->count < least)
        return;
    rows->is_reported = true;
    double count = (double)rows->count;
    ctg_warn(pending->warnings, "%s about %.0f %s %.0f bpm for %g s, first at %g s; %s", subject,
             rows->slower_sum / count, conjunction, rows->faster_sum / count, count / CTG_TRACE_HZ,
             pending->origin_s + (double)rows->first_row / CTG_TRACE_HZ, consequence);
}

static void report_all(ctg_rate_warnings *pending, int64_t least_doubled) {
    report(pending, &pending->doubled, least_doubled, "the rate is either", "or",
           "the sound fits both, so such rows are artefact; if you know, rule out the other with "
           "`min-bpm` or `max-bpm`");
    report(pending, &pending->shared, TWO_HEART_ROWS, "two hearts are detected, at", "and",
           "the rate that is given may be the mother's, so check the maternal pulse");
}

void ctg_rate_warnings_add(ctg_rate_warnings *pending, const ctg_classified_row *classified) {
    count_row(&pending->doubled, pending->rows, classified->row.raw_bpm, classified->other_bpm);
    count_row(&pending->shared, pending->rows, classified->row.fhr_bpm,
              classified->second_heart_bpm);
    pending->rows++;
    if (pending->is_live)
        report_all(pending, LIVE_DOUBLED_ROWS);
}

void ctg_rate_warnings_finish(ctg_rate_warnings *pending) {
    report_all(pending, 1);
}
