/* The demodulator for bits that are several cycles of one tone. Matched filters measure both tones
 * over a bit at every chip; their amplitudes, which no phase distortion changes, place the frames.
 * Then each bit is weighed again against the level and noise of the bits around it. */
#pragma once

#include "libtape/demod/tone_bits.h"
#include "libtape/demod/trellis.h"

struct long_bits {
    const struct tone_filters *filters;
    float power[TRELLIS_CHIPS], usual_power[TRELLIS_CHIPS];
    float weaker[TRELLIS_CHIPS], usual_weaker[TRELLIS_CHIPS], nearby_weaker[TRELLIS_CHIPS];
    struct tone_bits bits;
};

/* The amplitude of the high tone over the low, guessed before any frame is known. */
float long_bits_guess_tilt(const struct tone_filters *filters);

/* Starts from `*tilt`, and leaves there what the frames show. */
void long_bits_read(struct long_bits *modem, const struct tone_filters *filters,
                    struct trellis *trellis, const struct reading_task *task, float *tilt,
                    struct segments *segments);
