/* Predicts the phase of each tone in each long bit from the bits around it. A machine's wave is
 * unbroken, so noise that is out of phase can be ignored: worth about 1 dB. How far the forecasts
 * come true is measured, and on a tape whose phase wanders they count for nothing. */
#pragma once

#include "libtape/demod/tone_bits.h"

/* Sets each bit's `forecast`, from its signal and noise. */
void tone_phase_predict(struct tone_bits *bits, const struct tone_filters *filters,
                        const struct frame *frame, const struct segments *segments);
