/* The binary formats: snapshots and .t65. */
#include "tests/program/reading.h"

#include <string.h>

static const struct reading *read_bytes(const struct bytes *file) {
    return read_source((struct program_source){"input", file->data, file->size});
}

static struct bytes random_file(const char *header, size_t header_size, size_t size) {
    struct support_random random = {size};
    struct bytes file = {0};
    bytes_fill(&file, 0, size);
    support_random_fill(&random, file.data, size);
    memcpy(file.data, header, header_size);
    return file;
}

static void assert_snapshot(struct bytes file, size_t ram_at, size_t ram_size, bool is_kept_whole) {
    const struct reading *reading = read_bytes(&file);
    assert_succeeds(reading->succeeded, &reading->error);
    const struct program *program = &reading->program;
    const struct program_snapshot *machine = &program->snapshot;
    assert_true(program->is_snapshot);
    assert_int_equal(program_size(program), ram_size);
    assert_memory_equal(program->memory, file.data + ram_at, ram_size);

    const uint8_t *tail = file.data + file.size - 71;
    const uint8_t registers[] = {machine->p, machine->a, machine->x, machine->y, machine->s};
    assert_memory_equal(machine->chunky, tail, 64);
    assert_int_equal(program->entry, tail[64] | tail[65] << 8);
    assert_memory_equal(registers, tail + 66, 5);
    assert_int_equal(reading->report.warning_count, !is_kept_whole);

    if (is_kept_whole) {
        struct bytes again = written_as("m65", program);
        assert_int_equal(again.size, file.size);
        assert_memory_equal(again.data, file.data, file.size);
        bytes_free(&again);
    }
    bytes_free(&file);
}

static void every_form_of_snapshot_is_read(void **state) {
    (void)state;
    assert_snapshot(random_file("", 0, 8263), 0, 0x2000, true);
    assert_snapshot(random_file("\0\0\xFF\x1F", 4, 4 + 0x2000 + 153), 4, 0x2000, true);
    assert_snapshot(random_file("\0\0\x00\xB0", 4, 4 + 0xB000 + 153), 4, 0xB000, true);
    assert_snapshot(random_file("\1\0\x00\x20", 4, 4 + 0x2000 + 153 + 0x8000), 4, 0x2000, false);
}

static void a_later_version_gives_its_memory_alone(void **state) {
    (void)state;
    struct bytes file = random_file("\2\0\xFF\x1F", 4, 9000);
    const struct reading *reading = read_source((struct program_source){"a.m65", file.data, 9000});
    assert_true(reading->succeeded && !reading->program.is_snapshot);
    assert_memory_equal(reading->program.memory, file.data + 4, 0x2000);
    assert_contains(reading->report.warnings[0].message, "only the memory of this version 2");
    reading = read_source((struct program_source){"a.m65", file.data, 8000});
    assert_contains(outcome(reading), "a.m65: a snapshot has 8263 bytes");
    bytes_free(&file);
}

static void a_plain_program_becomes_a_machine_about_to_run_it(void **state) {
    (void)state;
    struct bytes file = written_as("m65", &read_text("0500 A9 2A\n")->program);
    assert_int_equal(file.size, 8263);
    assert_memory_equal(file.data + 0x0500, "\xA9\x2A", 2);
    assert_memory_equal(file.data + 4, "\x4C\xC3\xFE", 3);
    assert_memory_equal(file.data + 8256, "\x00\x05\x20\0\0\0\xFF", 7);
    bytes_free(&file);

    file = written_as("m65", &read_text("2000 60\n")->program);
    assert_int_equal(read_bytes(&file)->program.memory[0x2000], 0x60);
    struct tape_error error;
    assert_false(program_format_snapshot.write(&read_text("C000 60\n")->program, &file, &error));
    bytes_free(&file);
}

static const uint8_t t65[] = "T65\x1A\x01\x01\x02\x20STAR  .A\x00\x04\x01\x04\x02\0\0\0"
                             "\xD3\x01\x10\x00\xB7\xD6\x5E\xA2\xA9\x2A";

static void a_t65_keeps_its_name_and_speed(void **state) {
    (void)state;
    const struct reading *reading = read_source((struct program_source){"x", t65, sizeof t65 - 1});
    assert_string_equal(outcome(reading), "t65 0400:A92A");
    assert_string_equal(reading->program.name, "STAR");
    struct bytes file = written_as("t65", &reading->program);
    assert_int_equal(file.size, sizeof t65 - 1);
    assert_memory_equal(file.data, t65, file.size);
    bytes_free(&file);
}

static const uint8_t *t65_name_of(const struct program *program) {
    static uint8_t name[8];
    struct bytes file = written_as("t65", program);
    memcpy(name, file.data + 8, sizeof name);
    bytes_free(&file);
    return name;
}

static void any_name_on_a_tape_is_kept_in_a_t65(void **state) {
    (void)state;
    static const char *const names[] = {"SCRN01.F", "SCRN01  ", "a\0b\xFF  .A", "        "};
    struct program program = read_text("0400 A9 2A\n")->program;
    struct tape_error caveat;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        program_set_tape_name(&program, (const uint8_t *)names[i], 8);
        assert_memory_equal(t65_name_of(&program), names[i], 8);
        assert_false(program_format_t65.caveat(&program, &caveat));
    }
    program_set_name(&program, (const uint8_t *)"Space War", 9);
    assert_memory_equal(t65_name_of(&program), "SPACEW.A", 8);
    assert_true(program_format_t65.caveat(&program, &caveat));
    assert_contains(caveat.message, "'Space War' becomes 'SPACEW'");
}

/* "10 END". The CRC is from Python's zlib. */
static const uint8_t mtb[] = "MTB1\x14\0\x01\x04\x08\0\x09\x04\0\x20\x01\0\x3E\x67\x6A\xD7"
                             "\x07\x04\x0A\0\x80\0\0\0";

static void a_mtb_holds_basic_without_its_spare_byte(void **state) {
    (void)state;
    struct bytes file = written_as("mtb", &read_text("10 END\n")->program);
    assert_int_equal(file.size, sizeof mtb - 1);
    assert_memory_equal(file.data, mtb, file.size);
    const struct reading *reading = read_source((struct program_source){"x", file.data, file.size});
    assert_string_equal(outcome(reading), "mtb 0401:07040A008000000000");
    assert_true(reading->program.is_basic);
    for (size_t i = 0; i < file.size; i++) {
        assert_false(read_source((struct program_source){"a.mtb", file.data, i})->succeeded);
        file.data[i] ^= 0x10;
        reading = read_source((struct program_source){"a.mtb", file.data, file.size});
        assert_true(!reading->succeeded || reading->report.warning_count > 0);
        file.data[i] ^= 0x10;
    }
    assert_false(program_format_mtb.write(&read_text("0401 A9 2A\n")->program, &file, NULL));
    bytes_free(&file);
}

static void any_damage_to_a_t65_is_refused(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof t65 - 1; i++) {
        uint8_t copy[sizeof t65];
        memcpy(copy, t65, sizeof t65);
        assert_false(read_source((struct program_source){"a.t65", copy, i})->succeeded);
        copy[i] ^= 0x10;
        assert_false(
            read_source((struct program_source){"a.t65", copy, sizeof t65 - 1})->succeeded);
    }
}

static void formats_of_one_run_refuse_a_gap(void **state) {
    (void)state;
    const struct program *program = &read_text("0400 A9 2A\n0500 60\n")->program;
    struct bytes file = {0};
    struct tape_error error;
    assert_false(program_format_t65.write(program, &file, &error));
    assert_false(program_format_binary.write(program, &file, &error));
    assert_contains(error.message, "a gap at 0402-04FF");
    assert_int_equal(file.size, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_snapshot_is_read),
        cmocka_unit_test(a_later_version_gives_its_memory_alone),
        cmocka_unit_test(a_plain_program_becomes_a_machine_about_to_run_it),
        cmocka_unit_test(a_t65_keeps_its_name_and_speed),
        cmocka_unit_test(any_name_on_a_tape_is_kept_in_a_t65),
        cmocka_unit_test(a_mtb_holds_basic_without_its_spare_byte),
        cmocka_unit_test(any_damage_to_a_t65_is_refused),
        cmocka_unit_test(formats_of_one_run_refuse_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
