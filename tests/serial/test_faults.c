/* Whatever the cable does, a transfer ends in the right memory or in a clear failure. */
#include <string.h>

#include "tests/serial/rig.h"
#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/console.h"

static const struct session_options fast = {.line = {19200}};

struct attempt {
    bool succeeded;
    double seconds;
    struct tape_error error;
};

static struct attempt try_to_send(struct rig *rig, const struct program *program,
                                  const struct session_options *options) {
    struct attempt attempt = {.seconds = -rig_seconds(rig)};
    struct session_report report;
    attempt.succeeded = session_send(&rig->link, program, options, &report, &attempt.error);
    attempt.seconds += rig_seconds(rig);
    if (attempt.succeeded)
        assert_true(rig_holds(rig, program));
    return attempt;
}

static struct attempt try_to_receive(struct rig *rig, const struct program *expected) {
    const struct program_segment span = program_span(expected);
    assert_true(machine_load(&rig->machine, span.start, span.data, span.size));
    struct attempt attempt = {.seconds = -rig_seconds(rig)};
    struct program program = {0};
    struct session_report report;
    attempt.succeeded =
        session_receive(&rig->link, span.start, span.end, &program, &fast, &report, &attempt.error);
    attempt.seconds += rig_seconds(rig);
    if (attempt.succeeded)
        assert_memory_equal(program.memory + span.start, span.data, span.size);
    return attempt;
}

static void assert_fails_soon(const struct attempt *attempt, const char *cause, double seconds) {
    assert_false(attempt->succeeded);
    assert_contains(attempt->error.message, cause);
    assert_in_range((long)attempt->seconds, 0, (long)seconds);
}

/* How many of `count` seeded transfers succeed; half send, and half receive. */
static int successes(struct rig_noise noise, int count) {
    int succeeded = 0;
    for (int seed = 0; seed < count; seed++) {
        struct rig *rig =
            rig_new(&(struct machine_setup){.acia = (enum acia_variant)(seed / 2 % 2)});
        rig->noise = noise;
        rig->random.state = (uint64_t)seed;
        const struct program *program = rig_random_program((uint64_t)seed, 0x400, 2000);
        const struct attempt attempt =
            seed % 2 ? try_to_send(rig, program, &fast) : try_to_receive(rig, program);
        assert_in_range((long)attempt.seconds, 0, 240);
        succeeded += attempt.succeeded;
        rig_free(rig);
    }
    return succeeded;
}

static void test_light_noise_of_each_kind_is_retried(void **state) {
    (void)state;
    assert_in_range(successes((struct rig_noise){.drop = 0.001}, 8), 7, 8);
    assert_in_range(successes((struct rig_noise){.corrupt = 0.001}, 8), 7, 8);
    assert_in_range(successes((struct rig_noise){.insert = 0.001}, 8), 7, 8);
    assert_in_range(successes((struct rig_noise){.stall = 0.001}, 8), 7, 8);
}

static void test_heavy_noise_never_gives_a_false_success(void **state) {
    (void)state;
    successes((struct rig_noise){0.001, 0.001, 0.001, 0.001}, 8);
    assert_int_equal(successes((struct rig_noise){0.05, 0.05, 0.05, 0.01}, 4), 0);
}

/* Spoils the data of the last block, and turns the loader's first refusals into ACKs. */
static int forge_acks(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    if (direction == RIG_TO_MACHINE && byte == 0x77 && rig->tamperings > 0)
        return 0x78;
    if (direction == RIG_TO_HOST && byte == ASCII_NAK && rig->tamperings > 0 &&
        rig->machine.ram[0x400] == 0x11) {
        rig->tamperings--;
        return ASCII_ACK;
    }
    return byte;
}

static void test_a_forged_ack_is_not_believed(void **state) {
    (void)state;
    for (uint16_t spoiled = 0x480; spoiled <= 0x500; spoiled += 0x80) {
        struct rig *rig = rig_new(NULL);
        struct program *program = rig_random_program(0, 0x400, 0x180);
        memset(program->memory + 0x400, 0x11, 0x180);
        program->memory[spoiled] = 0x77;
        rig->tamper = forge_acks;
        rig->tamperings = spoiled == 0x480 ? 2 : 1;
        assert_true(try_to_send(rig, program, &fast).succeeded);
        assert_int_equal(rig->tamperings, 0);
        rig_free(rig);
    }
}

/* Block 4 without its SOH starts with EOT. */
static int drop_the_start_of_block_4(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    const bool due = direction == RIG_TO_MACHINE && byte == ASCII_SOH &&
                     rig->machine.ram[0x57F] == 0x11 && rig->tamperings++ == 0;
    return due ? RIG_DROP : byte;
}

static void test_a_block_number_is_not_taken_for_the_end(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    struct program *program = rig_random_program(0, 0x400, 0x280);
    memset(program->memory + 0x400, 0x11, 0x280);
    rig->tamper = drop_the_start_of_block_4;
    assert_true(try_to_send(rig, program, &fast).succeeded);
    assert_int_equal(rig->link.retries, 1);
    rig_free(rig);
}

/* From every stage: the search, the change of rate, the bootstrap, the data and the return. */
static void assert_recovers_from_every_stage(bool sending, bool hang_up) {
    for (int tenths = 5; tenths < 100; tenths += 7) {
        struct rig *rig = rig_new(NULL);
        const struct program *program = rig_random_program(1, 0x400, 3000);
        *(hang_up ? &rig->hang_up_at : &rig->cut_at) = rig_seconds(rig) + tenths / 10.0;
        const struct attempt attempt =
            sending ? try_to_send(rig, program, &fast) : try_to_receive(rig, program);
        if (!attempt.succeeded)
            assert_fails_soon(&attempt, hang_up ? "the port has gone" : "",
                              tenths / 10.0 + (hang_up ? 1 : 25));
        assert_false(rig_assert_sends(rig, program, &fast).loader_stays);
        assert_true(console_reach_prompt(&rig->link));
        rig_free(rig);
    }
}

static void test_a_hang_up_is_reported_at_once_and_the_next_send_works(void **state) {
    (void)state;
    assert_recovers_from_every_stage(true, true);
    assert_recovers_from_every_stage(false, true);
}

static void test_a_pulled_cable_is_reported_and_the_next_send_works(void **state) {
    (void)state;
    assert_recovers_from_every_stage(true, false);
}

static void test_a_cable_pulled_during_the_data_names_the_place_and_the_pins(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->cut_at = rig_seconds(rig) + 12;
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 0x8000), &fast);
    assert_fails_soon(&attempt, "stopped answering at", 12 + 8);
    assert_contains(attempt.error.message, "pins 3, 7 and 12");
    rig_free(rig);
}

static void test_silence_names_the_pins(void **state) {
    (void)state;
    struct rig *rig = rig_new_without_console(NULL);
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 1), &fast);
    assert_fails_soon(&attempt, "pin 12", 12);
    assert_contains(attempt.error.message, "TANBUG 1");
    rig_free(rig);
}

static void test_a_port_held_by_cts_takes_the_blame(void **state) {
    (void)state;
    struct rig *rig = rig_new_without_console(NULL);
    rig->hardware_flow = true;
    acia_reset(&rig->machine.acia); /* which turns RTS off */
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 1), &fast);
    assert_fails_soon(&attempt, "CTS input is off", 12);
    rig_free(rig);
}

static int invert(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    (void)rig;
    return direction == RIG_TO_HOST ? byte ^ 0x55 : byte;
}

static void test_garbage_at_every_rate_is_called_that(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->tamper = invert;
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 1), &fast);
    assert_fails_soon(&attempt, "only garbage comes back, at every baud rate", 30);
    rig_free(rig);
}

static int loop_back(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    if (direction == RIG_TO_MACHINE)
        bytes_push(&rig->lanes[RIG_TO_HOST].queue, byte);
    return RIG_DROP;
}

static void test_a_looped_cable_is_recognised(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->tamper = loop_back;
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 1), &fast);
    assert_fails_soon(&attempt, "straight back", 5);
    rig_free(rig);
}

static void test_missing_ram_and_rom_are_named(void **state) {
    (void)state;
    struct rig *rig = rig_new(&(struct machine_setup){.ram_size = MACHINE_RAM_8K});
    struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x1E10, 0x300), &fast);
    assert_fails_soon(&attempt, "2000 does not keep what is written", 20);
    attempt = try_to_send(rig, rig_random_program(1, 0xF800, 16), &fast);
    assert_fails_soon(&attempt, "F800 does not keep what is written", 20);
    rig_assert_sends(rig, rig_random_program(1, 0x400, 16), NULL);
    rig_free(rig);
}

/* As if 0400 were a mirror of 0600. */
static int mirror(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    (void)direction;
    if (rig->machine.ram[0x600] == 0x22)
        rig->machine.ram[0x400] = 0x22;
    return byte;
}

static void test_verify_finds_a_byte_that_changed_later(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    struct program *program = rig_random_program(0, 0x400, 0x300);
    program->memory[0x400] = 0x11;
    program->memory[0x600] = 0x22;
    rig->tamper = mirror;
    const struct attempt attempt =
        try_to_send(rig, program, &(struct session_options){.verify = true});
    assert_fails_soon(&attempt, "0400 holds 22, not the 11", 20);
    rig_free(rig);
}

static void assert_copes_with_the_screen_off(struct rig *rig) {
    link_put(&rig->link, ASCII_XOFF);
    link_drain(&rig->link, 0.5);
    rig_assert_sends(rig, rig_random_program(1, 0x400, 16), NULL);
    rig_free(rig);
}

static void test_a_stray_xoff_is_undone(void **state) {
    (void)state;
    assert_copes_with_the_screen_off(rig_new(NULL));
    assert_copes_with_the_screen_off(rig_new_with_real_rom(ACIA_6551));
}

/* Clears bit 5 of the first 3 and the first 6 that are typed at speed. */
static int throw_switches(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    const int bit = byte == '3' ? 1 : byte == '6' ? 2 : 0;
    if (direction != RIG_TO_MACHINE || rig->link.line.baud != 19200 || (rig->tamperings & bit))
        return byte;
    rig->tamperings |= bit;
    return bit ? byte & ~0x20 : byte;
}

static void assert_copes_with_switches(struct rig *rig) {
    rig->tamper = throw_switches;
    assert_true(try_to_send(rig, rig_random_program(1, 0x400, 16), &fast).succeeded);
    assert_int_equal(rig->tamperings, 3);
    rig_free(rig);
}

static void test_a_digit_that_noise_turns_into_a_switch_is_undone(void **state) {
    (void)state;
    assert_copes_with_switches(rig_new(NULL));
    assert_copes_with_switches(rig_new_with_real_rom(ACIA_6551));
}

/* Garbles one echo of the bootstrap, and meanwhile spoils a byte that was typed before it. */
static int spoil_an_earlier_byte(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    if (direction != RIG_TO_HOST || rig->machine.ram[0x60] == 0 || rig->tamperings++ > 0)
        return byte;
    rig->machine.ram[0x40] = 0x02; /* an opcode that stops the processor */
    return byte ^ 1;
}

static void test_typed_code_is_read_back_after_any_trouble(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->tamper = spoil_an_earlier_byte;
    assert_true(try_to_send(rig, rig_random_program(1, 0x400, 16), &fast).succeeded);
    assert_int_equal(rig->link.retries, 1);
    rig_free(rig);
}

static void test_a_half_typed_rate_is_not_stored(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    for (const char *key = "MBFD3\r1"; *key; key++) {
        link_put(&rig->link, (uint8_t)*key);
        link_drain(&rig->link, 0.3);
    }
    rig_assert_sends(rig, rig_random_program(1, 0x400, 16), NULL);
    rig_free(rig);
}

static bool is_after_ten_seconds(void *rig) {
    return rig_seconds(rig) > 10;
}

static void test_cancelling_stops_at_once(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->link.observer = (struct link_observer){rig, .cancelled = is_after_ten_seconds};
    const struct attempt attempt = try_to_send(rig, rig_random_program(1, 0x400, 0x8000), &fast);
    assert_fails_soon(&attempt, "interrupted", 7);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_light_noise_of_each_kind_is_retried),
        cmocka_unit_test(test_heavy_noise_never_gives_a_false_success),
        cmocka_unit_test(test_a_forged_ack_is_not_believed),
        cmocka_unit_test(test_a_block_number_is_not_taken_for_the_end),
        cmocka_unit_test(test_a_hang_up_is_reported_at_once_and_the_next_send_works),
        cmocka_unit_test(test_a_pulled_cable_is_reported_and_the_next_send_works),
        cmocka_unit_test(test_a_cable_pulled_during_the_data_names_the_place_and_the_pins),
        cmocka_unit_test(test_silence_names_the_pins),
        cmocka_unit_test(test_a_port_held_by_cts_takes_the_blame),
        cmocka_unit_test(test_garbage_at_every_rate_is_called_that),
        cmocka_unit_test(test_a_looped_cable_is_recognised),
        cmocka_unit_test(test_missing_ram_and_rom_are_named),
        cmocka_unit_test(test_verify_finds_a_byte_that_changed_later),
        cmocka_unit_test(test_a_stray_xoff_is_undone),
        cmocka_unit_test(test_a_digit_that_noise_turns_into_a_switch_is_undone),
        cmocka_unit_test(test_typed_code_is_read_back_after_any_trouble),
        cmocka_unit_test(test_a_half_typed_rate_is_not_stored),
        cmocka_unit_test(test_cancelling_stops_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
