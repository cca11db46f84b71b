/* Turbo's line code. A cycle has two equal halves, and one of four lengths:
 *
 *     kind     0    1    2    3
 *     clocks   126  222  330  456
 *     bits     1    01   001  000
 *
 * Bytes go high bit first, and each starts with a new cycle. The bits of its last cycle that do not
 * fit are dropped. */
#pragma once

#include "libtape/formats/pulses.h"

enum {
    CODE_KINDS = 4,
    CODE_MOST_CYCLES = 8, /* in one byte */

    /* A run of this byte has an even spectrum, from which the host learns the channel. */
    CODE_BEACON = 0xE8,
    /* A run of this one brings the machine's loader into step. */
    CODE_PILOT = 0x0A,
};

unsigned code_clocks(unsigned kind);
double code_seconds(unsigned kind);

/* Returns how many cycles the byte takes. */
size_t code_spell(uint8_t byte, uint8_t kinds[CODE_MOST_CYCLES]);

double code_duration(const uint8_t *data, size_t size);
void code_write(const uint8_t *data, size_t size, struct pulses *pulses);

/* Reads `size` bytes from `count` cycles, and returns how many cycles that took. Bytes for which
 * there are too few cycles are zero. */
size_t code_read(const uint8_t *kinds, size_t count, uint8_t *data, size_t size);
