/* Packed images, in the emulated card, copied to RAM by our 6502 reader. */
#include "6502/combo_reader.h"
#include "emu/machine.h"
#include "tests/support/support.h"
#include "tools/cli/eprom/card.h"
#include "tools/host/socket_files.h"
#include "tools/jobs/eprom/reader.h"
#include "tools/jobs/machine/typist.h"

#include <stdlib.h>
#include <string.h>

enum { RAM_START = 0x04F3, SIZE = 5000 };

/* The second program starts partway through the first socket, and ends in a later one. */
static struct map_piece pack_two_programs(enum combo_chip chip, const char *folder, uint8_t *data) {
    struct support_random random = {chip};
    struct program first = {0}, second = {0};
    support_random_fill(&random, data, SIZE);
    program_put(&first, 0x0400, data + 1, 1234);
    program_put(&second, RAM_START, data, SIZE);

    struct pack pack;
    struct tape_error error;
    pack_init(&pack, chip, false);
    assert_succeeds(
        pack_add(&pack, &first, "first", &error) && pack_add(&pack, &second, "second", &error) &&
            socket_files_save(&pack, folder, &(struct output_policy){.force = true}, &error),
        &error);
    const struct map_piece piece = pack.map.pieces[1];
    assert_true(map_socket(&pack.map, piece.eprom_end) > map_socket(&pack.map, piece.eprom_start));
    return piece;
}

static void copy_across_sockets(enum combo_chip chip, uint16_t base, const struct bytes *rom,
                                const char *slips) {
    uint8_t data[SIZE];
    const struct card_options options = {
        .folder = support_scratch_path("card"), .base = {true, base}, .ram = chip == COMBO_6116};
    const struct map_piece piece = pack_two_programs(chip, options.folder, data);
    struct combo card;
    struct tape_error error;
    assert_succeeds(card_load(&options, &card, &error), &error);

    struct machine *machine = malloc(sizeof *machine);
    assert_non_null(machine);
    machine_init(machine,
                 &(struct machine_setup){.rom = rom->data, .rom_size = rom->size, .combo = &card});
    assert_true(machine_await_key_wait(machine, 2));
    struct program reader;
    eprom_reader(base, &reader);
    const struct program_segment code = program_span(&reader);
    assert_true(machine_load(machine, code.start, code.data, code.size));
    memset(machine->ram + RAM_START - 1, 0xEE, SIZE + 2);

    machine_type(machine, support_format("G%X\r%s%X\r%X\r%X\r", reader.entry, slips,
                                         piece.eprom_start, piece.eprom_end, piece.ram_start));
    machine_run_for(machine, 1);
    assert_memory_equal(machine->ram + RAM_START, data, SIZE);
    assert_int_equal(machine->ram[RAM_START - 1], 0xEE);
    assert_int_equal(machine->ram[RAM_START + SIZE], 0xEE);
    assert_memory_equal(machine->ram + code.start, code.data, code.size);

    machine_type(machine, "M4F2\r42\r");
    machine_run_for(machine, 0.1);
    assert_int_equal(machine->ram[0x04F2], 0x42);
    free(machine);
}

static void it_copies_at_every_base_from_every_chip(void **state) {
    (void)state;
    const struct bytes built_in = {0};
    copy_across_sockets(COMBO_2716, 0xBD00, &built_in, "");
    copy_across_sockets(COMBO_2732, 0xBD08, &built_in, "");
    copy_across_sockets(COMBO_6116, 0xBD80, &built_in, "");
    copy_across_sockets(COMBO_2716, 0xBD88, &built_in, "");
}

static void it_asks_again_after_a_slip(void **state) {
    (void)state;
    copy_across_sockets(COMBO_2716, 0xBD00, &(struct bytes){0}, "\r12X\r7\x7F");
}

static void its_addresses_are_those_in_the_manual(void **state) {
    (void)state;
    assert_int_equal(COMBO_READER_START, 0x0146);
    assert_int_equal(COMBO_READER_COPY, 0x0187);
    assert_int_equal(COMBO_READER_START + sizeof combo_reader_image - 1, 0x01E5);
}

static void it_runs_under_the_real_tanbug(void **state) {
    (void)state;
    struct bytes rom = support_read_file(support_rom_path("microtan.rom"));
    copy_across_sockets(COMBO_2732, 0xBD80, &rom, "\r12X\r7\x7F");
    bytes_free(&rom);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_copies_at_every_base_from_every_chip),
        cmocka_unit_test(it_asks_again_after_a_slip),
        cmocka_unit_test(its_addresses_are_those_in_the_manual),
        cmocka_unit_test(it_runs_under_the_real_tanbug),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
