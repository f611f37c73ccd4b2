/* Written by scripts/training/abdominal.py, from the PhysioNet/CinC Challenge 2013,
 * the Abdominal and Direct Fetal ECG, Non-Invasive Fetal ECG and MIT-BIH Arrhythmia
 * Databases (PhysioNet), and OSET. */
#include "ecg/candidate_score.h"

const float ctg_sequence_weights[] = {
    -2.877f, 0.628f, 0.636f, 2.412f, 5.408f, 0.896f, 0.451f, 3.983f, 3.549f, 6.893f, 3.849f,
    0.471f,  3.693f, 4.502f, 5.263f, 0.366f, 2.268f, 5.877f, 4.179f, 3.223f, 0.336f, 5.848f};

const float ctg_beat_weights[] = {-0.964f, 0.025f, 0.233f, 2.279f,  5.683f, 5.532f, 0.966f,
                                  4.892f,  2.254f, 3.156f, 14.761f, 0.656f, 0.396f};
