#include "libtape/program/program.h"
#include "tests/support/support.h"

static const uint8_t four[] = {1, 2, 3, 4};

static void assert_next(const struct program *program, struct program_segment *segment,
                        unsigned start, unsigned end) {
    assert_true(program_next_segment(program, segment));
    assert_int_equal(segment->start, start);
    assert_int_equal(segment->end, end);
    assert_int_equal(segment->size, end - start + 1);
}

static void neighbours_join_and_come_in_order(void **state) {
    (void)state;
    struct program program = {0};
    program_put(&program, 0xFFFC, four, 4);
    program_put(&program, 0x0404, four, 3);
    program_put(&program, 0x0400, four, 4);
    program_put(&program, 0, four, 1);

    struct program_segment segment = {0};
    assert_next(&program, &segment, 0, 0);
    assert_next(&program, &segment, 0x0400, 0x0406);
    assert_memory_equal(segment.data, "\1\2\3\4\1\2\3", 7);
    assert_next(&program, &segment, 0xFFFC, 0xFFFF);
    assert_false(program_next_segment(&program, &segment));
    assert_int_equal(program_size(&program), 12);
    assert_int_equal(program_span(&program).size, 0x10000);
}

static void nothing_is_stored_past_ffff(void **state) {
    (void)state;
    struct program program = {0};
    assert_false(program_put(&program, 0xFFFD, four, 4));
    assert_false(program_put(&program, 0xFFFFFFFF, four, 4));
    assert_int_equal(program_span(&program).size, 0);
}

static void only_a_different_byte_clashes(void **state) {
    (void)state;
    struct program program = {0};
    uint16_t address = 0;
    program_put(&program, 0x0400, four, 4);
    assert_false(program_clashes(&program, 0x0401, four + 1, 3, &address));
    assert_true(program_clashes(&program, 0x03FE, four, 4, &address));
    assert_int_equal(address, 0x0400);
}

static void filling_touches_only_the_gaps(void **state) {
    (void)state;
    struct program program = {0};
    program_put(&program, 0x0400, four, 2);
    program_put(&program, 0x0404, four, 1);
    program_fill_gaps(&program, 0xEA);
    assert_int_equal(program_size(&program), 5);
    assert_memory_equal(program.memory + 0x0400, "\1\2\xEA\xEA\1", 5);
}

static void cropping_forgets_an_entry_point_that_it_cuts_off(void **state) {
    (void)state;
    struct program program = {.has_entry = true, .entry = 0x0401, .is_snapshot = true};
    program_put(&program, 0x0400, four, 4);
    program_crop(&program, 0x0400, 0x0500);
    assert_true(program.is_snapshot);
    program_crop(&program, 0x0401, 0x0402);
    assert_true(program.has_entry && !program.is_snapshot);
    assert_int_equal(program_size(&program), 2);
    program_crop(&program, 0x0402, 0x0402);
    assert_false(program.has_entry);
}

static void a_tape_name_loses_its_padding_and_type(void **state) {
    (void)state;
    struct program program = {0};
    program_set_tape_name(&program, (const uint8_t *)"A.B   .B", 8);
    assert_string_equal(program.name, "A.B");
    assert_true(program.is_basic);
    program_set_tape_name(&program, (const uint8_t *)"A VERY LONG NAME INDEED", 23);
    assert_string_equal(program.name, "A VERY LONG NAME");
    assert_false(program.is_basic);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neighbours_join_and_come_in_order),
        cmocka_unit_test(nothing_is_stored_past_ffff),
        cmocka_unit_test(only_a_different_byte_clashes),
        cmocka_unit_test(filling_touches_only_the_gaps),
        cmocka_unit_test(cropping_forgets_an_entry_point_that_it_cuts_off),
        cmocka_unit_test(a_tape_name_loses_its_padding_and_type),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
