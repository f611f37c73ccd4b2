#include "sources/abdominal/beat_sequence.h"

#include <math.h>
#include <string.h>

#include "sources/abdominal/lead_buffer.h"

static const double LONG_INTERVAL = 1.45; /* Over the usual one. */
static const float MOST_SUPPORT = 8;      /* That one beat adds to a mean. */

float ctg_usual_interval(const ctg_beat_sequence *sequence, int index, int reach) {
    double intervals[CTG_MAX_DETECTIONS];
    int count = 0;
    for (int i = ctg_max_int(index - reach, 1); i <= index + reach && i < sequence->count; i++)
        if (sequence->items[i].follows)
            intervals[count++] = sequence->items[i].at - sequence->items[i - 1].at;
    return ctg_quantile_or_zero(intervals, count, 0.5);
}

int ctg_first_beat_from(const ctg_beat_sequence *sequence, double at) {
    int low = 0, high = sequence->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (sequence->items[middle].at < at)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

float ctg_shared_beats(const ctg_beat_sequence *sequence, const ctg_beat_sequence *other,
                       double tolerance) {
    int shared = 0;
    for (int i = 0; i < sequence->count; i++) {
        int near = ctg_first_beat_from(other, sequence->items[i].at - tolerance);
        shared += near < other->count && other->items[near].at <= sequence->items[i].at + tolerance;
    }
    return (float)shared / (float)ctg_max_int(sequence->count, 1);
}

bool ctg_is_long_interval(const ctg_beat_sequence *sequence, int index) {
    return sequence->items[index].at - sequence->items[index - 1].at >
           LONG_INTERVAL * ctg_usual_interval(sequence, index, CTG_NEARBY_BEATS);
}

bool ctg_is_beat_due(const ctg_beat_sequence *sequence, double at, double reach) {
    int next = ctg_first_beat_from(sequence, at);
    if (next == 0 || next == sequence->count || !sequence->items[next].follows ||
        !ctg_is_long_interval(sequence, next))
        return false;
    double from = sequence->items[next - 1].at, interval = sequence->items[next].at - from;
    double steps = fmax(round(interval / ctg_usual_interval(sequence, next, CTG_NEARBY_BEATS)), 2);
    double step = fmin(fmax(round((at - from) / interval * steps), 1), steps - 1);
    return fabs(from + interval * step / steps - at) < reach;
}

void ctg_insert_beat(ctg_beat_sequence *sequence, ctg_qrs detection) {
    if (sequence->count == CTG_MAX_DETECTIONS)
        return;
    int place = ctg_first_beat_from(sequence, detection.at);
    memmove(&sequence->items[place + 1], &sequence->items[place],
            (size_t)(sequence->count - place) * sizeof detection);
    sequence->items[place] = detection;
    sequence->count++;
}

float ctg_mean_support(const ctg_beat_sequence *sequence, int first, int last) {
    float sum = 0;
    first = ctg_max_int(first, 0);
    last = ctg_min_int(last, sequence->count - 1);
    for (int i = first; i <= last; i++)
        sum += fminf(sequence->items[i].support, MOST_SUPPORT);
    return sum / (float)ctg_max_int(last - first + 1, 1);
}

void ctg_drop_unlikely_beats(ctg_beat_sequence *sequence) {
    int kept = 0;
    bool has_last = false;
    for (int i = 0; i < sequence->count; i++) {
        ctg_qrs beat = sequence->items[i];
        beat.follows &= has_last;
        has_last = beat.quality >= 0.5f;
        if (has_last)
            sequence->items[kept++] = beat;
    }
    sequence->count = kept;
}

float ctg_covered_samples(const ctg_beat_sequence *sequence, double from, double to) {
    double sum = 0;
    for (int i = 1; i < sequence->count; i++) {
        const ctg_qrs *beat = &sequence->items[i];
        if (beat->follows)
            sum += fmax(fmin(beat->at, to) - fmax(beat[-1].at, from), 0);
    }
    return (float)sum;
}
