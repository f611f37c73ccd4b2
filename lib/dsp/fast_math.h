/* Logarithm and exponential in plain arithmetic, so that a loop over them is vectorised. */
#ifndef CTG_DSP_FAST_MATH_H
#define CTG_DSP_FAST_MATH_H

#include <stdint.h>
#include <string.h>

#define CTG_LN2 0.69314718F

/** The natural logarithm of a positive, normal number, to about 1e-5. */
static inline float ctg_fast_log(float value) {
    /* The mantissa is brought between the roots of 1/2 and 2, where the series of artanh is short.
     */
    const int32_t root_half = 0x3f3504f3;
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    int32_t exponent = (bits - root_half) >> 23;
    bits -= exponent * (1 << 23);
    memcpy(&value, &bits, sizeof value);
    float x = (value - 1) / (value + 1), square = x * x;
    return (float)exponent * CTG_LN2 + x * (2 + square * (2.0F / 3 + square * 0.41F));
}

/** The exponential of a number from -87 to 88, to about one part in 1e5. */
static inline float ctg_fast_exp(float value) {
    int32_t biased = (int32_t)(value / CTG_LN2 + 127.5F), bits = biased * (1 << 23);
    float x = value - (float)(biased - 127) * CTG_LN2, power;
    memcpy(&power, &bits, sizeof power);
    return power * (1 + x * (1 + x * (0.5F + x * (1.0F / 6 + x * (1.0F / 24 + x / 120)))));
}

#endif
