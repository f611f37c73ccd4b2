/* The form of the grade's model. */
#ifndef CTG_MORPHOLOGY_ADDITIVE_MODEL_H
#define CTG_MORPHOLOGY_ADDITIVE_MODEL_H

enum { CTG_GRADE_TERMS = 8 };

/** The score is the bias plus each term times its weight. No weight is negative. */
typedef struct {
    double bias, weights[CTG_GRADE_TERMS];
    double suspicious, pathological; /**< The least score of each. */
} ctg_grade_model;

#endif
