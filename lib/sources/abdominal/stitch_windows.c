#include "sources/abdominal/stitch_windows.h"

#include <math.h>
#include <string.h>

#include "sources/abdominal/lead_buffer.h"

static const double SAME_BEAT_S = 0.03;
static const double REFRACTORY_S = 0.15;
static const double SHIFT_MEMORY_S = 20;

/* The index of the beat at `time_s`, or -1. */
static int find_beat(const ctg_beat_sequence *sequence, double time_s) {
    int near = ctg_first_beat_from(sequence, (time_s - SAME_BEAT_S) * CTG_WORKING_HZ);
    bool is_there = near < sequence->count &&
                    sequence->items[near].at < (time_s + SAME_BEAT_S) * CTG_WORKING_HZ;
    return is_there ? near : -1;
}

/* Each window marks its own point of the QRS complex. A step would read as variability. */
static double shift_to_given_s(const ctg_stitcher *stitcher, const ctg_beat_sequence *sequence,
                               double start_s) {
    double shifts_s[CTG_STITCH_MEMORY];
    int count = 0;
    for (int g = 0; g < stitcher->given; g++) {
        int same = find_beat(sequence, stitcher->given_s[g] - start_s);
        if (same >= 0)
            shifts_s[count++] =
                stitcher->given_s[g] - start_s - sequence->items[same].at / CTG_WORKING_HZ;
    }
    return ctg_quantile_or_zero(shifts_s, count, 0.5);
}

int ctg_stitch_window(ctg_stitcher *stitcher, const ctg_beat_sequence *sequence, double start_s,
                      double from_s, double to_s, ctg_beat *beats, int *first) {
    double shift_s = shift_to_given_s(stitcher, sequence, start_s),
           earliest_s = from_s - CTG_STITCH_SLACK_S;
    int last = -1, count = 0;
    if (stitcher->given > 0) {
        last = find_beat(sequence, stitcher->given_s[0] - start_s);
        earliest_s = fmax(earliest_s, stitcher->given_s[0] + REFRACTORY_S);
    }
    *first = ctg_first_beat_from(sequence, (earliest_s - shift_s - start_s) * CTG_WORKING_HZ);
    for (int i = *first; i < sequence->count; last = i++) {
        const ctg_qrs *detection = &sequence->items[i];
        double time_s = start_s + detection->at / CTG_WORKING_HZ;
        time_s += shift_s * exp(-fmax(time_s - from_s, 0) / SHIFT_MEMORY_S);
        if (time_s >= to_s)
            break;
        bool follows = detection->follows && i > 0 && last == i - 1;
        beats[count++] = (ctg_beat){time_s, follows ? 1000 * (time_s - stitcher->given_s[0]) : NAN,
                                    detection->quality, 0};
        memmove(stitcher->given_s + 1, stitcher->given_s, (CTG_STITCH_MEMORY - 1) * sizeof(double));
        stitcher->given_s[0] = time_s;
        stitcher->given = ctg_min_int(stitcher->given + 1, CTG_STITCH_MEMORY);
    }
    return count;
}
