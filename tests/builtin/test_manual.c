/* The worked examples of the Microtan 65 user manual give the values that it prints. */
#include <stdlib.h>
#include <string.h>

#include "tests/builtin/rig.h"
#include "tools/jobs/machine/typist.h"

#define ADD_ONE_FOR_EVER "69 01 4C 00 01"
#define COUNT_IN_ALL_REGISTERS "E8 C8 69 01 4C 00 01"

enum { ASTERISKS_START = 0x50, ASTERISKS_SIZE = 59 };

static void reset_greets_and_keeps_the_screen(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "Z\rM4");
    machine_reset(machine);
    rig_type(machine, "");
    assert_string_equal(rig_screen(machine), "|TANBUG|Z?|M4|TANBUG");
}

static void m_examines_and_modifies(void **state) {
    (void)state;
    static const struct {
        const char *keys, *screen;
        uint8_t stored;
    } cases[] = {
        {"M100\r", "|M100,0E,", 0x0E},
        {"M100\r\r", "|M100,0E,", 0x0E},
        {"M100\rFF\r", "|M100,0E,FF", 0xFF},
        {"M100\rFF ", "|M100,0E,FF|M0100,0E,", 0x0E},
        {"M100\rFF\n", "|M100,0E,FF|M0101,AB,", 0xFF},
        {"M100\rFF\033", "|M100,0E,FF|M00FF,56,", 0xFF},
        {"M12340100\r", "|M12340100,0E,", 0x0E},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct machine *machine = rig_start(NULL);
        rig_store(machine, 0x00FF, "56 0E AB");
        rig_type(machine, cases[i].keys);
        assert_screen_ends(machine, cases[i].screen);
        assert_int_equal(machine->ram[0x0100], cases[i].stored);
    }
}

static void r_opens_the_pseudo_registers(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "R\r");
    assert_screen_ends(machine, "|R|M0015,00,");
}

static void s_and_p_step(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, 0x0100, ADD_ONE_FOR_EVER);
    rig_type(machine, "S\rG100\rP\rP\rP4\r");
    assert_screen_ends(machine, "|S|G100|0102 20 FF 00 00 01|P|0100 20 FF 00 00 01"
                                "|P|0102 20 FF 00 00 02|P4|0102 20 FF 00 00 04");

    machine_type(machine, "N\rP\r");
    assert_false(machine_await_key_wait(machine, 0.2));
    rig_type(machine, "\033");
    assert_contains(rig_screen(machine), "|N|P|010");
}

/* The manual prints a status of 20 here and 31 at its other breakpoint. BRK sets bit 4, and the
 * real monitor shows 30. */
static void b_stops_at_a_breakpoint(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_store(machine, 0x0100, COUNT_IN_ALL_REGISTERS);
    rig_type(machine, "B104,0\rG100\rP\r");
    assert_screen_ends(machine, "|B104,0|G100|0104 30 FF 01 01 01|P|0104 30 FF 02 02 02");

    rig_type(machine, "B100,0\rM20\r\n");
    assert_screen_ends(machine, "|M20,00,|M0021,01,");
}

static void o_works_out_an_offset(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "O120,100\r");
    assert_screen_ends(machine, "|O120,100 = DE");
}

static void c_copies_the_monitor_to_the_screen(void **state) {
    (void)state;
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "CFC00,FD00,200\r");
    const uint8_t *second_row = machine->rom + (0xFC00 - MACHINE_ROM_START) + DISPLAY_COLUMNS;
    assert_memory_equal(machine->ram + DISPLAY_ADDRESS, second_row, 7 * DISPLAY_COLUMNS + 1);
}

/* Reads the program from the manual's L50,8 display, where the OCR has O for some zeros. */
static void read_asterisk_program(uint8_t program[ASTERISKS_SIZE]) {
    struct bytes manual =
        support_read_file(support_shared_path("manuals/004_b10e3a872e9dcb0a.txt"));
    const char *text = support_format("%.*s", (int)manual.size, (const char *)manual.data);
    bytes_free(&manual);

    const char *at = strstr(text, "0050 00 00 AO OF");
    assert_non_null(at);
    for (size_t count = 0; count < ASTERISKS_SIZE;) {
        const size_t length = strcspn(at, " \r\n");
        assert_int_not_equal(length, 0);
        if (length == 2) {
            const char digits[] = {at[0] == 'O' ? '0' : at[0], at[1] == 'O' ? '0' : at[1], '\0'};
            program[count++] = (uint8_t)strtoul(digits, NULL, 16);
        }
        at += length + strspn(at + length, " \r\n");
    }
    assert_memory_equal(at, "XX", 2);
}

static struct machine *key_in_asterisk_program(void) {
    uint8_t program[ASTERISKS_SIZE];
    read_asterisk_program(program);
    struct machine *machine = rig_start(NULL);
    rig_type(machine, "M50\r");
    for (size_t i = 0; i < ASTERISKS_SIZE; i++)
        rig_type(machine, support_format("%X\n", program[i]));
    rig_type(machine, "\r");
    assert_memory_equal(machine->ram + ASTERISKS_START, program, ASTERISKS_SIZE);
    return machine;
}

static size_t count_asterisks(const struct machine *machine) {
    size_t count = 0;
    for (size_t i = 0; i < DISPLAY_CELLS; i++)
        count += machine->ram[DISPLAY_ADDRESS + i] == '*';
    return count;
}

/* The BRK at its end scrolls the screen twice. The very last cell is never written. */
static void assert_asterisks_fill_the_screen(struct machine *machine) {
    rig_type(machine, "G52\r");
    assert_int_equal(count_asterisks(machine), (DISPLAY_ROWS - 2) * DISPLAY_COLUMNS - 1);
    assert_screen_ends(machine, "|008A 33 FF 00 00 FF");
}

static void the_asterisk_program_is_entered_listed_and_run(void **state) {
    (void)state;
    struct machine *machine = key_in_asterisk_program();
    rig_type(machine, "O58,54\rO72,71\rO75,71\rO7A,7E\rO82,67\rO88,67\r");
    assert_screen_ends(machine, "|O58,54 = FA|O72,71 = FD|O75,71 = FA|O7A,7E = 02"
                                "|O82,67 = E3|O88,67 = DD");

    rig_type(machine, "L50,8\r");
    const char *listing = "|L50,8";
    for (unsigned at = ASTERISKS_START; at < ASTERISKS_START + 64; at++) {
        const char *label = at % 8 ? "" : support_format("|%04X", at);
        listing = support_format("%s%s %02X", listing, label, machine->ram[at]);
    }
    assert_screen_ends(machine, listing);
    assert_asterisks_fill_the_screen(machine);
}

static void the_asterisk_program_is_debugged(void **state) {
    (void)state;
    struct machine *machine = key_in_asterisk_program();
    machine_type(machine, "M73\rFB\rG52\r");
    assert_false(machine_await_key_wait(machine, 1));
    assert_int_equal(count_asterisks(machine), 1);
    rig_type(machine, "\033");
    machine_reset(machine);

    rig_type(machine, "B6D,0\rG52\r");
    assert_screen_ends(machine, "|006D 31 FF 0F 00 2A");
    rig_type(machine, "S\rP\rP\rP\rP\rM72\r\n");
    assert_screen_ends(machine, "|P|006F 21 FF 0F 00 2A|P|0071 A1 FF 0F FF 2A"
                                "|P|0072 A1 FF 0F FE 2A|P|006F A1 FF 0F FE 2A"
                                "|M72,D0,|M0073,FB,");
    rig_type(machine, "FD\rN\rB\r");
    assert_asterisks_fill_the_screen(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reset_greets_and_keeps_the_screen),
        cmocka_unit_test(m_examines_and_modifies),
        cmocka_unit_test(r_opens_the_pseudo_registers),
        cmocka_unit_test(s_and_p_step),
        cmocka_unit_test(b_stops_at_a_breakpoint),
        cmocka_unit_test(o_works_out_an_offset),
        cmocka_unit_test(c_copies_the_monitor_to_the_screen),
        cmocka_unit_test(the_asterisk_program_is_entered_listed_and_run),
        cmocka_unit_test(the_asterisk_program_is_debugged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
