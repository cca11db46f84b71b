/* Lays one passage over another by their content. Each keeps its order, and
 * only its gaps can stretch or shrink, so where one take has a hole the other says how long it
 * is. */
#pragma once

#include "libtape/recover/frame_run.h"

enum overlay_step { STEP_BOTH, STEP_FIRST_ONLY, STEP_SECOND_ONLY };

struct overlay {
    uint8_t
        *steps; // enum overlay_step, from the start of the earlier passage to the end of the later
    size_t step_count;
    size_t compared;  /* slots heard in both */
    size_t agreeing;  /* of those */
    size_t telling;   /* agreeing, and not a repeat of the byte before */
    size_t conflicts; /* certain in both, and different */
};

/* `known_offset`, if not NULL, is the slot of `first` that `second` should begin near. There are no
 * steps when the two have nothing in common. Returns false when memory runs out. */
bool overlay_find(const struct passage *first, const struct passage *second,
                  const long *known_offset, struct overlay *overlay);

void overlay_free(struct overlay *overlay);
