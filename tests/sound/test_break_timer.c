/* Breaks that no device reports, found in a simulated playback. */
#include <math.h>

#include "tests/support/support.h"
#include "tools/host/sound/break_timer.h"

static const double block = 1024.0 / 44100, latency = 0.4, period = 0.1;

struct playback {
    double speed;         /* of the device's clock */
    double start_delay;   /* before the device begins */
    double pause;         /* of the device, at 10 s */
    double absence;       /* of the program, at 10 s */
    double unpunctuality; /* the most by which the program is late for any block */
};

/* The device takes sound a period at a time, and waits if there is none. */
static unsigned breaks_found(struct playback playback) {
    struct break_timer timer = {.latency = latency};
    struct support_random random = {1};
    double now = 0, delay = playback.start_delay;
    unsigned breaks = 0;
    for (int i = 1; i * block < 300; i++) {
        const double sound = i * block;
        if (i == (int)(10 / block)) {
            delay += playback.pause;
            now += playback.absence;
        }
        if (sound > latency) {
            delay = fmax(delay, now - (sound - block) / playback.speed);
            now = fmax(now, delay + ceil((sound - latency) / period) * period / playback.speed);
        }
        if (i % 16 == 0)
            now += support_random_uniform(&random, 0, playback.unpunctuality);
        breaks += break_timer_add(&timer, now, sound);
    }
    assert_int_equal(timer.state,
                     playback.speed > 2 ? BREAK_TIMER_NO_CLOCK : BREAK_TIMER_MEASURING);
    return breaks;
}

static void test_what_the_buffer_hides_is_no_break(void **state) {
    (void)state;
    assert_int_equal(breaks_found((struct playback){1}), 0);
    assert_int_equal(breaks_found((struct playback){0.99}), 0);
    assert_int_equal(breaks_found((struct playback){1.01}), 0);
    assert_int_equal(breaks_found((struct playback){1, .start_delay = 2}), 0);
    assert_int_equal(breaks_found((struct playback){1, .absence = 0.25}), 0);
    assert_int_equal(breaks_found((struct playback){1, .unpunctuality = 0.2}), 0);
    assert_int_equal(breaks_found((struct playback){1000, .absence = 5}), 0);
}

static void test_a_pause_of_either_side_is_one_break(void **state) {
    (void)state;
    assert_int_equal(breaks_found((struct playback){1, .pause = 0.1}), 1);
    assert_int_equal(breaks_found((struct playback){1.01, .pause = 3}), 1);
    assert_int_equal(breaks_found((struct playback){1, .absence = 0.5}), 1);
    assert_int_equal(breaks_found((struct playback){1, .absence = 2, .unpunctuality = 0.2}), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_what_the_buffer_hides_is_no_break),
        cmocka_unit_test(test_a_pause_of_either_side_is_one_break),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
