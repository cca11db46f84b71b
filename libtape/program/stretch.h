/* What a program's bytes say of their own address. BASIC's links and the 6502's jumps are absolute,
 * so they can place a stretch that was read between two dropouts of uncertain length. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

/* Each adds the natural logarithm of a likelihood ratio to `weights[STRETCH_REACH + shift]`, for
 * every shift. False means that the stretch must not be placed: it contradicts itself, or memory
 * ran out. */
bool stretch_weigh_links(const struct stretch *stretch, float *weights);
bool stretch_weigh_jumps(const struct stretch *stretch, float *weights);

static inline bool stretch_weigh_program(const struct stretch *stretch, float *weights) {
    return stretch_weigh_links(stretch, weights) && stretch_weigh_jumps(stretch, weights);
}
