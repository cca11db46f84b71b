#include "tests/builtin/rig.h"

#include <stdlib.h>
#include <string.h>

#include "tools/jobs/machine/typist.h"

enum { STACK_END = 0x0200, STACK_MARK = 0xA5, CURSOR = 0xFF, PATIENCE_SECONDS = 30 };

struct machine *rig_start(const struct machine_setup *setup) {
    static struct machine machine;
    machine_init(&machine, setup);
    assert_true(machine_await_key_wait(&machine, 1));
    return &machine;
}

static struct machine *start_patched(uint16_t first, size_t size) {
    struct bytes rom = support_read_file(support_rom_path("microtan.rom"));
    assert_int_equal(rom.size, MACHINE_ROM_SIZE);
    memcpy(rom.data + (first - MACHINE_ROM_START),
           builtin_rom.bytes + (first - builtin_rom.address), size);
    struct machine *machine =
        rig_start(&(struct machine_setup){.rom = rom.data, .rom_size = rom.size});
    bytes_free(&rom);
    return machine;
}

struct machine *rig_start_mixed(uint16_t first, uint16_t last) {
    return start_patched(first, (size_t)(last - first) + 1);
}

struct machine *rig_start_real(void) {
    return start_patched(builtin_rom.address, 0);
}

void rig_add_cassette_routines(struct machine *machine, bool original) {
    if (original) {
        struct bytes image = support_read_file(support_shared_path("firmware/tanex-cassette.bin"));
        assert_true(machine_load(machine, BUILTIN_LOAD, image.data, image.size));
        bytes_free(&image);
    } else {
        assert_true(machine_load(machine, builtin_cassette.address, builtin_cassette.bytes,
                                 builtin_cassette.size));
    }
}

void rig_store(struct machine *machine, uint16_t address, const char *hex) {
    while (*hex) {
        char *rest;
        machine->ram[address++] = (uint8_t)strtoul(hex, &rest, 16);
        assert_ptr_not_equal(rest, hex);
        hex = rest;
    }
}

void rig_type(struct machine *machine, const char *keys) {
    machine_type(machine, keys);
    machine_run_for(machine, 0.001);
    assert_true(machine_await_key_wait(machine, PATIENCE_SECONDS));
}

const char *rig_screen(const struct machine *machine) {
    char text[DISPLAY_CELLS + DISPLAY_ROWS + 1];
    size_t length = 0;
    for (size_t row = 0; row < DISPLAY_ROWS; row++) {
        const uint8_t *cells = machine->ram + DISPLAY_ADDRESS + row * DISPLAY_COLUMNS;
        size_t width = DISPLAY_COLUMNS;
        while (width > 0 && (cells[width - 1] == ' ' || cells[width - 1] == CURSOR))
            width--;
        if (width > 0)
            text[length++] = '|';
        memcpy(text + length, cells, width);
        length += width;
    }
    return support_format("%.*s", (int)length, text);
}

const char *rig_screen_end(const struct machine *machine, const char *rows) {
    const char *screen = rig_screen(machine);
    const size_t length = strlen(screen);
    return length > strlen(rows) ? screen + length - strlen(rows) : screen;
}

void rig_mark_stack(struct machine *machine, uint16_t first) {
    memset(machine->ram + first, STACK_MARK, (size_t)(0x0100 + machine->cpu.s - first));
}

uint16_t rig_lowest_stack_address(const struct machine *machine, uint16_t first) {
    while (first < STACK_END && machine->ram[first] == STACK_MARK)
        first++;
    return first;
}
