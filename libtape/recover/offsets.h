/* A rough first look at where one run lies on another: each run of four bytes that stands just
 * once in the first, and also in the second, votes for an offset. */
#pragma once

#include "libtape/recover/frame_run.h"

/* Slots of the first less slots of the second, inclusive. Empty when `lowest` is above
 * `highest`. */
struct offsets {
    long lowest, highest;
};

/* `known_offset` may be NULL. Returns false when memory runs out. */
bool offsets_find(const struct frame_run *first, const struct frame_run *second,
                  const long *known_offset, struct offsets *offsets);
