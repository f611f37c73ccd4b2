#include "formats/stream/decimal.h"

#include <float.h>
#include <math.h>

const double ctg_powers_of_ten[CTG_MAX_PLACES + 1] = {1,    1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                      1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                      1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20};

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

/* Ten to a power is this times two to that power, which costs only a shift. */
static uint64_t power_of_five(int places) {
    return (uint64_t)(ctg_powers_of_ten[places] / (double)(1 << places));
}

bool ctg_decimal_digits(double size, int places, uint64_t *digits) {
    int exponent;
    uint64_t mantissa = (uint64_t)(frexp(size, &exponent) * (double)(1ULL << DBL_MANT_DIG));
    int shift = DBL_MANT_DIG - exponent - places;
    if (shift < 1)
        return false;
    wide product = (wide)mantissa * power_of_five(places);
    wide is_odd = product >> shift & 1, half = (wide)1 << (shift - 1);
    *digits = (uint64_t)((product + half - 1 + is_odd) >> shift);
    return true;
}

bool ctg_decimal_value(uint64_t digits, int places, double *value) {
    if (digits == 0)
        return false;
    /* The quotient gets 62 or 63 bits. Its last then only has to say whether anything is left. */
    uint64_t divisor = power_of_five(places);
    int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    if (shift < 0)
        return false;
    wide dividend = (wide)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    quotient |= (wide)quotient * divisor != dividend;
    *value = ldexp((double)(int64_t)quotient, -shift - places);
    return true;
}
#else
bool ctg_decimal_digits(double size, int places, uint64_t *digits) {
    (void)size, (void)places, (void)digits;
    return false;
}

bool ctg_decimal_value(uint64_t digits, int places, double *value) {
    (void)digits, (void)places, (void)value;
    return false;
}
#endif
