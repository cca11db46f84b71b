/* USB adapters that lack 110 baud, and the W65C51N, in the machine's time. */
#include <string.h>

#include "tests/serial/rig.h"
#include "tools/jobs/machine/typist.h"
#include "tools/jobs/serial/search.h"

enum { SEVEN_K = 7168, CP210X_SLOWEST = 300, FTDI_110_BECOMES = 275 };

static void assert_round_trip(struct rig *rig, uint32_t slowest_baud, double seconds) {
    rig->slowest_baud = slowest_baud;
    const double started = rig_seconds(rig);
    rig_assert_sends(rig, rig_random_program(1, 0x400, SEVEN_K), NULL);
    print_message("7 KiB took %.1f s\n", rig_seconds(rig) - started);
    assert_true(rig_seconds(rig) - started < seconds);
    rig_assert_receives(rig, 0x400, 0x1FFF, NULL);
    rig_free(rig);
}

static void test_our_monitor_is_reached_on_both_chips(void **state) {
    (void)state;
    assert_round_trip(rig_new(NULL), CP210X_SLOWEST, 30);
    assert_round_trip(rig_new(&(struct machine_setup){.acia = ACIA_W65C51N}), FTDI_110_BECOMES, 30);
}

static void test_the_real_tanbug_is_reached(void **state) {
    (void)state;
    assert_round_trip(rig_new_with_real_rom(ACIA_6551), CP210X_SLOWEST, 30);
    assert_round_trip(rig_new_with_real_rom(ACIA_6551), FTDI_110_BECOMES, 30);
}

static void test_an_adapter_with_one_stop_bit_will_do(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->admits_limits = true;
    assert_round_trip(rig, CP210X_SLOWEST, 30);
}

static int drop_breaks(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    return direction == RIG_TO_HOST && byte == 0 && rig->link.line.baud <= 1200 ? RIG_DROP : byte;
}

static void test_an_adapter_that_drops_the_echo_will_do(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->tamper = drop_breaks;
    assert_round_trip(rig, CP210X_SLOWEST, 50);
}

static void test_typing_finds_its_way_in_too(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->slowest_baud = CP210X_SLOWEST;
    assert_true(search_for_typing_line(&rig->link, (struct line){0}, NULL));
    assert_int_equal(rig->link.line.baud, 9600);
    assert_int_equal(rig->machine.acia.control, 0x1E);
    rig_free(rig);
}

static const char *failure_to_send(struct rig *rig) {
    struct session_report report;
    struct tape_error error;
    assert_false(session_send(&rig->link, rig_random_program(1, 0x400, 16),
                              &(struct session_options){0}, &report, &error));
    return support_format("%s", error.message);
}

static int spoil_bit_banging(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    return direction == RIG_TO_MACHINE && rig->link.line.baud == 1200 ? 0xFF : byte;
}

static void assert_the_printed_keys_work(struct rig *rig) {
    rig->slowest_baud = CP210X_SLOWEST;
    rig->tamper = spoil_bit_banging;
    assert_contains(failure_to_send(rig), "type MBFD3, 1E, MBFD2, 89, M0 and 21, each with Return");
    machine_reset(&rig->machine);
    link_drain(&rig->link, 2);
    machine_type(&rig->machine, "MBFD3\r1E\rMBFD2\r89\rM0\r21\r");
    link_drain(&rig->link, 1);
    rig_assert_sends(rig, rig_random_program(1, 0x400, 16), NULL);
    rig_free(rig);
}

static void test_the_keys_that_a_failure_prints_work(void **state) {
    (void)state;
    assert_the_printed_keys_work(rig_new(NULL));
}

static void test_those_keys_work_with_the_real_tanbug(void **state) {
    (void)state;
    assert_the_printed_keys_work(rig_new_with_real_rom(ACIA_6551));
}

/* As when a character is written over by the next. */
static int garble_new_lines(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    (void)rig;
    return direction == RIG_TO_HOST && byte == '\r' ? RIG_DROP : byte;
}

static void test_good_echoes_with_garbled_answers_suggest_a_w65c51n(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->tamper = garble_new_lines;
    assert_contains(failure_to_send(rig), "likely cause is a W65C51N");
    rig_free(rig);
}

static void test_a_w65c51n_under_the_real_tanbug_is_named(void **state) {
    (void)state;
    for (uint32_t slowest = 0; slowest <= CP210X_SLOWEST; slowest += CP210X_SLOWEST) {
        struct rig *rig = rig_new_with_real_rom(ACIA_W65C51N);
        rig->slowest_baud = slowest;
        assert_contains(failure_to_send(rig), "likely cause is a W65C51N");
        rig_free(rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_our_monitor_is_reached_on_both_chips),
        cmocka_unit_test(test_the_real_tanbug_is_reached),
        cmocka_unit_test(test_an_adapter_with_one_stop_bit_will_do),
        cmocka_unit_test(test_an_adapter_that_drops_the_echo_will_do),
        cmocka_unit_test(test_typing_finds_its_way_in_too),
        cmocka_unit_test(test_the_keys_that_a_failure_prints_work),
        cmocka_unit_test(test_those_keys_work_with_the_real_tanbug),
        cmocka_unit_test(test_good_echoes_with_garbled_answers_suggest_a_w65c51n),
        cmocka_unit_test(test_a_w65c51n_under_the_real_tanbug_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
