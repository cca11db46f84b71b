/* The built-in monitor, beyond the manual's examples. */
#include <string.h>

#include "tests/builtin/rig.h"
#include "tools/jobs/machine/typist.h"

enum { ERROR_LINK = 0xF7F7, MONITOR_STACK = 0x01F0, USER_RAM = 0x0040 };

/* Runs a program that ends in BRK. */
static struct machine *run(const char *hex) {
    struct machine *machine = rig_start(NULL);
    rig_store(machine, RIG_PROGRAM, hex);
    rig_type(machine, "G400\r");
    return machine;
}

static void a_bad_line_is_queried(void **state) {
    (void)state;
    static const char *const lines[] = {
        "",        "Z",        "M",        "M4G",       "m400",       "M400,1",   "M,00,1",
        "R1",      "L400",     "L400,",    "L400,1,2",  "G",          "G400,",    "P100",
        "S1",      "B400",     "B400,8",   "B400,100",  "O100",       "O100,182", "O100,81",
        "C400,41", "C5,4,400", "D400,4FF", "D5,4,NAME", "D,4FF,NAME", "D4,,NAME", "D4,5,A*",
        "F,a",     "F4,NAME",  "E",        "E,A,",      "F,ABCDEFG:", "M1,2,3,4",
    };
    struct machine *machine = rig_start(NULL);
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        rig_type(machine, support_format("%s\r", lines[i]));
        assert_screen_ends(machine, support_format("|%s?", lines[i]));
    }
}

static void del_stops_at_the_start_of_the_line(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "ZZ\177\177\177\177M45\17700\r");
    assert_string_equal(rig_screen(machine), "|TANBUG|M400,00,");
}

static void m_crosses_pages_both_ways(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "M4FF\r1\n2\033\n\r");
    assert_screen_ends(machine, "|M4FF,00,1|M0500,00,2|M04FF,01,|M0500,02,");
}

static void o_reaches_both_ends_of_the_range(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "O100,181\rO100,82\rO4FE,500\rOFFF0,5\r");
    assert_screen_ends(machine, "|O100,181 = 7F|O100,82 = 80|O4FE,500 = 00|OFFF0,5 = 13");
}

static void c_is_inclusive_and_can_fill(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "M400\r55\rC400,5FE,401\r");
    for (size_t at = 0x0400; at <= 0x0600; at++)
        assert_int_equal(machine->ram[at], at < 0x0600 ? 0x55 : 0);
    rig_type(machine, "CFFFE,FFFF,700\r");
    assert_memory_equal(machine->ram + 0x0700, "\x04\x00\x00", 3);
}

static void l_takes_no_lines_for_256_and_stops_at_esc(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "L400,0\r");
    assert_screen_ends(machine, "|0BF8 00 00 00 00 00 00 00 00");

    machine_type(machine, "L400,0\r");
    machine_run_for(machine, 0.25);
    machine_press_key(machine, '\033');
    assert_true(machine_await_key_wait(machine, 0.2));
    assert_screen_ends(machine, "|0410 00 00 00 00 00 00 00 00");
}

static void g_takes_the_pseudo_registers_and_allows_interrupts(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "R\r\n\nCD\n10\n11\n22\n33\rG400\r");
    assert_screen_ends(machine, "|0400 F9 FF 11 22 33");
}

static void breakpoints_count_and_leave_no_trace(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, RIG_PROGRAM, "E8 C8 4C 00 04"); /* INX, INY, round again */
    rig_type(machine, "B400,7\rB401,2\rB401,3\rG400\rP\rP5\r");
    assert_screen_ends(machine, "|0401 30 FF 01 00 00|P|0400 30 FF 01 01 00"
                                "|P5|0401 30 FF 04 03 00");
    rig_type(machine, "B0,2\rB0,3\rPFF\r");
    assert_screen_ends(machine, "|0400 30 FF 02 02 00");
    assert_memory_equal(machine->ram + RIG_PROGRAM, "\xE8\xC8\x4C", 3);
}

static void a_program_that_rejoins_the_monitor_gets_its_code_back(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, RIG_PROGRAM, "EA 4C 4B FC E8");
    rig_type(machine, "B404,0\rG400\r");
    assert_int_equal(machine->ram[0x0404], 0xE8);
}

static void a_stop_in_a_subroutine_spares_the_stack(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, RIG_PROGRAM, "20 04 04 00 E8 60"); /* JSR, BRK; INX, RTS */
    rig_type(machine, "B404,0\rG400\rL400,1\rP\r");
    assert_contains(rig_screen(machine), "|0404 30 FD 00 00 00");
    assert_screen_ends(machine, "|0403 30 FF 01 00 00");
}

static void stepping_stops_on_a_brk(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, RIG_PROGRAM, "E8 00");
    rig_type(machine, "S\rG400\rP\r");
    assert_screen_ends(machine, "|0401 20 FF 01 00 00|P|0401 30 FF 01 00 00");
}

static void printing_keeps_x_and_y_even_in_decimal_mode(void **state) {
    (void)state;
    /* SED, LDX, LDY, then OPCHR of "A", OUTPCR, and HEXPNT of 2C, 9A and F0. */
    struct machine *machine = run("F8 A2 11 A0 22 A9 41 20 75 FE 20 73 FE "
                                  "A9 2C 20 0B FF A9 9A 20 0B FF A9 F0 20 0B FF A9 01 00");
    assert_screen_ends(machine, "|G400A|2C9AF0|041E 39 FF 11 22 01");
}

static void a_long_line_wraps(void **state) {
    (void)state;
    struct machine *machine = run("A2 1E A9 2E 20 75 FE CA D0 F8 4C 4B FC"); /* 30 dots */
    assert_screen_ends(machine, "|G400............................|..");
}

static void form_feed_starts_again_from_the_top(void **state) {
    (void)state;
    struct machine *machine = run("A9 0C 20 75 FE A9 41 20 75 FE 4C 4B FC");
    assert_string_equal(rig_screen(machine), "|A");
    assert_int_equal(machine->ram[DISPLAY_ADDRESS], 'A');
    assert_int_equal(machine->ram[DISPLAY_ADDRESS + DISPLAY_COLUMNS], 0xFF);

    rig_type(machine, "L400,10\rZ\r");
    assert_memory_equal(machine->ram + 0x03C0, "Z?", 2);
}

static void hexpck_packs_what_pollkb_read(void **state) {
    (void)state;
    static const struct {
        const char *keys;
        unsigned number;
        bool at_cursor, has_digits;
    } cases[] = {
        {"1\r", 0x0001, true, true},      {"FEDC\r", 0xFEDC, true, true},
        {"FEDCBA\r", 0xDCBA, true, true}, {"9G\r", 0x0009, false, true},
        {":\r", 0x0000, false, false},    {"\r", 0x0000, true, false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        /* Echoes keys up to Return, packs from the first column, and keeps the results at 40. */
        struct machine *machine = run("20 73 FE 20 FA FD A5 01 C9 0D F0 06 20 75 FE 4C 03 04 "
                                      "A0 FF 20 28 FF 08 68 85 42 A5 13 85 40 A5 14 85 41 00");
        rig_type(machine, cases[i].keys);
        assert_int_equal(machine->ram[0x40] | machine->ram[0x41] << 8, cases[i].number);
        assert_int_equal((machine->ram[0x42] & 0x02) != 0, cases[i].at_cursor);
        assert_int_equal((machine->ram[0x42] & 0x40) != 0, cases[i].has_digits);
    }
}

static void interrupts_pass_through_the_links(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, 0x0500, "E6 40 4C C3 FE"); /* counts, and goes on to the monitor */
    rig_store(machine, 0x0510, "E6 41 40");
    rig_store(machine, 0x0520, "E6 42 40");
    rig_store(machine, 0x0004, "4C 00 05 4C 20 05");
    rig_store(machine, 0x0010, "4C 10 05");
    rig_store(machine, RIG_PROGRAM, "8D F1 BF EA EA EA EA EA 4C 4B FC"); /* asks for an NMI */
    rig_type(machine, "G400\r");
    assert_memory_equal(machine->ram + 0x40, "\x05\x05\x01", 3);

    machine_reset(machine);
    rig_type(machine, "Z\r");
    assert_memory_equal(machine->ram + 0x40, "\x05\x05\x01", 3);
}

static void a_timer_interrupt_reaches_the_late_link(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, 0x0500, "2C E4 BF 85 40 40"); /* clears timer 1, and keeps A */
    rig_store(machine, RIG_PROGRAM,
              "A9 4C 85 10 A9 05 85 12 A9 C0 8D EE BF A9 07 8D E5 BF A4 40 F0 FC 00");
    rig_type(machine, "G400\r");
    assert_screen_ends(machine, "|0416 30 FF 00 07 07");
}

/* The state is that of real snapshots: stopped in POLLKB's loop, behind a key filter. */
static void a_snapshot_taken_under_tanbug_goes_on(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, 0x0000, "80 00 20 00 4C 00 05 4C 64 FF E0 03 0F 00 00 00 40");
    rig_store(machine, 0x0500, "48 AD F3 BF 09 20 4C DD FE"); /* turns keys to lower case */
    rig_store(machine, 0x01FD, "00 02 04");
    rig_store(machine, RIG_PROGRAM, "20 FA FD A5 01 20 75 FE 4C 4B FC");
    machine->cpu.s = 0xFC;
    machine->cpu.a = 0;
    machine_jump(machine, 0xFE05);
    rig_type(machine, "Q");
    assert_screen_ends(machine, "|TANBUG|q");
}

static void the_error_link_can_add_commands(void **state) {
    (void)state;
    static const struct {
        const char *code, *screen;
    } cases[] = {
        {"60", "|Z|N"},
        {"4C F7 FF", "|Z?|N"},
        {"4C 89 FC", "|Z?|N"},
        {"68 68 4C 37 FC", "|ZN"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct machine *machine = rig_start(NULL);
        memcpy(machine->rom + (ERROR_LINK - MACHINE_ROM_START), "\x4C\x00\x04", 3);
        rig_store(machine, RIG_PROGRAM, cases[i].code);
        rig_type(machine, "Z\rN");
        assert_screen_ends(machine, cases[i].screen);
    }
}

static void the_monitor_keeps_to_its_own_ram(void **state) {
    (void)state;
    struct machine *machine = rig_start(&(struct machine_setup){.ram_size = MACHINE_RAM_1K});
    rig_mark_stack(machine, USER_RAM);
    rig_store(machine, 0x0300, "E8 00");
    rig_type(machine, "G300\rR\r\n\033 \rL0,2\rO1,2\rC0,3F,200\rB210,0\rB\rS\rN\rZ\r");
    assert_in_range(rig_lowest_stack_address(machine, USER_RAM), MONITOR_STACK, 0x01FF);
}

static void the_keypad_gives_every_command(void **state) {
    (void)state;
    struct machine *machine = rig_start(&(struct machine_setup){.keypad = true});
    rig_type(machine, "0123456789ABCDEFMGSNPLOR,X\177\r");
    assert_screen_ends(machine, "|0123456789ABCDEFMGSNPLOR?");
    rig_type(machine, "M400\rE8\n1 \033\rG400\r");
    assert_screen_ends(machine, "|M400,00,E8|M0401,00,1|M0401,00,|M0400,E8,"
                                "|G400|0401 30 FF 01 00 00");
}

static void tap(struct machine *machine, uint32_t keys) {
    machine->keyboard.held_keys = keys;
    machine_run_for(machine, 0.3);
    machine->keyboard.held_keys = 0;
    machine_run_for(machine, 0.05);
}

static void a_second_shift_cancels_the_first(void **state) {
    (void)state;
    struct machine *machine = rig_start(&(struct machine_setup){.keypad = true});
    bool shifted;
    const uint32_t eight = keypad_key_for('8', &shifted);
    const uint32_t presses[] = {KEYPAD_SHIFT, eight, eight, KEYPAD_SHIFT, KEYPAD_SHIFT, eight};
    for (size_t i = 0; i < sizeof presses / sizeof *presses; i++)
        tap(machine, presses[i]);
    assert_screen_ends(machine, "|P88");
}

static void real_basic_runs_on_it(void **state) {
    (void)state;
    struct machine *machine = rig_start_mixed(RIG_XBUG, 0xFFFF);
    rig_type(machine, "GE2ED\r");
    rig_type(machine, "8191\r\r");
    rig_type(machine, "PRINT 6*7\r");
    assert_screen_ends(machine, "|PRINT 6*7| 42|OK");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_line_is_queried),
        cmocka_unit_test(del_stops_at_the_start_of_the_line),
        cmocka_unit_test(m_crosses_pages_both_ways),
        cmocka_unit_test(o_reaches_both_ends_of_the_range),
        cmocka_unit_test(c_is_inclusive_and_can_fill),
        cmocka_unit_test(l_takes_no_lines_for_256_and_stops_at_esc),
        cmocka_unit_test(g_takes_the_pseudo_registers_and_allows_interrupts),
        cmocka_unit_test(breakpoints_count_and_leave_no_trace),
        cmocka_unit_test(a_program_that_rejoins_the_monitor_gets_its_code_back),
        cmocka_unit_test(a_stop_in_a_subroutine_spares_the_stack),
        cmocka_unit_test(stepping_stops_on_a_brk),
        cmocka_unit_test(printing_keeps_x_and_y_even_in_decimal_mode),
        cmocka_unit_test(a_long_line_wraps),
        cmocka_unit_test(form_feed_starts_again_from_the_top),
        cmocka_unit_test(hexpck_packs_what_pollkb_read),
        cmocka_unit_test(interrupts_pass_through_the_links),
        cmocka_unit_test(a_timer_interrupt_reaches_the_late_link),
        cmocka_unit_test(a_snapshot_taken_under_tanbug_goes_on),
        cmocka_unit_test(the_error_link_can_add_commands),
        cmocka_unit_test(the_monitor_keeps_to_its_own_ram),
        cmocka_unit_test(the_keypad_gives_every_command),
        cmocka_unit_test(a_second_shift_cancels_the_first),
        cmocka_unit_test(real_basic_runs_on_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
