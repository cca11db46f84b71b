#include "emu/acia.h"
#include "tests/support/support.h"
#include "tools/jobs/serial/ascii.h"
#include "tools/jobs/serial/console.h"

static void test_settings_become_the_data_sheets_register_values(void **state) {
    (void)state;
    static const struct {
        const char *baud, *framing, *name;
        uint8_t control, command;
    } cases[] = {
        {"110", "8N2", "110 baud 8N2", 0x93, 0x0B},
        {"9600", "8n2", "9600 baud 8N2", 0x9E, 0x0B},
        {"134.5", "7E1", "134.5 baud 7E1", 0x34, 0x6B},
        {"50", "5O2", "50 baud 5O2", 0xF1, 0x2B},
        {"19200", "6M1", "19200 baud 6M1", 0x5F, 0xAB},
        {"3600", "8S1", "3600 baud 8S1", 0x1B, 0xEB},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct line line, back;
        assert_true(line_parse_baud(cases[i].baud, &line.baud, NULL));
        assert_true(line_parse_framing(cases[i].framing, &line.framing, NULL));
        assert_int_equal(line_control_register(line), cases[i].control);
        assert_int_equal(line_command_register(line, 0x0B), cases[i].command);
        assert_true(line_from_registers(cases[i].control, cases[i].command, &back));
        assert_string_equal(line_name(back).text, cases[i].name);
    }
}

static void test_what_the_6551_lacks_is_refused(void **state) {
    (void)state;
    static const char *const framings[] = {"", "8N", "9N1", "4N1", "8X1", "8N3", "8E2", "8N11"};
    struct line line;
    struct tape_error error;
    for (size_t i = 0; i < sizeof framings / sizeof *framings; i++)
        assert_false(line_parse_framing(framings[i], &line.framing, &error));
    assert_false(line_parse_baud("115200", &line.baud, &error));
    assert_contains(error.message, "9600 and 19200");
    assert_false(line_from_registers(0x0E, 0x0B, &line));
    assert_false(line_from_registers(0x10, 0x0B, &line));
}

/* Ctrl-P hangs TANBUG 2.3, Ctrl-S turns its screen off, and Ctrl-V its serial output. */
static void assert_is_harmless(uint8_t probe, uint32_t sent_at, uint32_t heard_at) {
    struct acia acia;
    acia_init(&acia, ACIA_6551, 750000);
    acia_connect(&acia);
    acia_write(&acia, ACIA_CONTROL, line_control_register((struct line){heard_at, line_8n1}));
    acia_write(&acia, ACIA_COMMAND, 0x0B);
    acia_set_terminal(&acia, (struct acia_terminal){.baud = sent_at});
    acia_terminal_send(&acia, probe);
    for (int i = 0; i < 2000; i++) {
        acia_advance(&acia, 200);
        const uint8_t heard = acia_read(&acia, ACIA_DATA) & ASCII_MASK;
        if (heard == 0x10 || heard == 0x13 || heard == 0x16)
            fail_msg("%02X at %u baud reads as %02X at %u", probe, sent_at, heard, heard_at);
    }
}

static void test_the_probes_are_harmless_at_every_wrong_rate(void **state) {
    (void)state;
    static const uint32_t usual_rates[] = {LINE_RESET_BAUD, LINE_DEFAULT_BAUD, LINE_TOP_BAUD};
    for (size_t heard = 0; line_rate_at(heard) != 0; heard++) {
        for (size_t sent = 0; line_rate_at(sent) != 0; sent++)
            assert_is_harmless(ASCII_ESC, line_rate_at(sent), line_rate_at(heard));
        for (size_t i = 0; i < sizeof usual_rates / sizeof *usual_rates; i++) {
            assert_is_harmless('\r', usual_rates[i], line_rate_at(heard));
            assert_is_harmless(CONSOLE_SPOILER, usual_rates[i], line_rate_at(heard));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_settings_become_the_data_sheets_register_values),
        cmocka_unit_test(test_what_the_6551_lacks_is_refused),
        cmocka_unit_test(test_the_probes_are_harmless_at_every_wrong_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
