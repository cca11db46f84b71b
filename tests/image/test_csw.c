#include "libtape/audio/image.h"
#include "tests/image/sketch.h"
#include "tests/support/support.h"

#include <zlib.h>

/* At 48000 Hz: two short, one long, a second at one level, and one short. */
static const uint8_t lengths[] = {10, 10, 20, 0, 0x80, 0xbb, 0, 0, 10};

enum { AT_MAJOR = 0x17, AT_RATE = 0x19, AT_COMPRESSION = 0x21 };

static struct bytes version_1(uint8_t flags) {
    struct bytes file = {0};
    bytes_printf(&file, "Compressed Square Wave\x1a\1\1");
    bytes_push_le(&file, 48000, 2);
    bytes_append(&file, (uint8_t[]){1, flags, 0, 0, 0}, 5);
    bytes_append(&file, lengths, sizeof lengths);
    return file;
}

static struct bytes version_2(bool is_packed) {
    struct bytes file = {0};
    bytes_append(&file, "Compressed Square Wave\x1a\2", 25);
    bytes_push_le(&file, 48000, 4);
    bytes_push_le(&file, 5, 4);
    bytes_append(&file, (uint8_t[]){is_packed ? 2 : 1, 1, 3}, 3);
    bytes_fill(&file, 'x', 16 + 3); /* the program's name, and a header extension */
    uint8_t packed[64];
    uLongf size = sizeof packed;
    assert_int_equal(compress(packed, &size, lengths, sizeof lengths), Z_OK);
    bytes_append(&file, is_packed ? packed : lengths, is_packed ? size : sizeof lengths);
    return file;
}

/* The sketch and any repair, or the error. Frees the file. */
static const char *outcome(struct bytes file) {
    struct image image = {.name = "a.csw"};
    struct tape_error error;
    const char *text =
        csw_read(&image, file.data, file.size, &error)
            ? support_format("%s %.4f%s", sketch(&image.pulses), pulses_seconds(&image.pulses),
                             image.repair ? " repaired" : "")
            : support_format("%s", error.message);
    image_free(&image);
    bytes_free(&file);
    return text;
}

static struct bytes changed(struct bytes file, size_t offset, uint8_t value) {
    file.data[offset] = value;
    return file;
}

static struct bytes cut(struct bytes file, size_t lost) {
    file.size -= lost;
    return file;
}

static void both_versions_keep_polarity_across_a_gap(void **state) {
    (void)state;
    assert_string_equal(outcome(version_1(1)), "SsL_S 1.0010");
    assert_string_equal(outcome(version_1(0)), "sSl_s 1.0010");
    assert_string_equal(outcome(version_2(false)), "SsL_S 1.0010");
    assert_string_equal(outcome(version_2(true)), "SsL_S 1.0010");
}

static void a_cut_image_gives_what_it_has(void **state) {
    (void)state;
    assert_string_equal(outcome(cut(version_1(1), 3)), "SsL 0.0008 repaired");
    assert_string_equal(outcome(cut(version_2(true), 4)), "SsL_S 1.0010 repaired");
}

static void a_bad_header_is_named(void **state) {
    (void)state;
    assert_contains(outcome(changed(version_2(true), AT_MAJOR, 3)), "version 3.00");
    assert_contains(outcome(changed(version_2(true), AT_RATE + 1, 0)), "sample rate, 128 Hz");
    assert_contains(outcome(changed(version_2(true), AT_COMPRESSION, 9)), "type 9");
    assert_contains(outcome(changed(version_2(false), AT_COMPRESSION, 2)), "damaged");
    assert_contains(outcome(cut(version_2(false), sizeof lengths + 1)), "cut short");
    assert_contains(outcome(cut(version_1(0), sizeof lengths)), "no tape");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_versions_keep_polarity_across_a_gap),
        cmocka_unit_test(a_cut_image_gives_what_it_has),
        cmocka_unit_test(a_bad_header_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
