/* Automatic gain control with no lag, for a level that changes within a frame: the edge of a fade,
 * or a recorder whose own control pumps. It also evens out the two tones and lifts the noise in a
 * dropout, so what is read through it serves only as a second opinion. */
#pragma once

#include "libtape/demod/hypothesis.h"

/* Whether a frame in doubt lies between frames of very different levels. */
bool leveller_may_help(const struct segments *segments);

/* Brings the samples to one level. */
void leveller_apply(struct chip_samples *chips);

/* Where `levelled` is sure of a frame that `segments` doubts, and not by luck, gives it that
 * reading. Both must have had the same clock. */
void leveller_lend(const struct segments *levelled, struct segments *segments);
