/* Vector instructions chosen when the program starts, so that one binary runs on any machine. */
#ifndef CTG_DSP_VECTOR_H
#define CTG_DSP_VECTOR_H

#include <stdint.h> /* Any header of the C library, for __GLIBC__. */

/**
 * Compiles a static function once for each instruction set. The compiler may not reorder sums, so
 * every copy gives the same bits; write a sum as a fixed number of independent lanes to have it
 * vectorised. Sanitizers start after the choice is made, so their builds have the plain copy alone.
 * So have clang's: version 14 gives the chooser of a static function a global name.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(CTG_SANITIZED)
#define CTG_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define CTG_VECTORISED
#endif

/* Each is one instruction, and `b` if either is NaN. fminf() and fmaxf() are calls. */
static inline float ctg_lesser(float a, float b) {
    return a < b ? a : b;
}

static inline float ctg_greater(float a, float b) {
    return a > b ? a : b;
}

#endif
