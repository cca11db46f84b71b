#include "tests/support/support.h"

#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/microtan/microtan.h"
#include "tests/decode/made_up_tape.h"
#include "tools/cli/decode/save.h"

static void assert_planned(const struct made_up_tape *made, const char *folder, const char *path) {
    struct saved_file saved;
    struct tape_error error;
    assert_succeeds(save_plan(&made->file, (struct file_naming){folder, 7}, NULL, &saved, &error),
                    &error);
    assert_string_equal(saved.paths[SAVED_DATA], path);
    saved_file_free(&saved);
}

static void a_name_from_a_tape_cannot_leave_the_folder(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"RAMP  .A", "out/07-RAMP.0400.bin"},      {"../A-1.A", "out/07-A-1.0400.bin"},
        {"/A/../.A", "out/07-A.0400.bin"},         {"../../.A", "out/07-xbug-fast.0400.bin"},
        {"\033[2J\n\377.A", "out/07-2J.0400.bin"}, {"SCR1  .F", "out/07-SCR1.F.0400.bin"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct made_up_tape made;
        made_up_tape(&made, cases[i][0]);
        assert_planned(&made, "out", cases[i][1]);
    }
}

static void the_name_shows_damage_and_a_lost_address(void **state) {
    (void)state;
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.file.format = &format_loadc0;
    made_up_damage(&made, 0, 3);
    assert_planned(&made, "out/", "out/07-loadc0.damaged.0400.bin");
    made.file.has_address = false;
    assert_planned(&made, "out/", "out/07-loadc0.damaged.bin");
}

static void assert_part(const struct made_up_tape *made, enum saved_part part, const char *text) {
    const struct output_policy replace = {.force = true};
    struct saved_file saved;
    struct tape_error error;
    assert_succeeds(save_plan(&made->file, (struct file_naming){support_scratch_path(""), 1},
                              &replace, &saved, &error) &&
                        save_write(&made->file, &saved, &replace, &error),
                    &error);
    assert_non_null(saved.paths[part]);
    struct bytes content = support_read_file(saved.paths[part]);
    assert_string_equal(content.data, text);
    bytes_free(&content);
    saved_file_free(&saved);
}

static void an_acorn_file_gets_an_inf_file(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"ELITE", "ELITE FFFF1900 FFFF8023 00000020\n"},
        {"A \"%\n", "\"A %22%25%0A\" FFFF1900 FFFF8023 00000020\n"},
        {"", "\"\" FFFF1900 FFFF8023 00000020\n"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct made_up_tape made;
        made_up_tape(&made, cases[i][0]);
        made.file.format = &format_bbc_1200;
        made.file.record.start = 0xFFFF1900;
        made.file.record.exec = 0xFFFF8023;
        assert_part(&made, SAVED_SIDECAR, cases[i][1]);
    }
}

static void basic_gets_a_listing_even_without_a_name(void **state) {
    (void)state;
    static const uint8_t program[] = {0x07, 0x04, 10, 0, 0x80, 0, 0, 0, 0};
    struct made_up_tape made;
    made_up_tape(&made, "");
    made.file.format = &format_loadc0;
    made.file.record = (struct record){.start = 0x401, .data = program, .size = sizeof program};
    assert_part(&made, SAVED_SIDECAR, "10 END\n");
}

static void numbering_goes_on_from_what_the_folder_holds(void **state) {
    (void)state;
    struct tape_error error;
    const char *folder = support_scratch_path("numbered");
    assert_int_equal(save_next_number(folder), 1);
    assert_succeeds(output_file_make_folder(folder, &error), &error);
    support_write_file("numbered/09-A.0400.bin", "", 0);
    support_write_file("numbered/12-B.0400.bin", "", 0);
    support_write_file("numbered/20240101-notes.txt", "", 0);
    assert_int_equal(save_next_number(folder), 13);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_from_a_tape_cannot_leave_the_folder),
        cmocka_unit_test(the_name_shows_damage_and_a_lost_address),
        cmocka_unit_test(an_acorn_file_gets_an_inf_file),
        cmocka_unit_test(basic_gets_a_listing_even_without_a_name),
        cmocka_unit_test(numbering_goes_on_from_what_the_folder_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
