#include "tests/support/support.h"

#include "tools/host/pacer.h"

static void test_the_machine_waits_for_the_host_and_makes_up_small_delays(void **state) {
    (void)state;
    struct pacer pacer = {0};
    assert_near(pacer_delay(&pacer, 0, 1000), 0, 1e-9);
    assert_near(pacer_delay(&pacer, 0.02, 1000.005), 0.015, 1e-9);
    assert_near(pacer_delay(&pacer, 0.04, 1000.1), 0, 1e-9);
    assert_near(pacer_delay(&pacer, 0.12, 1000.1), 0.02, 1e-9);
}

static void test_a_long_stall_or_sprint_is_forgotten(void **state) {
    (void)state;
    struct pacer pacer = {.offset = 1000};
    assert_near(pacer_delay(&pacer, 1, 1060), 0, 1e-9);
    assert_near(pacer_delay(&pacer, 1.02, 1060), 0.02, 1e-9);
    assert_near(pacer_delay(&pacer, 300, 1061), 0, 1e-9);
    assert_near(pacer_delay(&pacer, 300.02, 1061), 0.02, 1e-9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_machine_waits_for_the_host_and_makes_up_small_delays),
        cmocka_unit_test(test_a_long_stall_or_sprint_is_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
