#include "models/network.h"

#include "core/testing.h"

TEST(two_rectifiers_give_the_distance_between_two_inputs) {
    const float weights[] = {0, 0, 4, -4, -4, 4, /* Then the output: */ 2, 4, 4};
    const ctg_network network = {weights, 4, 2, {2, 1}};
    assert_near(ctg_network_run(&network, (float[]){5, 2}), 3.5, 0);
    assert_near(ctg_network_run(&network, (float[]){-1, 6}), 7.5, 0);
}

/* Unit u holds x - u, so at x = n the n units add up to 1 + 2 + ... + n. */
TEST(every_width_of_layer_uses_all_its_units) {
    for (size_t n = 2; n <= CTG_NETWORK_MAX_UNITS; n++) {
        float weights[3 * CTG_NETWORK_MAX_UNITS + 1] = {0};
        for (size_t u = 0; u < n; u++) {
            weights[u] = -(float)u;
            weights[n + u] = weights[2 * n + 1 + u] = 1;
        }
        const ctg_network network = {weights, 1, 1, {n, 1}};
        assert_near(ctg_network_run(&network, (float[]){n}), n * (n + 1) / 2.0, 0);
        assert_near(ctg_network_run(&network, (float[]){2}), 3, 0);
    }
}

RUN_TESTS(cmocka_unit_test(two_rectifiers_give_the_distance_between_two_inputs),
          cmocka_unit_test(every_width_of_layer_uses_all_its_units))
