#include "libtape/audio/image.h"
#include "libtape/base/array.h"
#include "libtape/formats/acorn/bbc.h"
#include "libtape/formats/acorn/uef_writer.h"
#include "libtape/formats/microtan/microtan.h"
#include "tests/image/sketch.h"
#include "tests/support/support.h"

#include <string.h>
#include <zlib.h>

/* Bits at 1200 baud, in the default phase. */
#define B0 "lL"
#define B1 "sSsS"

struct chunk {
    uint16_t type;
    const char *data;
    size_t size;
};

#define CHUNK(type, text)                                                                          \
    { (type), (text), sizeof(text) - 1 }
#define UEF(...) make_uef((const struct chunk[]){__VA_ARGS__, {0}})

static struct bytes make_uef(const struct chunk *chunks) {
    struct bytes file = {0};
    bytes_append(&file, "UEF File!\0\x0a", 12);
    for (; chunks->data; chunks++) {
        bytes_push_le(&file, chunks->type, 2);
        bytes_push_le(&file, (uint32_t)chunks->size, 4);
        bytes_append(&file, chunks->data, chunks->size);
    }
    return file;
}

/* Each of these frees the file. */

static struct bytes gzipped(struct bytes file, size_t zeros_mib) {
    const char *path = support_scratch_path("image.gz");
    gzFile packed = gzopen(path, "wb1");
    gzwrite(packed, file.data, (unsigned)file.size);
    gzseek(packed, (z_off_t)(zeros_mib << 20), SEEK_CUR);
    assert_int_equal(gzclose(packed), Z_OK);
    bytes_free(&file);
    return support_read_file(path);
}

static struct image played(struct bytes file) {
    struct image image = {.name = "a.uef"};
    struct tape_error error;
    assert_true(uef_recognise(file.data, file.size));
    assert_succeeds(uef_read(&image, file.data, file.size, &error), &error);
    bytes_free(&file);
    return image;
}

static void assert_plays(struct bytes file, const char *expected) {
    struct image image = played(file);
    assert_string_equal(sketch(&image.pulses), expected);
    assert_null(image.repair);
    image_free(&image);
}

static void assert_lasts(struct bytes file, double seconds) {
    struct image image = played(file);
    assert_near(pulses_seconds(&image.pulses), seconds, 1e-9);
    image_free(&image);
}

static void assert_refused(struct bytes file, const char *message) {
    struct image image = {.name = "a.uef"};
    struct tape_error error;
    assert_false(uef_read(&image, file.data, file.size, &error));
    assert_contains(error.message, message);
    image_free(&image);
    bytes_free(&file);
}

static void data_and_carrier_chunks(void **state) {
    (void)state;
    assert_plays(UEF(CHUNK(0x110, "\3\0"), CHUNK(0x100, "\x03")),
                 "sSsSsS" B0 B1 B1 B0 B0 B0 B0 B0 B0 B1);
    assert_plays(UEF(CHUNK(0x111, "\1\0\3\0")), "sS" B0 B0 B1 B0 B1 B0 B1 B0 B1 B1 "sSsSsS");
    assert_plays(UEF(CHUNK(0x102, "\x0d\x06")), B0 B1 B1);
    assert_plays(UEF(CHUNK(0x102, "\x05\x06")), B0 B1 B1);
    assert_plays(UEF(CHUNK(0x114, "\4\0\0PW\x90")), "S" B0 B0 "sS");
    assert_plays(UEF(CHUNK(0x114, "\2\0\0WP\x40")), B0 "s");
    assert_plays(gzipped(UEF(CHUNK(0x009, "a title"), CHUNK(0x110, "\1\0")), 0), "sS");
}

static void framing_chunks(void **state) {
    (void)state;
    assert_plays(UEF(CHUNK(0x104, "\7E\2\x81")), B0 B1 B0 B0 B0 B0 B0 B0 B1 B1 B1);
    assert_plays(UEF(CHUNK(0x104, "\5O\xff\x01")), B0 B1 B0 B0 B0 B0 B0 B1 "sS");
    assert_plays(UEF(CHUNK(0x104, "\2N\1\x01\x02")), B0 B1 B0 B1 B0 B0 B1 B1);
}

static void only_old_makeuef_swaps_parity(void **state) {
    (void)state;
    const char *old[] = {"MakeUEF 0.3b", "MakeUEF V1.9.", "MakeUEF V2.3."};
    const char *others[] = {"MakeUEF V2.4.", "MakeUEF V2.10", "MakeUEF V3", "BeebEm 1.0"};
    for (size_t i = 0; i < ARRAY_COUNT(old); i++)
        assert_plays(UEF({0, old[i], strlen(old[i])}, CHUNK(0, "Made by a friend"),
                         CHUNK(0x104, "\1E\1\x01")),
                     B0 B1 B0 B1);
    for (size_t i = 0; i < ARRAY_COUNT(others); i++)
        assert_plays(UEF({0, others[i], strlen(others[i])}, CHUNK(0x104, "\1E\1\x01")),
                     B0 B1 B1 B1);
}

static void gap_speed_and_phase_chunks(void **state) {
    (void)state;
    assert_plays(UEF(CHUNK(0x117, "\x2c\1"), CHUNK(0x102, "\x0e\x02")), B0 B0 B0 B0 B1 B1 B1 B1);
    assert_plays(UEF(CHUNK(0x115, "\0\0"), CHUNK(0x110, "\1\0"), CHUNK(0x115, "\xb4\0"),
                     CHUNK(0x112, "\1\0"), CHUNK(0x110, "\1\0")),
                 "Ss_sS");
    assert_lasts(UEF(CHUNK(0x112, "\x60\x09")), 1);
    assert_lasts(UEF(CHUNK(0x116, "\0\0\x20\x40")), 2.5);
    assert_lasts(UEF(CHUNK(0x113, "\0\0\x7a\x44"), CHUNK(0x110, "\xd0\x07")), 1); /* 1000 Hz */
}

static void a_gzip_file_of_several_members_is_read_to_its_end(void **state) {
    (void)state;
    struct bytes file = gzipped(UEF(CHUNK(0x110, "\1\0")), 0);
    struct bytes appended = {0};
    bytes_append(&appended, "\x10\1\2\0\0\0\2\0", 8);
    appended = gzipped(appended, 0);
    bytes_append(&file, appended.data, appended.size);
    bytes_free(&appended);
    assert_plays(file, "sSsSsS");
}

static void a_cut_image_gives_what_it_has(void **state) {
    (void)state;
    struct bytes file = UEF(CHUNK(0x100, "\xff\xff\xff"));
    file.size -= 2;
    struct image image = played(file);
    assert_string_equal(sketch(&image.pulses), B0 B1 B1 B1 B1 B1 B1 B1 B1 B1);
    assert_contains(image.repair, "cut short");
    image_free(&image);
}

static void damage_is_named_with_its_place(void **state) {
    (void)state;
    assert_refused(UEF(CHUNK(0x110, "\1\0"), CHUNK(0x104, "\x08Q\1a")), "chunk 0104 at byte 20");
    assert_refused(UEF(CHUNK(0x110, "\1")), "too short");
    assert_refused(UEF(CHUNK(0x113, "\0\0\0\0")), "base frequency");
    assert_refused(UEF(CHUNK(0x116, "\0\0\xc0\x7f")), "gap is impossible");
    assert_refused(UEF(CHUNK(0x114, "\xff\xff\xffWW")), "fewer cycles");
    assert_refused(UEF(CHUNK(0x117, "\0\0")), "baud rate");
    assert_refused(UEF(CHUNK(0x400, "a snapshot")), "no tape");
    struct bytes file = gzipped(UEF(CHUNK(0x110, "\1\0")), 0);
    file.data[file.size - 6] ^= 1;
    assert_refused(file, "compressed data is damaged");
}

static void unpacking_is_bounded(void **state) {
    (void)state;
    assert_refused(gzipped(UEF(CHUNK(0x110, "\1\0")), IMAGE_LIMIT_MIB), "more than 64 MiB");
    assert_refused(UEF(CHUNK(0x116, "\0\0\0\x7f")), "3 hours");
    struct bytes endless = UEF(CHUNK(0x104, "\x08N\x7f"));
    endless.data[16] = 0x30; /* makes the chunk 3 MiB longer */
    bytes_fill(&endless, 0x55, 3 << 20);
    assert_refused(endless, "3 hours");
}

static void a_written_image_plays_as_the_encoder_does(void **state) {
    (void)state;
    uint8_t data[300];
    support_random_fill(&(struct support_random){3}, data, sizeof data);
    const struct record record = {{"GAME", 4}, 0x1900, 0x8023, data, sizeof data};
    const struct format *formats[] = {&format_bbc_1200, &format_bbc_300, &format_loadc0};
    for (size_t i = 0; i < ARRAY_COUNT(formats); i++) {
        const double cycle = 2 * formats[i]->frame.short_seconds;
        const struct tape_timing timing = {69999.9 * cycle, 9.9 * cycle, 1}; /* past 16 bits */
        struct tape_error error;
        struct pulses direct = {.next_is_low = true};
        struct uef_writer writer = uef_writer_start();
        assert_succeeds(format_write(formats[i], &record, &timing, &direct, &error), &error);
        assert_succeeds(uef_writer_add_record(&writer, formats[i], &record, &timing, &error),
                        &error);
        assert_plays(writer.image, sketch(&direct));
        pulses_free(&direct);
    }
}

static void bits_that_uef_cannot_hold_are_refused(void **state) {
    (void)state;
    struct tape_error error;
    struct uef_writer writer = uef_writer_start();
    assert_false(uef_writer_add_record(&writer, &format_xbug_fast, &(struct record){0},
                                       &(struct tape_timing){1, 1, 1}, &error));
    assert_contains(error.message, "xbug-fast");
    bytes_free(&writer.image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_and_carrier_chunks),
        cmocka_unit_test(framing_chunks),
        cmocka_unit_test(only_old_makeuef_swaps_parity),
        cmocka_unit_test(gap_speed_and_phase_chunks),
        cmocka_unit_test(a_gzip_file_of_several_members_is_read_to_its_end),
        cmocka_unit_test(a_cut_image_gives_what_it_has),
        cmocka_unit_test(damage_is_named_with_its_place),
        cmocka_unit_test(unpacking_is_bounded),
        cmocka_unit_test(a_written_image_plays_as_the_encoder_does),
        cmocka_unit_test(bits_that_uef_cannot_hold_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
