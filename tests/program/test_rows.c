/* TANBUG listings, Zillion hex and the key-in sheet. */
#include "tests/program/reading.h"

#include <string.h>

static void a_logged_listing_reads_among_its_commands(void **state) {
    (void)state;
    assert_reads("TANBUG\nL400,2\n0400 00 01 02 03 04 05 06 07\n0408 08 09 0A 0B 0C 0D 0E 0F\n"
                 "LFFF8,1\nFFF8: 01 02 03 04 05 06 07 08\nG400\n",
                 "dump 0400:000102030405060708090A0B0C0D0E0F FFF8:0102030405060708 G400");
}

static void a_garbled_row_is_an_error(void **state) {
    (void)state;
    assert_refused("0400 A9 2A\n0402 8D O0 02\n",
                   "line 2: the byte for 0403 is not two hex digits");
    assert_refused("0400 A9 2A\n0402 8D 000 02\n", "line 2: the byte for 0403");
    assert_refused("0400 A9 2A\nO402 8D 00 02\n", "line 2: 'O402 8D 00 02' has bytes but no");
    assert_refused("0400 A9 2A\n8D 00 02\n", "line 2: '8D 00 02' has bytes but no");
    assert_refused("0400 A9 2A\n0401 2B\n", "line 2: gives 2B for address 0401");
}

static void a_row_that_lost_a_byte_is_pointed_out(void **state) {
    (void)state;
    assert_contains(outcome(read_text("0400 00 01 02 03 05 06 07\n0408 08 09 0A 0B 0C 0D 0E 0F\n")),
                    "line 1: has 7 bytes where the other rows have 8");
}

static void zillion_hex_has_prose_and_disassembly(void **state) {
    (void)state;
    assert_reads("Game of 1981\n0300 FF FF\n{0400 69 01 adc #1\n0402 CE 00 02 dec $200\n}\n"
                 "G402\nG500\n{\n50 60}\n",
                 "dump 0050:60 0400:6901CE0002 G402");
}

static void zillion_hex_with_a_fault_says_so(void **state) {
    (void)state;
    assert_refused("{\n0400 A9 2A\n0402 8D 0O 02\n}\n", "line 3: the byte for 0403");
    assert_contains(outcome(read_text("{\n0400 A9 2A\n")), "the { on line 1 has no }");
}

static const char sheet[] =
    "Microtan 65 key-in sheet\n"
    "\n"
    "Follow each byte with Line Feed, and the last with Return.\n"
    "Do not type the address that starts a row, or the checksum that ends it.\n"
    "To check your work, L400,8 shows the first eight rows.\n"
    "\n"
    "Type M400 and Return, then these bytes:\n"
    "\n"
    "0400  01 02 03 04 05 06 07 08  = 28A0\n"
    "0408  09                       = 1525\n"
    "\n"
    "Type M1000 and Return, then these bytes:\n"
    "\n"
    "1000  AB                       = BBDB\n"
    "\n"
    "End of sheet: 10 bytes. Start with G400\n";

static void the_sheet_is_written_and_read_back(void **state) {
    (void)state;
    assert_reads(sheet, "sheet 0400:010203040506070809 1000:AB G400");
    struct bytes file = written_as("sheet", &read_text(sheet)->program);
    assert_string_equal((const char *)file.data, sheet);
    bytes_free(&file);
}

static const char *sheet_with(const char *old, const char *replacement) {
    const char *place = strstr(sheet, old);
    assert_non_null(place);
    return support_format("%.*s%s%s", (int)(place - sheet), sheet, replacement,
                          place + strlen(old));
}

static void the_sheet_catches_slips_of_the_hand(void **state) {
    (void)state;
    assert_refused(sheet_with("03 04", "03 05"), "line 9: bad checksum");
    assert_refused(sheet_with("03 04", "04 03"), "line 9: bad checksum");
    assert_refused(sheet_with("03 04", "03"), "line 9: bad checksum");
    assert_refused(sheet_with("0408", "0480"), "line 10: bad checksum");
    assert_refused(sheet_with("= 1525", ""), "line 10: does not end in");
    assert_refused(sheet_with("0408  09                       = 1525\n", ""),
                   "should hold 10 bytes, but has 9");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_logged_listing_reads_among_its_commands),
        cmocka_unit_test(a_garbled_row_is_an_error),
        cmocka_unit_test(a_row_that_lost_a_byte_is_pointed_out),
        cmocka_unit_test(zillion_hex_has_prose_and_disassembly),
        cmocka_unit_test(zillion_hex_with_a_fault_says_so),
        cmocka_unit_test(the_sheet_is_written_and_read_back),
        cmocka_unit_test(the_sheet_catches_slips_of_the_hand),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
