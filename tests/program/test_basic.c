/* test_real_basic.sh compares the tokeniser with BASIC itself. */
#include "libtape/program/basic.h"
#include "tests/program/reading.h"

static void assert_tokens(const char *text, const char *expected) {
    struct bytes tokens = {0};
    basic_tokenise(text, &tokens);
    assert_string_equal((const char *)tokens.data, expected);
    bytes_free(&tokens);
}

static const char *listing_of(const void *data, size_t size, bool sound) {
    struct bytes text = {0};
    assert_int_equal(basic_list(data, size, &text, NULL), sound);
    const char *result = support_format("%s", text.size ? (const char *)text.data : "");
    bytes_free(&text);
    return result;
}

static const char *relisted(const char *text) {
    const struct reading *reading = read_text(text);
    assert_succeeds(reading->succeeded, &reading->error);
    const struct program_segment span = program_span(&reading->program);
    return listing_of(span.data, span.size, true);
}

static void the_listing_gives_what_real_basic_saved(void **state) {
    (void)state;
    struct bytes text = support_read_file(support_shared_path("recordings/mame/basic-fast.bas"));
    struct bytes saved =
        support_read_file(support_shared_path("recordings/mame/basic-fast.0401.bin"));
    const struct program *program = &read_text((const char *)text.data)->program;
    assert_true(program->is_basic);
    assert_int_equal(program_span(program).start, BASIC_START);
    assert_int_equal(program_size(program), saved.size);
    assert_memory_equal(program->memory + BASIC_START, saved.data, saved.size - 1);
    assert_string_equal(listing_of(saved.data, saved.size, true), (const char *)text.data);
    bytes_free(&text);
    bytes_free(&saved);
}

static void the_first_keyword_wins_even_inside_a_name(void **state) {
    (void)state;
    assert_tokens("END:GO TO:GOTO:?", "\x80:\xC5 \x9E:\x88:\x97");
    assert_tokens("SCORES=TOTAL", "SC\252ES\xAC\x9ETAL");
    assert_tokens("TAB (TAB(", "TAB (\x9D");
}

static void strings_remarks_and_data_keep_their_text_and_case(void **state) {
    (void)state;
    assert_tokens("print \"to?\" to a", "\x97 \"to?\" \x9E A");
    assert_tokens("rem to:to\"", "\x8E to:to\"");
    assert_tokens("data to,\"a:to\",?:to", "\x83 to,\"a:to\",?:\x9E");
    assert_tokens("?\"to", "\x97\"to");
}

static void lines_are_entered_as_if_typed(void **state) {
    (void)state;
    assert_string_equal(relisted("NEW\n30 C=3\n0   A=1\n2 0B=2\n63999 END\nRUN\n"),
                        "0 A=1\n20 B=2\n30 C=3\n63999 END\n");
    assert_string_equal(relisted("10 A=1\n20 B=2\n10 A=9\n20\n"), "10 A=9\n");
    assert_contains(outcome(read_text("10 A=1\n10 A=9\n")), "line 2: replaces line 1");
}

static void what_basic_cannot_hold_names_its_line(void **state) {
    (void)state;
    assert_refused("10 END\n64000 END\n", "line 2: BASIC's line numbers end at 63999");
    assert_refused("10 END\n99999999999999999999 END\n", "line 2: BASIC's line numbers");
    assert_refused("10 PRINT \"\xCF\x80\"\n", "line 1: character 11 of '10 PRINT \"?\"' is not");
    assert_refused("10 REM \\x00\n", "line 1: a BASIC line cannot hold");
    assert_true(read_text(support_format("10 REM%249s", "."))->succeeded);
    assert_refused(support_format("10 REM%250s", "."), "line 1: takes 251 bytes");
}

static void pasted_characters_become_the_machines(void **state) {
    (void)state;
    assert_string_equal(relisted("10 ?“it’s”\n"), "10 PRINT\"it's\"\n");
    assert_int_equal(read_text("10 ?“it’s”\n")->report.warning_count, 0);
    assert_string_equal(relisted("1Ø IF A≠2↑B THEN C=−1×D\n"), "10 IF A<>2^B THEN C=-1*D\n");
    assert_string_equal(relisted("10 REM Cafe\xCC\x81 Straße Łódź…\n"),
                        "10 REM Cafe Strasse Lodz...\n");
    assert_string_equal(relisted("10 PRINT \x93NA\xCFVE \x96 \xA3\x94\r\n"),
                        "10 PRINT \"NAIVE - #\"\n");
    assert_string_equal(relisted("10 PRINT \"SAY “HI” NOW\"\n"), "10 PRINT \"SAY 'HI' NOW\"\n");
    assert_string_equal(relisted("10 PRINT \"A”;“B\"\n"), "10 PRINT \"A\";\"B\"\n");
    assert_contains(outcome(read_text("10 REM É – É £\n")),
                    "line 1: changed to the machine's characters: É to E, – to -, £ to #");
}

static void what_stands_around_a_listing_is_skipped(void **state) {
    (void)state;
    static const char *const titles[] = {"LUNAR LANDER",   "3D MAZE",      "10 PIN BOWLING",
                                         "1981",           "4 IN A ROW",   "ON THE RUN",
                                         "2 FOR THE ROAD", "I LOVE BASIC", "SOS RESCUE"};
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++) {
        const char *text = support_format("%s\n10 END\n", titles[i]);
        assert_string_equal(relisted(text), "10 END\n");
        assert_contains(outcome(read_text(text)), "is taken for a title");
    }
    assert_string_equal(relisted("```basic\n> 10 END\n>\n> 20 END\n```\n\nHave fun!\n"),
                        "10 END\n20 END\n");
}

static void slips_of_copying_show_their_lines(void **state) {
    (void)state;
    static const char *const faults[][2] = {
        {"10 PRINT A,\nB\n",
         "line 2: 'B' has no line number, so it is probably the end of BASIC line 10"},
        {"10 GOTO\n10\n", "line 2: '10' follows an unfinished statement"},
        {"10 IF A THEN GOSUB\n100:PRINT\n", "line 2: '100:PRINT' follows an unfinished"},
        {"10 DATA 1,2\n3,4\n", "line 2: '3,4' cannot begin a statement"},
        {"100 PRINT \"YOU HAVE\n3 LIVES\"\n", "line 2: '3 LIVES\"' cannot begin a statement"},
        {"10 END\n2O PRINT\n",
         "line 2: '2O PRINT' has a letter in its number, which is probably 20"},
        {"l0 PRINT\n20 END\n", "probably 10"},
        {"10 END\n1O0 A=1\n", "probably 100"},
        {"10 END\n2OOPRINT\n", "probably 200"},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        assert_refused(faults[i][0], faults[i][1]);
    static const char *const doubts[][2] = {
        {"10 END\n20 PRNT A\n", "line 2: '20 PRNT A' cannot begin a statement"},
        {"10 PRNT \"A\"\n20 END\n", "line 1: '10 PRNT \"A\"' cannot begin a statement"},
        {"10 A=1:PRNT A\n", "no statement after a colon"},
        {"10 GOTO 1O0\n", "has a letter O after a digit"},
        {"10 IF A&lt;5 THEN END\n", "has a & outside quotes"},
        {"10 PRINT \"A\" 20 END\n", "a colon or a line break may be lost"},
        {"100 REM FOR\n2 PLAYERS\n", "line 2: '2 PLAYERS' cannot begin a statement"},
        {"10 A=B+\n", "ends in the middle of a statement"},
        {"10 GOTO 1\n00\n", "line 2: '0' is a number alone"},
        {"110 END\n12 END\n", "line 2: '12 END' comes after BASIC line 110"},
    };
    for (size_t i = 0; i < sizeof doubts / sizeof *doubts; i++) {
        assert_contains(outcome(read_text(doubts[i][0])), doubts[i][1]);
        assert_true(read_text(doubts[i][0])->succeeded);
    }
    const struct reading *all = read_text("1O END\n20 END\nX\n30 END\n40 END\n70000 END\n");
    assert_contains(all->error.message, "line 1:");
    assert_int_equal(all->report.fault_count, 2);
}

static void sound_basic_draws_no_warning(void **state) {
    (void)state;
    const struct reading *reading =
        read_text("10 DIM A$(5):A$(I+1)=\"X\"::B%=2\n20 IF A=1OR B THEN30\n30 ?A,\n40 :\n50I=1\n"
                  "60 ON X GOTO 10,20:GO TO 5\n70 DATA A B,-:REM it's & 1O,\n80 DEFFNA(X)=X\n90 "
                  "PRINT \"A+\n");
    assert_true(reading->succeeded);
    assert_int_equal(reading->report.warning_count, 0);
    char line[] = "10 print \"a\";b:data c:rem d";
    basic_capitalise(line);
    assert_string_equal(line, "10 PRINT \"a\";B:DATA c:REM d");
}

static void a_program_must_fit_in_ram(void **state) {
    (void)state;
    struct bytes text = {0};
    for (int number = 1; number <= 200; number++)
        bytes_printf(&text, "%d REM%244s\n", number, ".");
    assert_refused((const char *)text.data, "line 189: here the program passes BBFF");
    bytes_free(&text);
}

static void odd_bytes_are_escaped_and_come_back(void **state) {
    (void)state;
    const char *listing = "1 PRINT \"\\x1B[2J\\x97\\\\x5Cx41\"\n"
                          "2 \\x35\\xFF\\x54O\\x61\\x3F\\x20\n"
                          "3 \\xC5TO\n";
    assert_string_equal(relisted(listing), listing);
}

static void a_broken_program_lists_as_far_as_it_can(void **state) {
    (void)state;
    uint8_t image[] = {0x09, 4, 10, 0, 0x97, ' ', 'A', 0, 0x0F, 4, 20, 0, 0x80, 0, 0, 0};
    assert_int_equal(basic_program_size(image, sizeof image), sizeof image);
    assert_string_equal(listing_of(image, 13, false),
                        "10 PRINT A\n#? line 20, at 0409-040D, is doubtful\n20 END\n");
    assert_contains(listing_of(image, 9, false), "10 PRINT A\n#? lines are lost at 0409-0409");
    assert_string_equal(listing_of(image, 0, false), "");
    image[5] = 0;
    assert_string_equal(listing_of(image, sizeof image, false),
                        "#? line 10, at 0401-0408, is doubtful\n10 PRINT~A\n20 END\n");
}

static void links_that_loop_are_not_followed(void **state) {
    (void)state;
    const uint8_t image[] = {0x01, 4, 10, 0, 0x80, 0, 0x01, 4, 20, 0, 0x80, 0, 0, 0};
    assert_int_equal(basic_program_size(image, sizeof image), 0);
    assert_string_equal(listing_of(image, sizeof image, true), "10 END\n20 END\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_listing_gives_what_real_basic_saved),
        cmocka_unit_test(the_first_keyword_wins_even_inside_a_name),
        cmocka_unit_test(strings_remarks_and_data_keep_their_text_and_case),
        cmocka_unit_test(lines_are_entered_as_if_typed),
        cmocka_unit_test(what_basic_cannot_hold_names_its_line),
        cmocka_unit_test(pasted_characters_become_the_machines),
        cmocka_unit_test(what_stands_around_a_listing_is_skipped),
        cmocka_unit_test(slips_of_copying_show_their_lines),
        cmocka_unit_test(sound_basic_draws_no_warning),
        cmocka_unit_test(a_program_must_fit_in_ram),
        cmocka_unit_test(odd_bytes_are_escaped_and_come_back),
        cmocka_unit_test(a_broken_program_lists_as_far_as_it_can),
        cmocka_unit_test(links_that_loop_are_not_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
