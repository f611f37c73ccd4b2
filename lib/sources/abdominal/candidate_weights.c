/* Written by scripts/training/abdominal.py, from the PhysioNet/CinC Challenge 2013,
 * the Abdominal and Direct Fetal ECG, Non-Invasive Fetal ECG and MIT-BIH Arrhythmia
 * Databases (PhysioNet), and OSET. */
#include "sources/abdominal/candidate_score.h"

const float ctg_sequence_weights[] = {
    -2.414f, 0.629f, 0.645f, 2.518f, 5.099f, 1.187f, 0.496f, 3.776f, 3.669f, 6.825f, 4.052f,
    2.140f,  3.792f, 4.245f, 6.854f, 0.318f, 2.225f, 6.105f, 4.361f, 3.513f, 0.572f, 5.675f};

const float ctg_beat_weights[] = {-0.852f, 0.015f, 0.245f, 2.240f,  5.565f, 5.504f, 0.983f,
                                  4.732f,  2.445f, 3.165f, 15.523f, 0.678f, 0.431f};
