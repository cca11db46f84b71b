/* The vector forms of the filters agree with their plain definitions, at any length. */
#include "libtape/dsp/comparator.h"
#include "libtape/dsp/dsp.h"
#include "libtape/dsp/least_squares.h"
#include "libtape/dsp/one_pole.h"
#include "tests/support/support.h"

enum { COUNT = 3000, LONGEST_PIECE = 100 };

static float noise[COUNT];
static struct support_random random_source = {1};

static int make_noise(void **state) {
    (void)state;
    for (int i = 0; i < COUNT; i++)
        noise[i] = (float)(sin(i / 5.0) + 0.4 * support_random_gaussian(&random_source));
    return 0;
}

static int next_piece(int done) {
    const int size = (int)support_random_below(&random_source, LONGEST_PIECE);
    return size < COUNT - done ? size : COUNT - done;
}

static void smoothing_is_the_mean_of_what_is_in_reach(void **state) {
    (void)state;
    for (int count = 1; count < 60; count++) {
        for (int radius = 0; radius < 20; radius++) {
            float means[60];
            dsp_smooth(noise, means, count, radius);
            for (int i = 0; i < count; i++) {
                double sum = 0;
                int width = 0;
                for (int j = i > radius ? i - radius : 0; j <= i + radius && j < count;
                     j++, width++)
                    sum += noise[j];
                assert_near(means[i], sum / width, 1e-5);
            }
        }
    }
}

static void a_fir_filter_is_a_dot_product_at_each_step(void **state) {
    (void)state;
    for (int taps = DSP_DOT_STEP; taps <= 8 * DSP_DOT_STEP; taps += DSP_DOT_STEP) {
        float out[23];
        dsp_filter(noise, 3, noise + 500, taps, out, 23);
        for (int i = 0; i < 23; i++)
            assert_true(out[i] == dsp_dot(noise + 3 * i, noise + 500, taps));
    }
}

static void one_pole_follows_its_recurrence(void **state) {
    (void)state;
    static float low[COUNT], high[COUNT];
    memcpy(low, noise, sizeof noise);
    memcpy(high, noise, sizeof noise);
    struct one_pole filters[2] = {one_pole_at(300, 22050), one_pole_at(300, 22050)};
    for (int done = 0, size; done < COUNT; done += size) {
        size = next_piece(done);
        one_pole_low_pass(&filters[0], low + done, size);
        one_pole_high_pass(&filters[1], high + done, size);
    }
    double expected = 0;
    for (int i = 0; i < COUNT; i++) {
        expected += (1 - exp(-2 * DSP_PI * 300 / 22050)) * (noise[i] - expected);
        assert_near(low[i], expected, 1e-5);
        assert_near(high[i], noise[i] - expected, 1e-5);
    }
}

static void the_comparator_times_each_edge_by_its_last_crossing(void **state) {
    (void)state;
    static float edges[COUNT];
    struct comparator comparator = {.threshold = 0.9F};
    int count = 0;
    for (int done = 0, size; done < COUNT; done += size) {
        size = next_piece(done);
        for (int found = comparator_feed(&comparator, noise + done, size, edges + count); found > 0;
             found--)
            edges[count++] += (float)done;
    }
    int expected = 0;
    double crossing = 0;
    for (int i = 0; i < COUNT; i++) {
        const float before = i > 0 ? noise[i - 1] : 0;
        if ((noise[i] > 0) != (before > 0))
            crossing = i - (double)noise[i] / (noise[i] - before);
        if ((expected % 2 == 0 ? noise[i] : -noise[i]) > comparator.threshold)
            assert_near(edges[expected++], crossing, 1e-3);
    }
    assert_int_equal(count, expected);
    assert_true(count > 100);
}

static void a_run_of_examples_is_fitted_as_each_in_turn(void **state) {
    (void)state;
    enum { SIZE = LEAST_SQUARES_MOST_INPUTS, EXAMPLES = 150 };
    struct least_squares fits[2] = {{SIZE}, {SIZE}};
    float weights[EXAMPLES], factors[2][SIZE] = {{0}};
    for (int i = 0; i < EXAMPLES; i++) {
        weights[i] = fabsf(noise[2000 + i]);
        least_squares_add(&fits[0], noise + 2 * i, noise[1000 + i], weights[i]);
    }
    least_squares_add_run(&fits[1], noise, 2, noise + 1000, weights, EXAMPLES);
    least_squares_solve(&fits[0], factors[0]);
    least_squares_solve(&fits[1], factors[1]);
    for (int i = 0; i < SIZE; i++)
        assert_near(factors[1][i], factors[0][i], 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smoothing_is_the_mean_of_what_is_in_reach),
        cmocka_unit_test(a_fir_filter_is_a_dot_product_at_each_step),
        cmocka_unit_test(one_pole_follows_its_recurrence),
        cmocka_unit_test(the_comparator_times_each_edge_by_its_last_crossing),
        cmocka_unit_test(a_run_of_examples_is_fitted_as_each_in_turn),
    };
    return cmocka_run_group_tests(tests, make_noise, NULL);
}
