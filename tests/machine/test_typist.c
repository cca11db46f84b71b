#include "tests/support/support.h"

#include "tools/jobs/machine/typist.h"

static struct machine machine;

static const char *screen(void) {
    static char text[DISPLAY_TEXT_SIZE];
    assert_true(machine_await_key_wait(&machine, 2));
    display_text(machine_display(&machine), text);
    return text;
}

static void test_no_key_is_lost_while_the_monitor_is_busy(void **state) {
    (void)state;
    for (int keypad = 0; keypad < 2; keypad++) {
        machine_init(&machine, &(struct machine_setup){.keypad = keypad});
        machine_type(&machine, "L0,4\rM400\r01\n23\n45\n67\n89\nAB\nCD\nEE\177F\r");
        machine_type(&machine, "L400,1\r");
        assert_contains(screen(), "0400 01 23 45 67 89 AB CD EF");
    }
}

static void test_a_program_that_never_waits_gets_its_keys(void **state) {
    (void)state;
    static const uint8_t loop[] = {0x4C, 0x00, 0x04};
    machine_init(&machine, NULL);
    machine_load(&machine, 0x400, loop, sizeof loop);
    machine_jump(&machine, 0x400);
    assert_false(machine_await_key_wait(&machine, 0.1));
    machine_type(&machine, "AB");
    assert_int_equal(machine.keyboard.code, 'B');
    assert_near(machine_seconds(&machine), 0.1 + 3 + 0.25, 0.02);

    struct typist typist = {0};
    typist_add(&typist, 'C', true);
    typist_run(&typist, &machine, CLOCK_NEVER);
    assert_int_equal(machine.keyboard.code, 'C');
    assert_near(machine_seconds(&machine), 3.35 + 0.03, 0.02);
    typist_free(&typist);
}

static void test_a_pause_takes_a_second(void **state) {
    (void)state;
    struct typist typist = {0};
    machine_init(&machine, NULL);
    assert_true(typist_add_escaped(&typist, "\\p\\p", NULL));
    typist_run(&typist, &machine, CLOCK_NEVER);
    assert_true(typist_done(&typist, &machine));
    assert_near(machine_seconds(&machine), 2, 0.001);
    typist_free(&typist);
}

static void test_escapes(void **state) {
    (void)state;
    struct typist typist = {0};
    struct tape_error error;
    assert_succeeds(typist_add_escaped(&typist, "a\\r\\n\\e\\t\\\\\\x7f0\r", &error), &error);
    assert_string_equal((const char *)typist.keys.data, "a\r\n\033\t\\\1770\r");

    static const char *const bad[] = {"A\\", "A\\q", "A\\x", "A\\x4", "A\\x80", "A\\x00", "A£"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_false(typist_add_escaped(&typist, bad[i], &error));
        assert_contains(error.message, "character 2 ");
    }
    typist_free(&typist);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_no_key_is_lost_while_the_monitor_is_busy),
        cmocka_unit_test(test_a_program_that_never_waits_gets_its_keys),
        cmocka_unit_test(test_a_pause_takes_a_second),
        cmocka_unit_test(test_escapes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
