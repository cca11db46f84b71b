/* Runs the self-extracting form of snapshots, and compares the machine with them. */
#include "tests/support/support.h"

#include "libtape/program/basic.h"
#include "libtape/program/file.h"
#include "tools/jobs/machine/start.h"
#include "tools/jobs/snapshot/snapshot.h"

#include <string.h>

enum { RTI = 0x40 };

static struct machine machine;
static struct program snapshot, loadable;

/* Stops at the restorer's last instruction, the only RTI that it runs in the stack's page. */
static bool is_at_rti(void *context, struct machine *stopped) {
    (void)context;
    return machine_peek(stopped, stopped->cpu.pc) == RTI;
}

static void run_restorer(size_t ram_size) {
    struct tape_error error;
    machine_init(&machine, &(struct machine_setup){.ram_size = ram_size});
    memset(machine.ram + PROGRAM_USER_RAM, 0x5A, ram_size - PROGRAM_USER_RAM);
    assert_succeeds(start_program(&machine, &loadable, true, &error), &error);
    machine.watcher.reached = is_at_rti;
    memset(machine.watched + 0x100, true, 0x100);
    assert_true(machine_run_for(&machine, 10));
    machine_step(&machine);
}

static struct snapshot_outcome assert_is_restored(size_t ram_size) {
    struct snapshot_outcome outcome;
    struct tape_error error;
    loadable = snapshot;
    assert_succeeds(snapshot_make_loadable(&loadable, &outcome, &error), &error);
    assert_false(loadable.is_snapshot);
    assert_int_equal(program_segment_count(&loadable), 1);
    assert_in_range(program_span(&loadable).start, PROGRAM_USER_RAM, ram_size - 1);
    run_restorer(ram_size);

    const struct program_snapshot *state = &snapshot.snapshot;
    const struct cpu *cpu = &machine.cpu;
    assert_int_equal(cpu->pc, snapshot.entry);
    const uint8_t flags = (uint8_t) ~(CPU_BREAK | CPU_ALWAYS_SET);
    assert_memory_equal(((uint8_t[]){cpu->a, cpu->x, cpu->y, cpu->s, cpu->p & flags}),
                        ((uint8_t[]){state->a, state->x, state->y, state->s, state->p & flags}), 5);
    for (size_t at = 0; at <= program_span(&snapshot).end; at++) {
        const bool is_lost = at >> 8 == 1 && (uint8_t)(state->s - at) < outcome.stack_bytes_lost;
        if (!is_lost && machine.ram[at] != snapshot.memory[at])
            fail_msg("%04zX holds %02X, not %02X", at, machine.ram[at], snapshot.memory[at]);
    }
    for (size_t cell = 0; cell < DISPLAY_CELLS; cell++)
        assert_int_equal(machine.chunky[cell], state->chunky[cell / 8] >> cell % 8 & 1);
    assert_int_equal(machine.chunky_on, state->chunky_on);
    return outcome;
}

/* Random all through, but packable like code: made of short pieces, many of which recur. */
static void make_snapshot(struct support_random *random, size_t size) {
    static uint8_t ram[MACHINE_RAM_47K];
    support_random_fill(random, ram, size);
    for (size_t at = 0x500; at + 8 <= size; at += 8)
        if (support_random_below(random, 2))
            memcpy(ram + at, ram + at - 8 - support_random_below(random, 0xF0), 8);
    snapshot = (struct program){.is_snapshot = true, .has_entry = true};
    program_put(&snapshot, 0, ram, size);
    snapshot.entry = (uint16_t)support_random_next(random);
    struct program_snapshot *state = &snapshot.snapshot;
    support_random_fill(random, state->chunky, sizeof state->chunky);
    const uint64_t bits = support_random_next(random);
    state->a = (uint8_t)bits;
    state->x = (uint8_t)(bits >> 8);
    state->y = (uint8_t)(bits >> 16);
    state->p = (uint8_t)(bits >> 24);
    state->s = (uint8_t)(bits >> 32) | 0xC0;
    state->chunky_on = bits >> 40 & 1;
}

static void test_a_full_machine_with_a_blank_stretch_loses_little_stack(void **state) {
    (void)state;
    struct support_random random = {1};
    for (int trial = 0; trial < 40; trial++) {
        make_snapshot(&random, MACHINE_RAM_8K);
        const size_t blank = trial % 2 ? 0x200 + support_random_below(&random, 0x200)
                                       : 0x400 + support_random_below(&random, 0x1B00);
        memset(snapshot.memory + blank, trial, 200);
        snapshot.memory[blank + 70] = snapshot.memory[blank + 130] = 0xEE;
        if (trial % 2)
            memset(snapshot.snapshot.chunky + (blank - 0x200) / 8, trial % 4 == 1 ? 0xFF : 0,
                   blank < 0x330 ? 26 : 64 - (blank - 0x200) / 8);
        assert_in_range(assert_is_restored(MACHINE_RAM_8K).stack_bytes_lost, 36, 36 + 2 * 5);
    }
}

static void test_without_a_blank_stretch_the_stack_serves(void **state) {
    (void)state;
    struct support_random random = {2};
    for (int trial = 0; trial < 10; trial++) {
        make_snapshot(&random, MACHINE_RAM_8K);
        assert_false(assert_is_restored(MACHINE_RAM_8K).needs_more_ram);
    }
}

static void test_the_smallest_and_largest_machines(void **state) {
    (void)state;
    struct support_random random = {3};
    make_snapshot(&random, MACHINE_RAM_1K);
    assert_true(assert_is_restored(MACHINE_RAM_8K).needs_more_ram);
    make_snapshot(&random, MACHINE_RAM_47K);
    memset(snapshot.memory + 0x1000, 0, 0xA000);
    snapshot.snapshot.s = 0; /* as from an emulator whose stack starts there */
    assert_false(assert_is_restored(MACHINE_RAM_47K).needs_more_ram);
}

static void test_a_timer_is_set_going_again(void **state) {
    (void)state;
    struct support_random random = {4};
    make_snapshot(&random, MACHINE_RAM_8K);
    snapshot.snapshot.p |= CPU_NO_IRQ;
    snapshot.snapshot.has_devices = true;
    snapshot.snapshot.via[1][VIA_T1_LATCH_HIGH] = 0x12;
    snapshot.snapshot.via[1][VIA_ACR] = snapshot.snapshot.via[1][VIA_IER] = 0x40;
    assert_is_restored(MACHINE_RAM_8K);
    assert_int_equal(machine_read(&machine, MACHINE_SECOND_VIA + VIA_T1_LATCH_HIGH), 0x12);
    assert_true(via_irq(&machine.vias[1]));
}

static void assert_is_refused(const char *reason) {
    struct snapshot_outcome outcome;
    struct tape_error error;
    loadable = snapshot;
    assert_false(snapshot_make_loadable(&loadable, &outcome, &error));
    assert_contains(error.message, reason);
    assert_memory_equal(loadable.memory, snapshot.memory, sizeof snapshot.memory);
}

static void test_what_cannot_be_packed_needs_ram_above(void **state) {
    (void)state;
    struct support_random random = {5};
    make_snapshot(&random, MACHINE_RAM_8K);
    support_random_fill(&random, snapshot.memory, MACHINE_RAM_8K);
    struct snapshot_outcome outcome = assert_is_restored(MACHINE_RAM_47K);
    assert_true(outcome.needs_more_ram);

    snapshot.snapshot.s = 0x40;
    assert_is_refused("stack pointer is 40");
    make_snapshot(&random, MACHINE_RAM_47K);
    support_random_fill(&random, snapshot.memory, MACHINE_RAM_47K);
    assert_is_refused("cannot be packed");
}

static void test_basic_is_taken_out_as_save_would_write_it(void **state) {
    (void)state;
    static const uint8_t text[] = {0x07, 0x04, 10, 0, 0x80, 0, 0, 0};
    struct support_random random = {6};
    for (int reserved = 0; reserved < 2; reserved++) {
        make_snapshot(&random, MACHINE_RAM_8K);
        program_put(&snapshot, BASIC_START, text, sizeof text);
        program_put(&snapshot, 0x9A, (const uint8_t[]){0x01, 0x04, 0x09, 0x04}, 4);
        program_put(&snapshot, 0xA6, (const uint8_t[]){0x00, reserved ? 0x1C : 0x20}, 2);
        struct snapshot_outcome outcome;
        assert_true(snapshot_make_loadable(&snapshot, &outcome, NULL));
        assert_true(snapshot.is_basic && !snapshot.is_snapshot && !snapshot.has_entry);
        assert_int_equal(program_span(&snapshot).start, BASIC_START);
        assert_int_equal(program_span(&snapshot).end, 0x0409);
        assert_int_equal(outcome.lost_reserved_memory, reserved);
    }
}

static void test_the_real_games_fit_in_8_kib(void **state) {
    (void)state;
    static const char *const games[] = {"adventure",  "astrofighter", "berzerk",   "defender",
                                        "gobbler",    "hellsbells",   "invaders",  "mooncresta",
                                        "moonrescue", "slotmachine",  "spacerocks"};
    for (size_t i = 0; i < sizeof games / sizeof *games; i++) {
        struct bytes file =
            support_read_file(support_rom_path(support_format("programs/%s.m65", games[i])));
        struct program_report report;
        assert_true(program_read(
            &(struct program_source){.name = "game.m65", .data = file.data, .size = file.size},
            &snapshot, &report, NULL));
        bytes_free(&file);
        const struct snapshot_outcome outcome = assert_is_restored(MACHINE_RAM_8K);
        print_message("%s: from %04X, losing %u bytes of stack\n", games[i], loadable.entry,
                      outcome.stack_bytes_lost);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_full_machine_with_a_blank_stretch_loses_little_stack),
        cmocka_unit_test(test_without_a_blank_stretch_the_stack_serves),
        cmocka_unit_test(test_the_smallest_and_largest_machines),
        cmocka_unit_test(test_a_timer_is_set_going_again),
        cmocka_unit_test(test_what_cannot_be_packed_needs_ram_above),
        cmocka_unit_test(test_basic_is_taken_out_as_save_would_write_it),
        cmocka_unit_test(test_the_real_games_fit_in_8_kib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
