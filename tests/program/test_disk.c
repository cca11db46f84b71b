/* TANDOS images, made here sector by sector. test_convert.sh reads the real ones. */
#include "tests/program/reading.h"

#include <string.h>

static uint8_t image[80 * 10 * 256];
static size_t tracks, per_track;

#define PUT(track, sector, offset, text)                                                           \
    memcpy(image + ((track)*per_track + (sector)-1) * 256 + (offset), text, sizeof(text) - 1)

/* The directory takes two sectors, and its second entry was deleted. GAME takes two sectors, has
 * two address records and some padding, and does not start with FF. */
static void make_disk(size_t track_count, size_t sector_count) {
    tracks = track_count;
    per_track = sector_count;
    memset(image, 0, sizeof image);
    PUT(0, 1, 0x12, "\x04\x00\0\0\0\0MY DISK  ");
    PUT(0, 4, 0, "\x22\x07\x02GAME     \x02\x00\x09\x01\x02\x03\x00\0LD      \x01\x00\x01\x01");
    PUT(34, 7, 0, "\x00\x00\x01NOTES TXT\x01\x00\x05\x02\x05\x02");
    PUT(1, 9, 0, "\x03\x02\x00\x00\x00\x04\x02\x04\x01\x04\x02\xA9\x2A");
    PUT(3, 2, 0, "\x00\x00\x01\x60\x00\x00\xFF\x00\x00\x10\x00\x10\x00\x00\x01\xEA");
    PUT(2, 5, 0, "\x00\x00\xFF\x00\x00\x20\x01\x20\x00\x00\x02HI");
}

static struct program_source source_of(size_t file) {
    return (struct program_source){"disk", image, tracks * per_track * 256, .file = file};
}

static const char *file_of_disk(size_t file) {
    return outcome(read_source(source_of(file)));
}

/* 40 tracks of 9 are the size of 36 of 10, and 80 of 9 the size of 72 of 10. */
static void every_geometry_is_told_from_the_contents(void **state) {
    (void)state;
    for (size_t count = 35; count <= 80; count++) {
        for (size_t sectors = 9; sectors <= 10; sectors++) {
            make_disk(count, sectors);
            assert_string_equal(file_of_disk(1), "tandos 0400:A92A60 1000:EA G401");
            assert_string_equal(file_of_disk(2), "tandos 2000:4849");
        }
    }
}

static void the_files_are_listed_and_chosen(void **state) {
    (void)state;
    make_disk(40, 9);
    const struct program_source source = source_of(0);
    struct program_directory directory;
    assert_true(program_list(&source, &directory));
    assert_string_equal(directory.title, "MY DISK");
    assert_int_equal(directory.count, 2);
    assert_string_equal(read_source(source_of(1))->program.name, "GAME");
    assert_string_equal(read_source(source_of(2))->program.name, "NOTES.TXT");
    assert_contains(file_of_disk(0), "is a disk of 2 files; choose one with --file N");
    assert_contains(file_of_disk(3), "has no file 3; the last is 2");
    PUT(34, 7, 3, "\0");
    assert_contains(file_of_disk(0), "tandos 0400:");
}

static void damage_to_one_file_leaves_the_others(void **state) {
    (void)state;
    static const struct {
        size_t offset;
        uint8_t value;
        const char *complaint;
    } faults[] = {{1, 9, "not linked"},         {0, 200, "not linked"}, {1, 0, "not linked"},
                  {6, 3, "should end at 0403"}, {10, 254, "overruns"},  {3, 2, "RAM page 2"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        make_disk(80, 10);
        image[(10 + 8) * 256 + faults[i].offset] = faults[i].value;
        assert_contains(file_of_disk(1), faults[i].complaint);
        assert_string_equal(file_of_disk(2), "tandos 2000:4849");
    }
}

static void a_directory_that_loops_or_an_image_cut_short_says_so(void **state) {
    (void)state;
    make_disk(80, 10);
    PUT(34, 7, 0, "\x00\x04");
    assert_contains(file_of_disk(2), "2000:4849 ! disk: its directory is broken after file 2");
    assert_contains(outcome(read_source((struct program_source){"a.img", image, 100000})),
                    "is not the size of a TANDOS image");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_geometry_is_told_from_the_contents),
        cmocka_unit_test(the_files_are_listed_and_chosen),
        cmocka_unit_test(damage_to_one_file_leaves_the_others),
        cmocka_unit_test(a_directory_that_loops_or_an_image_cut_short_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
