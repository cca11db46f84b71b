/* An emulated Microtan 65 with TANEX.
 *
 *     struct microtan_emu *emu = microtan_emu_new(NULL, 0, 0, 0);
 *     microtan_emu_load(emu, 0x0400, code, sizeof code);
 *     microtan_emu_run(emu, 0.1);                  // lets the monitor start
 *     microtan_emu_jump(emu, 0x0400);
 *     microtan_emu_run(emu, 1.0);
 *     puts(microtan_emu_screen(emu));
 *     microtan_emu_free(emu);
 *
 * The library does no I/O and has no global state: separate machines may run in separate threads.
 * A callback must not call the library for the machine that called it.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct microtan_emu;

/* Switches a machine on. `rom`, of up to 16 KiB, is copied so that it ends at FFFF; NULL is the
 * built-in monitor. `ram_kib` is from 1 to 47, and `clock_hz` 750000 or 1500000; 0 means 47 and
 * 750000. Returns NULL for any other value, or if memory runs out. */
struct microtan_emu *microtan_emu_new(const uint8_t *rom, size_t rom_size, unsigned ram_kib,
                                      uint32_t clock_hz);

/* Accepts NULL. */
void microtan_emu_free(struct microtan_emu *emu);

/* The reset key. RAM and the tape stay as they are. */
void microtan_emu_reset(struct microtan_emu *emu);

/* Runs for that much machine time, as fast as it can, and on to the end of an instruction.
 * Returns the processor clocks since the machine was switched on. */
uint64_t microtan_emu_run(struct microtan_emu *emu, double seconds);

/* Makes the processor go on from `address`. */
void microtan_emu_jump(struct microtan_emu *emu, uint16_t address);

/* Copies bytes into RAM. False, with nothing copied, unless there is RAM for all of them. */
bool microtan_emu_load(struct microtan_emu *emu, uint16_t address, const uint8_t *bytes,
                       size_t size);

/* Reads RAM or ROM. Every other address gives FF. */
uint8_t microtan_emu_peek(const struct microtan_emu *emu, uint16_t address);

/* Strikes an ASCII key. There is no type-ahead: let the machine run between keys. */
void microtan_emu_press_key(struct microtan_emu *emu, char key);

/* The 16 rows of the display in UTF-8, each ending in a newline. Chunky graphics are Braille
 * patterns. The text lasts until the next call for this machine. */
const char *microtan_emu_screen(struct microtan_emu *emu);

/* Plays a tape from now on, in place of any other. `read` gives up to `capacity` finite samples
 * of one channel, with full scale at -1 and 1, and returns their number, or 0 at the end. NULL
 * takes the tape out. False if `rate` is not from 1000 to 1000000 samples a second. */
bool microtan_emu_play_tape(struct microtan_emu *emu, double rate,
                            size_t (*read)(void *context, float *samples, size_t capacity),
                            void *context);

/* Has `changed` called for each edge of the cassette output, with the processor clock at which
 * it came. NULL ends the calls. */
void microtan_emu_record_tape(struct microtan_emu *emu,
                              void (*changed)(void *context, uint64_t clock, bool level),
                              void *context);

#ifdef __cplusplus
}
#endif
