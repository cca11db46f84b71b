/* How an image of any size becomes the ROM that `run --rom` starts from. */
#include "tests/support/support.h"

#include <string.h>

#include "emu/builtin.h"
#include "tools/cli/firmware/files.h"
#include "tools/jobs/firmware/firmware.h"

static uint8_t image[FIRMWARE_ROM_SIZE + 1];

static int make_image(void **state) {
    (void)state;
    support_random_fill(&(struct support_random){1}, image, sizeof image);
    return 0;
}

static void build_from(const char *path, uint8_t rom[FIRMWARE_ROM_SIZE]) {
    struct firmware firmware = {0};
    struct tape_error error;
    assert_succeeds(firmware_read_rom(&firmware, path, &error), &error);
    firmware_build_rom(&firmware, rom);
}

static void an_image_ends_at_ffff(void **state) {
    (void)state;
    static const size_t SIZES[] = {6, 0x400, 0x800, 0x1234, FIRMWARE_ROM_SIZE};
    for (size_t i = 0; i < sizeof SIZES / sizeof SIZES[0]; i++) {
        uint8_t rom[FIRMWARE_ROM_SIZE];
        build_from(support_write_file("image.rom", image, SIZES[i]), rom);
        assert_memory_equal(rom + FIRMWARE_ROM_SIZE - SIZES[i], image, SIZES[i]);
    }
}

static void hex_keeps_its_addresses_and_the_rest_is_built_in(void **state) {
    (void)state;
    static const char HEX[] = ":02E800004C00CA\n:00000001FF\n";
    uint8_t rom[FIRMWARE_ROM_SIZE];
    build_from(support_write_file("image.hex", HEX, strlen(HEX)), rom);
    assert_memory_equal(rom + (0xE800 - FIRMWARE_ROM_START), "\x4C\x00\xFF", 3);
    assert_memory_equal(rom + (builtin_rom.address - FIRMWARE_ROM_START), builtin_rom.bytes,
                        builtin_rom.size);
}

static void assert_refused(const void *data, size_t size, const char *reason) {
    struct firmware firmware = {0};
    struct tape_error error;
    assert_false(firmware_read_rom(&firmware, support_write_file("bad.rom", data, size), &error));
    assert_contains(error.message, reason);
}

static void what_cannot_be_a_rom_is_refused(void **state) {
    (void)state;
    static const char IN_RAM[] = ":020400000102F7\n:00000001FF\n";
    assert_refused(image, sizeof image, "1 to 16384 bytes, and this has 16385");
    assert_refused(IN_RAM, strlen(IN_RAM), "would start at 0400");
    assert_refused("Read me first.\n", 15, "not the hex of a ROM image");
    assert_refused("ff ff\n", 6, "blank");
}

static void a_known_chip_goes_to_its_own_socket(void **state) {
    (void)state;
    struct bytes whole = support_read_file(support_rom_path("microtan_original.rom"));
    struct firmware firmware = {0};
    struct tape_error error;
    const char *path = support_write_file("chip.rom", whole.data + 0x3000, 0x800);
    assert_succeeds(firmware_read_rom(&firmware, path, &error), &error);

    char text[80];
    firmware_describe_rom(&firmware, text, sizeof text);
    assert_string_equal(text, "the built-in monitor, XBUG timed for 1.5 MHz");
    assert_int_equal(firmware_clock_hz(&firmware), 1500000);
    bytes_free(&whole);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_image_ends_at_ffff),
        cmocka_unit_test(hex_keeps_its_addresses_and_the_rest_is_built_in),
        cmocka_unit_test(what_cannot_be_a_rom_is_refused),
        cmocka_unit_test(a_known_chip_goes_to_its_own_socket),
    };
    return cmocka_run_group_tests(tests, make_image, NULL);
}
