/* The rules for reading a scanned listing, on made-up code, and then on the manual itself. */
#include "tests/support/support.h"

#include <string.h>

#include "tools/jobs/firmware/contents.h"
#include "tools/jobs/firmware/listing.h"

static const char MANUAL[] = "manuals/000_9afed4d8abe8f778.txt";

static struct listing parse(const char *chars) {
    struct text text;
    struct tape_error error;
    assert_succeeds(text_decode((const uint8_t *)chars, strlen(chars), &text, &error), &error);
    struct listing listing;
    listing_parse(&listing, &text);
    text_free(&text);
    return listing;
}

static void assert_reads_as_sample(const char *chars, unsigned mended_addresses) {
    static const uint8_t SAMPLE[] = {0xA9, 0x0C, 0x8D, 0x00, 0x02, 0xEA, 0x60};
    const struct listing listing = parse(chars);
    uint16_t first_missing = 0;
    assert_memory_equal(listing.code, SAMPLE, sizeof SAMPLE);
    assert_int_equal(listing_missing(&listing, &first_missing),
                     FIRMWARE_CASSETTE_SIZE - sizeof SAMPLE);
    assert_int_equal(first_missing, 0x50 + sizeof SAMPLE);
    assert_int_equal(listing.mended_addresses, mended_addresses);
}

static void mnemonics_comments_and_footnotes_are_passed_over(void **state) {
    (void)state;
    assert_reads_as_sample("42 DE is prose\n0050 A90C  GO: LDA #C\n ADC 44\n; BEEF\n"
                           "0052 8D0002(6) STA 200\n0055 EA (7) NOP\n0056 60 RTS\n",
                           0);
}

static void a_slashed_zero_is_read_however_it_was_saved(void **state) {
    (void)state;
    assert_reads_as_sample("\u00D8\u00F85\u00D8 A9\u2205C\nOO52 8D?"
                           "??2\n0055 ea\n0056 6\u00D8\n",
                           0);
    assert_reads_as_sample("\xD8\xD8"
                           "5\xD8 A90C\n0052 8D0002\n0055 EA\n0056 60\n",
                           0);
}

static void code_may_stand_before_or_after_its_address(void **state) {
    (void)state;
    assert_reads_as_sample("0050 A90C\n  8D0002\n0052\n0055\n  EA\n0056 60\n", 0);
}

static void lines_may_be_out_of_order(void **state) {
    (void)state;
    assert_reads_as_sample("0050 A90C\n0056 60\n0052 8D0002\n0055 EA\n", 0);
}

static void a_misread_address_follows_the_line_before(void **state) {
    (void)state;
    assert_reads_as_sample("0050 A90C\n0051 8D0002\n005S EA\n0056V 60\n", 3);
}

/* Reads the manual with the hex of the line for `address` overwritten by `replacement`. */
static bool read_manual(const char *address, const char *replacement, struct firmware *found,
                        struct tape_error *error) {
    struct bytes manual = support_read_file(support_shared_path(MANUAL));
    if (address) {
        char *line = strstr((char *)manual.data, support_format("\n%s ", address));
        assert_non_null(line);
        for (size_t i = 0; replacement[i] != '\0'; i++)
            line[strlen(address) + 2 + i] = replacement[i];
    }
    *found = (struct firmware){0};
    const bool read = contents_recognise(
        &(struct firmware_file){"manual", manual.data, manual.size}, found, error);
    bytes_free(&manual);
    return read;
}

static void the_manual_gives_the_original(void **state) {
    (void)state;
    struct firmware found;
    struct tape_error error;
    assert_succeeds(read_manual(NULL, NULL, &found, &error), &error);
    struct bytes original = support_read_file(support_shared_path("firmware/tanex-cassette.bin"));
    assert_int_equal(original.size, 409);
    assert_memory_equal(found.parts[FIRMWARE_CASSETTE].bytes, original.data, original.size);
    assert_contains(found.note, "line 883, mended 7 addresses");
    bytes_free(&original);
}

static void another_unreadable_byte_is_found_from_the_hash(void **state) {
    (void)state;
    struct firmware found;
    struct tape_error error;
    assert_succeeds(read_manual("0191", "~~", &found, &error), &error);
}

static void a_wrong_byte_is_never_accepted(void **state) {
    (void)state;
    struct firmware found;
    struct tape_error error;
    assert_false(read_manual("0191", "EA", &found, &error));
    assert_contains(error.message, "manual: line 883: the listing that starts here does not give");
    assert_true(firmware_is_empty(&found));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mnemonics_comments_and_footnotes_are_passed_over),
        cmocka_unit_test(a_slashed_zero_is_read_however_it_was_saved),
        cmocka_unit_test(code_may_stand_before_or_after_its_address),
        cmocka_unit_test(lines_may_be_out_of_order),
        cmocka_unit_test(a_misread_address_follows_the_line_before),
        cmocka_unit_test(the_manual_gives_the_original),
        cmocka_unit_test(another_unreadable_byte_is_found_from_the_hash),
        cmocka_unit_test(a_wrong_byte_is_never_accepted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
