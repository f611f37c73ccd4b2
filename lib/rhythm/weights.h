/* The trained network that scores premature beats. */
#ifndef CTG_RHYTHM_WEIGHTS_H
#define CTG_RHYTHM_WEIGHTS_H

enum { CTG_RHYTHM_INPUTS = 32, CTG_RHYTHM_FIRST = 32, CTG_RHYTHM_SECOND = 16 };

/** Each layer's weights have a row for each of its inputs. */
typedef struct {
    float first[CTG_RHYTHM_INPUTS * CTG_RHYTHM_FIRST], first_bias[CTG_RHYTHM_FIRST];
    float second[CTG_RHYTHM_FIRST * CTG_RHYTHM_SECOND], second_bias[CTG_RHYTHM_SECOND];
    float last[CTG_RHYTHM_SECOND], last_bias[1];
} ctg_rhythm_weights;

extern const ctg_rhythm_weights ctg_trained_rhythm;

#endif
