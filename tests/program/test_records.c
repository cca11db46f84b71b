/* Intel HEX, S-records and MOS papertape. test_convert.sh compares them with srec_cat. */
#include "tests/program/reading.h"

#define HEX_DATA ":02040000A92A27\n"
#define HEX_END ":00000001FF\n"
#define S_DATA "S1050400A92A23\n"
#define MOS_DATA ";020400A92A00D9\n"

static void a_gap_stays_a_gap(void **state) {
    (void)state;
    assert_reads(":01050000609A\n" HEX_DATA HEX_END, "hex 0400:A92A 0500:60");
}

static void each_kind_of_entry_point_is_read(void **state) {
    (void)state;
    assert_reads(HEX_DATA ":0400000500000401F2\n" HEX_END, "hex 0400:A92A G401");
    assert_reads(HEX_DATA ":0400000300400001B8\n" HEX_END, "hex 0400:A92A G401");
    assert_reads(HEX_DATA ":00040101FA\n", "hex 0400:A92A G401");
    assert_reads(S_DATA "S70500000401F5\n", "s19 0400:A92A G401");
    assert_reads(S_DATA "S9030000FC\n", "s19 0400:A92A");
}

static void wide_addresses_are_read_while_they_fit(void **state) {
    (void)state;
    assert_reads(":020000020010EC\n" HEX_DATA ":0000000000\n", "hex 0500:A92A");
    assert_reads("S206000400A92A22\nS3060000040260 93\nS5030002FA\n", "s19 0400:A92A60");
    assert_refused(":020000040001F9\n" HEX_DATA, "line 2: the bytes at 10400-10401 run past FFFF");
    assert_refused(":02FFFF00A92A2D\n", "line 1: the bytes at FFFF-10000 run past FFFF");
    assert_refused(HEX_DATA ":0400000500010000F6\n", "line 2: the entry point 10000 is past FFFF");
}

static void a_bad_checksum_names_its_line(void **state) {
    (void)state;
    assert_refused(HEX_DATA ":01050000619A\n",
                   "input: line 2: bad checksum: the line ends in 9A, but its bytes give 99");
    assert_refused("\nS1050400A92B23\n", "line 2: bad checksum");
    assert_refused(MOS_DATA ";010500610066\n", "line 2: bad checksum");
}

static void records_may_repeat_but_not_clash(void **state) {
    (void)state;
    assert_reads(HEX_DATA HEX_DATA HEX_END, "hex 0400:A92A");
    assert_refused(HEX_DATA ":01040100609A\n",
                   "line 2: gives 60 for address 0401, which clashes with 2A");
}

static void a_damaged_record_is_never_passed_over(void **state) {
    (void)state;
    assert_refused(HEX_DATA ":0105000060\n", "line 2: the record is too short");
    assert_refused(HEX_DATA ":01050000609A00\n", "line 2: the record is too long");
    assert_refused(HEX_DATA ":010500006O9A\n", "line 2: character 11 is not a hex digit");
    assert_refused(HEX_DATA "01050000609A\n", "line 2: this looks like a record");
    assert_refused(HEX_DATA ";01050000609A\n", "line 2: this looks like a record");
    assert_refused(S_DATA "510405006096\n", "line 2: this looks like a record");
    assert_refused(HEX_DATA ":00000006FA\n", "line 2: Intel HEX has no record of type 06");
    assert_refused(S_DATA "S304000000FB\n", "line 2: there is no S3 record of this length");
}

static void a_lost_record_is_noticed_where_there_is_a_count(void **state) {
    (void)state;
    assert_refused(S_DATA "S5030002FA\n", "line 2: counts 2 data records, but there are 1");
    assert_refused(MOS_DATA ";0000020002\n", "line 2: counts 2 records, but there are 1");
    assert_reads(MOS_DATA ";00\n", "mos 0400:A92A");
}

static void comments_are_silent_and_stray_lines_are_not(void **state) {
    (void)state;
    assert_reads("; built on 20240101120000\n:02040000A92A27 ; lda\n" HEX_END, "hex 0400:A92A");
    assert_reads(
        "READY\n" HEX_DATA HEX_END,
        "hex 0400:A92A ! input: line 1: left out, as it holds no part of the program: 'READY'");
    assert_reads("; a remark\n" MOS_DATA ";0000010001\n", "mos 0400:A92A");
}

static void a_missing_or_early_end_is_reported(void **state) {
    (void)state;
    assert_reads(HEX_DATA,
                 "hex 0400:A92A ! input: has no end record, so it may have been cut short");
    assert_contains(outcome(read_text(S_DATA)), "has no end record");
    assert_contains(outcome(read_text(MOS_DATA)), "has no end record");
    assert_contains(outcome(read_text(HEX_DATA HEX_END ":01050000609A\n")),
                    "hex 0400:A92A ! input: line 3: left out with all that follows");
    assert_refused(HEX_END, "holds no program");
}

static void a_short_header_is_the_name(void **state) {
    (void)state;
    assert_string_equal(read_text("S007000053544152BE\n" S_DATA)->program.name, "STAR");
    assert_string_equal(read_text("S00600004844521B\n" S_DATA)->program.name, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gap_stays_a_gap),
        cmocka_unit_test(each_kind_of_entry_point_is_read),
        cmocka_unit_test(wide_addresses_are_read_while_they_fit),
        cmocka_unit_test(a_bad_checksum_names_its_line),
        cmocka_unit_test(records_may_repeat_but_not_clash),
        cmocka_unit_test(a_damaged_record_is_never_passed_over),
        cmocka_unit_test(a_lost_record_is_noticed_where_there_is_a_count),
        cmocka_unit_test(comments_are_silent_and_stray_lines_are_not),
        cmocka_unit_test(a_missing_or_early_end_is_reported),
        cmocka_unit_test(a_short_header_is_the_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
