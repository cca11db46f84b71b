/* The format descriptions, against frames and blocks that are spelled out here. */
#include "libtape/base/array.h"
#include "libtape/base/crc.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/registry.h"
#include "tests/support/support.h"

#include <string.h>

static struct format find(const char *name) {
    struct tape_error error;
    struct format format;
    assert_succeeds(registry_find(name, &format, &error), &error);
    return format;
}

/* Runs of short and long half-cycles, as "8L 16S ". */
static void assert_frame(const char *name, uint8_t byte, const char *expected) {
    struct format format = find(name);
    struct pulses pulses = {0};
    struct bytes text = {0};
    frame_write(&format.frame, &byte, 1, &pulses);
    for (const struct pulse_run *run = pulses.runs; run < pulses.runs + pulses.count; run++)
        bytes_printf(&text, "%u%c ", run->count, run->seconds < 300e-6 ? 'S' : 'L');
    assert_string_equal(text.data, expected);
    bytes_free(&text);
    pulses_free(&pulses);
}

static void a_byte_is_framed_as_each_machine_does_it(void **state) {
    (void)state;
    assert_frame("loadc0", 0x03, "8L 32S 48L 50S ");
    assert_frame("loadc0", 0x01, "8L 16S 64L 34S ");
    assert_frame("xbug-cuts", 0x03, "8L 32S 48L 65S ");
    assert_frame("xbug-fast", 0xFD, "1S 1L 3S 1L 13S 1L 7S ");
    assert_frame("bbc-1200", 0x03, "2L 8S 12L 4S ");
    assert_frame("bbc-300", 0x80, "64L 32S ");
    assert_frame("raw-300-7E2", 0x01, "8L 16S 48L 48S ");
    assert_frame("raw-1200-8o1", 0x01, "2L 4S 16L 4S ");
}

static void assert_block(const struct format *format, const struct record *record,
                         size_t header_size, const char *expected, size_t size) {
    struct bytes block = {0};
    assert_int_equal(format_block_bytes(format, record, 0, &block), header_size);
    assert_int_equal(block.size, size);
    assert_memory_equal(block.data, expected, size);
    struct block_header header;
    assert_int_equal(format->layout.read_header(block.data, block.size, &header), header_size);
    assert_int_equal(header.start, record->start);
    assert_int_equal(header.data_size, record->size);
    assert_int_equal(format->layout.read_header(block.data, header_size - 1, &header), 0);
    bytes_free(&block);
}

static void microtan_headers_give_the_end_first(void **state) {
    (void)state;
    struct record record = {{"RAMP  .A", 8}, 0x04FF, 0, (const uint8_t *)"\xF0\x3A", 2};
    assert_block(&format_loadc0, &record, 4, "\x05\x00\x04\xFF\xF0\x3A*", 7);
    assert_block(&format_xbug_fast, &record, 12, "RAMP  .A\x05\x00\x04\xFF\xF0\x3A****************",
                 30);
    struct block_header header;
    assert_int_equal(format_loadc0.layout.read_header((const uint8_t[]){4, 0, 4, 1}, 4, &header),
                     0);
}

static void a_bbc_file_is_cut_into_numbered_blocks_with_crcs(void **state) {
    (void)state;
    static const uint8_t data[258] = {[256] = 'h', 'i'};
    struct record record = {{"AB", 2}, 0xFFFF1900, 0xFFFF8023, data, sizeof data};
    assert_int_equal(format_block_count(&format_bbc_1200, &record), 2);
    struct bytes block = {0};
    assert_int_equal(format_block_bytes(&format_bbc_1200, &record, 1, &block), 23);
    assert_int_equal(block.size, 27);
    assert_memory_equal(block.data, "*AB\0\x00\x19\xFF\xFF\x23\x80\xFF\xFF\1\0\2\0\x80\0\0\0\0",
                        21);
    assert_memory_equal(block.data + 23, "hi", 2);
    assert_int_equal(crc16_update(0, block.data + 1, 22), 0);
    assert_int_equal(crc16_update(0, block.data + 23, 4), 0);

    struct block_header header;
    assert_int_equal(format_bbc_1200.layout.read_header(block.data, block.size, &header), 23);
    assert_true(header.is_last && header.number == 1 && header.exec == record.exec);
    block.data[5] ^= 1;
    assert_int_equal(format_bbc_1200.layout.read_header(block.data, block.size, &header), 0);
    bytes_free(&block);
    record.size = 256;
    assert_int_equal(format_block_count(&format_bbc_1200, &record), 1);
}

static void names_are_those_that_the_machine_can_ask_for(void **state) {
    (void)state;
    struct record_name name;
    assert_true(format_xbug_fast.make_name("a-1/.", true, &name, NULL));
    assert_memory_equal(name.bytes, "A-1/. .B", 8);
    assert_true(xbug_name_is_basic(&name));
    assert_int_equal(xbug_name_stem_length(&name), 5);
    assert_true(format_xbug_fast.make_name("RAMP  .A", false, &name, NULL));
    assert_memory_equal(name.bytes, "RAMP  .A", 8);
    assert_true(format_xbug_fast.make_name("a\\x00\\\\45678", false, &name, NULL));
    assert_memory_equal(name.bytes, "a\0\\45678", 8);
    assert_true(format_bbc_300.make_name("!Boot_1234", false, &name, NULL));
    assert_int_equal(name.length, 10);

    static const char *const wrong[] = {"", "A B", "ELEVEN-LONG", "\xC3\xA9"};
    for (size_t i = 0; i < ARRAY_COUNT(wrong); i++) {
        assert_false(format_xbug_fast.make_name(wrong[i], false, &name, NULL));
        assert_false(format_bbc_300.make_name(wrong[i], false, &name, NULL));
    }
}

static void double_speed_halves_the_bytes_but_not_the_leader(void **state) {
    (void)state;
    struct record record = {.data = (const uint8_t *)"12345678", .size = 8};
    struct format format = find("raw-300-8N2");
    struct pulses pulses = {0};
    assert_true(format_write(&format, &record, &(struct tape_timing){3, 2, 2}, &pulses, NULL));
    assert_near(pulses_seconds(&pulses), 3 + 8 * 11 / 600.0 + 2, 0.001);
    pulses_free(&pulses);
}

static void a_record_that_does_not_fit_is_refused(void **state) {
    (void)state;
    static const uint8_t data[0x10001] = {0x7F, 0x80};
    static const struct {
        const char *format;
        uint32_t start;
        size_t size;
        const char *message;
    } cases[] = {
        {"loadc0", 0x400, 0, "no bytes"},
        {"xbug-fast", 0xFFFF, 2, "past FFFF"},
        {"bbc-1200", 0, sizeof data, "64 KiB"},
        {"raw-300-7N1", 0, 2, "byte 1 is 80"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        struct tape_error error;
        struct pulses pulses = {0};
        struct format format = find(cases[i].format);
        struct record record = {.start = cases[i].start, .data = data, .size = cases[i].size};
        assert_false(format_write(&format, &record, NULL, &pulses, &error));
        assert_contains(error.message, cases[i].message);
        pulses_free(&pulses);
    }
}

static void an_unknown_format_is_refused_with_an_example(void **state) {
    (void)state;
    static const char *const names[] = {"xbug",        "raw-",        "raw-600-8N1", "raw-300-9N1",
                                        "raw-300-8X1", "raw-300-8N3", "raw-300-8N1x"};
    for (size_t i = 0; i < ARRAY_COUNT(names); i++) {
        struct tape_error error;
        struct format format;
        assert_false(registry_find(names[i], &format, &error));
        assert_contains(error.message, i == 0 ? "xbug-fast" : "raw-300-8N2");
    }
}

static void pulses_keep_their_polarity_from_run_to_run(void **state) {
    (void)state;
    struct pulses pulses = {0};
    pulses_add(&pulses, 1, 1);
    pulses_add(&pulses, 1, 2);
    pulses_add(&pulses, 2, 2);
    pulses_add_silence(&pulses, 10);
    pulses_add_tone(&pulses, 1, 2.5);
    const struct pulse_run expected[] = {{1, 3, 1}, {2, 2, -1}, {10, 1, 0}, {1, 4, 1}};
    assert_int_equal(pulses.count, ARRAY_COUNT(expected));
    for (size_t i = 0; i < ARRAY_COUNT(expected); i++) {
        assert_int_equal(pulses.runs[i].count, expected[i].count);
        assert_int_equal(pulses.runs[i].level, expected[i].level);
    }
    assert_near(pulses_seconds(&pulses), 21, 1e-9);
    pulses_add_tone(&pulses, 1e-4, 1e9);
    assert_true(pulses.failed);
    pulses_free(&pulses);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_byte_is_framed_as_each_machine_does_it),
        cmocka_unit_test(microtan_headers_give_the_end_first),
        cmocka_unit_test(a_bbc_file_is_cut_into_numbered_blocks_with_crcs),
        cmocka_unit_test(names_are_those_that_the_machine_can_ask_for),
        cmocka_unit_test(double_speed_halves_the_bytes_but_not_the_leader),
        cmocka_unit_test(a_record_that_does_not_fit_is_refused),
        cmocka_unit_test(an_unknown_format_is_refused_with_an_example),
        cmocka_unit_test(pulses_keep_their_polarity_from_run_to_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
