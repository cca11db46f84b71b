#include "microtan/emu.h"

#include "emu/machine.h"

#include <math.h>
#include <stdlib.h>

enum { KIB = 1024 };

/* Keeps the clock count far from overflow. */
static const double LONGEST_RUN = 1e9;

struct microtan_emu {
    struct machine machine;
    char screen[DISPLAY_TEXT_SIZE];
};

struct microtan_emu *microtan_emu_new(const uint8_t *rom, size_t rom_size, unsigned ram_kib,
                                      uint32_t clock_hz) {
    if (rom_size > MACHINE_ROM_SIZE || ram_kib > MACHINE_RAM_47K / KIB ||
        (clock_hz && clock_hz != MACHINE_CLOCK_HZ && clock_hz != MACHINE_FAST_CLOCK_HZ))
        return NULL;
    const struct machine_setup setup = {
        .rom = rom, .rom_size = rom_size, .ram_size = (size_t)ram_kib * KIB, .clock_hz = clock_hz};
    struct microtan_emu *emu = malloc(sizeof *emu);
    if (emu)
        machine_init(&emu->machine, &setup);
    return emu;
}

void microtan_emu_free(struct microtan_emu *emu) {
    free(emu);
}

void microtan_emu_reset(struct microtan_emu *emu) {
    machine_reset(&emu->machine);
}

uint64_t microtan_emu_run(struct microtan_emu *emu, double seconds) {
    if (seconds > 0)
        machine_run_for(&emu->machine, fmin(seconds, LONGEST_RUN));
    return emu->machine.cpu.clock;
}

void microtan_emu_jump(struct microtan_emu *emu, uint16_t address) {
    machine_jump(&emu->machine, address);
}

bool microtan_emu_load(struct microtan_emu *emu, uint16_t address, const uint8_t *bytes,
                       size_t size) {
    return machine_load(&emu->machine, address, bytes, size);
}

uint8_t microtan_emu_peek(const struct microtan_emu *emu, uint16_t address) {
    return machine_peek(&emu->machine, address);
}

void microtan_emu_press_key(struct microtan_emu *emu, char key) {
    machine_press_key(&emu->machine, (uint8_t)key);
}

const char *microtan_emu_screen(struct microtan_emu *emu) {
    display_text(machine_display(&emu->machine), emu->screen);
    return emu->screen;
}

bool microtan_emu_play_tape(struct microtan_emu *emu, double rate,
                            size_t (*read)(void *context, float *samples, size_t capacity),
                            void *context) {
    if (read && !(rate >= 1e3 && rate <= 1e6))
        return false;
    const struct cassette_signal signal = {rate, read, context};
    machine_insert_tape(&emu->machine, read ? &signal : NULL);
    machine_play_tape(&emu->machine);
    return true;
}

void microtan_emu_record_tape(struct microtan_emu *emu,
                              void (*changed)(void *context, uint64_t clock, bool level),
                              void *context) {
    emu->machine.tape_output = (struct machine_tape_output){changed, context};
}
