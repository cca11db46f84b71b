/* The cycle clock on a high tone that an off-centre comparator has squared up. */
#include "libtape/demod/cycle_clock.h"
#include "tests/support/support.h"

enum { CHIP_SAMPLES = 10, CYCLE_SAMPLES = 2 * CHIP_SAMPLES, CYCLES = 500, ONE_LOST_IN = 10 };

static void narrow_and_vanished_half_cycles_are_all_counted(void **state) {
    (void)state;
    static float padded[CYCLES * CYCLE_SAMPLES + 2 * SAMPLER_REACH];
    static struct cycle_clock clock;
    static struct chip_samples chips;
    for (int i = 0; i < CYCLES * CYCLE_SAMPLES + 2 * SAMPLER_REACH; i++) {
        bool is_narrow = i % CYCLE_SAMPLES < 3 && i / CYCLE_SAMPLES % ONE_LOST_IN != 0;
        padded[i] = is_narrow ? -0.5F : 0.1F;
    }
    const struct analysis_window window = {padded + SAMPLER_REACH, CYCLES * CYCLE_SAMPLES,
                                           CHIP_SAMPLES * CHIP_RATE_NOMINAL};
    const struct frame one_cycle_bits = {.bits = {{.shorts = 1, .longs = 1}, {.shorts = 2}}};
    cycle_clock_find(&clock, &chips, &window, &one_cycle_bits, CHIP_RATE_NOMINAL);

    assert_in_range(clock.count, 2 * CYCLES - 4, 2 * CYCLES + 2);
    for (int i = 2; i + 4 < clock.count; i++)
        assert_float_equal(cycle_clock_period(&clock, i), 2, 0.4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(narrow_and_vanished_half_cycles_are_all_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
