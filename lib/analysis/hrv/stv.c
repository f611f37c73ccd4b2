/* Short- and long-term variation, minute by minute, after Dawes and Redman. The limit of three
 * medians is the one that reproduces the output of STVcalc (Wolf and others 2019). */
#include "analysis/hrv/epochs.h"

#include <math.h>

#include "core/array.h"
#include "dsp/stats.h"

enum { HALF_MINUTE = CTG_EPOCHS_A_MINUTE / 2, EPISODE_MINUTES = 6, MIN_EPISODE_MINUTES = 5 };
enum { MIN_RELIABLE_MINUTES = 10 };
static const double MAX_STV_MEDIANS = 3, MAX_STV_MEANS = 4, HIGH_VARIATION_MS = 31;

/* Each is NaN if the minute does not count for it. */
typedef struct {
    double stv_ms, range_ms;
} minute;

static ctg_epoch epoch_at(const ctg_epochs *epochs, double index) {
    if (index >= 0 && index < (double)epochs->count)
        return epochs->items[(size_t)index];
    return (ctg_epoch){NAN, NAN, CTG_EPOCH_DROPPED};
}

static minute measure_minute(const ctg_epochs *epochs, double first) {
    double steps_ms = 0, above_ms = 0, below_ms = 0, last_ms = NAN;
    int valid = 0, pairs = 0;
    bool decelerates = false;
    for (int i = 0; i < CTG_EPOCHS_A_MINUTE; i++) {
        ctg_epoch epoch = epoch_at(epochs, first + i);
        decelerates |= epoch.state == CTG_EPOCH_DECELERATING;
        double ms = epoch.state == CTG_EPOCH_VALID ? epoch.ms : NAN;
        if (!isnan(ms - last_ms)) {
            steps_ms += fabs(ms - last_ms);
            pairs++;
        }
        valid += !isnan(ms);
        above_ms = fmax(above_ms, ms - epoch.baseline_ms);
        below_ms = fmax(below_ms, epoch.baseline_ms - ms);
        last_ms = ms;
    }
    return (minute){pairs >= HALF_MINUTE && !decelerates ? steps_ms / pairs : NAN,
                    valid > HALF_MINUTE ? above_ms + below_ms : NAN};
}

/* Flat minutes are left out, or many of them would put the limit below every other minute. */
static double stv_limit_ms(const minute *minutes, size_t count, ctg_stv_limit limit,
                           double *buffer) {
    size_t varying = 0;
    for (size_t m = 0; m < count; m++)
        if (minutes[m].stv_ms > CTG_RESOLUTION_MS)
            buffer[varying++] = minutes[m].stv_ms;
    if (varying == 0)
        return INFINITY;
    return limit == CTG_STV_LIMIT_MEAN ? MAX_STV_MEANS * ctg_mean(buffer, varying)
                                       : MAX_STV_MEDIANS * ctg_median(buffer, varying);
}

static bool average_stv(const minute *minutes, size_t count, ctg_stv_limit limit,
                        ctg_hrv_result *result, ctg_error *error) {
    double *kept_ms = ctg_allocate(count, sizeof *kept_ms, error);
    if (!kept_ms)
        return false;
    double limit_ms = stv_limit_ms(minutes, count, limit, kept_ms);
    size_t kept = 0;
    for (size_t m = 0; m < count; m++)
        if (minutes[m].stv_ms <= limit_ms)
            kept_ms[kept++] = minutes[m].stv_ms;
    result->stv_minutes = (double)kept;
    result->stv_ms = ctg_mean(kept_ms, kept);
    free(kept_ms);
    return true;
}

/* A minute in episodes of both kinds belongs to the later one. */
static void count_episodes(const minute *minutes, size_t count, ctg_hrv_result *result) {
    double high = 0, low = 0, *episode = NULL;
    size_t episode_end = 0;
    for (size_t m = 0; m < count; m++) {
        int high_count = 0, low_count = 0;
        for (size_t i = 0; i < EPISODE_MINUTES && m + EPISODE_MINUTES <= count; i++) {
            high_count += minutes[m + i].range_ms > HIGH_VARIATION_MS;
            low_count += minutes[m + i].range_ms <= HIGH_VARIATION_MS;
        }
        if (high_count >= MIN_EPISODE_MINUTES || low_count >= MIN_EPISODE_MINUTES) {
            episode = high_count >= MIN_EPISODE_MINUTES ? &high : &low;
            episode_end = m + EPISODE_MINUTES;
        }
        if (episode && m < episode_end)
            ++*episode;
    }
    result->high_variation_minutes = high;
    result->low_variation_minutes = low;
}

static void summarise_ranges(const minute *minutes, size_t count, ctg_hrv_result *result,
                             ctg_warnings *warnings) {
    double sum_ms = 0, used = 0;
    for (size_t m = 0; m < count; m++) {
        if (!isnan(minutes[m].range_ms)) {
            sum_ms += minutes[m].range_ms;
            used++;
        }
    }
    if (used > 0)
        result->ltv_ms = sum_ms / used;
    else
        ctg_warn(warnings, "no LTV: it needs a whole minute with over half its epochs valid");
    if (count >= EPISODE_MINUTES && used >= MIN_EPISODE_MINUTES)
        count_episodes(minutes, count, result);
    else
        ctg_warn(warnings, "no minutes of high or low variation: they need %d minutes, %d valid",
                 EPISODE_MINUTES, MIN_EPISODE_MINUTES);
}

bool ctg_measure_stv(const ctg_epochs *epochs, ctg_stv_limit limit, ctg_hrv_result *result,
                     ctg_warnings *warnings, ctg_error *error) {
    /* A span has the epochs whose middles lie in it, so any 60 s has sixteen. */
    double first = ceil((result->start_s - epochs->start_s) / CTG_EPOCH_S - 0.5);
    double end = ceil((result->end_s - epochs->start_s) / CTG_EPOCH_S - 0.5);
    /* Minutes far outside the record change nothing. */
    const double margin = EPISODE_MINUTES * CTG_EPOCHS_A_MINUTE;
    first = fmax(first, fmod(first, CTG_EPOCHS_A_MINUTE) - margin - CTG_EPOCHS_A_MINUTE);
    end = fmin(end, (double)epochs->count + margin);
    size_t count = (size_t)fmax((end - first) / CTG_EPOCHS_A_MINUTE, 0);
    minute *minutes = ctg_allocate(count, sizeof *minutes, error);
    if (!minutes)
        return false;
    for (size_t m = 0; m < count; m++)
        minutes[m] = measure_minute(epochs, first + (double)(m * CTG_EPOCHS_A_MINUTE));

    bool done = average_stv(minutes, count, limit, result, error);
    if (result->stv_minutes == 0)
        ctg_warn(warnings, "no STV: it needs a whole minute, half of it valid and none of it in a "
                           "deceleration");
    else if (result->stv_minutes < MIN_RELIABLE_MINUTES)
        ctg_warn(warnings, "STV rests on under %d minutes, too few for its published limits",
                 MIN_RELIABLE_MINUTES);
    summarise_ranges(minutes, count, result, warnings);
    free(minutes);
    return done;
}
