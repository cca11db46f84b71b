#include "tests/support/support.h"
#include "tools/jobs/decode/meter.h"

#include <math.h>

enum { FRAMES = 4000 };

/* A tone on the right channel only, which the converter clips at full scale. */
static struct meter hear_tone(double amplitude) {
    static float samples[2 * FRAMES];
    for (size_t i = 0; i < FRAMES; i++)
        samples[2 * i + 1] = (float)fmax(-1, fmin(1, amplitude * sin((double)i / 3)));
    struct meter meter = {0};
    meter_add(&meter, samples, FRAMES, 2);
    return meter;
}

static const char *line_for(double amplitude) {
    const struct meter meter = hear_tone(amplitude);
    char line[80];
    meter_line(&meter, line, sizeof line);
    return support_format("%s", line);
}

static void the_line_shows_the_level_and_what_to_do(void **state) {
    (void)state;
    assert_string_equal(line_for(0),
                        "[........................] -99 dB  no signal: check the cable");
    assert_string_equal(line_for(0.03), "[#########...............] -30 dB  too quiet: turn it up");
    assert_string_equal(line_for(0.5), "[#####################...]  -6 dB  good");
    assert_string_equal(line_for(1.2), "[########################]   0 dB  clipping: turn it down");
}

static void one_click_is_not_clipping(void **state) {
    (void)state;
    struct meter meter = hear_tone(0.5);
    meter_add(&meter, (float[]){1, -1}, 2, 1);
    assert_string_equal(meter_advice(&meter), "good");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_line_shows_the_level_and_what_to_do),
        cmocka_unit_test(one_click_is_not_clipping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
