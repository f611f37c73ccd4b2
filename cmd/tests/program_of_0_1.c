/* The example of libctg(3) in release 0.1.0, which must go on working as it is. */
#include <ctg/hrv.h>
#include <math.h>
#include <stdio.h>

int main(void) {
    ctg_record record = {.kinds = CTG_BEATS};
    ctg_error error;
    bool ok = true;
    for (double time_s, last_s = NAN; ok && scanf("%lf", &time_s) == 1; last_s = time_s) {
        ctg_beat beat = {.time_s = time_s, .rr_ms = 1000 * (time_s - last_s), .quality = NAN};
        ok = ctg_beats_append(&record.beats, beat, &error);
    }
    if (ok && !feof(stdin))
        ok = CTG_FAIL(&error, "expected a time in seconds");

    ctg_hrv_options options = ctg_hrv_defaults(CTG_FETAL);
    options.measures = CTG_HRV_TIME;
    ctg_hrv *hrv = ok ? ctg_hrv_new(&record, &options, &record.warnings, &error) : NULL;
    ctg_hrv_result result;
    ok = hrv && ctg_hrv_measure(hrv, -INFINITY, INFINITY, &result, &error);
    if (ok)
        printf("%.1f bpm, RMSSD %.1f ms\n", result.mean_bpm, result.rmssd_ms);
    else
        fprintf(stderr, "%s\n", error.message);
    for (size_t i = 0; i < record.warnings.count; i++)
        fprintf(stderr, "warning: %s\n", record.warnings.messages[i]);
    ctg_hrv_free(hrv);
    ctg_record_clear(&record);
    return ok ? 0 : 2;
}
