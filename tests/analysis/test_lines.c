#include "tests/support/support.h"

#include "tools/jobs/analysis/disassembly.h"

#include <stdlib.h>

static struct program program;
static bool doubtful[PROGRAM_ADDRESS_SPACE];

static struct disassembly *disassemble_sample(void) {
    static const uint8_t code[] = {0xA9, 0x41, 0x20, 0x75, 0xFE, 0xD0, 0xF9, 0x60, 0x02, 0x03};
    program = (struct program){.has_entry = true, .entry = 0x400};
    program_put(&program, 0x400, code, sizeof code);
    doubtful[0x403] = doubtful[0x409] = true;
    struct disassembly *disassembly = disassembly_make(&program, doubtful);
    assert_non_null(disassembly);
    return disassembly;
}

static void test_lines_cover_the_program(void **state) {
    (void)state;
    struct disassembly *disassembly = disassemble_sample();
    const char *all = "";
    for (struct source_line line = {0}; disassembly_next_line(disassembly, &line);)
        all = support_format("%s%X+%zu %s %s%s|", all, line.address, line.length, line.label,
                             line.text, line.is_doubtful ? "?" : "");
    assert_string_equal(all, "400+2 L0400 lda #$41|402+3  jsr OPCHR?|405+2  bne L0400|407+1  rts|"
                             "408+1  .byte $02|409+1  .byte $03?|");
    free(disassembly);
}

static void test_a_line_with_another_byte(void **state) {
    (void)state;
    struct disassembly *disassembly = disassemble_sample();
    assert_string_equal(disassembly_line_with(disassembly, 0x403, 0x73).text, "jsr OUTPCR");
    assert_string_equal(disassembly_line_with(disassembly, 0x406, 0xFC).text, "bne $0403");
    assert_string_equal(disassembly_line_with(disassembly, 0x402, 0x02).text, ".byte $02");
    assert_string_equal(disassembly_line_with(disassembly, 0x409, 0x60).text, ".byte $60");
    const struct source_line shorter = disassembly_line_with(disassembly, 0x402, 0x85);
    assert_string_equal(shorter.text, "sta $75");
    assert_int_equal(shorter.address, 0x402);
    assert_int_equal(shorter.length, 2);
    free(disassembly);
}

static void test_151_opcodes_are_documented(void **state) {
    (void)state;
    int count = 0;
    for (int opcode = 0; opcode < 256; opcode++)
        count += opcode_is_documented((uint8_t)opcode);
    assert_int_equal(count, 151);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_lines_cover_the_program),
        cmocka_unit_test(test_a_line_with_another_byte),
        cmocka_unit_test(test_151_opcodes_are_documented),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
