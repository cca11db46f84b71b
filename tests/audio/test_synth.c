#include "libtape/audio/synth.h"
#include "libtape/base/array.h"
#include "tests/audio/samples.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

#define SHORT (158 / 750000.0)
#define LONG (314 / 750000.0)

static struct samples play(const struct pulses *pulses, struct synth_options options,
                           size_t piece) {
    struct tape_error error;
    return samples_read(synth_open(pulses, &options, &error), piece, &error);
}

static struct pulses random_half_cycles(size_t count) {
    struct support_random random = {1};
    struct pulses pulses = {0};
    for (size_t i = 0; i < count; i++)
        pulses_add(&pulses, support_random_below(&random, 2) ? SHORT : LONG, 1);
    pulses_add_silence(&pulses, 0.01);
    return pulses;
}

/* The time of the first crossing of zero after `seconds`. */
static double crossing_after(const struct samples *samples, double seconds) {
    const float *values = samples->values;
    size_t i = (size_t)(seconds * samples->source.rate);
    while ((values[i] < 0) == (values[i + 1] < 0))
        i++;
    return ((double)i + values[i] / (values[i] - values[i + 1])) / samples->source.rate;
}

static double amplitude_at(const struct samples *samples, double hertz) {
    double cosine = 0;
    double sine = 0;
    for (size_t i = 0; i < samples->frames; i++) {
        const double window = 1 - cos(2 * M_PI * (double)i / (double)samples->frames);
        const double angle = 2 * M_PI * hertz * (double)i / samples->source.rate;
        cosine += window * samples->values[i] * cos(angle);
        sine += window * samples->values[i] * sin(angle);
    }
    return 2 * hypot(cosine, sine) / (double)samples->frames;
}

static float peak_of(const struct samples *samples) {
    float peak = 0;
    for (size_t i = 0; i < samples->frames * samples->source.channels; i++)
        peak = fmaxf(peak, fabsf(samples->values[i]));
    return peak;
}

static void every_edge_is_at_its_time(void **state) {
    (void)state;
    const struct {
        uint32_t rate;
        enum synth_shape shape;
        double microseconds;
    } cases[] = {{8000, SYNTH_ROUNDED, 35},
                 {22050, SYNTH_ROUNDED, 2.5},
                 {44100, SYNTH_ROUNDED, 1},
                 {48000, SYNTH_SQUARE, 1.5},
                 {44100, SYNTH_SINE, 4.5},
                 {192000, SYNTH_ROUNDED, 0.5},
                 /* It falls further than it jumps, so crosses zero a little late. */
                 {44100, SYNTH_RAMP, 10},
                 {192000, SYNTH_RAMP, 10}};
    struct pulses pulses = random_half_cycles(2000);
    for (size_t c = 0; c < ARRAY_COUNT(cases); c++) {
        struct samples samples = play(
            &pulses, (struct synth_options){.rate = cases[c].rate, .shape = cases[c].shape}, 999);
        double time = 0;
        for (size_t run = 0; run + 2 < pulses.count; run++) {
            for (uint32_t i = 0; i < pulses.runs[run].count; i++) {
                time += pulses.runs[run].seconds;
                assert_near(1e6 * crossing_after(&samples, time - SHORT / 3), 1e6 * time,
                            cases[c].microseconds);
            }
        }
        free(samples.values);
    }
    pulses_free(&pulses);
}

static void rounding_does_not_accumulate(void **state) {
    (void)state;
    enum { PAIRS = 100000, RATE = 22051 };
    struct pulses pulses = {0};
    for (int i = 0; i < PAIRS; i++) {
        pulses_add(&pulses, SHORT, 1);
        pulses_add(&pulses, LONG, 1);
    }
    pulses_add(&pulses, SHORT, 10);
    struct samples samples =
        play(&pulses, (struct synth_options){.rate = RATE, .shape = SYNTH_ROUNDED}, 5000);
    const double clocks = PAIRS * (158.0 + 314);
    assert_int_equal(samples.frames, llround((clocks + 10 * 158) / 750000 * RATE));
    assert_int_equal(samples.frames, samples.source.frames);
    const double edge = (clocks + 5 * 158) / 750000;
    assert_near(crossing_after(&samples, edge - SHORT / 2), edge, 2e-6);
    free(samples.values);
    pulses_free(&pulses);
}

static void the_rounded_wave_is_band_limited(void **state) {
    (void)state;
    struct pulses pulses = {0};
    pulses_add_tone(&pulses, 1.0 / 4800, 0.2);
    struct samples samples = play(&pulses, (struct synth_options){.shape = SYNTH_ROUNDED}, 4096);
    const double tone = amplitude_at(&samples, 2400);
    assert_near(amplitude_at(&samples, 3 * 2400) / tone, 1.0 / 3, 0.02);
    assert_true(amplitude_at(&samples, 7 * 2400) < tone / 1000);
    assert_true(amplitude_at(&samples, 44100 - 17 * 2400) < tone / 1000); /* an alias */
    free(samples.values);

    samples = play(&pulses, (struct synth_options){.rate = 8000, .shape = SYNTH_ROUNDED}, 4096);
    assert_true(amplitude_at(&samples, 2400) > 0.5);
    assert_near(amplitude_at(&samples, 8000 - 3 * 2400), 0, 0.003); /* 0.2 if unfiltered */
    free(samples.values);
    pulses_free(&pulses);
}

static void the_default_wave_turns_only_once_in_each_half_cycle(void **state) {
    (void)state;
    enum { HALF_CYCLES = 500 };
    const uint32_t rates[] = {22050, 44100, 48000, 192000};
    struct pulses pulses = random_half_cycles(HALF_CYCLES);
    for (size_t r = 0; r < ARRAY_COUNT(rates); r++) {
        struct samples samples = play(&pulses, (struct synth_options){.rate = rates[r]}, 999);
        const float *values = samples.values;
        size_t turns = 0;
        for (size_t i = 1; i + 1 < samples.frames; i++)
            turns += fabsf(values[i]) > 0.1F &&
                     (values[i] > values[i - 1]) != (values[i + 1] > values[i]);
        assert_int_equal(turns, HALF_CYCLES);
        free(samples.values);
    }
    pulses_free(&pulses);
}

static void the_peak_is_the_level_in_every_shape(void **state) {
    (void)state;
    const uint32_t rates[] = {8000, 44100, 96000};
    struct pulses pulses = random_half_cycles(3000);
    for (enum synth_shape shape = SYNTH_RAMP; shape <= SYNTH_SINE; shape++) {
        for (size_t r = 0; r < ARRAY_COUNT(rates); r++) {
            struct samples samples =
                play(&pulses,
                     (struct synth_options){.rate = rates[r], .shape = shape, .level = 0.5}, 777);
            assert_near(peak_of(&samples), 0.495, 0.00501);
            assert_true(samples.values[samples.frames - 1] == 0);
            free(samples.values);
        }
    }
    pulses_free(&pulses);
}

static void stereo_polarity_and_piece_size_change_nothing_else(void **state) {
    (void)state;
    struct pulses pulses = random_half_cycles(1000);
    struct samples plain = play(&pulses, (struct synth_options){0}, 10000);
    struct samples other = play(&pulses, (struct synth_options){.channels = 2, .invert = true}, 7);
    assert_true(plain.values[6] > 0.5F);
    assert_int_equal(other.frames, plain.frames);
    for (size_t i = 0; i < 2 * plain.frames; i++)
        assert_near(other.values[i], -plain.values[i / 2], 1e-6);
    free(plain.values);
    free(other.values);
    pulses_free(&pulses);
}

static void an_empty_tape_is_empty_and_bad_options_are_refused(void **state) {
    (void)state;
    const struct pulses empty = {0};
    struct samples samples = play(&empty, (struct synth_options){0}, 10);
    assert_int_equal(samples.frames, 0);
    free(samples.values);
    struct tape_error error;
    assert_null(synth_open(&empty, &(struct synth_options){.rate = 100}, &error));
    assert_contains(error.message, "100 Hz");
    assert_null(synth_open(&empty, &(struct synth_options){.level = 1.1}, &error));
    assert_null(synth_open(&empty, &(struct synth_options){.channels = 9}, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_edge_is_at_its_time),
        cmocka_unit_test(rounding_does_not_accumulate),
        cmocka_unit_test(the_rounded_wave_is_band_limited),
        cmocka_unit_test(the_default_wave_turns_only_once_in_each_half_cycle),
        cmocka_unit_test(the_peak_is_the_level_in_every_shape),
        cmocka_unit_test(stereo_polarity_and_piece_size_change_nothing_else),
        cmocka_unit_test(an_empty_tape_is_empty_and_bad_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
