/* `send` and `receive` on a sound cable, in the machine's time. */
#include <string.h>

#include "libtape/program/file.h"
#include "tests/serial/rig.h"
#include "tools/jobs/machine/typist.h"
#include "tools/jobs/serial/console.h"
#include "tools/jobs/serial/loader_image.h"

enum { SEVEN_K = 7168 };

static struct session_options at_baud(uint32_t baud) {
    return (struct session_options){.line = {baud}};
}

static void assert_at_prompt(struct rig *rig, uint8_t control) {
    assert_int_equal(rig->machine.acia.control, control);
    assert_true(console_reach_prompt(&rig->link));
}

static void assert_round_trip_is_fast(struct rig *rig, uint32_t baud) {
    const struct session_options options = at_baud(baud);
    const double started = rig_seconds(rig);
    const struct session_report sent =
        rig_assert_sends(rig, rig_random_program(baud, 0x400, SEVEN_K), &options);
    assert_int_equal(rig->link.retries, 0);
    assert_true(rig_seconds(rig) - started < 20);
    const struct session_report received = rig_assert_receives(rig, 0x400, 0x1FFF, NULL);
    assert_int_equal(rig->link.retries, 0);
    assert_int_equal(sent.line.baud, baud ? baud : 9600);
    assert_int_equal(received.line.baud, sent.line.baud);
    assert_true(session_line_share(&sent) >= 0.8);
    assert_true(session_line_share(&received) >= 0.8);
    assert_at_prompt(rig, baud == 19200 ? 0x1F : 0x1E);
    rig_free(rig);
}

static void test_7k_goes_both_ways_at_both_rates_on_both_chips(void **state) {
    (void)state;
    for (enum acia_variant chip = ACIA_6551; chip <= ACIA_W65C51N; chip++) {
        assert_round_trip_is_fast(rig_new(&(struct machine_setup){.acia = chip}), 0);
        assert_round_trip_is_fast(rig_new(&(struct machine_setup){.acia = chip}), 19200);
    }
}

static void test_7k_goes_both_ways_with_the_real_tanbug(void **state) {
    (void)state;
    assert_round_trip_is_fast(rig_new_with_real_rom(ACIA_6551), 0);
    assert_round_trip_is_fast(rig_new_with_real_rom(ACIA_6551), 19200);
}

static void test_a_pty_that_ignores_the_rate_still_gets_it_raised(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    rig->ignores_rate = true;
    assert_round_trip_is_fast(rig, 0);
}

static void test_nothing_outside_the_program_changes(void **state) {
    (void)state;
    static const size_t sizes[] = {1, 127, 128, 129, 256, 300};
    struct rig *rig = rig_new(NULL);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        memset(rig->machine.ram + 0x400, 0xEE, MACHINE_RAM_47K - 0x400);
        struct program *program = rig_random_program(i, 0x4F3, sizes[i]);
        program_put(program, 0xBBFF, (const uint8_t[]){0x42}, 1);
        rig_assert_sends(rig, program, NULL);
        for (int address = 0x400; address < MACHINE_RAM_47K; address++)
            if (!program_has(program, (uint16_t)address))
                assert_int_equal(rig->machine.ram[address], 0xEE);
    }
    rig_free(rig);
}

static void test_a_program_may_fill_all_ram_above_the_screen(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    const struct session_options options = at_baud(19200);
    rig_assert_sends(rig, rig_random_program(1, 0x400, MACHINE_RAM_47K - 0x400), &options);
    assert_int_equal(rig->link.retries, 0); /* though the block number wraps */
    rig_free(rig);
}

static void test_all_of_memory_can_be_received(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    const struct program *low = rig_random_program(2, 0x40, 0x1A0);
    memcpy(rig->machine.ram + 0x40, low->memory + 0x40, 0x1A0);
    struct program program = {0};
    const struct session_options options = at_baud(19200);
    struct session_report report;
    struct tape_error error;
    assert_succeeds(session_receive(&rig->link, 0, 0xFFFF, &program, &options, &report, &error),
                    &error);
    assert_int_equal(program_size(&program), 0x10000);
    assert_memory_equal(program.memory + 0x40, low->memory + 0x40, 0x1A0);
    assert_memory_equal(program.memory + 0xC000, rig->machine.rom, MACHINE_ROM_SIZE);
    rig_free(rig);
}

static void test_bytes_where_the_loader_runs_are_typed_afterwards(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    struct program *program = rig_random_program(3, 0x50, 0x199);
    program_put(program, 0x400, (const uint8_t *)"above", 5);
    rig_assert_sends(rig, program, NULL);
    rig_assert_receives(rig, 0x50, 0x1E8, NULL);
    assert_true(rig_holds(rig, program));
    rig_free(rig);
}

static void test_reserved_addresses_are_refused(void **state) {
    (void)state;
    static const uint16_t addresses[] = {0x0000, 0x003F, 0x01EA, 0x01FF, 0xBC00, 0xBFFF};
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++) {
        struct tape_error error;
        assert_false(session_can_send(rig_random_program(0, addresses[i], 1), &error));
        assert_contains(error.message, support_format("a byte at %04X", addresses[i]));
    }
}

/* Stores 5A at 0500, and loops. */
static struct program *marker_program(void) {
    static const uint8_t code[] = {0x00, 0xA9, 0x5A, 0x8D, 0x00, 0x05, 0x4C, 0x06, 0x04};
    struct program *program = rig_random_program(0, 0x400, 1);
    program_put(program, 0x400, code, sizeof code);
    return program;
}

static void assert_runs(struct rig *rig, struct line_framing framing) {
    rig->machine.ram[0x500] = 0;
    rig_assert_sends(
        rig, marker_program(),
        &(struct session_options){{0, framing}, .run = true, .has_entry = true, .entry = 0x401});
    link_drain(&rig->link, 0.1);
    assert_int_equal(rig->machine.ram[0x500], 0x5A);
}

static void test_run_starts_the_program_and_the_next_send_breaks_in(void **state) {
    (void)state;
    struct rig *rig = rig_new(&(struct machine_setup){.acia = ACIA_W65C51N});
    assert_runs(rig, line_8n1);
    assert_runs(rig, (struct line_framing){7, LINE_EVEN, 1});
    assert_runs(rig, line_8n1);
    rig_free(rig);
}

static void test_the_real_tanbug_can_break_into_a_program_that_the_loader_started(void **state) {
    (void)state;
    struct rig *rig = rig_new_with_real_rom(ACIA_6551);
    assert_runs(rig, line_8n1);
    assert_runs(rig, line_8n1);
    rig_free(rig);
}

static void test_every_rate_works_and_is_found_again(void **state) {
    (void)state;
    for (size_t i = 0; line_rate_at(i) != 0; i++) {
        struct rig *rig =
            rig_new(&(struct machine_setup){.acia = i % 2 ? ACIA_6551 : ACIA_W65C51N});
        const struct session_options options = at_baud(line_rate_at(i));
        rig_assert_sends(rig, rig_random_program(i, 0x400, 10), &options);
        assert_int_equal(rig->machine.acia.control, 0x11 + i);
        rig_assert_receives(rig, 0x400, 0x409, NULL);
        rig_free(rig);
    }
}

static void test_the_console_is_left_in_the_framing_that_was_asked_for(void **state) {
    (void)state;
    static const struct {
        const char *framing;
        uint8_t control, command;
    } cases[] = {{"8N2", 0x9E, 0x89},
                 {"8E1", 0x1E, 0x69},
                 {"8S1", 0x1E, 0xE9},
                 {"7O2", 0xBE, 0x29},
                 {"7N1", 0x3E, 0x89}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct rig *rig = rig_new(&(struct machine_setup){.acia = ACIA_W65C51N});
        struct session_options options = {0};
        assert_true(line_parse_framing(cases[i].framing, &options.line.framing, NULL));
        rig_assert_sends(rig, rig_random_program(i, 0x400, 200), &options);
        assert_int_equal(rig->machine.acia.command, cases[i].command);
        assert_at_prompt(rig, cases[i].control);
        rig_assert_receives(rig, 0x400, 0x4C7, &options);
        rig_free(rig);
    }
}

static struct rig *start_loader_by_hand(const struct machine_setup *setup, struct line line,
                                        bool at_0400) {
    struct rig *rig = rig_new_without_console(setup);
    const struct loader_image image = loader_image_build(line, rig->machine.clock_hz);
    struct program loader;
    loader_image_program(&image, at_0400, &loader);
    const struct program_segment span = program_span(&loader);
    assert_true(machine_load(&rig->machine, span.start, span.data, span.size));
    machine_type(&rig->machine, support_format("G%X\r", loader.entry));
    return rig;
}

static void test_a_running_loader_is_used_and_left_running(void **state) {
    (void)state;
    for (int at_0400 = 0; at_0400 < 2; at_0400++) {
        const struct line line = {at_0400 ? 9600 : 2400, line_8n1};
        struct rig *rig = start_loader_by_hand(NULL, line, at_0400);
        const struct session_report report =
            rig_assert_sends(rig, rig_random_program(4, 0x200, 1000), NULL);
        assert_true(report.loader_stays);
        assert_int_equal(report.line.baud, line.baud);
        rig_assert_receives(rig, 0x200, 0x5E7, NULL);

        struct tape_error error;
        struct session_report unused;
        assert_false(session_send(&rig->link, rig_random_program(0, 0x60, 1),
                                  &(struct session_options){0}, &unused, &error));
        assert_contains(error.message, "where the loader is running");
        assert_runs(rig, line_8n1);
        rig_free(rig);
    }
}

/* Never regenerate that file: it stands for the loaders that people have on tape. */
static void test_a_loader_of_protocol_1_still_works(void **state) {
    (void)state;
    struct bytes file = support_read_file(support_source_path("tests/serial/loader-protocol1.hex"));
    struct program loader;
    struct program_report report;
    assert_true(program_read(
        &(struct program_source){.name = "loader.hex", .data = file.data, .size = file.size},
        &loader, &report, NULL));
    bytes_free(&file);
    struct rig *rig = rig_new_without_console(NULL);
    const struct program_segment span = program_span(&loader);
    assert_true(machine_load(&rig->machine, span.start, span.data, span.size));
    machine_type(&rig->machine, "G50\r");
    rig_assert_sends(rig, rig_random_program(6, 0x400, 1000), NULL);
    rig_assert_receives(rig, 0x400, 0x7E7, NULL);
    assert_runs(rig, line_8n1);
    rig_free(rig);
}

static void test_a_w65c51n_works_at_twice_the_clock(void **state) {
    (void)state;
    const struct machine_setup setup = {.acia = ACIA_W65C51N, .clock_hz = MACHINE_FAST_CLOCK_HZ};
    struct rig *rig = start_loader_by_hand(&setup, (struct line){19200, line_8n1}, false);
    rig_assert_sends(rig, rig_random_program(5, 0x400, 1000), NULL);
    rig_assert_receives(rig, 0x400, 0x7E7, NULL);
    assert_int_equal(rig->link.retries, 0);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_7k_goes_both_ways_at_both_rates_on_both_chips),
        cmocka_unit_test(test_7k_goes_both_ways_with_the_real_tanbug),
        cmocka_unit_test(test_a_pty_that_ignores_the_rate_still_gets_it_raised),
        cmocka_unit_test(test_nothing_outside_the_program_changes),
        cmocka_unit_test(test_a_program_may_fill_all_ram_above_the_screen),
        cmocka_unit_test(test_all_of_memory_can_be_received),
        cmocka_unit_test(test_bytes_where_the_loader_runs_are_typed_afterwards),
        cmocka_unit_test(test_reserved_addresses_are_refused),
        cmocka_unit_test(test_run_starts_the_program_and_the_next_send_breaks_in),
        cmocka_unit_test(test_the_real_tanbug_can_break_into_a_program_that_the_loader_started),
        cmocka_unit_test(test_every_rate_works_and_is_found_again),
        cmocka_unit_test(test_the_console_is_left_in_the_framing_that_was_asked_for),
        cmocka_unit_test(test_a_running_loader_is_used_and_left_running),
        cmocka_unit_test(test_a_loader_of_protocol_1_still_works),
        cmocka_unit_test(test_a_w65c51n_works_at_twice_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
