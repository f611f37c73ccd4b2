#include "ecg/train.h"

#include <math.h>
#include <string.h>

#include "ecg/strip.h"

static const double LONG_INTERVAL = 1.45; /* Over the usual one. */

float ctg_usual_interval(const ctg_train *train, int index, int reach) {
    float intervals[CTG_MAX_PULSES];
    int count = 0;
    for (int i = ctg_max_int(index - reach, 1); i <= index + reach && i < train->count; i++)
        if (train->items[i].follows)
            intervals[count++] = (float)(train->items[i].at - train->items[i - 1].at);
    return ctg_float_quantile(intervals, count, 0.5);
}

int ctg_first_pulse_from(const ctg_train *train, double at) {
    int low = 0, high = train->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (train->items[middle].at < at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

float ctg_shared_pulses(const ctg_train *train, const ctg_train *other, double tolerance) {
    int shared = 0;
    for (int i = 0; i < train->count; i++) {
        int near = ctg_first_pulse_from(other, train->items[i].at - tolerance);
        shared += near < other->count && other->items[near].at <= train->items[i].at + tolerance;
    }
    return (float)shared / (float)ctg_max_int(train->count, 1);
}

bool ctg_is_long_interval(const ctg_train *train, int index) {
    return train->items[index].at - train->items[index - 1].at >
           LONG_INTERVAL * ctg_usual_interval(train, index, CTG_NEARBY_BEATS);
}

bool ctg_is_beat_due(const ctg_train *train, double at, double reach) {
    int next = ctg_first_pulse_from(train, at);
    if (next == 0 || next == train->count || !train->items[next].follows ||
        !ctg_is_long_interval(train, next))
        return false;
    double from = train->items[next - 1].at, interval = train->items[next].at - from;
    double steps = fmax(round(interval / ctg_usual_interval(train, next, CTG_NEARBY_BEATS)), 2);
    double step = fmin(fmax(round((at - from) / interval * steps), 1), steps - 1);
    return fabs(from + interval * step / steps - at) < reach;
}

void ctg_insert_pulse(ctg_train *train, ctg_pulse pulse) {
    if (train->count == CTG_MAX_PULSES)
        return;
    int place = ctg_first_pulse_from(train, pulse.at);
    memmove(&train->items[place + 1], &train->items[place],
            (size_t)(train->count - place) * sizeof pulse);
    train->items[place] = pulse;
    train->count++;
}
