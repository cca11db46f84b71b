/* Lays the frames of a run out as slots, by the time between them.
 *
 * Most writers leave the same gap after every frame, so any other gap is evidence. One that is
 * longer by whole frames is a dropout, and becomes empty slots. One that is off that grid is a
 * timing slip: a splice, a pause, or samples that the recorder lost. The slip may lie inside a
 * frame on either side, so those frames are given a probability of being erasures. */
#pragma once

#include "libtape/recover/layout.h"

/* Appends to `frame_run`, whose format must be set. Returns false when memory runs out. */
bool gaps_lay_out(const struct timed_frame *frames, size_t count, struct frame_run *frame_run);
