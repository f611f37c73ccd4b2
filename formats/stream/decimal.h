/* Exact steps between doubles and decimals of up to 19 digits. printf() and strtod() give the same
 * answers, several times more slowly. Without 128-bit integers these decline everything. */
#ifndef CTG_FORMATS_STREAM_DECIMAL_H
#define CTG_FORMATS_STREAM_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

#define CTG_MAX_PLACES 20

/** An integer below this, and each power of ten here, is exact as a double. */
#define CTG_EXACT_INTEGER 1e15
extern const double ctg_powers_of_ten[CTG_MAX_PLACES + 1];

/** Rounds `size` * 10^`places`, which must be from 10^15 to 10^19, with ties to even. */
bool ctg_decimal_digits(double size, int places, uint64_t *digits);

/** Gives the double nearest to `digits` / 10^`places`; `places` is at most 19. */
bool ctg_decimal_value(uint64_t digits, int places, double *value);

#endif
