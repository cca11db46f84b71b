/* `send` and `receive` with BASIC: the real one, and for want of its ROM a stand-in. */
#include <stdlib.h>
#include <string.h>

#include "libtape/program/file.h"
#include "tests/serial/rig.h"
#include "tools/jobs/serial/console.h"

enum { MARK = 8000, END_POINTER = 0x9C, MEMORY_SIZE = 0xA6, WIDTH = 0x31 };

static const struct session_options run = {.run = true};

static const struct program *listing(const char *text) {
    static struct program program;
    struct program_report report;
    struct tape_error error;
    const struct program_source source = {
        .name = "a.bas", .data = (const uint8_t *)text, .size = strlen(text)};
    assert_succeeds(program_read(&source, &program, &report, &error), &error);
    assert_true(program.is_basic);
    return &program;
}

static bool try_to_send(struct rig *rig, const struct program *program,
                        const struct session_options *options, struct tape_error *error) {
    struct session_report report;
    rig_reconnect(rig);
    return session_send(&rig->link, program, options, &report, error) && report.in_basic;
}

static void assert_sends(struct rig *rig, const char *text, const struct session_options *options) {
    struct tape_error error = {"it was not left in BASIC"};
    assert_succeeds(try_to_send(rig, listing(text), options, &error), &error);
}

static const char *output(struct rig *rig) {
    char text[256] = "";
    link_gather(&rig->link, 1, (uint8_t *)text, sizeof text - 1);
    return support_format("%s", text);
}

static const char *answer_to(struct rig *rig, const char *line) {
    link_drain(&rig->link, 0.3);
    assert_true(console_type(&rig->link, line));
    link_put(&rig->link, '\r');
    return output(rig);
}

static unsigned word_at(const struct rig *rig, size_t address) {
    return bytes_read_le(rig->machine.ram + address, 2);
}

static void test_a_program_runs_from_wherever_the_real_basic_was_left(void **state) {
    (void)state;
    static const char *const endings[] = {
        "END", "GOTO 20", "INPUT A$:GOTO 20", "GET A$:GOTO 20", "PRINT \"BUSY\":GOTO 20", "END"};
    struct rig *rig = rig_new_with_real_rom(ACIA_6551);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        assert_sends(rig, support_format("10 a=%zu:poke %d,a+1\n20 %s\n", i, MARK, endings[i]),
                     &run);
        output(rig);
        assert_int_equal(rig->machine.ram[MARK], i + 1);
        assert_int_equal(word_at(rig, MEMORY_SIZE), MACHINE_RAM_47K);
    }
    rig_free(rig);
}

static void test_a_long_program_goes_at_binary_speed_and_can_be_edited(void **state) {
    (void)state;
    struct rig *rig = rig_new_with_real_rom(ACIA_6551);
    const char *text = "";
    for (int line = 1; line <= 60; line++)
        text = support_format("%s%d T=T+%d:REM %0100d\n", text, line, line, 0);
    const double started = rig_seconds(rig);
    assert_sends(rig, text, &(struct session_options){0});
    print_message("%zu bytes took %.1f s\n", program_size(listing(text)),
                  rig_seconds(rig) - started);
    assert_true(rig_seconds(rig) - started < 35);
    answer_to(rig, "99 PRINT T");
    assert_contains(answer_to(rig, "RUN"), " 1830 ");
    rig_free(rig);
}

static void test_the_shared_listings_run(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"inputs/basic/lower-case.bas", "hello\r\n 1 \r\n 2 \r\n 3 "},
        {"inputs/basic/long-line.bas", "AAAAAAAAAAAAAAAAAAAA\r\n\r\nOK"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct bytes file = support_read_file(support_shared_path(cases[i][0]));
        const char *text = support_format("%s", (const char *)file.data);
        bytes_free(&file);
        struct rig *rig = rig_new_with_real_rom(ACIA_6551);
        assert_sends(rig, text, &run);
        assert_contains(output(rig), cases[i][1]);
        rig_free(rig);
    }
}

static struct rig *real_basic_with_4000_bytes(void) {
    struct rig *rig = rig_new_with_real_rom(ACIA_6551);
    rig_assert_sends(rig, rig_random_program(0, 0x1000, 1), NULL);
    assert_contains(answer_to(rig, "BAS"), "MEMORY SIZE");
    answer_to(rig, "4000");
    answer_to(rig, "32");
    answer_to(rig, "10 PRINT 6*7");
    return rig;
}

static void test_the_users_own_program_outlives_a_transfer(void **state) {
    (void)state;
    struct rig *rig = real_basic_with_4000_bytes();
    assert_true(rig_assert_receives(rig, 0x400, 0x4FF, NULL).in_basic);
    assert_true(rig_assert_sends(rig, rig_random_program(0, 4000, 100), NULL).in_basic);

    struct tape_error error;
    const char *text = "";
    for (int line = 1; line <= 20; line++)
        text = support_format("%s%d REM %0200d\n", text, line, 0);
    assert_false(try_to_send(rig, listing(text), &run, &error));
    assert_contains(error.message, "has room for 2974");

    assert_contains(answer_to(rig, "RUN"), " 42 ");
    assert_int_equal(word_at(rig, MEMORY_SIZE), 4000);
    assert_int_equal(rig->machine.ram[WIDTH], 32);
    rig_free(rig);
}

static void test_machine_code_can_follow_basic_and_be_broken_into(void **state) {
    (void)state;
    static const uint8_t loop[] = {0x4C, 0x00, 0x04};
    struct rig *rig = real_basic_with_4000_bytes();
    struct program *program = rig_random_program(0, 0x400, 0x5000);
    program_put(program, 0x400, loop, sizeof loop);
    rig_assert_sends(rig, program, NULL);
    answer_to(rig, "G400");
    assert_true(rig_holds(rig, program)); /* no breakpoint was planted */
    rig_assert_sends(rig, rig_random_program(1, 0x400, 16), NULL);
    rig_free(rig);
}

/* Stands in for as much of BASIC as a transfer meets, while the processor waits in a loop. */
static struct {
    enum { ABSENT, ASKING_SIZE, ASKING_WIDTH, READY } stage;
    char line[128];
    unsigned first_link_at_run, end_at_run;
} stand_in;

static void say(struct rig *rig, const char *text) {
    bytes_append(&rig->lanes[RIG_TO_HOST].queue, text, strlen(text));
}

static void set_word(struct rig *rig, size_t address, unsigned long value) {
    rig->machine.ram[address] = (uint8_t)value;
    rig->machine.ram[address + 1] = (uint8_t)(value >> 8);
}

static bool cold_start(void *rig, struct machine *machine) {
    memset(machine->ram + 0x400, 0, 3);
    set_word(rig, END_POINTER, 0x403);
    stand_in.stage = ASKING_SIZE;
    say(rig, "MEMORY SIZE? ");
    return false;
}

static void obey(struct rig *rig, char *line) {
    uint8_t *ram = rig->machine.ram;
    if (strcmp(line, "RUN") == 0) {
        stand_in.first_link_at_run = word_at(rig, 0x401);
        stand_in.end_at_run = word_at(rig, END_POINTER);
    }
    for (char *at = line; line[0] == '?' && (at = strchr(at, '('));)
        say(rig, support_format(" %u ", ram[strtoul(at + 1, &at, 10)]));
    for (char *at = line; (at = strstr(at, "POKE"));) {
        const unsigned long address = strtoul(at + strlen("POKE"), &at, 10);
        if (at[1] != 'P')
            ram[address] = (uint8_t)strtoul(at + 1, NULL, 10);
    }
    if (strstr(line, "USR")) {
        stand_in.stage = ABSENT;
        machine_jump(&rig->machine, (uint16_t)word_at(rig, 0x22));
    } else if (line[0]) {
        say(rig, "\r\nOK\r\n");
    }
}

static void take_line(struct rig *rig, char *line) {
    if (stand_in.stage == ASKING_SIZE) {
        if (!line[0])
            memset(rig->machine.ram + 0x403, 0xAA, rig->machine.ram_size - 0x403);
        set_word(rig, MEMORY_SIZE, line[0] ? strtoul(line, NULL, 10) : rig->machine.ram_size);
        stand_in.stage = ASKING_WIDTH;
        say(rig, "TERMINAL WIDTH? ");
    } else if (stand_in.stage == ASKING_WIDTH) {
        stand_in.stage = READY;
        say(rig, "OK\r\n");
    } else {
        obey(rig, line);
    }
}

static int edit_line(struct rig *rig, enum rig_direction direction, uint8_t key) {
    if (direction == RIG_TO_HOST || stand_in.stage == ABSENT)
        return key;
    say(rig, key == '\r' ? "\r\n" : key == '@' ? "@\r\n" : support_format("%c", key));
    if (key == '\r')
        take_line(rig, stand_in.line);
    if (key == '\r' || key == '@')
        memset(stand_in.line, 0, sizeof stand_in.line);
    else
        stand_in.line[strlen(stand_in.line)] = (char)key;
    return RIG_DROP;
}

static void test_a_stand_in_is_given_the_program_from_either_prompt(void **state) {
    (void)state;
    static const uint8_t wait[] = {0xEA, 0x4C, 0xEE, 0xE2};
    struct rig *rig = rig_new(&(struct machine_setup){.ram_size = MACHINE_RAM_8K});
    memcpy(rig->machine.rom + (BASIC_CONSOLE_COLD_START - MACHINE_ROM_START), wait, sizeof wait);
    rig->machine.watched[BASIC_CONSOLE_COLD_START] = true;
    rig->machine.watcher = (struct machine_watcher){cold_start, rig};
    rig->tamper = edit_line;

    assert_sends(rig, "10 END\n", &run);
    assert_int_equal(stand_in.first_link_at_run, 0x407);
    assert_int_equal(stand_in.end_at_run, 0x409);
    assert_sends(rig, "10 GOTO 20\n20 END\n", &run);
    assert_true(rig_holds(rig, listing("10 GOTO 20\n20 END\n")));
    assert_int_equal(stand_in.end_at_run, 0x412);
    assert_int_equal(word_at(rig, MEMORY_SIZE), MACHINE_RAM_8K);
    rig_free(rig);
}

static void test_a_machine_without_basic_says_so_and_does_not_crash(void **state) {
    (void)state;
    struct rig *rig = rig_new(NULL);
    struct tape_error error;
    assert_false(try_to_send(rig, listing("10 END\n"), &run, &error));
    assert_contains(error.message, "the machine has no BASIC");
    assert_true(console_reach_prompt(&rig->link));
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_program_runs_from_wherever_the_real_basic_was_left),
        cmocka_unit_test(test_a_long_program_goes_at_binary_speed_and_can_be_edited),
        cmocka_unit_test(test_the_shared_listings_run),
        cmocka_unit_test(test_the_users_own_program_outlives_a_transfer),
        cmocka_unit_test(test_machine_code_can_follow_basic_and_be_broken_into),
        cmocka_unit_test(test_a_stand_in_is_given_the_program_from_either_prompt),
        cmocka_unit_test(test_a_machine_without_basic_says_so_and_does_not_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
