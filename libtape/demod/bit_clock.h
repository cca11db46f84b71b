/* Locks the sampling to the low tone, in formats whose 0 is one cycle of it: that tone then keeps
 * step with the bits, and its phase is a clock that needs no high tone and cannot slip by a
 * chip. */
#pragma once

#include "libtape/demod/tone_filters.h"

struct bit_clock {
    float re[MOST_CHIPS], im[MOST_CHIPS], spare[MOST_CHIPS];
    float lateness[MOST_CHIPS]; /* of the bits, in chips */
    float positions[2 * MOST_CHIPS];
};

/* Moves the positions so that a bit starts on every fourth chip, from the first. They must then be
 * sampled again. */
void bit_clock_lock(struct bit_clock *clock, const struct tone_filters *filters,
                    struct chip_samples *chips);
