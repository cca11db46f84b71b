/* The parts of the format, and the tape that the writer makes of them. */
#include "libtape/base/array.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "libtape/formats/turbo/block.h"
#include "libtape/formats/turbo/code.h"
#include "libtape/formats/turbo/index.h"
#include "libtape/formats/turbo/packing.h"
#include "tests/turbo/tapes.h"

#include "6502/turbo_loader.h"

#include <stdlib.h>
#include <string.h>

static void test_bytes_are_spelt_as_documented(void **state) {
    (void)state;
    uint8_t kinds[CODE_MOST_CYCLES];
    assert_int_equal(code_spell(0xA4, kinds), 4);
    assert_memory_equal(kinds, ((uint8_t[]){0, 1, 2, 2}), 4);
    assert_int_equal(code_spell(0x00, kinds), 3);
    assert_memory_equal(kinds, ((uint8_t[]){3, 3, 2}), 3);
    for (unsigned byte = 0; byte < 256; byte++) {
        uint8_t read;
        size_t count = code_spell((uint8_t)byte, kinds);
        assert_int_equal(code_read(kinds, CODE_MOST_CYCLES, &read, 1), count);
        assert_int_equal(read, byte);
    }
}

static void test_a_block_is_laid_out_as_documented(void **state) {
    (void)state;
    const uint8_t data[] = {0x12, 0x34, 0x56};
    struct bytes out = {0};
    block_write(&(struct turbo_block){7, 0x0400, data, sizeof data, 0xFC4B}, &out);
    assert_int_equal(out.size, BLOCK_DATA_OFFSET + sizeof data);
    uint8_t fields[11];
    for (size_t i = 0; i < sizeof fields; i++)
        fields[i] = out.data[1 + 2 * i];
    assert_memory_equal(fields, ((uint8_t[]){0x03, 0x03, 0xFD, 1, 0x03, 0x03, 1}), 7);
    assert_memory_equal(fields + 9, ((uint8_t[]){0xFC, 0x4B}), 2);
    unsigned crc = (unsigned)fields[7] << 8 | fields[8];
    for (size_t bit = 0; bit < 8 * sizeof data; bit++) {
        crc = (crc ^ (bit % 8 == 0 ? data[bit / 8] : 0)) << 1;
        crc ^= crc >> 16 ? 0x1002D : 0;
    }
    assert_int_equal(crc, 7);

    uint16_t address;
    assert_true(block_read_address(out.data, &address));
    assert_int_equal(address, 0x0400);
    out.data[20] ^= 1;
    assert_false(block_read_address(out.data, &address));
    bytes_free(&out);
}

/* Returns the packed size. */
static size_t assert_unpacks(const uint8_t *data, size_t size) {
    struct bytes packed = {0};
    assert_true(packing_pack(data, size, 0x0400, &packed));
    size_t packed_size = packed.size;
    if (packed_size < size) {
        uint8_t *memory = calloc(size, 1);
        memcpy(memory + size - packed_size, packed.data, packed_size);
        bool is_whole;
        packing_unpack(memory, size, size - packed_size, size, &is_whole);
        assert_true(is_whole);
        assert_memory_equal(memory, data, size);
        free(memory);
    }
    bytes_free(&packed);
    return packed_size;
}

static void test_packing_round_trips_in_place(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 50; seed++) {
        size_t text = 300 + 97 * seed, noise = seed % 3 * 200;
        struct program *program = program_of_noise((uint16_t)text, noise, seed);
        add_text(program, 0, text, seed);
        assert_in_range(assert_unpacks(program->memory, text + noise), 1, noise + text * 3 / 4);
        free(program);
    }
    static const uint8_t zeros[0xFC00];
    assert_in_range(assert_unpacks(zeros, sizeof zeros), 1, 14);
}

static void test_an_index_round_trips_and_any_change_is_noticed(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 600, 1);
    struct turbo_index *index = calloc(2, sizeof *index);
    struct program_segment segment = program_span(program);
    index->wait_ms = 400;
    index->name = (struct record_name){"GAME  .A", 8};
    index_add_segment(index, &segment,
                      &(struct bytes){.data = program->memory + 0x0400, .size = 513}, 9);
    struct bytes out = {0};
    index_write(index, &out);
    assert_true(index_read(out.data, out.size, &index[1]));
    assert_int_equal(index[1].wait_ms, 400);
    assert_memory_equal(index[1].name.bytes, "GAME  .A", 8);
    assert_int_equal(index[1].segments[0].size, 600);
    assert_int_equal(index[1].segments[0].stream_offset, 9);
    assert_int_equal(index[1].page_count, 3);
    assert_int_equal(index[1].pages[2].crc, index_crc(program->memory + 0x0600, 1));
    for (size_t i = 0; i < out.size; i++) {
        out.data[i] ^= 0x10;
        assert_false(index_read(out.data, out.size, &index[1]));
        out.data[i] ^= 0x10;
    }
    bytes_free(&out);
    free(index);
    free(program);
}

static double tape_seconds(const struct program *program, const struct format *via) {
    struct pulses pulses = {0};
    assert_true(turbo_write(program, &(struct turbo_options){.via = via}, &pulses, NULL));
    for (size_t i = 0; i < pulses.count; i++)
        assert_true(pulses.runs[i].seconds >= 80e-6 * 1.03);
    double seconds = pulses_seconds(&pulses);
    pulses_free(&pulses);
    return seconds;
}

static void test_7_kib_of_noise_makes_a_short_tape(void **state) {
    (void)state;
    const double closing_silence = 0.5;
    for (uint64_t seed = 0; seed < 10; seed++) {
        struct program *program = program_of_noise(0x0400, 7168, seed);
        assert_true(tape_seconds(program, &format_loadc0) + closing_silence <= 30);
        assert_true(tape_seconds(program, &format_xbug_fast) + closing_silence <= 22);
        free(program);
    }
}

static void test_packing_is_used_only_where_it_pays(void **state) {
    (void)state;
    struct program *program = program_of_noise(0x0400, 7168, 1);
    double plain = tape_seconds(program, NULL);
    memcpy(program->memory + 0x1F00, program->memory + 0x0400, 100);
    assert_near(tape_seconds(program, NULL), plain, 0.01);
    memcpy(program->memory + 0x1200, program->memory + 0x0400, 3584);
    assert_near(tape_seconds(program, NULL), plain - 4.6, 0.2);
    free(program);
}

static void assert_refused(const struct program *program, struct turbo_options options,
                           const char *reason) {
    struct pulses pulses = {0};
    struct tape_error error;
    assert_false(turbo_write(program, &options, &pulses, &error));
    assert_contains(error.message, reason);
    assert_int_equal(pulses.count, 0);
}

static void test_programs_in_the_way_of_the_loader_are_refused(void **state) {
    (void)state;
    static const struct {
        uint16_t start;
        const char *reason;
    } cases[] = {
        {0x004F, "a byte at 004F, but 0000-004F holds the variables"},
        {0x0145, "a byte at 0146, but 0146-01FF holds the turbo loader"},
        {0x01FF, "a byte at 01FF"},
        {0xBBFF, "a byte at BC00, but BC00-BFFF holds the I/O ports"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(cases); i++) {
        struct program *program = program_of_noise(cases[i].start, 2, i);
        assert_refused(program, (struct turbo_options){0}, cases[i].reason);
        free(program);
    }
}

static void test_other_impossible_requests_are_refused(void **state) {
    (void)state;
    const struct turbo_options usual = {0};
    struct program *program = program_of_noise(0x0400, 0, 1);
    assert_refused(program, usual, "no bytes");
    add_noise(program, 0x0400, 1, 1);
    assert_refused(program, (struct turbo_options){.via = &format_bbc_300}, "cannot carry");
    assert_refused(program, (struct turbo_options){.via = &format_turbo}, "cannot carry");
    assert_refused(program, (struct turbo_options){.timing.speed = 2}, "750 kHz");
    program->has_entry = true;
    program->entry = TURBO_ENTRY;
    assert_refused(program, usual, "starts at 0146");
    for (int i = 1; i <= TURBO_MOST_SEGMENTS; i++)
        add_noise(program, (uint16_t)(0x0400 + 2 * i), 1, 1);
    assert_refused(program, usual, "256 pieces");
    program->is_basic = true;
    assert_refused(program, usual, "BASIC");
    free(program);
}

static void test_the_loader_is_known_even_when_damaged(void **state) {
    (void)state;
    uint8_t data[sizeof turbo_loader_image];
    struct record record = {.start = TURBO_ENTRY, .data = data, .size = sizeof data};
    memcpy(data, turbo_loader_image, sizeof data);
    memset(data, 0, 20);
    assert_true(turbo_is_loader(&record));
    memset(data, 0, sizeof data);
    assert_false(turbo_is_loader(&record));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_bytes_are_spelt_as_documented),
        cmocka_unit_test(test_a_block_is_laid_out_as_documented),
        cmocka_unit_test(test_packing_round_trips_in_place),
        cmocka_unit_test(test_an_index_round_trips_and_any_change_is_noticed),
        cmocka_unit_test(test_7_kib_of_noise_makes_a_short_tape),
        cmocka_unit_test(test_packing_is_used_only_where_it_pays),
        cmocka_unit_test(test_programs_in_the_way_of_the_loader_are_refused),
        cmocka_unit_test(test_other_impossible_requests_are_refused),
        cmocka_unit_test(test_the_loader_is_known_even_when_damaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
