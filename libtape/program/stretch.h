/* What a damaged program's bytes say of each other. BASIC's links and the 6502's jumps are
 * absolute, so they can place a stretch that was read between two dropouts of uncertain length.
 * They also make some values of an unclear byte likelier than others. */
#pragma once

#include "libtape/program/mos6502.h"

/* A shift is how much higher a stretch belongs than it lies. */
enum { STRETCH_REACH = 1024, STRETCH_SHIFTS = 2 * STRETCH_REACH + 1 };

struct stretch {
    /* The whole block, as it is laid out so far. */
    uint32_t start;
    const uint8_t *data;
    const float *error_probabilities; /* of each value, wherever it belongs */
    size_t size;

    size_t first, end; /* the bytes that were heard without a break */
};

/* A byte that is wrong more often than this is not used as evidence. */
#define STRETCH_LEGIBLE_ERROR 0.01F

/* False too for an offset outside the block. */
static inline bool stretch_is_legible(const struct stretch *stretch, size_t offset) {
    return offset < stretch->size && stretch->error_probabilities[offset] <= STRETCH_LEGIBLE_ERROR;
}

/* A 00 is nearly always data, not BRK. */
static inline bool stretch_is_likely_opcode(uint8_t value) {
    return value != MOS6502_BRK && mos6502_is_documented(value);
}

/* Each adds the natural logarithm of a likelihood ratio to `weights[STRETCH_REACH + shift]`, for
 * every shift. False means that the stretch must not be placed: it contradicts itself, or memory
 * ran out. */
bool stretch_weigh_links(const struct stretch *stretch, float *weights);
bool stretch_weigh_jumps(const struct stretch *stretch, float *weights);

/* Each adds the same to `weights[value]`, for the 256 values of the byte at `offset`, in a block
 * that is in its right place. The first returns whether the byte lies in a line of BASIC. */
bool stretch_weigh_line_values(const struct stretch *block, size_t offset, float *weights);
void stretch_weigh_code_values(const struct stretch *block, size_t offset, float *weights);
