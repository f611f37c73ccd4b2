/*
 * Runs the library's own search and features for abdominal.py. They are two steps, so that the
 * features can change without the slow search being run again.
 *
 * abdominal_candidates LEADS LENGTH: reads that many leads of floats at 500 Hz, end to end, and
 * writes every candidate as it lies in memory.
 * abdominal_candidates: reads those, and prints a line of JSON for each.
 */
#include <stdio.h>
#include <stdlib.h>

#include "sources/abdominal/candidate_score.h"
#include "sources/abdominal/fetal_qrs.h"
#include "sources/abdominal/preprocessing.h"

static bool search(int lead_count, int length) {
    ctg_lead_buffer buffer = {0}, present = {0};
    ctg_qrs_leads leads = {0};
    ctg_candidates found = {.is_exhaustive = true};
    ctg_error error;
    bool done =
        lead_count > 0 && length > 0 && ctg_buffer_init(&buffer, lead_count, length, &error);
    for (int c = 0; done && c < lead_count; c++)
        done = fread(ctg_buffer_lead(&buffer, c), sizeof(float), (size_t)length, stdin) ==
               (size_t)length;
    done = done && ctg_preprocess_leads(&buffer, &present, &error) &&
           ctg_qrs_leads_init(&leads, &buffer, &present, ctg_interval_prior(30, 240), &error) &&
           ctg_search_candidates(&leads, &found, &error) &&
           fwrite(found.items, sizeof *found.items, found.count, stdout) == found.count;
    ctg_candidates_clear(&found);
    ctg_buffer_clear(&leads.band);
    ctg_buffer_clear(&present);
    ctg_buffer_clear(&buffer);
    return done;
}

static void print_list(const float *values, int count) {
    for (int i = 0; i < count; i++)
        printf(",%.5g", values[i]);
}

/* [is of a subset, bpm, [features], [[time in s, features], ...]] */
static void describe(const ctg_candidate *candidate) {
    const ctg_beat_sequence *fetus = &candidate->fetus;
    float features[CTG_SEQUENCE_FEATURES], of_beats[CTG_MAX_DETECTIONS][CTG_BEAT_FEATURES];
    ctg_sequence_features(candidate, features);
    ctg_beat_features(fetus, of_beats);
    printf("[%d,%g,[%g", candidate->is_of_subset, candidate->fetal.bpm, features[0]);
    print_list(features + 1, CTG_SEQUENCE_FEATURES - 1);
    printf("],[");
    for (int i = 0; i < fetus->count; i++) {
        printf("%s[%.4f", i ? "," : "", fetus->items[i].at / CTG_WORKING_HZ);
        print_list(of_beats[i], CTG_BEAT_FEATURES);
        printf("]");
    }
    printf("]]\n");
}

int main(int argc, char **argv) {
    if (argc == 3)
        return search((int)strtol(argv[1], NULL, 10), (int)strtol(argv[2], NULL, 10)) ? 0 : 2;
    ctg_candidate candidate;
    while (fread(&candidate, sizeof candidate, 1, stdin) == 1)
        describe(&candidate);
    return 0;
}
