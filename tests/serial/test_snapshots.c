/* A snapshot that is sent to a machine like its own goes on where it stopped. */
#include <string.h>

#include "libtape/program/file.h"
#include "tests/serial/rig.h"
#include "tools/jobs/snapshot/snapshot.h"

static struct program snapshot, loadable;

struct resumption {
    struct snapshot_outcome outcome;
    size_t size;
    bool happened;
};

static bool note_resumption(void *context, struct machine *machine) {
    struct resumption *resumption = context;
    const struct program_snapshot *state = &snapshot.snapshot;
    const struct cpu *cpu = &machine->cpu;
    bool same =
        cpu->s == state->s && cpu->a == state->a && cpu->x == state->x && cpu->y == state->y;
    for (size_t address = 0; same && address < resumption->size; address++) {
        const bool may_be_lost = address >> 8 == 1 && (uint8_t)(state->s - address) <
                                                          resumption->outcome.stack_bytes_lost;
        same = may_be_lost || machine->ram[address] == snapshot.memory[address];
    }
    resumption->happened = resumption->happened || same;
    return false;
}

static void assert_goes_on(const struct machine_setup *setup) {
    struct resumption resumption = {.size = program_size(&snapshot)};
    struct session_report report;
    struct tape_error error;
    loadable = snapshot;
    assert_succeeds(snapshot_make_loadable(&loadable, &resumption.outcome, &error), &error);
    struct rig *rig = rig_new(setup);
    rig->machine.watched[snapshot.entry] = true;
    rig->machine.watcher = (struct machine_watcher){note_resumption, &resumption};
    const struct session_options options = {.line = {19200}, .run = true};
    assert_succeeds(session_send(&rig->link, &loadable, &options, &report, &error), &error);
    if (!loadable.is_basic)
        machine_run_for(&rig->machine, 3);
    assert_true(loadable.is_basic ? report.in_basic : resumption.happened);
    rig_free(rig);
}

static void test_page_zero_the_stack_the_screen_and_the_registers_arrive(void **state) {
    (void)state;
    snapshot = *rig_random_program(1, 0, MACHINE_RAM_8K);
    memset(snapshot.memory + 0x1000, 0, 0x1000);
    snapshot.is_snapshot = snapshot.has_entry = true;
    snapshot.entry = 0x0777;
    snapshot.snapshot = (struct program_snapshot){.p = 0x24, .a = 1, .x = 2, .y = 3, .s = 0xC0};
    assert_goes_on(&(struct machine_setup){.ram_size = MACHINE_RAM_8K});
}

static void test_the_real_games_go_on_under_the_real_tanbug(void **state) {
    (void)state;
    static const char *const games[] = {"adventure", "astrofighter", "berzerk",    "blibble",
                                        "defender",  "gobbler",      "hangman",    "hellsbells",
                                        "invaders",  "llander",      "mooncresta", "moonrescue",
                                        "othello",   "slotmachine",  "spacerocks"};
    for (size_t i = 0; i < sizeof games / sizeof *games; i++) {
        const char *path = support_rom_path(support_format("programs/%s.m65", games[i]));
        struct bytes rom = support_read_file(support_rom_path("microtan.rom"));
        struct bytes file = support_read_file(path);
        struct program_report report;
        assert_true(program_read(
            &(struct program_source){.name = path, .data = file.data, .size = file.size}, &snapshot,
            &report, NULL));
        const size_t ram_size =
            program_size(&snapshot) > MACHINE_RAM_8K ? MACHINE_RAM_47K : MACHINE_RAM_8K;
        print_message("%s\n", games[i]);
        assert_goes_on(&(struct machine_setup){rom.data, rom.size, ram_size});
        bytes_free(&file);
        bytes_free(&rom);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_page_zero_the_stack_the_screen_and_the_registers_arrive),
        cmocka_unit_test(test_the_real_games_go_on_under_the_real_tanbug),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
