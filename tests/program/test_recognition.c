/* Which format a file is taken for. */
#include "tests/program/reading.h"

#include <string.h>

#define HEX ":02040000A92A27\n:00000001FF\n"

static const char *read_named(const char *name, const char *text, bool has_at) {
    return outcome(read_source((struct program_source){name, (const uint8_t *)text, strlen(text),
                                                       .has_at = has_at, .at = 0x0400}));
}

static void content_comes_before_the_extension(void **state) {
    (void)state;
    assert_string_equal(read_named("a.s19", HEX, false), "hex 0400:A92A");
    assert_string_equal(read_named("a.bin", HEX, true), "hex 0400:A92A");
    assert_string_equal(read_named("a.hex", "\xA9\x01\x8D", true), "bin 0400:A9018D");
    assert_contains(read_named("a.hex", "10 END\n", false), "bas 0401:");
}

static void basic_is_not_taken_for_rows_of_hex(void **state) {
    (void)state;
    assert_contains(outcome(read_text("1000 AB = 1234\n1010 PRINT \"{\"\n1020 DEF FNA(X)=1\n")),
                    "bas 0401:");
    assert_contains(outcome(read_text("1000 FE FF\n1002 AB\n")), "dump 1000:FEFFAB");
}

static void a_binary_that_looks_like_text_is_still_usable(void **state) {
    (void)state;
    assert_string_equal(read_named("a", ":\x01\x02", true), "bin 0400:3A0102");
    assert_contains(read_named("a.bin", "1 END", true), "bin 0400:3120454E44 ! a.bin: is taken as");
    assert_string_equal(read_named("a.bin", "AAAAAAAAAAAAAAAAAA", true),
                        "bin 0400:414141414141414141414141414141414141");
    assert_contains(read_named("a.bin", "T65\x1A", true), "bin 0400:5436351A");
    assert_contains(read_named("a.txt", "HELLO", true), "bin 0400:48454C4C4F ! a.txt: is text");

    const struct program_source forced = {
        "a.hex", (const uint8_t *)HEX, 3, &program_format_binary, true, 0x0400};
    assert_string_equal(outcome(read_source(forced)), "bin 0400:3A3032");
}

static void a_damaged_file_does_not_become_a_binary(void **state) {
    (void)state;
    assert_contains(read_named("a", ":02040000A92A28\n", true), "a: line 1: bad checksum");
    assert_contains(read_named("a.hex", ":0204\n", true), "a.hex: line 1: the record is too short");
}

static void try_every_slip(const char *format) {
    const struct program program = read_text("0400 A9 2A 8D\n0500 01 02\n0600 60 00\n")->program;
    struct bytes file = written_as(format, &program);
    for (size_t i = 0; i < file.size; i++) {
        const uint8_t right = file.data[i];
        for (const char *wrong = "019AFOS:;#*= \n\x1A\xB0"; *wrong; wrong++) {
            file.data[i] = (uint8_t)*wrong;
            const struct reading *reading = read_text((const char *)file.data);
            if (reading->succeeded && reading->report.warning_count == 0 &&
                memcmp(reading->program.memory, program.memory, sizeof program.memory) != 0)
                fail_msg("this was read in silence as %s:\n%s", outcome(reading), file.data);
        }
        file.data[i] = right;
    }
    bytes_free(&file);
}

static void no_wrong_character_changes_a_checked_file_in_silence(void **state) {
    (void)state;
    try_every_slip("hex");
    try_every_slip("s19");
    try_every_slip("mos");
    try_every_slip("sheet");
}

static void an_address_makes_8263_bytes_a_binary(void **state) {
    (void)state;
    static const uint8_t zeros[8263];
    struct program_source source = {"a.bin", zeros, sizeof zeros, .at = 0x0400};
    assert_string_equal(read_source(source)->report.format->id, "m65");
    source.has_at = true;
    assert_string_equal(read_source(source)->report.format->id, "bin");
}

static void random_binaries_are_never_mistaken(void **state) {
    (void)state;
    struct support_random random = {3};
    for (int round = 0; round < 3000; round++) {
        uint8_t data[300];
        const size_t size = 1 + support_random_below(&random, round % 2 ? 8 : sizeof data);
        support_random_fill(&random, data, size);
        const struct reading *reading =
            read_source((struct program_source){"a.bin", data, size, .has_at = true, .at = 0x0400});
        assert_true(reading->succeeded);
        assert_int_equal(program_size(&reading->program), size);
        assert_memory_equal(reading->program.memory + 0x0400, data, size);
    }
}

static void a_binary_needs_an_address_at_which_it_fits(void **state) {
    (void)state;
    assert_contains(read_named("a.bin", "\xA9\x01", false), "give its load address with --at");
    assert_contains(read_named("a.bin", "", true), "a.bin: the file is empty");
    struct program_source source = {"a", (const uint8_t *)"\1\2", 2, .has_at = true, .at = 0xFFFE};
    assert_string_equal(outcome(read_source(source)), "bin FFFE:0102");
    source.at++;
    assert_contains(outcome(read_source(source)), "run past FFFF");
}

static void text_that_looks_like_hex_is_raw_only_when_asked(void **state) {
    (void)state;
    assert_contains(read_named("a.bin", "A9 2A 8D 00\n", true),
                    "dump 0400:A92A8D00 ! a.bin: is read as a hex dump");
    assert_contains(read_named("a.bin", ":00000000", true), "add --from bin");
    assert_contains(read_named("a.txt", "242 000 275 020\n004 360 006 040\n", true),
                    "give --from bin");
    const struct program_source at_sign = {
        "a", (const uint8_t *)"A9 2A 8D 00", 11, .has_at = true, .at = 0x0500, .is_raw = true};
    assert_contains(outcome(read_source(at_sign)), "dump 0500:A92A8D00");
}

static void text_with_no_basic_in_it_is_not_basic(void **state) {
    (void)state;
    assert_refused("1 Get the tape ready\n2 Load it in the deck\n",
                   "this text is not BASIC, a hex");
    assert_refused("10 START = $400\n20 LDA #0\n30 STA $200\n40 RTS\n", "is assembly language");
    assert_contains(read_named("a.bas", "3 blind mice\n", false), "holds no BASIC");
    assert_contains(read_named("a.bas", "00000400: def0 a900  ....\n", false),
                    "dump 0400:DEF0A900");
}

static void assembler_source_is_refused_with_one_message(void **state) {
    (void)state;
    static const char *const sources[] = {
        "; prints a star\nstart: lda #'*'\n  jsr print\n  rts\n",
        " .org $0400\nL0400: lda #$00 ; 0400 A9 00\n sta $42 ; 0402 85 42\n sta $43 ; 0404 85 43\n",
        " ldx #0\n lda table,x\n rts\ntable: .byte $01,$02,$03,$0A\n .byte $11,$12,$13,$1A\n",
    };
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        for (int has_at = 0; has_at < 2; has_at++) {
            const struct reading *reading = read_source(
                (struct program_source){"a.s", (const uint8_t *)sources[i], strlen(sources[i]),
                                        .has_at = has_at, .at = 0x0400});
            assert_false(reading->succeeded);
            assert_contains(reading->error.message, "a.s: is assembly language; assemble it");
            assert_int_equal(reading->report.fault_count, 0);
        }
    }
    assert_string_equal(read_named("a.s", "0400 A9 00 LDA #0\n0402 AA TAX\n0403 60 RTS\n", false),
                        "dump 0400:A900AA60");
    assert_contains(read_named("a.bin", sources[0], true), "bin 0400:3B20");
}

static void a_program_that_is_mostly_messages_is_not_called_text(void **state) {
    (void)state;
    const char *code = "\xA2\x01\xBD\x10\x04\xF0\x06YOU ARE IN A MAZE OF PASSAGES\r10 END\r";
    assert_contains(read_named("game", code, false), "a raw binary has no address");
    assert_null(strchr(read_named("game", code, true), '!'));
}

static void a_prg_starts_with_its_address(void **state) {
    (void)state;
    assert_string_equal(read_named("a.prg", "\x80\x0C\xA9\x01", false), "prg 0C80:A901");
    assert_string_equal(read_named("a.PRG", "  HELLO", true), "prg 2020:48454C4C4F");
    assert_contains(read_named("a.prg", "\x80\x0C", false), "holds no program");
}

static const struct program *saved_as(const char *name, const char *content) {
    return &read_source((struct program_source){name, (const uint8_t *)content, strlen(content)})
                ->program;
}

static void what_decode_saved_brings_its_name_and_address(void **state) {
    (void)state;
    assert_string_equal(read_named("x.y/01-A.0C80.bin", "\xA9\x01", false), "bin 0C80:A901");
    assert_string_equal(read_named("01-A.0C80.bin", "\xA9\x01", true), "bin 0400:A901");
    assert_string_equal(read_named("100-A.FFFF1900.bin", "10 END", false), "bin 1900:313020454E44");
    assert_contains(read_named("01-A.damaged.0C80.bin", "\xA9", false),
                    "0C80:A9 ! 01-A.damaged.0C80.bin: was saved from a damaged");
    assert_contains(read_named("01-A.damaged.bas", "10 END", false), "was saved from a damaged");
    assert_contains(read_named("game.1981.bin", "\xA9", false), "1981, is taken from its name");
    assert_string_equal(saved_as("01-RIPPLE.0400.bin", "\xA9")->name, "RIPPLE");
    assert_string_equal(saved_as("02-B-1.bas", "10 END")->name, "B-1");
    assert_string_equal(saved_as("03-loadc0.0400.bin", "\xA9")->name, "");
    assert_memory_equal(saved_as("04-SCRN.F.0400.bin", "\xA9")->tape_name, "SCRN  .F", 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(content_comes_before_the_extension),
        cmocka_unit_test(basic_is_not_taken_for_rows_of_hex),
        cmocka_unit_test(a_binary_that_looks_like_text_is_still_usable),
        cmocka_unit_test(a_damaged_file_does_not_become_a_binary),
        cmocka_unit_test(no_wrong_character_changes_a_checked_file_in_silence),
        cmocka_unit_test(an_address_makes_8263_bytes_a_binary),
        cmocka_unit_test(random_binaries_are_never_mistaken),
        cmocka_unit_test(a_binary_needs_an_address_at_which_it_fits),
        cmocka_unit_test(text_that_looks_like_hex_is_raw_only_when_asked),
        cmocka_unit_test(text_with_no_basic_in_it_is_not_basic),
        cmocka_unit_test(assembler_source_is_refused_with_one_message),
        cmocka_unit_test(a_program_that_is_mostly_messages_is_not_called_text),
        cmocka_unit_test(a_prg_starts_with_its_address),
        cmocka_unit_test(what_decode_saved_brings_its_name_and_address),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
