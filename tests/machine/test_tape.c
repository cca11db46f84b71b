/* The deck and the recorder. */
#include "tests/support/support.h"

#include "tools/jobs/machine/deck.h"
#include "tools/jobs/machine/recorder.h"

enum { RATE = 8000 };

static struct machine machine;

/* A second of silence on the left, and of a level that is held high on the right. */
struct step_source {
    struct audio_source source;
    size_t sent;
    bool breaks;
};

static bool read_step(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                      struct tape_error *error) {
    struct step_source *step = (struct step_source *)source;
    for (*count = 0; *count < capacity && step->sent < RATE; ++*count, step->sent++) {
        *samples++ = 0;
        *samples++ = 0.5F;
    }
    return !step->breaks || tape_fail(error, "the tape snapped");
}

static struct step_source step_source(void) {
    return (struct step_source){{.rate = RATE, .channels = 2, .read = read_step}};
}

static bool comparator_goes_high(struct deck_options options) {
    struct step_source step = step_source();
    struct deck deck;
    machine_init(&machine, NULL);
    deck_insert(&deck, &machine, &step.source, &options);
    machine_play_tape(&machine);
    machine_run_for(&machine, 0.1);
    return machine.cassette.level;
}

static void test_the_deck_plays_the_channel_with_the_signal(void **state) {
    (void)state;
    assert_true(comparator_goes_high((struct deck_options){0}));
    assert_false(comparator_goes_high((struct deck_options){.channel = 1}));
    assert_false(comparator_goes_high((struct deck_options){.gain = -1}));
    assert_false(comparator_goes_high((struct deck_options){.gain = 0.09}));
}

static void test_speed_shortens_the_tape(void **state) {
    (void)state;
    struct step_source step = step_source();
    struct deck deck;
    machine_init(&machine, NULL);
    deck_insert(&deck, &machine, &step.source, &(struct deck_options){.speed = 1.25});
    machine_play_tape(&machine);
    machine_run_for(&machine, 1);
    assert_true(deck.ended);
    assert_true(deck_check(&deck, NULL));
    assert_near(machine_tape_seconds(&machine), 0.8, 1e-5);
}

static void test_a_fault_in_the_source_ends_the_tape_and_is_kept(void **state) {
    (void)state;
    struct step_source step = step_source();
    struct deck deck;
    struct tape_error error;
    step.breaks = true;
    machine_init(&machine, NULL);
    deck_insert(&deck, &machine, &step.source, NULL);
    machine_play_tape(&machine);
    machine_run_for(&machine, 0.1);
    assert_false(machine.cassette.playing);
    assert_false(deck_check(&deck, &error));
    assert_string_equal(error.message, "the tape snapped");
}

static void test_the_recorder_keeps_half_cycles_and_shortens_silence(void **state) {
    (void)state;
    struct recorder recorder = {0};
    machine_init(&machine, NULL);
    recorder_start(&recorder, &machine);
    machine_run_for(&machine, 0.5);
    machine_write(&machine, MACHINE_FIRST_VIA + VIA_ACR, 0x80);
    for (int pulse = 0; pulse < 2; pulse++) {
        machine_write(&machine, MACHINE_FIRST_VIA + VIA_T1_LOW, 0x9C);
        machine_write(&machine, MACHINE_FIRST_VIA + VIA_T1_HIGH, 0);
        machine_run_for(&machine, 3);
    }
    recorder_stop(&recorder, &machine);

    static const struct pulse_run expected[] = {
        {158 / 750e3, 1, -1}, {0.001, 1, 1}, {2, 1, 0},
        {158 / 750e3, 1, -1}, {0.001, 1, 1}, {0.499, 1, 0},
    };
    assert_int_equal(recorder.pulses.count, 6);
    for (size_t i = 0; i < 6; i++) {
        assert_near(recorder.pulses.runs[i].seconds, expected[i].seconds, 1e-9);
        assert_int_equal(recorder.pulses.runs[i].level, expected[i].level);
    }
    pulses_free(&recorder.pulses);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_deck_plays_the_channel_with_the_signal),
        cmocka_unit_test(test_speed_shortens_the_tape),
        cmocka_unit_test(test_a_fault_in_the_source_ends_the_tape_and_is_kept),
        cmocka_unit_test(test_the_recorder_keeps_half_cycles_and_shortens_silence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
