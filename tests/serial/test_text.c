/* `send --text`: from a file to keys, from keys to the machine, and from its echo to a report. */
#include <string.h>

#include "tests/serial/rig.h"
#include "tools/cli/options/serial.h"
#include "tools/jobs/serial/search.h"
#include "tools/jobs/serial/send_text.h"

/* The keys for a file, or the message that refuses it. */
static const char *keys_for(enum send_text_machine machine, const char *text, size_t size) {
    struct bytes file = {0};
    struct send_text_script script;
    struct tape_error error;
    bytes_append(&file, text, size);
    const bool prepared =
        send_text_prepare("a.bas", &file, (struct send_text_options){machine}, &script, &error);
    const char *result = support_format("%s", prepared ? (char *)script.keys.data : error.message);
    bytes_free(&file);
    bytes_free(&script.keys);
    return result;
}

static const char *microtan_keys(const char *text) {
    return keys_for(SEND_TEXT_MICROTAN, text, strlen(text));
}

#define ASSERT_KEYS(literal, expected)                                                             \
    assert_string_equal(keys_for(SEND_TEXT_MICROTAN, literal, sizeof(literal) - 1), expected)

static void test_any_line_ending_and_encoding_gives_the_same_keys(void **state) {
    (void)state;
    ASSERT_KEYS("A b\n\nC\n", "A b\r\rC\r");
    ASSERT_KEYS("A b\r\n\r\nC", "A b\r\rC\r");
    ASSERT_KEYS("\xEF\xBB\xBF A b \r\rC\r\x1A", "A b\r\rC\r");
    ASSERT_KEYS("\xFF\xFEM\0\r\0\n\0", "M\r");
}

static void test_a_line_that_cannot_be_typed_is_named(void **state) {
    (void)state;
    assert_contains(microtan_keys("10 REM SNOW\n20 PRINT \"\xE2\x98\x83\"\n"), "a.bas: line 2");
    assert_contains(microtan_keys("REM COSTS\nPRINT \"\xC2\xA3\"\n"), "a.bas: line 2");
    assert_contains(microtan_keys("10 END\n20 PRINT \"A@B\"\n"), "line 2 has an @");
    assert_contains(microtan_keys("10 PRINT \"\\x8A\"\n"), "line 1 has the byte \\x8A");
    assert_contains(microtan_keys(support_format("10 REM %072d", 0)), "0\r");
    assert_contains(microtan_keys(support_format("10 REM %073d", 0)), "line 1 has 80 characters");
    assert_contains(keys_for(SEND_TEXT_BBC, support_format("%0239d", 0), 238), "0\r");
    assert_contains(keys_for(SEND_TEXT_BBC, support_format("%0239d", 0), 239), "takes 238");
}

static void test_only_a_listing_for_the_microtan_is_capitalised(void **state) {
    (void)state;
    const char *listing = "10 ?\"hi\";a:rem a b\nrun\n";
    assert_string_equal(microtan_keys(listing), "10 ?\"hi\";A:REM a b\rRUN\r");
    assert_string_equal(keys_for(SEND_TEXT_BBC, listing, strlen(listing)),
                        "10 ?\"hi\";a:rem a b\rrun\r");
    assert_string_equal(microtan_keys("10 print \xE2\x80\x9Chi\xE2\x80\x9D\n"),
                        "10 PRINT \"hi\"\r");
    assert_string_equal(microtan_keys("yes\n10 apples\n1def\n"), "yes\r10 apples\r1def\r");
}

/* Each loss as "line:column:key". */
static const char *losses_of(const struct echo_losses *losses) {
    const char *text = "";
    for (size_t i = 0; i < losses->count && i < ECHO_LOSSES_KEPT; i++)
        text = support_format("%s%u:%u:%c ", text, losses->first[i].line, losses->first[i].column,
                              losses->first[i].key);
    return text;
}

static const char *check(const char *keys, const char *echo) {
    const struct echo_losses losses =
        echo_check((const uint8_t *)keys, strlen(keys), (const uint8_t *)echo, strlen(echo));
    return losses_of(&losses);
}

static void test_the_echo_check_places_each_loss(void **state) {
    (void)state;
    const char *keys = "10 PRINT A\r20 GOTO 10\r";
    assert_string_equal(check(keys, "OK\r\n>10 print a\r\n?ERROR\r\n>20 GOTO 10\r\n"), "");
    assert_string_equal(check(keys, "10 PRNT A\r\n0 GOTO 10\r\n"), "1:6:I 2:1:2 ");
    assert_string_equal(check(keys, "10 PR#NT A\r\n20 GOTO 1\r\n"), "1:6:I 2:10:0 ");
    assert_string_equal(check(keys, "10 PRINT A20 GOTO 10\r\n"), "1:11:\r ");
    assert_string_equal(check("M400\rA9\n01\r", "M400,00,A9\r\nM0401,00,01\r\n"), "");
}

static void test_a_later_line_does_not_stand_in_for_a_broken_one(void **state) {
    (void)state;
    assert_string_equal(check("LIST\rRUN\rLIST\r", "LST\r\nRUN\r\nLIST\r\n"), "1:2:I ");
}

static bool type(struct rig *rig, struct keying_pace pace, const char *text,
                 struct send_text_report *report, struct tape_error *error) {
    struct bytes file = {0};
    struct send_text_script script;
    bytes_append(&file, text, strlen(text));
    /* Only raw keys can hold the monitor's Line Feed. */
    const struct send_text_options options = {pace.has_buffer ? SEND_TEXT_BBC : SEND_TEXT_MICROTAN,
                                              .raw = strchr(text, '\n')};
    assert_true(send_text_prepare("a.bas", &file, options, &script, NULL));
    const bool typed = send_text(&(struct keying){&rig->link, pace}, &script, report, error);
    bytes_free(&file);
    bytes_free(&script.keys);
    return typed;
}

static struct send_text_report assert_types(struct rig *rig, struct keying_pace pace,
                                            const char *text, const char *losses) {
    struct send_text_report report;
    struct tape_error error;
    assert_succeeds(type(rig, pace, text, &report, &error), &error);
    assert_true(report.checked);
    assert_string_equal(losses_of(&report.losses), losses);
    return report;
}

static struct rig *at_9600(struct rig *rig) {
    rig_assert_sends(rig, rig_random_program(0, 0x1000, 1), NULL);
    rig_reconnect(rig);
    assert_true(search_for_typing_line(&rig->link, (struct line){0}, NULL));
    assert_int_equal(rig->link.line.baud, 9600);
    return rig;
}

static void test_monitor_commands_are_paced_by_echo_delay_or_prompt(void **state) {
    (void)state;
    const struct keying_pace paces[] = {keying_microtan_pace,
                                        {.character_seconds = 0.02, .line_seconds = 0.1},
                                        {.echo_seconds = 1, .prompt = "00,"}};
    for (size_t i = 0; i < sizeof paces / sizeof *paces; i++) {
        struct rig *rig = at_9600(rig_new(NULL));
        assert_types(rig, paces[i], "M400\r12\n34\n56\n", "");
        assert_memory_equal(rig->machine.ram + 0x400, "\x12\x34\x56", 3);
        rig_free(rig);
    }
}

static void test_the_rate_after_reset_is_found(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    assert_true(search_for_typing_line(&rig->link, (struct line){0}, NULL));
    assert_int_equal(rig->link.line.baud, 110);
    assert_types(rig, keying_microtan_pace, "M400\r12\r", "");
    assert_int_equal(rig->machine.ram[0x400], 0x12);
    rig_free(rig);
}

static void test_typing_too_fast_is_reported(void **state) {
    (void)state;
    struct rig *rig = at_9600(rig_new(NULL));
    struct send_text_report report;
    assert_true(type(rig, (struct keying_pace){0}, "M400\r12\n34\n56\r", &report, NULL));
    assert_true(report.losses.count > 0);
    rig_free(rig);
}

static int drop_the_first_7(struct rig *rig, enum rig_direction direction, uint8_t byte) {
    return direction == RIG_TO_MACHINE && byte == '7' && rig->tamperings++ == 0 ? RIG_DROP : byte;
}

static void test_a_lost_key_is_reported_and_a_missed_first_key_is_typed_again(void **state) {
    (void)state;
    struct rig *rig = at_9600(rig_new(NULL));
    rig->tamper = drop_the_first_7;
    assert_types(rig, keying_microtan_pace, "M400\r17\r", "2:2:7 ");
    rig->tamperings = 0;
    const struct send_text_report report =
        assert_types(rig, keying_microtan_pace, "M400\r71\r", "");
    assert_int_equal(report.retyped, 1);
    assert_int_equal(report.first_retyped_line, 2);
    assert_int_equal(rig->machine.ram[0x400], 0x71);
    rig_free(rig);
}

static void test_silence_and_a_missing_prompt_stop_the_typing(void **state) {
    (void)state;
    struct rig *rig = at_9600(rig_new(NULL));
    struct send_text_report report;
    struct tape_error error;
    assert_false(type(rig, (struct keying_pace){.prompt = ">"}, "R\r\r", &report, &error));
    assert_contains(error.message, "the prompt '>' did not follow line 1");

    rig->cut_at = rig_seconds(rig);
    assert_false(type(rig, keying_microtan_pace, "M400\r", &report, &error));
    assert_contains(error.message, "no echo came at line 1");
    assert_true(rig_seconds(rig) - rig->cut_at < 5);
    assert_true(type(rig, (struct keying_pace){0}, "M400\r", &report, &error));
    assert_false(report.checked);
    rig_free(rig);
}

static void assert_refuses_a_listing(struct rig *rig) {
    struct send_text_report report;
    struct tape_error error;
    assert_false(type(rig, keying_microtan_pace, "NEW\r10 PRINT 1\r", &report, &error));
    assert_contains(error.message, "line 2 is BASIC, but the machine is at the monitor's prompt");
    rig_free(rig);
}

static void test_a_listing_is_not_typed_at_the_monitor(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    assert_true(search_for_typing_line(&rig->link, (struct line){0}, NULL));
    assert_refuses_a_listing(rig);
    assert_refuses_a_listing(at_9600(rig_new(NULL)));
}

/* A BBC Micro with no flow control. It loses what does not fit its buffer, and is busy after each
 * line. */
static struct {
    char buffer[255];
    size_t buffered;
    struct bytes taken;
    bool echoes;
    double now, busy_until, line_seconds;
} bbc;

static ssize_t bbc_read(void *context, uint8_t *data, size_t size, double seconds) {
    (void)context, (void)size;
    bbc.now += seconds < 0.001 ? seconds + 1e-6 : 0.001;
    if (bbc.buffered == 0 || bbc.now < bbc.busy_until)
        return 0;
    data[0] = (uint8_t)bbc.buffer[0];
    memmove(bbc.buffer, bbc.buffer + 1, --bbc.buffered);
    bytes_push(&bbc.taken, data[0]);
    const bool echoed = bbc.echoes;
    bbc.echoes = echoed && !strstr((char *)bbc.taken.data, "*FX 3,0\r");
    if (data[0] == '\r')
        bbc.busy_until = bbc.now + bbc.line_seconds;
    return echoed;
}

static ssize_t bbc_write(void *context, const uint8_t *data, size_t size, double seconds) {
    (void)context, (void)seconds;
    for (size_t i = 0; i < size && bbc.buffered < sizeof bbc.buffer; i++)
        bbc.buffer[bbc.buffered++] = (char)data[i];
    return (ssize_t)size;
}

static double bbc_now(void *context) {
    (void)context;
    return bbc.now;
}

static void test_the_bbc_preset_needs_no_flow_control(void **state) {
    (void)state;
    struct serial_options options = {0};
    const struct keying_pace pace = serial_apply_preset(
        &(struct cli_call){0}, &(struct typing_options){.preset = SEND_TEXT_BBC}, &options);
    assert_int_equal(options.line.baud, 9600);
    assert_int_equal(options.settings.flow, PORT_NO_FLOW);

    const char *text = "";
    for (int line = 10; line < 100; line += 10)
        text = support_format("%s%d PRINT \"Mixed case %0200d\"\r", text, line, 0);
    text = support_format("%s*FX 3,0\r*FX2,0\r", text);
    for (int echoes = 0; echoes < 2; echoes++) {
        memset(&bbc, 0, sizeof bbc);
        bbc.echoes = echoes;
        bbc.line_seconds = echoes ? 1 : 0.25;
        struct rig *rig = rig_new_without_console(NULL);
        rig->link = (struct link){{.read = bbc_read, .write = bbc_write, .now = bbc_now},
                                  .line = {9600, line_8n1}};
        struct send_text_report report;
        assert_true(type(rig, pace, text, &report, NULL));
        link_drain(&rig->link, 2);
        assert_string_equal((char *)bbc.taken.data, text);
        assert_int_equal(report.checked, echoes);
        assert_int_equal(report.losses.count, 0);
        bytes_free(&bbc.taken);
        rig_free(rig);
    }
}

/* Stores what it receives from 0500 on, and like a BBC holds RTS off while it is busy. */
static const uint8_t slow_reader[] = {
    0xA9, 0x1E, 0x8D, 0xD3, 0xBF, 0xA2, 0x00,                   /* 9600 baud */
    0xA9, 0x0B, 0x8D, 0xD2, 0xBF,                               /* RTS on */
    0xAD, 0xD1, 0xBF, 0x29, 0x08, 0xF0, 0xF9,                   /* wait for a byte */
    0xA9, 0x03, 0x8D, 0xD2, 0xBF,                               /* RTS off */
    0xAD, 0xD0, 0xBF, 0x9D, 0x00, 0x05, 0xE8,                   /* store it */
    0xA9, 0x08, 0x88, 0xD0, 0xFD, 0x4A, 0xD0, 0xFA, 0xF0, 0xDE, /* be busy for 7 ms */
};

static void test_flow_control_alone_can_set_the_pace(void **state) {
    (void)state;
    const struct keying_pace pace = {.has_buffer = true};
    const char *text = "";
    for (int line = 10; line < 100; line += 10)
        text = support_format("%s%d PRINT \"Mixed case\"\r", text, line);
    for (int flow = 0; flow < 2; flow++) {
        struct rig *rig = rig_new_without_console(NULL);
        assert_true(machine_load(&rig->machine, 0x400, slow_reader, sizeof slow_reader));
        machine_jump(&rig->machine, 0x400);
        rig->hardware_flow = flow;
        assert_true(link_set_line(&rig->link, (struct line){9600, line_8n1}, NULL));
        struct send_text_report report;
        assert_true(type(rig, pace, text, &report, NULL));
        assert_int_equal(memcmp(rig->machine.ram + 0x500, text, strlen(text)) == 0, flow);
        rig_free(rig);
    }
}

static void test_real_basic_takes_a_listing_and_is_not_mistaken_for_the_monitor(void **state) {
    (void)state;
    assert_refuses_a_listing(at_9600(rig_new_with_real_rom(ACIA_6551)));
    struct rig *rig = at_9600(rig_new_with_real_rom(ACIA_6551));
    const char *text = "BAS\r\r\r";
    for (int line = 1; line <= 60; line++)
        text = support_format("%s%d t=t+%d:rem A LINE OF ORDINARY LENGTH\r", text, line, line);
    assert_types(rig, keying_microtan_pace, support_format("%s99 POKE 8000,T/10\rRUN\r", text), "");
    assert_int_equal(rig->machine.ram[8000], 183);

    enum listener listener;
    assert_true(search_for_listener(&rig->link, (struct line){0}, &listener, NULL));
    assert_int_equal(listener, LISTENER_BASIC);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_any_line_ending_and_encoding_gives_the_same_keys),
        cmocka_unit_test(test_a_line_that_cannot_be_typed_is_named),
        cmocka_unit_test(test_only_a_listing_for_the_microtan_is_capitalised),
        cmocka_unit_test(test_a_listing_is_not_typed_at_the_monitor),
        cmocka_unit_test(test_the_bbc_preset_needs_no_flow_control),
        cmocka_unit_test(test_the_echo_check_places_each_loss),
        cmocka_unit_test(test_a_later_line_does_not_stand_in_for_a_broken_one),
        cmocka_unit_test(test_monitor_commands_are_paced_by_echo_delay_or_prompt),
        cmocka_unit_test(test_the_rate_after_reset_is_found),
        cmocka_unit_test(test_typing_too_fast_is_reported),
        cmocka_unit_test(test_a_lost_key_is_reported_and_a_missed_first_key_is_typed_again),
        cmocka_unit_test(test_silence_and_a_missing_prompt_stop_the_typing),
        cmocka_unit_test(test_flow_control_alone_can_set_the_pace),
        cmocka_unit_test(test_real_basic_takes_a_listing_and_is_not_mistaken_for_the_monitor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
