/* Hex dumps as tools, monitors, assemblers, magazines and forums give them. test_convert.sh runs
 * the real tools. */
#include "libtape/base/array.h"
#include "tests/program/reading.h"

#include <stdio.h>
#include <string.h>

#define BYTES "A200BD1004F0062075FEE8D0F54C4BFC41422A60"

static const char *read_at_400(const char *text) {
    return outcome(read_source((struct program_source){"input", (const uint8_t *)text, strlen(text),
                                                       .has_at = true, .at = 0x0400}));
}

/* How a dump is printed: the address and each byte as printf formats. */
struct style {
    const char *address, *byte, *between, *end;
    bool has_text;
};

static const struct style styles[] = {
    {"%04X ", "%02X", " ", ""},
    {"%04x: ", "%02x", " ", ""},
    {"%03X:", "%02X", " ", ""},
    {"%04X- ", "%02X", " ", ""},
    {"%04X - ", "%02X", " ", ""},
    {"%04X \xE2\x80\x93 ", "%02X", " ", ""},
    {"%04X ", "%02X", "\xE2\x80\x91", ""},
    {"%04X : ", "%02X", ", ", ","},
    {"$%04X  ", "$%02X", ",", ""},
    {"&%04X ", "&%02X", " ", ""},
    {"&H%04X ", "&H%02X", ",", ""},
    {"0x%04x: ", "0x%x", ", ", ","},
    {"%04XH ", "0%02XH", ",", ""},
    {"%08Xh: ", "%02X", " ", " ; ", true},
    {"%04X\t", "%02X", "\t", ""},
    {"%04X,", "%02X", ",", ""},
    {"%04X;", "%02X", ";", ""},
    {"%04X ", "%02X", "-", ""},
    {"%04X ", "%02X", ":", ""},
    {"%04X ", "%02X", ".", ""},
    {"%04X ", "%02X", "", ""},
    {"%04X:", "%02X", "", ""},
    {"> %04X ", "%02X", " ", ""},
    {">> > %04X ", "%02X", " ", ""},
    {"\"%04X ", "%02X", " ", "\""},
    {"\xE2\x80\x9C%04X ", "%02X", " ", "\xE2\x80\x9D"},
    {"`%04X ", "%02X", " ", "`"},
    {"| %04X | ", "%02X", " ", " |"},
    {"| %04X | ", "%02X", " | ", " |"},
    {">C:%04x  ", "%02x", " ", "   ", true},
    {".:%04X ", "%02X", " ", " ", true},
    {"*%04X: ", "%02X", " ", ""},
    {":%04X ", "%02X", " ", ""},
    {"0B3C:%04X  ", "%02X", " ", "   ", true},
    {"[%04X] ", "%02X", " ", ""},
    {"%04X  ", "%02X", "  ", ""},
    {"%04X ", "%02X", " ", " ", true},
    {"%04X ", "%02X", " ", " | ", true},
    {"%04X ", "%02X", " ", " ; a note"},
    {"%06o ", "%02x", " ", ""},
    {"%d ", "%02X", " ", ""},
    {"%04X ", "%02X", "", "  ", true},
    {"", "%02X", " ", ""},
    {"", "%02x", "", ""},
    {"", "$%02X", ",", ""},
    {"  .byte ", "$%02X", ",", " ; data"},
    {"\tDB ", "0%02XH", ",", ""},
    {"EQUB ", "&%02X", ", ", ""},
    {" HEX ", "%02X", "", ""},
    {"  ", "0x%02x", ", ", ","},
    {"\"", "\\x%02x", "", "\""},
    {"", "'%02X'", ", ", ","},
    {"/* %04X */ ", "0x%02X", ",", ","},
    {"", "%02X", " ", "  ", true},
    {"> ", "%02X", "-", ""},
};

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static struct bytes printed(const struct style *style, const uint8_t *data, size_t size,
                            size_t width) {
    struct bytes text = {0};
    for (size_t start = 0; start < size; start += width) {
        const size_t end = start + width < size ? start + width : size;
        bytes_printf(&text, style->address, (unsigned)(0x0400 + start));
        for (size_t i = start; i < end; i++) {
            bytes_printf(&text, "%s", i > start ? style->between : "");
            bytes_printf(&text, style->byte, data[i]);
        }
        bytes_printf(&text, "%s", style->end);
        for (size_t i = start; style->has_text && i < end; i++)
            bytes_push(&text, data[i] >= ' ' && data[i] <= '~' ? data[i] : '.');
        bytes_push(&text, '\n');
    }
    return text;
}

/* Code, messages, and text that itself looks like hex, sums or assembly language. */
static void make_data(struct support_random *random, uint8_t *data, size_t size) {
    static const char *const pieces[] = {"AB 12 CD ", "33333333", " AND THE ", "{0400 ", "}",
                                         "LDA #",     "        ", "= 1234",    "|",      "FACE"};
    support_random_fill(random, data, size);
    for (size_t count = support_random_below(random, 5); count > 0; count--) {
        const char *piece = pieces[support_random_below(random, ARRAY_COUNT(pieces))];
        const size_t at = support_random_below(random, (uint32_t)size - 10);
        for (size_t i = 0; piece[i]; i++)
            data[at + i] = (uint8_t)piece[i];
    }
}

static void every_style_and_width_gives_the_bytes(void **state) {
    (void)state;
    static const size_t widths[] = {4, 8, 10, 16, 32};
    struct support_random random = {1};
    size_t failures = 0;
    for (size_t round = 0; round < 40 * ARRAY_COUNT(styles); round++) {
        uint8_t data[160];
        const size_t size = 70 + support_random_below(&random, 90);
        make_data(&random, data, size);
        struct bytes text = printed(&styles[round % ARRAY_COUNT(styles)], data, size,
                                    widths[support_random_below(&random, ARRAY_COUNT(widths))]);
        const struct reading *reading = read_source(
            (struct program_source){"input", text.data, text.size, .has_at = true, .at = 0x0400});
        if (!reading->succeeded || reading->report.warning_count > 0 ||
            program_size(&reading->program) != size ||
            memcmp(reading->program.memory + 0x0400, data, size) != 0) {
            print_error("%s gave %s\n", (const char *)text.data, outcome(reading));
            failures++;
        }
        bytes_free(&text);
    }
    assert_int_equal(failures, 0);
}

/* Any slip that leaves something other than pairs of hex digits in step must be pointed out. */
static void a_slip_of_copying_never_passes_in_silence(void **state) {
    (void)state;
    struct support_random random = {2};
    size_t failures = 0;
    for (size_t round = 0; round < 40 * ARRAY_COUNT(styles); round++) {
        const struct style *style = &styles[round % ARRAY_COUNT(styles)];
        uint8_t data[48];
        support_random_fill(&random, data, sizeof data);
        struct bytes text = printed(style, data, sizeof data, 8);
        size_t at = support_random_below(&random, (uint32_t)text.size);
        if (round / ARRAY_COUNT(styles) % 2 && text.data[at] != '\n' && !strstr(style->byte, "%x"))
            memmove(text.data + at, text.data + at + 1, text.size-- - at);
        else if (text.data[at] != '\n')
            text.data[at] = (uint8_t) "OlSG?"[support_random_below(&random, 5)];
        const struct reading *reading = read_source(
            (struct program_source){"input", text.data, text.size, .has_at = true, .at = 0x0400});
        if (reading->succeeded && reading->report.warning_count == 0 &&
            (program_size(&reading->program) != sizeof data ||
             memcmp(reading->program.memory + 0x0400, data, sizeof data) != 0) &&
            style->byte[0] == '%' && strchr(style->address, '%')) {
            print_error("%s gave %s\n", (const char *)text.data, outcome(reading));
            failures++;
        }
        bytes_free(&text);
    }
    assert_int_equal(failures, 0);
}

static void titles_headings_and_frames_are_passed_over(void **state) {
    (void)state;
    assert_reads("Listing 12\n----------\n```\nOffset 00 01 02 03 04 05 06 07\n0400 A9 2A\n```\n",
                 "dump 0400:A92A ! input: line 1: left out, as it holds no part of the program: "
                 "'Listing 12'");
    assert_reads("[code]\n     00 01 02 03 04 05 06 07\n0400 A9 2A\n[/code]\n", "dump 0400:A92A");
    assert_contains(outcome(read_text("1981 Tangerine\n0400 A9 2A\n")), "dump 0400:A92A ! ");
    assert_contains(read_at_400("Be sure to save it\nA9 2A 8D 00\n"), "dump 0400:A92A8D00 ! ");
    assert_string_equal(read_at_400("char a[] = {\n 0xa9, 0x2a,\n 0x8d, 0x0\n};\nint n = 4;\n"),
                        "dump 0400:A92A8D00");
    assert_string_equal(read_at_400("a = { 0xa9, 0x2a, 0x8d, 0x00 };\n"), "dump 0400:A92A8D00");
    assert_string_equal(read_at_400("Here it is: \"A9 2A 8D 00\"\n"), "dump 0400:A92A8D00");
    assert_string_equal(read_at_400("code = [0xa9, 0x2a, 0x8d, 0x00]\n"), "dump 0400:A92A8D00");
    assert_contains(read_at_400("Try A9 2A 8D 00 and see\n"), "give --from bin");
    assert_reads("Ø4ØØ A9 ØØ\n", "dump 0400:A900");
    assert_reads("\"0400\",\"A9\"\n\"0401\",\"2A\"\n", "dump 0400:A92A");
    assert_contains(outcome(read_text("0400:\nA9 2A 8D 00\n*=$500\n02 60 EA EA\n")),
                    "dump 0400:A92A8D00 0500:0260EAEA ! input: line 1: 0400 is taken");
    assert_contains(read_at_400("04 00 A9 2A 8D 00\n"), "first four digits are taken as bytes");
    assert_refused("0400 A9 00  LDA #0   0402 60  RTS\n", "line 1: a second row seems to start");
    assert_string_equal(read_at_400("[0xa9, 0x2a, 0x8d, 0x00]\n"), "dump 0400:A92A8D00");
}

static void each_assemblers_listing_gives_its_code(void **state) {
    (void)state;
    static const char *const listings[] = {
        "0400 A9 00 LDA #0\n0402 CE 00 02 DEC $200\n0405 41 42 DB \"AB\"\n0407 60 RTS\n",
        "0400 A9 00    AD   LDA #0\n0402 CE 00 02      DEC $200\n0405 41 42    BEEF DB \"AB\"\n"
        "0407 60       L1   RTS\n",
        "0400- A9 00     LDA   #$00\n0402- CE 00 02  DEC   $0200\n0405- 41 42     EOR   ($42,X)\n"
        "0407- 60        RTS\n",
        ".C:0400  A9 00     LDA #$00\n.C:0402  CE 00 02  DEC $0200\n.C:0405  41 42     EOR "
        "($42,X)\n"
        ".C:0407  60        RTS\n",
        "                10   ORG $400\n0400: A9 00     11   LDA #0\n0402: CE 00 02  12   DEC "
        "$200\n"
        "0405: 41 42     13   ASC 'AB'\n0407: 60        14   RTS\n",
        "0001   0000         OUT = $FE75\n0002   0400         .ORG $400\n0003   0400 A9 00   LDA "
        "#0\n"
        "0004   0402 CE 00 02  DEC $200\n0005   0405 41 42   .TEXT \"AB\"\n0006   0407 60      "
        "RTS\n",
        "   9  0400 a900     start lda #0\n  10  0402 ce0002   dec $200\n  11  0405 4142     !text "
        "\"AB\"\n"
        "  12  0407 60       rts\n",
        ".0400\ta9 00\t\tlda #0\n.0402\tce 00 02\tdec $200\n>0405\t41 42\t\t.text \"AB\"\n"
        ".0407\t60\t\trts\n",
        "00:0400 A900      \t 2: lda #0\n00:0402 CE0002    \t 3: dec $200\n"
        "00:0405 4142      \t 4: db \"AB\"\n00:0407 60        \t 5: rts\n",
        "| 0400 | A9 00 | LDA #0 | clear |\n| 0402 | CE 00 02 | DEC $200 | |\n"
        "| 0405 | 41 42 | .BYTE \"AB\" | |\n| 0407 | 60 | RTS | done |\n",
        "0000 FE75   OUT EQU $FE75\n0400 A9 00  LDA #0\n0402 CE 00 02  DEC $200\n0405 41  FCC "
        "'AB'\n"
        "     42\n0407 60  RTS\n",
    };
    for (size_t i = 0; i < ARRAY_COUNT(listings); i++)
        assert_reads(listings[i], "dump 0400:A900CE0002414260");
    assert_refused("0400 A9 00 LDA #0\n0402 CE 00 DEC $200\n", "line 2: the byte for 0404");
}

#define ROW_1 "0400 A2 00 BD 10 04 F0 06 20"
#define ROW_2 "0408 75 FE E8 D0 F5 4C 4B FC"
#define ROW_3 "0410 41 42 2A 60"

static void sums_of_each_kind_are_checked(void **state) {
    (void)state;
    static const char *const sums[][3] = {
        {" 89", " B3", " 0D"},       {" 8D", " BF", " 21"},
        {" 77", " 4D", " F3"},       {" 0289", " 05B3", " 010D"},
        {" 289", " 5B3", " 10D"},    {" = 649", " = 1459", " = 269"},
        {" 137", " 179", " 13"},     {" (89)", " (B3)", " (0D)"},
        {" : 89", " : B3", " : 0D"}, {"  = 0689", "  = 09BB", "  = 051D"},
        {" DD", " BD", " 49"},
    };
    for (size_t i = 0; i < ARRAY_COUNT(sums); i++) {
        char *text = (char *)support_format(ROW_1 "%s\n" ROW_2 "%s\n" ROW_3 "%s\n", sums[i][0],
                                            sums[i][1], sums[i][2]);
        assert_reads(text, "dump 0400:" BYTES);
        strstr(text, "FE E8")[1] = '0';
        assert_refused(text, "line 2: bad sum");
    }
    assert_contains(outcome(read_text(ROW_1 " 11\n" ROW_2 " 22\n" ROW_3 " 33\n")),
                    "dump 0400:" BYTES
                    " ! input: the last column is taken for sums, but of no known");
    assert_contains(read_at_400("A2 00 BD 10 04 F0 06 20 89\n75 FE E8 D0 F5 4C 4B FC B3\n"),
                    "F5"
                    "4C4BFC ! input: the last column adds up");
}

static void a_row_out_of_place_names_its_line(void **state) {
    (void)state;
    assert_reads(ROW_1 "\n" ROW_3 "\n", "dump 0400:A200BD1004F00620 0410:41422A60 ! input: line 2: "
                                        "0408-040F is missing before this row");
    assert_refused(ROW_1 "\n0480 75 FE E8 D0 F5 4C 4B FC\n" ROW_3 "\n",
                   "line 2: its address, 0480, is out of step: the rows around it call for 0408");
    assert_contains(outcome(read_text(ROW_1 "\n0308 75\n")), "line 2: its address, 0308, is out");
    assert_refused(ROW_1 "\n" ROW_2 " FC\n0410 01 02 03 04 05 06 07 08\n0418 09\n",
                   "line 2: has 9 bytes where there is room for 8");
    assert_contains(outcome(read_text(ROW_1 "  ....... \n" ROW_2 "  u....MK.\n")),
                    "line 2: its bytes do not agree with its text");
    assert_refused("0400 A2 00 **BD** 10 04\n", "line 1: the byte for 0402");
    assert_refused("0400 A2 00  (smudge) 10 04\n", "line 1: the byte for 0402");
    assert_contains(read_at_400("A2 00 BD 10\n04 F0 06\n75 FE E8 D0\nF5 4C 4B FC\n"),
                    "line 2: has 3 bytes where the other rows have 4");
}

static void every_fault_is_reported_at_once(void **state) {
    (void)state;
    const char *result = outcome(read_text("0400 A2 O0\n0402 BD 10\nO404 04 F0\n0406 06 2\n"));
    assert_contains(result, "line 1: the byte for 0401");
    assert_contains(result, "line 3: 'O404 04 F0' has bytes but no address");
    assert_contains(result, "line 4: the byte for 0407");
}

static void a_dump_without_addresses_of_its_own_needs_one(void **state) {
    (void)state;
    assert_refused("A2 00 BD 10\n", "has no addresses; give its load address with --at");
    assert_refused("00000000: a200 bd10  ....\n", "counts its addresses from 0");
    assert_string_equal(read_at_400("0000 A2 00\n0002 BD\n"), "dump 0400:A200BD");
    assert_string_equal(read_at_400("// start\r\nf4\r\nC601, 7f  # end\r\n00\r\n00\r\n"),
                        "dump 0400:F4C6017F0000");
    assert_contains(outcome(read_text("0000 A2 00\n")), "dump 0000:A200 ! input: line 1: the dump");
    assert_reads("L0,1\n0000 A2 00\n", "dump 0000:A200");
}

static void decimal_and_source_are_not_taken_for_hex(void **state) {
    (void)state;
    assert_contains(read_at_400(".byte 16,32,48,64\n"), "has numbers that are not in hex");
    assert_contains(read_at_400("162,0,189,16,4,240\n6,32,117,254,232,208\n"), "input: ");
    assert_contains(read_at_400("16,32,48,64,10,11,12,13\n"), "is read as hex and not as decimal");
    assert_contains(read_at_400("lda table\nrts\ntable: .byte $01,$02,$03,$0A\n"),
                    "line 1: 'lda table' is assembly language");
    static const char *const storage[] = {".res 100, $00", "gap: DS 4",  ".word start",
                                          "DW $1234",      ".addr here", ".asciiz \"HI\""};
    for (size_t i = 0; i < sizeof storage / sizeof *storage; i++) {
        char text[128];
        snprintf(text, sizeof text, ".byte $01,$0A,$03\n%s\n.byte $04,$0B,$06\n", storage[i]);
        assert_contains(read_at_400(text), "is assembly language");
    }
    assert_contains(read_at_400("Block 1\n01 0A 03 04\n"), "dump 0400:010A0304");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_style_and_width_gives_the_bytes),
        cmocka_unit_test(a_slip_of_copying_never_passes_in_silence),
        cmocka_unit_test(titles_headings_and_frames_are_passed_over),
        cmocka_unit_test(each_assemblers_listing_gives_its_code),
        cmocka_unit_test(sums_of_each_kind_are_checked),
        cmocka_unit_test(a_row_out_of_place_names_its_line),
        cmocka_unit_test(every_fault_is_reported_at_once),
        cmocka_unit_test(a_dump_without_addresses_of_its_own_needs_one),
        cmocka_unit_test(decimal_and_source_are_not_taken_for_hex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
