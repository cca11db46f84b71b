/* Long bits once the trellis has placed them: how likely each is to be a 0 or a 1, in true odds,
 * and whether each segment is really there. Tone 0 is the low one, as in a bit of 0. */
#pragma once

#include "libtape/demod/segment.h"
#include "libtape/demod/tone_filters.h"

#include <complex.h>

enum { MOST_TONE_BITS = MOST_CHIPS / 8 };

struct tone_bit {
    int chip, segment;
    int value; /* as the trellis has it */
    float amplitude[2];
    float signal[2], noise[2]; /* the powers to expect of each tone */
    int phase_group;           /* bits whose phases are related */
    /* A phasor's size is how sharply it fixes the phase: the inverse of its variance. */
    float complex phasor[2], forecast[2];
    float scores[2];
    bool is_faint; /* its tone does not stand above the noise anywhere near */
};

struct tone_bits {
    struct tone_bit items[MOST_TONE_BITS];
    int count;
    float values[MOST_TONE_BITS], weights[MOST_TONE_BITS];
    float mean_values[MOST_TONE_BITS], mean_weights[MOST_TONE_BITS];
};

/* Lists the bits of the frames, and bit-long parts of the tone. */
void tone_bits_list(struct tone_bits *bits, const struct tone_filters *filters,
                    const struct frame *frame, const struct segments *segments);

/* The amplitude of the high tone over the low in the frames, or `fallback` if they are too few. */
float tone_bits_tilt(const struct tone_bits *bits, float fallback);

/* Sets each bit's signal, noise and `is_faint`. */
void tone_bits_measure(struct tone_bits *bits, float tilt);

/* Sets each bit's scores, and each segment's signal, noise and `is_sound`. */
void tone_bits_weigh(struct tone_bits *bits, struct segments *segments);
