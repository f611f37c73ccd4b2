#include "ecg/seam.h"

#include <math.h>
#include <string.h>

#include "ecg/strip.h"

static const double SAME_BEAT_S = 0.03;
static const double REFRACTORY_S = 0.15;
static const double SHIFT_MEMORY_S = 20;

/* The index of the beat at `time_s`, or -1. */
static int find_beat(const ctg_train *train, double time_s) {
    int near = ctg_first_pulse_from(train, (time_s - SAME_BEAT_S) * CTG_STRIP_HZ);
    bool is_there =
        near < train->count && train->items[near].at < (time_s + SAME_BEAT_S) * CTG_STRIP_HZ;
    return is_there ? near : -1;
}

/* Each window marks its own point of the QRS complex. A step would read as variability. */
static double shift_to_given_s(const ctg_seam *seam, const ctg_train *train, double start_s) {
    float shifts_s[CTG_SEAM_MEMORY];
    int count = 0;
    for (int g = 0; g < seam->given; g++) {
        int same = find_beat(train, seam->given_s[g] - start_s);
        if (same >= 0)
            shifts_s[count++] =
                (float)(seam->given_s[g] - start_s - train->items[same].at / CTG_STRIP_HZ);
    }
    return ctg_float_quantile(shifts_s, count, 0.5);
}

int ctg_seam_join(ctg_seam *seam, const ctg_train *train, double start_s, double from_s,
                  double to_s, ctg_beat *beats, int *first) {
    double shift_s = shift_to_given_s(seam, train, start_s), earliest_s = from_s - CTG_SEAM_SLACK_S;
    int last = -1, count = 0;
    if (seam->given > 0) {
        last = find_beat(train, seam->given_s[0] - start_s);
        earliest_s = fmax(earliest_s, seam->given_s[0] + REFRACTORY_S);
    }
    *first = ctg_first_pulse_from(train, (earliest_s - shift_s - start_s) * CTG_STRIP_HZ);
    for (int i = *first; i < train->count; last = i++) {
        const ctg_pulse *pulse = &train->items[i];
        double time_s = start_s + pulse->at / CTG_STRIP_HZ;
        time_s += shift_s * exp(-fmax(time_s - from_s, 0) / SHIFT_MEMORY_S);
        if (time_s >= to_s)
            break;
        bool follows = pulse->follows && i > 0 && last == i - 1;
        beats[count++] = (ctg_beat){time_s, follows ? 1000 * (time_s - seam->given_s[0]) : NAN,
                                    pulse->quality, 0};
        memmove(seam->given_s + 1, seam->given_s, (CTG_SEAM_MEMORY - 1) * sizeof(double));
        seam->given_s[0] = time_s;
        seam->given = ctg_min_int(seam->given + 1, CTG_SEAM_MEMORY);
    }
    return count;
}
