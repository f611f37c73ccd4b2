#include "core/parallel.h"

#include "core/testing.h"

static void count_visit(void *context, size_t index) {
    ((int *)context)[index]++;
}

TEST(each_task_runs_once_on_any_number_of_threads) {
    enum { MOST = 300 };
    for (int threads = 1; threads < 200; threads *= 3)
        for (size_t count = 0; count < MOST; count = 4 * count + 1) {
            int visits[MOST] = {0};
            ctg_parallel_for(count, threads, count_visit, visits);
            for (size_t i = 0; i < MOST; i++)
                assert_int_equal(visits[i], i < count);
        }
}

RUN_TESTS(cmocka_unit_test(each_task_runs_once_on_any_number_of_threads))
