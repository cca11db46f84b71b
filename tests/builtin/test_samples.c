/* The samples do what samples/README.md says. */
#include <string.h>

#include "libtape/program/file.h"
#include "tests/builtin/rig.h"
#include "tools/jobs/machine/typist.h"

static struct machine *start_sample(const char *name) {
    static struct program program;
    struct bytes file = support_read_file(support_source_path(support_format("samples/%s", name)));
    const struct program_source source = {.name = name, .data = file.data, .size = file.size};
    struct program_report report;
    struct tape_error error;
    assert_succeeds(program_read(&source, &program, &report, &error), &error);
    bytes_free(&file);

    const struct program_segment span = program_span(&program);
    struct machine *machine = rig_start(&(struct machine_setup){.ram_size = MACHINE_RAM_8K});
    assert_true(machine_load(machine, span.start, span.data, span.size));
    machine_type(machine, "G400\r");
    machine_run_for(machine, 0.5);
    return machine;
}

static void assert_a_key_returns_to_the_monitor(struct machine *machine) {
    machine_press_key(machine, ' ');
    machine_run_for(machine, 0.5);
    rig_type(machine, "Z\r");
    assert_screen_ends(machine, "|Z?");
    assert_false(machine->chunky_on);
}

static void hello_greets(void **state) {
    (void)state;
    struct machine *machine = start_sample("hello.hex");
    assert_contains(rig_screen(machine), "|   HELLO FROM THE MICROTAN 65|");
    assert_a_key_returns_to_the_monitor(machine);
}

static void the_ball_reaches_all_four_walls(void **state) {
    (void)state;
    struct machine *machine = start_sample("bounce.hex");
    const uint8_t *screen = machine->ram + DISPLAY_ADDRESS;
    uint32_t columns_seen = 0;
    uint32_t rows_seen = 0;
    for (int look = 0; look < 200; look++) {
        machine_run_for(machine, 0.02);
        const uint8_t *ball = memchr(screen, 'O', DISPLAY_CELLS);
        if (ball) {
            columns_seen |= 1U << ((ball - screen) % DISPLAY_COLUMNS);
            rows_seen |= 1U << ((ball - screen) / DISPLAY_COLUMNS);
        }
    }
    assert_int_equal(columns_seen, 0xFFFFFFFF);
    assert_int_equal(rows_seen, 0xFFFF);
    assert_a_key_returns_to_the_monitor(machine);
}

static void the_ripples_are_chunky_and_moving(void **state) {
    (void)state;
    struct machine *machine = start_sample("ripples.hex");
    const struct display display = machine_display(machine);
    unsigned lit = 0;
    for (unsigned y = 0; y < DISPLAY_HEIGHT; y++) {
        for (unsigned x = 0; x < DISPLAY_WIDTH; x++)
            lit += display_pixel(display, x, y);
    }
    assert_near((double)lit / (DISPLAY_WIDTH * DISPLAY_HEIGHT), 0.5, 0.1);
    for (size_t cell = 0; cell < DISPLAY_CELLS; cell++)
        assert_true(display.chunky[cell]);

    uint8_t before[DISPLAY_CELLS];
    memcpy(before, display.codes, sizeof before);
    machine_run_for(machine, 0.5);
    assert_memory_not_equal(before, display.codes, sizeof before);
    assert_a_key_returns_to_the_monitor(machine);
}

static void real_basic_draws_the_waves(void **state) {
    (void)state;
    struct machine *machine = rig_start_real();
    rig_type(machine, "GE2ED\r");
    rig_type(machine, "8191\r\r");
    struct bytes listing = support_read_file(support_source_path("samples/wave.bas"));
    for (size_t i = 0; i < listing.size; i++)
        rig_type(machine, listing.data[i] == '\n' ? "\r" : support_format("%c", listing.data[i]));
    bytes_free(&listing);
    rig_type(machine, "RUN\r");
    assert_contains(rig_screen(machine), "| *                         *|");
    assert_screen_ends(machine, "*|OK");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hello_greets),
        cmocka_unit_test(the_ball_reaches_all_four_walls),
        cmocka_unit_test(the_ripples_are_chunky_and_moving),
        cmocka_unit_test(real_basic_draws_the_waves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
