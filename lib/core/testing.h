/* What every unit test includes: cmocka, a comparison of doubles, and seeded random numbers. */
#ifndef CTG_CORE_TESTING_H
#define CTG_CORE_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/** Starts a test function, which has no use for cmocka's state. */
#define TEST(name) static void name(void **cmocka_state __attribute__((unused)))

/** Defines main() from a list of cmocka_unit_test() entries. */
#define RUN_TESTS(...)                                                                             \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

/** Fails unless the two are within `tolerance`. NaN is near nothing. */
#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/** As assert_true(), but static analysis knows that the test ends here on failure. */
#define require(condition) ((condition) ? (void)0 : stop_test(#condition, __FILE__, __LINE__))

static inline _Noreturn void stop_test(const char *text, const char *file, int line) {
    print_error("%s is false\n", text);
    _fail(file, line);
    abort();
}

static inline void check_near(double actual, double expected, double tolerance, const char *text,
                              const char *file, int line) {
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.12g, not %.12g within %g\n", text, actual, expected, tolerance);
    _fail(file, line);
}

/** Uniform in (0, 1). Advances `seed`. */
static inline double test_uniform(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*seed >> 12) + 0.5) / 4503599627370496.0;
}

/** Standard normal. Advances `seed`. */
static inline double test_normal(uint64_t *seed) {
    double radius = sqrt(-2 * log(test_uniform(seed)));
    return radius * cos(2 * M_PI * test_uniform(seed));
}

#endif
