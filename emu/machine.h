/* A Microtan 65 with TANEX.
 *
 *     0000-BBFF  RAM, as much as is fitted; the display is 0200-03FF
 *     BC00-BFBF  the Combo module, if there is one
 *     BFC0       first 6522: the tape leaves by PB7 and arrives on CB2
 *     BFD0       6551
 *     BFE0       second 6522
 *     BFF0       keyboard, chunky graphics switch, delayed NMI
 *     C000-FFFF  ROM
 *
 * The caller owns the struct, which is large and points into itself: allocate it, and never copy
 * it. The machine does no I/O and no allocation, and no ROM call is trapped.
 *
 *     machine_init(machine, &(struct machine_setup){.rom = rom, .rom_size = sizeof rom});
 *     machine_run_for(machine, 0.1);
 *     machine_insert_tape(machine, &signal);
 *     machine_play_tape(machine);
 *     machine_run_for(machine, 30);
 *
 * Between runs, `ram`, the processor's registers, `keyboard` and `acia` may be used directly.
 * `cpu.clock` is the time.
 */
#pragma once

#include "emu/acia.h"
#include "emu/cassette.h"
#include "emu/combo.h"
#include "emu/cpu.h"
#include "emu/display.h"
#include "emu/keyboard.h"
#include "emu/via.h"

enum {
    MACHINE_CLOCK_HZ = 750000,
    MACHINE_FAST_CLOCK_HZ = 1500000,

    MACHINE_RAM_1K = 0x0400,  /* the processor card alone */
    MACHINE_RAM_8K = 0x2000,  /* with TANEX's */
    MACHINE_RAM_47K = 0xBC00, /* with TANRAM as well */

    MACHINE_ROM_START = 0xC000,
    MACHINE_ROM_SIZE = 0x4000,

    MACHINE_FIRST_VIA = 0xBFC0,
    MACHINE_ACIA = 0xBFD0,
    MACHINE_SECOND_VIA = 0xBFE0,
    MACHINE_PORTS = 0xBFF0,
    MACHINE_KEYBOARD = 0xBFF3,
};

/* Zero means the default. */
struct machine_setup {
    const uint8_t *rom; /* copied so that it ends at FFFF; NULL is the built-in firmware */
    size_t rom_size;    /* at most MACHINE_ROM_SIZE */
    size_t ram_size;    /* whole pages, from MACHINE_RAM_1K to MACHINE_RAM_47K, the default */
    uint32_t clock_hz;  /* MACHINE_CLOCK_HZ by default */
    bool keypad;        /* in place of the ASCII keyboard */
    enum acia_variant acia;
    struct combo *combo; /* must outlive the machine */
};

struct machine;

/* Called just before the instruction at a watched address. Returning true ends machine_run
 * there; the next run goes on with that instruction and does not call again for it. */
struct machine_watcher {
    bool (*reached)(void *context, struct machine *machine);
    void *context;
};

/* Called for each change of the cassette output, with the exact clock. It starts high. */
struct machine_tape_output {
    void (*changed)(void *context, uint64_t clock, bool level);
    void *context;
};

/* The last read of a 6522's flags, and the processor as it then was. */
struct machine_poll {
    uint64_t clock; /* 0 if anything has happened since */
    uint64_t state;
    uint32_t place;
};

struct machine {
    struct cpu cpu;
    struct via vias[2];
    struct acia acia;
    struct combo *combo;
    struct keyboard keyboard;
    struct cassette cassette;
    uint32_t clock_hz;

    size_t ram_size;
    uint8_t ram[MACHINE_RAM_47K];
    uint8_t rom[MACHINE_ROM_SIZE];
    bool chunky_on;             /* the switch: what a write to the display puts in... */
    bool chunky[DISPLAY_CELLS]; /* ...the cell's ninth bit */

    /* Set these three as you like after machine_init. */
    struct machine_watcher watcher;
    bool watched[CPU_ADDRESSES];
    struct machine_tape_output tape_output;

    bool tape_output_level;
    uint64_t watcher_called_at;
    uint64_t next_event;
    struct machine_poll poll;
};

/* Applies power and resets. RAM holds zeros, and the display spaces. `setup` may be NULL. */
void machine_init(struct machine *machine, const struct machine_setup *setup);

/* The reset key. RAM and the tape stay as they are. */
void machine_reset(struct machine *machine);

/* Runs whole instructions until the clock reaches `until`. True if the watcher ended it sooner. */
bool machine_run(struct machine *machine, uint64_t until);
bool machine_run_for(struct machine *machine, double seconds);

/* Runs one instruction, or enters an interrupt. */
void machine_step(struct machine *machine);

/* Goes on from `address`, as if the last instruction had jumped there. */
void machine_jump(struct machine *machine, uint16_t address);

/* The time since power was applied, and the clocks in a length of time. */
double machine_seconds(const struct machine *machine);
uint64_t machine_clocks(const struct machine *machine, double seconds);

/* Reads RAM or ROM without disturbing anything. Every other address gives FF. */
uint8_t machine_peek(const struct machine *machine, uint16_t address);

/* Copies bytes into RAM. False, with nothing copied, unless there is RAM for all of them. */
bool machine_load(struct machine *machine, uint16_t address, const uint8_t *bytes, size_t size);

/* A read or write as the processor would make it, with all its effects, but taking no time. */
uint8_t machine_read(struct machine *machine, uint16_t address);
void machine_write(struct machine *machine, uint16_t address, uint8_t value);

/* Strikes a key of the ASCII keyboard. It replaces one that the program has not yet taken. */
void machine_press_key(struct machine *machine, uint8_t character);

/* The tape deck. A tape goes in paused, and NULL takes it out. `cassette.playing` turns false at
 * its end. The signal's context must last until then, or until the tape is taken out. */
void machine_insert_tape(struct machine *machine, const struct cassette_signal *signal);
void machine_play_tape(struct machine *machine);
void machine_pause_tape(struct machine *machine);
double machine_tape_seconds(const struct machine *machine);

struct display machine_display(const struct machine *machine);
