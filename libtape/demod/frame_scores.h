/* Adds the trellis's scores of bits up into scores of whole frames. */
#pragma once

#include "libtape/demod/trellis.h"

/* Finite, so that differences of scores are still numbers. */
#define SCORE_IMPOSSIBLE (-1e30F)

/* Fills in `lengths`, and in `frame` the best score of a frame of each length at each chip. */
void frame_scores_fill(struct trellis *trellis);

/* The likeliest payload of a frame that has been placed. */
unsigned frame_scores_decide(const struct trellis *trellis, const struct segment *frame);
