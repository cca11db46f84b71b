/* The likely values of a lost byte, in a block whose sum was lost too: only the bytes around it can
 * say what it was.
 *
 *     test_receiver_candidates         the tests
 *     test_receiver_candidates FILE    a row for every seventh byte of a program, lost in turn
 */
#include "emu/opcodes.h"
#include "libtape/formats/registry.h"
#include "libtape/program/basic.h"
#include "libtape/program/mos6502.h"
#include "libtape/recover/candidates.h"
#include "libtape/recover/frame_run.h"
#include "tests/receiver/subject.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct damage {
    struct recovered_file file;
    struct unsure_block block;
};

/* `other` is `cost` less likely than `value`, and the rest are ruled out. */
static struct slot heard_as(uint8_t value, uint8_t other, float cost) {
    float costs[BYTE_VALUES];
    for (int i = 0; i < BYTE_VALUES; i++)
        costs[i] = i == value ? 0 : i == other ? cost : SOFT_HIGHEST_COST;
    return (struct slot){soft_byte_from_costs(costs, 0), SLOT_HEARD};
}

static void damage_init(struct damage *damage, const struct subject *subject) {
    const size_t size = subject->bytes.size;
    damage->block =
        (struct unsure_block){.size = size, .slots = calloc(size + 1, sizeof(struct slot))};
    damage->file = (struct recovered_file){
        .format = registry_named("xbug-fast"),
        .record = {.start = subject->start, .data = subject->bytes.data, .size = size},
        .status = RECOVERED_DAMAGED,
        .has_address = true,
        .bytes = calloc(size, sizeof(struct recovered_byte)),
        .unsure_blocks = &damage->block,
        .unsure_block_count = 1,
    };
    assert_non_null(damage->block.slots);
    assert_non_null(damage->file.bytes);
    for (size_t at = 0; at < size; at++)
        damage->block.slots[at] = heard_as(subject->bytes.data[at], subject->bytes.data[at], 0);
}

static void damage_free(struct damage *damage) {
    free(damage->block.slots);
    free(damage->file.bytes);
}

static void keep(void *context, const struct byte_candidates *candidates) {
    *(struct byte_candidates *)context = *candidates;
}

/* The file holds another value meanwhile, so that the truth cannot leak into the answer. */
static struct byte_candidates with_slot(struct damage *damage, size_t at, struct slot slot) {
    uint8_t *data = (uint8_t *)damage->file.record.data;
    const struct slot sound = damage->block.slots[at];
    damage->block.slots[at] = slot;
    data[at] = slot.byte.values[0];
    damage->file.bytes[at].error_probability = 1;
    struct byte_candidates candidates = {0};
    assert_true(candidates_visit(&damage->file, keep, &candidates));
    assert_int_equal(candidates.offset, at);
    damage->block.slots[at] = sound;
    data[at] = sound.byte.values[0];
    damage->file.bytes[at].error_probability = 0;
    return candidates;
}

static struct byte_candidates try_slot(struct subject subject, size_t at, struct slot slot) {
    struct damage damage;
    damage_init(&damage, &subject);
    const struct byte_candidates candidates = with_slot(&damage, at, slot);
    damage_free(&damage);
    return candidates;
}

static void assert_favours(struct byte_candidates candidates, uint8_t value) {
    assert_true(candidates.count > 0);
    assert_int_equal(candidates.items[0].value, value);
    assert_true(candidates.items[0].probability > 0.7);
}

static struct basic_line tenth_line(const struct subject *subject) {
    struct basic_lines lines;
    assert_true(basic_split(subject->bytes.data, subject->bytes.size, NULL, &lines));
    const struct basic_line line = lines.items[9];
    free(lines.items);
    return line;
}

static void basic_gives_back_a_link_an_end_and_a_repeated_word(void **state) {
    (void)state;
    struct subject subject = subject_make_basic();
    const struct basic_line line = tenth_line(&subject);
    const size_t places[] = {line.offset, line.offset + 1, line.offset + line.size - 1,
                             line.text_offset + 4};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        assert_favours(try_slot(subject, places[i], (struct slot){0}),
                       subject.bytes.data[places[i]]);
    bytes_free(&subject.bytes);
}

static void a_clear_signal_outweighs_the_context(void **state) {
    (void)state;
    struct subject subject = subject_make_basic();
    const size_t at = tenth_line(&subject).text_offset + 4;
    assert_int_equal(subject.bytes.data[at], 'O');
    assert_favours(try_slot(subject, at, heard_as('K', 'O', 2)), 'O');
    assert_favours(try_slot(subject, at, heard_as('K', 'O', 11)), 'K');
    bytes_free(&subject.bytes);
}

static void code_prefers_a_documented_opcode_and_a_branch_that_lands_well(void **state) {
    (void)state;
    /* No byte is repeated, so that only the structure can decide. */
    static const uint8_t code[] = {0xA9, 0x02, 0xA2, 0x03, 0xA0, 0x04, 0x85, 0x07, 0x86, 0x0B,
                                   0x84, 0x0C, 0xE8, 0xC8, 0xE6, 0x12, 0xD0, 0xF0, 0x60};
    struct subject subject = {0x0400};
    bytes_append(&subject.bytes, code, sizeof code);
    assert_favours(try_slot(subject, 14, heard_as(0xE7, 0xE6, 0.5F)), 0xE6);
    assert_favours(try_slot(subject, 17, heard_as(0xF1, 0xF0, 0.5F)), 0xF0);
    bytes_free(&subject.bytes);
}

static void random_bytes_suggest_nothing_strongly(void **state) {
    (void)state;
    struct subject subject = subject_make_code(0x0400);
    support_random_fill(&(struct support_random){3}, subject.bytes.data, subject.bytes.size);
    struct damage damage;
    damage_init(&damage, &subject);
    for (size_t at = 0; at < subject.bytes.size; at += 11)
        assert_true(with_slot(&damage, at, (struct slot){0}).items[0].probability < 0.7);
    damage_free(&damage);
    bytes_free(&subject.bytes);
}

static void the_opcodes_are_the_emulators(void **state) {
    (void)state;
    for (int value = 0; value <= UINT8_MAX; value++) {
        const uint8_t opcode = (uint8_t)value;
        assert_int_equal(mos6502_is_documented(opcode), opcode_is_documented(opcode));
        if (opcode_is_documented(opcode) && opcode != MOS6502_BRK)
            assert_int_equal(mos6502_instruction_size(opcode), opcode_length(opcode));
    }
}

/* Runs of one value are left out, as memory that a program does not use would flatter the count. */
static int print_trials(const char *path) {
    struct bytes file = support_read_file(path);
    struct subject subject = subject_read(path, &file);
    const uint8_t *data = subject.bytes.data;
    struct damage damage;
    damage_init(&damage, &subject);
    for (size_t at = 1; at + 1 < subject.bytes.size; at += 7) {
        if (data[at - 1] == data[at] && data[at] == data[at + 1])
            continue;
        const struct byte_candidates candidates = with_slot(&damage, at, (struct slot){0});
        size_t rank = 0;
        while (rank < candidates.count && candidates.items[rank].value != data[at])
            rank++;
        printf("%s rank %zu probability %.3f\n", subject.start == BASIC_START ? "basic" : "code",
               rank < candidates.count ? rank + 1 : 0, candidates.items[0].probability);
    }
    damage_free(&damage);
    bytes_free(&subject.bytes);
    bytes_free(&file);
    return 0;
}

int main(int argc, char **argv) {
    if (argc == 2)
        return print_trials(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(basic_gives_back_a_link_an_end_and_a_repeated_word),
        cmocka_unit_test(a_clear_signal_outweighs_the_context),
        cmocka_unit_test(code_prefers_a_documented_opcode_and_a_branch_that_lands_well),
        cmocka_unit_test(random_bytes_suggest_nothing_strongly),
        cmocka_unit_test(the_opcodes_are_the_emulators),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
