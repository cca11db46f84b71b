/* Undoes what a deck did to level and phase. It turns two samples a chip into one value a chip,
 * which is 1 where the recorded wave rose, -1 where it fell, and 0 where it held. Aiming at edges
 * and not levels spares it the low frequencies, which no tape keeps. */
#pragma once

#include <stdbool.h>

/* The taps span 16 chips, or four cycles of the low tone. More would undo a longer echo, and need
 * more data to learn from. */
enum { EQUALISER_TAPS = 32, EQUALISER_GUESSES = 12 };

struct equaliser {
    float taps[EQUALISER_TAPS];
};

/* The guesses cover every turn of phase, with level, dull and thin treble. One of them is near
 * enough for the first frames to be read. */
struct equaliser equaliser_guess(int index);

void equaliser_apply(const struct equaliser *equaliser, const float *values, int chips, float *out);

/* Moves to the least-squares fit to `wanted`, over the chips whose weight is not 0. */
void equaliser_learn(struct equaliser *equaliser, const float *values, int chips,
                     const float *wanted, const float *weights);

/* Learning shrinks the taps a little each time; this restores their size. */
void equaliser_normalise(struct equaliser *equaliser);

/* The amplitude of the high tone over the low, in the signal that it suits. */
float equaliser_tilt(const struct equaliser *equaliser);
